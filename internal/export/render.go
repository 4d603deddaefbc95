package export

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

const (
	serverFile   = "server.tf"
	lookupsFile  = "lookups.tf"
	providerFile = "provider.tf"
)

// fileOf has no underscore, since Terraform gives *_override.tf another meaning.
func fileOf(organization *object) string {
	return "org-" + strings.ReplaceAll(organization.label, "_", "-") + ".tf"
}

// fileFor puts a new block with its top-level organization. A block never moves to another file.
func (r *run) fileFor(o *object) string {
	switch top := o.topOrganization(); {
	case o.block != nil:
		return o.block.file
	case o.lookup:
		return r.folder.freeName(lookupsFile)
	case top == nil:
		return r.folder.freeName(serverFile)
	case top.block != nil:
		return top.block.file
	default:
		return r.folder.freeName(fileOf(top))
	}
}

// sorted returns objects in the order of a file's blocks.
func sorted(objects map[key]*object) []*object {
	return slices.SortedFunc(maps.Values(objects), func(a, b *object) int {
		return cmp.Or(slices.Index(provider.Catalog, a.kind)-slices.Index(provider.Catalog, b.kind), cmp.Compare(a.label, b.label))
	})
}

// render returns the content of each of the export's files. That of one with no blocks left is "".
func (r *run) render(next outcome, removed []string) map[string]string {
	refs, parts, known := newReferences(next), map[string][]string{}, map[*block]bool{}
	for _, o := range slices.Concat(sorted(next.lookups), sorted(next.resources)) {
		text, changed := blockFor(o, refs, r.written, next.dropped)
		r.noteUnapplied(o, changed)
		switch file := r.fileFor(o); {
		case o.lookup || r.importedByHand[o.address()] || o.prior != nil && (o.block == nil || o.block.importID == ""):
			parts[file] = append(parts[file], heading(o)+text)
		default:
			parts[file] = append(parts[file], importFor(o.address().String(), o.importID()), heading(o)+text)
		}
		switch known[o.block] = true; {
		case o.block == nil && !o.lookup:
			r.report.Unmanaged = append(r.report.Unmanaged, o.entry())
		case o.block != nil && len(changed) > 0:
			r.report.Changed = append(r.report.Changed, o.entry(changed...))
		}
	}
	r.report.Resources = len(next.resources)
	for _, b := range those(r.folder.blocks, func(b *block) bool { return !known[b] && next.dropped[b.address] == nil }) {
		if b.importID != "" {
			parts[b.file] = append(parts[b.file], importFor(b.address.String(), b.importID))
		}
		parts[b.file] = append(parts[b.file], b.comments+withoutDropped(b, next.dropped))
	}
	if len(removed) > 0 {
		parts[r.folder.freeName(unseenFile)] = removed
	}
	r.noteDangling(next.dropped)
	return r.assemble(parts)
}

func (r *run) assemble(parts map[string][]string) map[string]string {
	files := map[string]string{}
	for name, own := range r.folder.own {
		if own {
			parts[name] = append(parts[name], r.folder.added[name]...)
		}
	}
	for name, blocks := range parts {
		if files[name] = ""; len(blocks) > 0 {
			files[name] = r.folder.preambles[name] + header + r.folder.server + "\n\n" + string(hclwrite.Format([]byte(strings.Join(blocks, "\n"))))
		}
	}
	if text, notice := r.folder.providerBlocks(); text != "" {
		files[r.folder.freeName(providerFile)] = text
	} else if notice != "" {
		r.report.Notices = append(r.report.Notices, notice)
	}
	return files
}

func (o *object) importID() string {
	if o.listed {
		return o.kind.ImportID(o.Found)
	}
	return cmp.Or(o.block.importID, o.ID)
}

func importFor(to, id string) string {
	return fmt.Sprintf("import {\nto = %s\nid = %s\n}\n", to, quoted(id).Bytes())
}

// noteDangling tells of the user's own code that names a block which is no more.
func (r *run) noteDangling(dropped map[address]*object) {
	for name, code := range r.folder.usersCode() {
		for a := range dropped {
			if mentions(code, a) {
				r.report.Notices = append(r.report.Notices, fmt.Sprintf("%s names %s, which no longer has a block. Edit it by hand.", name, a))
			}
		}
	}
}

// usersCode returns what the export did not write, by file.
func (f *folder) usersCode() map[string]string {
	code := maps.Clone(f.contents)
	for name, own := range f.own {
		if own {
			code[name] = strings.Join(f.added[name], "")
		}
	}
	return code
}

func mentions(code string, a address) bool {
	return strings.Contains(code, a.String()) && regexp.MustCompile(regexp.QuoteMeta(a.String())+`([^\pL\pN_-]|$)`).MatchString(code)
}
