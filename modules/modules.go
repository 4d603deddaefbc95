// Package modules holds the Terraform modules, so that the export can give a folder its own copy.
package modules

import "embed"

// Files are the modules without their tests.
//
//go:embed */*.tf */README.md customer/lookup customer/*.example customers-file/*.json
var Files embed.FS
