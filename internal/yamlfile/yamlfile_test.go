package yamlfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// show writes a value on one line, with its keys in order.
func show(value Value) string {
	var parts []string
	switch value.Kind {
	case Text:
		return strconv.Quote(value.Text)
	case Bool:
		return strconv.FormatBool(value.Bool)
	case List:
		for _, item := range value.Items {
			parts = append(parts, show(item))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case Map:
		for _, entry := range value.Entries {
			parts = append(parts, entry.Key+":"+show(entry.Value))
		}
		slices.Sort(parts)
		return "{" + strings.Join(parts, " ") + "}"
	}
	return "null"
}

func TestReadsWhatIsWritten(t *testing.T) {
	for text, want := range map[string]string{
		"007: [No, 0410, 1.10, +15550100, 2027-01-03, 1e3, 0x1F, true, .inf, 12:30]": `{007:["No" "0410" "1.10" "+15550100" "2027-01-03" "1e3" "0x1F" "true" ".inf" "12:30"]}`,
		"a: { b: , c: ~, d: null, e: 'null', f: !!str null, g: '' }":                 `{a:{b:null c:null d:null e:"null" f:"null" g:""}}`,
		"null: x":                                 `{null:"x"}`,
		"# Nothing.\n":                            `null`,
		"\uFEFFa:\r\n  b: c\r\n":                  `{a:{b:"c"}}`,
		"---\na: b\n...\n":                        `{a:"b"}`,
		"a:\tb\t# c\n":                            `{a:"b"}`,
		"a: |\n  b #1\n  \t```\n":                 `{a:"b #1\n\t` + "```" + `\n"}`,
		"#1 first\na: b # 1\nc: d #x\ne: f#1":     `{a:"b" c:"d" e:"f#1"}`,
		"a: 'b' #1\nc: [d] #2\ne: #3\n  - f":      `{a:"b" c:["d"] e:["f"]}`,
		"a: [b, #1\n  c]\nd: e\n  #2\n":           `{a:["b" "c"] d:"e"}`,
		"a: Café\u00A0Noir\nb: Note:\u00A0x":      `{a:"Café\u00a0Noir" b:"Note:\u00a0x"}`,
		"a: ’t Hoekje\nb: “Best” Pizza\nc: '“x”'": `{a:"’t Hoekje" b:"“Best” Pizza" c:"“x”"}`,

		"a: &u { name: A, t: [x], tier: G }\nb: { name: B, t: [y], <<: *u }": `{a:{name:"A" t:["x"] tier:"G"} b:{name:"B" t:["y"] tier:"G"}}`,
		"a: &u { x: 1 }\nb: { x: , <<: *u }":                                 `{a:{x:"1"} b:{x:null}}`,
		"a: &u { x: 1 }\nb: &v { x: 2, y: 2 }\nc: { <<: [*u, *v] }":          `{a:{x:"1"} b:{x:"2" y:"2"} c:{x:"1" y:"2"}}`,
		"a: &u { x: 1 }\nb: &v { y: 2 }\nc: { <<: *u, <<: *v }":              `{a:{x:"1"} b:{y:"2"} c:{x:"1" y:"2"}}`,
		"a: &x [&x b]\nc: *x":                      `{a:["b"] c:"b"}`,
		"a: b\n  - c\nd: &e f\ng: h\u200Bi\u00ADj": `{a:"b - c" d:"f" g:"h\u200bi\u00adj"}`,
		"a: { '<<': x }":                           `{a:{<<:"x"}}`,

		"a: { force_destroy: &f Yes, name: *f }\nb: { force_destroy: *f }": `{a:{force_destroy:true name:"Yes"} b:{force_destroy:true}}`,
		"a: { force_destroy: OFF }\nb: { force_destroy: 'true' }":          `{a:{force_destroy:false} b:{force_destroy:"true"}}`,
	} {
		if got, err := Decode(text); err != nil || show(got) != want {
			t.Errorf("%q reads as %s (%v), want %s", text, show(got), err, want)
		}
	}
}

func TestRefusalsNameTheLineTheCustomerAndTheCure(t *testing.T) {
	// Each case follows these lines, so that a line's number is never right by chance.
	const above = "# Customers.\nfirst:\n  name: First\nacme:\n"
	for text, want := range map[string]string{
		"  name: Pizza Barn #12\n":                   `Line 5, customer acme: YAML takes "#12" for a comment, and cuts the value short there. Put the value in quotes: "Pizza Barn #12".`,
		"  name: &n Café   #12\n":                    `Line 5, customer acme: YAML takes "#12"`,
		"  name: Pizza\n    Barn #12\n":              `Line 6, customer acme: YAML takes "#12"`,
		"  name: #1 Plumbing\n":                      `Line 5, customer acme: YAML takes "#1 Plumbing"`,
		"  sites:\n    - Store #1\n":                 `Line 6, customer acme: YAML takes "#1"`,
		"  sites: [Store #1, Store #2]\n":            "Line 5, customer acme: YAML takes a # after a space",
		"  sites:\n    Store #1:\n    Store #2:\n":   "Line 6, customer acme: YAML takes a # after a space",
		"  name: A\n  name: B\n":                     `Line 6, customer acme: The key "name" is on line 5 too`,
		"  é: A\n  e\u0301: B\n":                     `Line 6, customer acme: The key "é" is on line 5 too`,
		"  name: A\n'first': {}\n":                   "Line 6, customer first: This customer is on line 2 too",
		"  name: A\n---\n":                           "Line 6: A second document starts here",
		"  name: A\n\ttier: B\n":                     "Line 6, customer acme: The line is indented with a tab",
		"  name:\u00A0A\n  tier: B\n":                `Line 5, customer acme: "name:\u00a0A" has a no-break space (U+00A0)`,
		"  tier: B\n  name:\u00A0A\n":                `Line 6, customer acme: "name:\u00a0A" has a no-break space`,
		"  name:\u00A0A\n":                           `Line 5, customer acme: "name:\u00a0A" has a no-break space`,
		"  name: A\u00A0\n":                          `Line 5, customer acme: "A\u00a0" has a no-break space`,
		"  name: A\u00A0# note\n":                    `Line 5, customer acme: "A\u00a0# note" has a no-break space`,
		"  \u200Bname: A\n":                          "has an invisible character (U+200B)",
		"  name: “Acme”\n":                           "Line 5, customer acme: “Acme” is in curly quotes",
		"  name: “Acme: East”\n":                     "Line 5, customer acme: YAML does not take curly quotes",
		"  sites: [“a, b”]\n":                        "Line 5, customer acme: “a is in curly quotes",
		"  name: A\n```\n":                           "Line 6: This is a Markdown fence",
		"  name: Acme: East\n":                       "Line 5, customer acme: The line has a second colon",
		"  name:Acme\n  tier: B\n":                   "Line 5, customer acme: A key needs a colon and a space",
		"  name: A\n  tier B\n  type: C\n":           "Line 6, customer acme: A key needs a colon and a space",
		"  name: A\n   tier: B\n":                    "Line 6, customer acme: The line does not fit",
		"  name: A\n tier: B\n":                      "Line 6, customer acme: The line does not fit",
		"  name: \"A\n  tier: B\n":                   "Line 5, customer acme: A quote opens here",
		"  name: 'O'Brien'\n":                        "Line 5, customer acme: Something follows a closing quote",
		"  name: \"C:\\work\"\n":                     "Line 5, customer acme: Between double quotes, a backslash",
		"  sites: [a, b\n  tier: B\n":                "Line 5, customer acme: A comma or a closing bracket",
		"  name: @home\n":                            "Line 5, customer acme: A value starts with a character",
		"  name: !Bang Ltd\n":                        "Line 5, customer acme: YAML takes !Bang for a tag",
		"  name: ! Bang\n":                           "Line 5, customer acme: YAML takes ! for a tag",
		"  name: {{ name }}\n":                       "Line 5, customer acme: A key must be a name",
		"  name: A\x1A\n":                            "Line 5, customer acme: The line has a control character (U+001A)",
		"  name: A\n  <<: *usual\n":                  "Line 6, customer acme: No &usual stands above *usual",
		"  <<: text\n":                               "Line 5, customer acme: << merges maps",
		"  a: &a { b: *a }\n":                        "Line 5, customer acme: *a is inside &a",
		"  <<: { tier: A }\n  <<: { tier: B }\n":     `Line 6, customer acme: The key << is on line 5 too, and both give "tier"`,
		"  a: " + strings.Repeat("[", 20_000) + "\n": "Line 5, customer acme: Lists and maps are nested more than 32 deep",
		"  a: " + strings.Repeat("{a: ", 40) + strings.Repeat("}", 40) + "\n": "Line 5, customer acme: Lists and maps are nested more than 32 deep",
	} {
		_, err := Decode(above + text + "last:\n  name: Last\n")
		if faults, _ := errors.AsType[Faults](err); len(faults) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gives: %v\nwant only: %s", text, err, want)
		}
	}
}

