package export

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"golang.org/x/text/unicode/norm"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

// A new block's label is made from the object's name. From then on it never changes.

// separator never occurs inside a slug, so labels from different parents cannot meet.
const separator = "__"

// slug keeps a name's letters and digits, in any script.
func slug(name string) string {
	const longest = 48 // Runes: a label also names a file.
	words := strings.FieldsFunc(norm.NFC.String(strings.ToLower(name)), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || !hclsyntax.ValidIdentifier("a"+string(r))
	})
	joined := []rune(strings.Join(words, "_"))
	if len(joined) == 0 {
		return "unnamed"
	}
	return strings.TrimRight(string(joined[:min(len(joined), longest)]), "_")
}

func dottedSlug(name string) string {
	segments := strings.Split(name, ".")
	for i, segment := range segments {
		segments[i] = slug(segment)
	}
	return strings.Join(segments, separator)
}

func (o *object) suggestLabel() string {
	own := slug(cmp.Or(o.ShortName, o.Name))
	switch {
	case o.kind.Export.Label == engine.DottedName:
		return dottedSlug(o.Name)
	case o.kind.Export.Label == engine.UnderOwner && o.owner != nil:
		return o.owner.label + separator + own
	}
	return own
}

func (o *object) hashSuffix() string { return fmt.Sprintf("_%.4x", sha256.Sum256([]byte(o.ID))) }

// suggestLabels tells namesakes apart by a hash of their ids, and makes every label an identifier.
func suggestLabels(objects []*object) {
	uses := map[string]int{}
	for _, o := range objects {
		o.label = o.suggestLabel()
		uses[o.label]++
	}
	for _, o := range objects {
		if uses[o.label] > 1 {
			o.label += o.hashSuffix()
		}
		if !hclsyntax.ValidIdentifier(o.label) {
			o.label = "_" + o.label
		}
	}
}

// label gives each object of one type the label of its block or its state, or else a new one.
func (r *run) label(objects []*object) {
	suggestLabels(objects)
	// With no import block and no state, only its label tells what a block of version 0.1 stands for.
	unknown := map[address]*block{}
	for _, b := range r.folder.blocks {
		if b.id == "" && b.unmarked {
			unknown[b.address] = b
		}
	}
	for _, o := range objects {
		for _, lookup := range []bool{false, true} {
			if b, known := unknown[address{lookup, typeName(o.kind), o.label}], r.blocksOf(lookup); b != nil && known[o.key()] == nil {
				b.id, known[o.key()] = o.ID, b
			}
		}
		switch o.block, o.prior = r.resources[o.key()], r.priors[o.key()]; {
		case o.block != nil:
			o.label = o.block.address.label
		case o.prior != nil:
			o.label = o.prior.address.label
		default:
			r.makeRoom(o)
		}
	}
}

// makeRoom keeps a new block off an address that is in use. One that only the state
// has counts too: Terraform would ignore the import, and create the object anew.
func (r *run) makeRoom(o *object) {
	for r.taken[o.address()] {
		o.label += o.hashSuffix()
	}
	r.taken[o.address()] = true
}

func (o *object) address() address { return address{o.lookup, typeName(o.kind), o.label} }

// isPlainName reports whether a data source accepts the name.
func isPlainName(name string) bool {
	return name != "" && name == strings.TrimSpace(name) && !strings.ContainsFunc(name, unicode.IsControl) && norm.NFC.IsNormalString(name)
}
