// Package inventory declares the types that are only read.
package inventory