func TestAllFaultsShowInOneRun(t *testing.T) {
	_, err := Decode("```yaml\na: &usual\n\tname: A\nb:\n  <<: *usual\n  name: B #2\nc:\n  name:\u00A0C\n  tier: C\nd: { name: D, name: E }\ne: [\nb: {}\n```\n")
	faults, _ := errors.AsType[Faults](err)
	var places []string
	for _, fault := range faults {
		places = append(places, fmt.Sprint(fault.Line, fault.Customer))
	}
	if got := strings.Join(places, " "); got != "1 3a 6b 8c 10d 11e 12b 13" {
		t.Errorf("the faults are at %s:\n%v", got, err)
	}
}

func TestAMergeConflictIsNamed(t *testing.T) {
	_, err := Decode("a:\n<<<<<<< HEAD\n  name: A\n=======\n  name: B\n>>>>>>> other\nb: {}\n")
	faults, _ := errors.AsType[Faults](err)
	if len(faults) != 3 || !strings.HasPrefix(err.Error(), "Line 2: ") || strings.Count(err.Error(), "unresolved merge conflict") != 3 {
		t.Errorf("a conflict gives: %v", err)
	}
}

func TestLimits(t *testing.T) {
	doubling, deepening := "a0: &a0 [x, x]\n", "a0: &a0 x\n"
	for i := 1; i <= MaxDepth; i++ {
		doubling += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
		deepening += fmt.Sprintf("a%d: &a%[1]d [*a%d]\n", i, i-1)
	}
	for text, want := range map[string]string{
		strings.Repeat("#", MaxBytes+1): "larger than 16 MiB",
		doubling:                        "more than 2000000 values",
		deepening:                       "Line 33, customer a32: Lists and maps are nested more than 32 deep",
		"a: &a " + strings.Repeat("x", 1<<16) + "\nb: [" + strings.Repeat("*a,", 256) + "]": "16 MiB of text",
	} {
		_, err := Decode(text)
		if faults, _ := errors.AsType[Faults](err); len(faults) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives: %v\nwant only: %s", text, err, want)
		}
	}
}
