package export

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"golang.org/x/text/unicode/norm"
)

func FuzzNamesStayText(f *testing.F) {
	for _, seed := range []string{"", "${a}", "$${a}", "$$${a}", "%{if}", "%%{x}", "$", `"\`, "a\r\nb", "3m", "東京", "e\u0301", "a__b", "x_override", "../..", "\u2028\ufeff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, name string) {
		name = strings.ToValidUTF8(name, string(utf8.RuneError)) // JSON gives nothing else.
		parsed, diags := hclsyntax.ParseExpression(quoted(name).Bytes(), "", hcl.InitialPos)
		if diags.HasErrors() {
			t.Fatalf("%q is written as %s: %v", name, quoted(name).Bytes(), diags)
		}
		if value, diags := parsed.Value(nil); diags.HasErrors() || value.AsString() != norm.NFC.String(name) {
			t.Fatalf("%q is written as %s, which reads as %#v (%v)", name, quoted(name).Bytes(), value, diags)
		}

		o := &object{kind: organizations}
		o.ID, o.Name = name, strings.ReplaceAll(name, ".", "")
		suggestLabels([]*object{o})
		if _, id := readComments(heading(o)); id != name || strings.Count(heading(o), "\n") != 1 {
			t.Fatalf("the id %q is written as %s", name, heading(o))
		}
		if !hclsyntax.ValidIdentifier(o.label) || strings.Contains(slug(name), separator) || strings.ContainsAny(strings.TrimSuffix(fileOf(o), ".tf"), `_./\`) || len(fileOf(o)) > 255 {
			t.Fatalf("%q gives the label %q and the file %q", name, o.label, fileOf(o))
		}
	})
}
