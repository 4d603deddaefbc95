package export

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"
)

// leading are the arguments that say what an object is, and so come first.
var leading = []string{"organization_id", "department_id", "agent_id", "procedure_id", "parent_id", "ref", "name"}

// keeps reports whether an argument of the object's block stays as it is written.
func (o *object) keeps(argument string) bool {
	if o.arguments == nil || o.isByHand(argument) || o.refused[argument] != "" || argument == "depends_on" || argument == "provider" {
		return true
	}
	// What the user has made of variables stays for as long as VSA agrees with it.
	stored, inState := o.stored[argument]
	given := o.block.body().Attributes[argument]
	return inState && given != nil && stored.Equal(o.state[argument]) && slices.ContainsFunc(given.Expr.Variables(), func(reference hcl.Traversal) bool {
		to, _ := addressIn(reference)
		return kindNamed(to.typeName) == nil
	})
}

// blockFor returns an object's block, and the arguments that differed from VSA.
func blockFor(o *object, refs references, w written, dropped map[address]*object) (text string, changed []string) {
	switch {
	case o.block != nil:
		text = withoutDropped(o.block, dropped)
	case o.lookup:
		text = fmt.Sprintf("data %q %s {\n}\n", typeName(o.kind), quoted(o.label).Bytes())
	default:
		text = fmt.Sprintf("resource %q %s {\n}\n", typeName(o.kind), quoted(o.label).Bytes())
	}
	if o.arguments == nil {
		return text, nil
	}
	file, _ := hclwrite.ParseConfig([]byte(text), "", hcl.InitialPos) // It is made of parts that parse.
	body := file.Body().Blocks()[0].Body()
	others := slices.Concat(slices.Collect(maps.Keys(o.arguments)), slices.Collect(maps.Keys(body.Attributes())))
	slices.Sort(others)
	for _, name := range slices.Concat(leading, those(slices.Compact(others), func(name string) bool { return !slices.Contains(leading, name) })) {
		value, needed := o.arguments[name]
		before := body.GetAttribute(name)
		switch {
		case !needed && before == nil:
		case o.block != nil && o.keeps(name):
			if needed && o.refused[name] != "" && o.kind.Resource.Replaces(name) && ignoreChanges(body, name) {
				changed = append(changed, name)
			}
		case !needed:
			if changed = append(changed, name); !w.isUnapplied(o, name) {
				body.RemoveAttribute(name)
			}
		default:
			tokens := expression(value, func(text string) hclwrite.Tokens {
				if reference := refs.use(o, name, text); reference != nil {
					return hclwrite.TokensForTraversal(reference)
				}
				return quoted(text)
			})
			if before == nil || normalised(before.Expr().BuildTokens(nil)) != normalised(tokens) {
				if changed = append(changed, name); !w.isUnapplied(o, name) {
					body.SetAttributeRaw(name, tokens)
				}
			}
		}
	}
	return string(file.Bytes()), changed
}

func normalised(tokens hclwrite.Tokens) string {
	var text strings.Builder
	for _, token := range tokens {
		text.Write(token.Bytes)
	}
	return text.String()
}

// ignoreChanges keeps a value that cannot be written from replacing its object. It reports whether it had to edit the block.
func ignoreChanges(body *hclwrite.Body, argument string) bool {
	lifecycle := body.FirstMatchingBlock("lifecycle", nil)
	if lifecycle == nil {
		body.AppendNewline()
		lifecycle = body.AppendNewBlock("lifecycle", nil)
	}
	var ignored []hclwrite.Tokens
	if listed := lifecycle.Body().GetAttribute("ignore_changes"); listed != nil {
		for _, reference := range listed.Expr().Variables() {
			if name := normalised(reference.BuildTokens(nil)); name == argument || name == "all" {
				return false
			}
			ignored = append(ignored, reference.BuildTokens(nil))
		}
	}
	lifecycle.Body().SetAttributeRaw("ignore_changes", hclwrite.TokensForTuple(append(ignored, hclwrite.TokensForIdentifier(argument))))
	return true
}

// withoutDropped returns a block with an id in place of each reference to a block that is no more.
func withoutDropped(b *block, dropped map[address]*object) string {
	if len(dropped) == 0 {
		return b.text
	}
	text, references := b.text, b.references()
	slices.SortFunc(references, func(x, y hcl.Traversal) int { return y.SourceRange().Start.Byte - x.SourceRange().Start.Byte })
	for _, reference := range references {
		if to, after := addressIn(reference); dropped[to] != nil && len(after) == 1 {
			attribute, _ := after[0].(hcl.TraverseAttr)
			id, place := cmp.Or(dropped[to].attribute(attribute.Name), dropped[to].ID), reference.SourceRange()
			text = text[:place.Start.Byte] + string(quoted(id).Bytes()) + text[place.End.Byte:]
		}
	}
	return text
}
