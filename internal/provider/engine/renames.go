package engine

import (
	"strings"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// renames holds the dotted names that a plan changes. Terraform plans an object
// after those that it refers to, so a child finds its parent's name here.
type renames struct{ names sync.Map }

// NoteRenamed records that a dotted name changes, and with it every name under it.
func (l *Ledger) NoteRenamed(dotted string) {
	Shared[renames](l).names.Store(rest.FoldName(dotted), true)
}

// IsRenamed reports whether the plan changes a dotted name above this one.
func (l *Ledger) IsRenamed(dotted string) bool {
	for name := rest.FoldName(dotted); strings.Contains(name, "."); {
		name = name[:strings.LastIndexByte(name, '.')]
		if _, renamed := Shared[renames](l).names.Load(name); renamed {
			return true
		}
	}
	return false
}
