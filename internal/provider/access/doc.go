// Package access declares users, roles, scopes and the members of scopes.
package access
