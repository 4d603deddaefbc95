// Package customers declares organizations, and their machine groups, departments and staff.
package customers
