// Package release says which version this source is.
package release

// Version is the number of this release, or of the one that is being prepared. GNUmakefile reads it from here.
const Version = "0.3.0"
