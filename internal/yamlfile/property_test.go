package yamlfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	ctyyaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"
)

var words = rapid.SampledFrom([]string{
	"Acme", "007", "No", "on", "true", "1.10", "+15550100", "2027-01-03", "1e3", "0x1F", "a#1", "Café", "東京", "O'Brien", "R&D", "a@example.com", "12:30", `C:\work`,
	"#12", "a:", "-", "null", "~", "<<", "*x", "&x", "!x", "[a]", "{b}", "a,", `"q"`, "“q”", "---", "?", "%", "|", "\u00A0",
})

var texts = rapid.Map(rapid.SliceOfN(words, 1, 3), func(parts []string) string { return strings.Join(parts, " ") })

func drawValue(t *rapid.T, kind Kind, depth int) Value {
	value, inner := Value{Kind: kind}, rapid.SampledFrom([]Kind{Text, Text, Null, List, Map}[:min(5, 2*depth+1)])
	switch kind {
	case Text:
		value.Text = texts.Draw(t, "text")
	case List:
		for _, text := range rapid.SliceOfN(texts, 0, 3).Draw(t, "items") {
			value.Items = append(value.Items, Value{Kind: Text, Text: text})
		}
	case Map:
		for _, key := range rapid.SliceOfNDistinct(texts, 0, 4, rapid.ID).Draw(t, "keys") {
			value.Entries = append(value.Entries, Entry{key, drawValue(t, inner.Draw(t, "kind"), depth-1)})
		}
	}
	return value
}

// author writes values by hand, so that the parser's library is not checked against itself.
type author struct {
	*rapid.T
	anchors map[string]string
}

var mayBePlain = regexp.MustCompile(`^[\pL\d+][\pL\d+.#'&@\\-]*(?::\d+)?(?: [\pL\d+][\pL\d+.#'&@\\-]*)*$`)

func (a author) choose(options ...string) string {
	return rapid.SampledFrom(options).Draw(a.T, "style")
}

func (a author) inline(text string) string {
	double, _ := json.Marshal(text)
	options := []string{string(double), "'" + strings.ReplaceAll(text, "'", "''") + "'"}
	if mayBePlain.MatchString(text) && text != "null" {
		options = append(options, text, text)
	}
	return a.choose(options...)
}

func (a author) flow(value Value) string {
	var parts []string
	switch value.Kind {
	case Null:
		return a.choose("~", "null", "")
	case Text:
		if name, known := a.anchors[value.Text]; known {
			return "*" + name + " "
		}
		a.anchors[value.Text] = fmt.Sprint("a", len(a.anchors))
		return "&" + a.anchors[value.Text] + " " + a.inline(value.Text)
	case List:
		for _, item := range value.Items {
			parts = append(parts, a.inline(item.Text))
		}
		return "[" + strings.Join(parts, a.choose(", ", ", #1\n        ")) + "]"
	}
	for _, entry := range value.Entries {
		parts = append(parts, a.inline(entry.Key)+": "+a.flow(entry.Value))
	}
	return "{ " + strings.Join(parts, ", ") + " }"
}

// block writes what follows a key's colon.
func (a author) block(value Value, indent string) string {
	end := a.choose("\n", " # 1 note\n", "\n\n", "\n#2 note\n")
	switch {
	case a.choose("flow", "block", "block") == "flow" || value.Kind != Text && len(value.Items)+len(value.Entries) == 0:
		return " " + a.flow(value) + end
	case value.Kind == Text:
		return a.choose(" "+a.inline(value.Text)+end, "\n"+indent+a.inline(value.Text)+end, " |-\n"+indent+value.Text+"\n", " >-\n"+indent+strings.ReplaceAll(value.Text, " ", "\n"+indent)+"\n")
	}
	for _, item := range value.Items {
		end += indent + "-" + a.block(item, indent+"  ")
	}
	return end + a.entries(value.Entries, indent)
}

// entries sometimes adds a merge, anywhere, that offers another value for the first key.
func (a author) entries(entries []Entry, indent string) (text string) {
	mergeAfter := rapid.IntRange(-3, len(entries)).Draw(a.T, "merge")
	for i, entry := range entries {
		text += indent + a.inline(entry.Key) + ":" + a.block(entry.Value, indent+a.choose("  ", "    "))
		if i == mergeAfter {
			text += indent + "<<: { " + a.inline(entries[0].Key) + ": inherited }\n"
		}
	}
	return text
}

func TestCustomersInEveryStyleComeBackAsWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			customers, a := drawValue(t, Map, 3), author{t, map[string]string{}}
			encoded, err := Encode(customers)
			if err != nil {
				t.Fatal(err)
			}
			byHand := a.flow(customers)
			if clear(a.anchors); len(customers.Entries) > 0 && a.choose("flow", "block", "block") == "block" {
				byHand = a.entries(customers.Entries, "")
			}
			byHand = a.choose("", "\uFEFF", "---\n") + strings.ReplaceAll(byHand, "\n", a.choose("\n", "\r\n"))
			for _, text := range []string{byHand, encoded} {
				if got, err := Decode(text); err != nil || show(got) != show(customers) {
					t.Fatalf("%s\nreads as %s (%v)\nwant     %s", text, show(got), err, show(customers))
				}
			}
		}
	})
}

// agrees reports whether a value has the shape that yamldecode gave, and the same text where that left it alone.
func agrees(ours Value, theirs cty.Value) bool {
	switch kind := theirs.Type(); {
	case theirs.IsNull():
		return ours.Kind == Null || ours.Kind == Text && (ours.Text == "~" || strings.EqualFold(ours.Text, "null"))
	case kind.IsTupleType():
		for i, item := range theirs.AsValueSlice() {
			if i >= len(ours.Items) || !agrees(ours.Items[i], item) {
				return false
			}
		}
		return ours.Kind == List && len(ours.Items) == theirs.LengthInt()
	case kind.IsObjectType():
		for _, entry := range ours.Entries {
			// yamldecode respells a key such as 007.
			if kind.HasAttribute(entry.Key) && !agrees(entry.Value, theirs.GetAttr(entry.Key)) {
				return false
			}
		}
		return ours.Kind == Map && len(ours.Entries) >= theirs.LengthInt()
	case kind == cty.String && !timestamp.MatchString(theirs.AsString()):
		return ours.Kind == Text && norm.NFC.String(ours.Text) == theirs.AsString()
	}
	return ours.Kind != List && ours.Kind != Map
}

var (
	timestamp  = regexp.MustCompile(`^\d{4}-\d\d-\d\dT`)
	anchorName = regexp.MustCompile(`&[\w-]+`)
	// newRefusals are all the reasons to refuse what yamldecode reads.
	newRefusals = regexp.MustCompile(`for a comment|is on line \d+ too|does not take for a space|curly quotes|nested more than|aliases written out|for a tag`)
)

func yamldecode(text string) (value cty.Value, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("it panics")
		}
	}()
	return ctyyaml.Standard.Unmarshal([]byte(strings.Join(newSource(text).lines, "")), cty.DynamicPseudoType)
}

// The last release read the file with yamldecode, whose library this compares with.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		"a: &x\n  b: [c, 'd', \"e\"] # f\n  g: { h: , i: ~ }\nj: *x\n", "a: b #1\n", "a:\n\tb: c\n```\n", "a: |\n  b\nc: >-\n  d\n  e\n", "a: \"b\"#c\n",
		"{\"a\":{\"b\":null}}", "a: {b:}\n", "a:\u00A0b\nc: “d”\n", "a: { <<: [{ b: c }] }\n---\n", "? a\n: !!str b\n", "a: b\u2028c: [\n", "!!str :",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		ours, err := Decode(text)
		faults, _ := errors.AsType[Faults](err)
		if err != nil && len(faults) == 0 {
			t.Fatalf("%q is refused for no reason", text)
		}
		// yamldecode lets a merge win, takes the outer of two anchors of one name, and has no limit on aliases.
		anchors := slices.Sorted(slices.Values(anchorName.FindAllString(text, -1)))
		repeatsAnchor := len(anchors) > len(slices.Compact(anchors))
		if !utf8.ValidString(text) || strings.Contains(text, "<<") || repeatsAnchor || strings.Count(text, "*") > 10 {
			return
		}
		theirs, refusal := yamldecode(text)
		if refusal != nil || !theirs.Type().IsObjectType() {
			return
		}
		if err == nil && !agrees(ours, theirs) {
			t.Fatalf("%q reads as %s, and was %#v", text, show(ours), theirs)
		}
		for _, fault := range faults {
			if !newRefusals.MatchString(fault.Message) {
				t.Fatalf("%q was read, and is now refused: %s", text, fault)
			}
		}
	})
}
