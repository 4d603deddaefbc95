package review

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// FormatVersion is that of a Report's JSON. A new field raises the minor number.
const FormatVersion = "1.0"

// Report is what a plan will do. It holds no secret.
type Report struct {
	FormatVersion string `json:"format_version"`
	// Offline is set if VSA was not read.
	Offline bool `json:"offline"`
	// Unreliable says why no gate can be judged by this report.
	Unreliable string `json:"unreliable,omitzero"`
	// Effects are in the order of their sections, and then of their customers.
	Effects []Effect `json:"effects"`
	Unseen  []Unseen `json:"unseen"`
	// OtherChanges counts those of other providers.
	OtherChanges int `json:"other_changes"`
}

// Effect is one line of a report.
type Effect struct {
	Kind     effect.Kind `json:"kind"`
	Certain  bool        `json:"certain"`
	Customer Customer    `json:"customer,omitzero"`
	Address  string      `json:"address"`
	// Text has each name in double quotes, with backslash escapes.
	Text string `json:"text"`
	// Objects are what Text speaks of, and Items are listed below it.
	Objects []Object `json:"objects"`
	Items   []Object `json:"items,omitzero"`
	Moved   Moved    `json:"moved,omitzero"`
}

// Customer is an organization.
type Customer struct {
	Name    string `json:"name,omitzero"`
	FullRef string `json:"full_ref,omitzero"`
	ID      string `json:"id,omitzero"`
}

// Object has no ID if the plan makes it, and no name either if only the apply will know which it is.
type Object struct {
	Type string `json:"type"`
	Name string `json:"name,omitzero"`
	ID   string `json:"id,omitzero"`
	noun string
}

// Moved is a moved block.
type Moved struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Unseen is something that could not be read.
type Unseen struct {
	What string `json:"what"`
	Why  string `json:"why,omitzero"`
	// Gates are those that cannot pass without it.
	Gates []effect.Kind `json:"gates"`
}

// section is a heading, with its kinds of line from the gravest down.
type section struct {
	title string
	kinds []effect.Kind
}

var sections = []section{
	{"Losses", []effect.Kind{effect.CustomersDeleted, effect.AgentsDeleted, effect.AccessLost, effect.ObjectsDeleted}},
	{"The apply will stop half-way", []effect.Kind{effect.WillFail}},
	{"Probably a missing moved block", []effect.Kind{effect.MissingMoved}},
	{"Access gained", []effect.Kind{effect.AccessGained}},
	{"Jobs", []effect.Kind{effect.Jobs}},
	{"Changed in the console", []effect.Kind{effect.Drift}},
	{"Added or changed", []effect.Kind{effect.Added, effect.Changed}},
}

func (l *loaded) report(unreliable string, offline bool) *Report {
	r := &Report{FormatVersion: FormatVersion, Offline: offline, Unreliable: l.secrets.text(unreliable), Effects: []Effect{}, Unseen: []Unseen{}, OtherChanges: l.others}
	for _, s := range sections {
		var effects []Effect
		for _, line := range l.Lines {
			if slices.Contains(s.kinds, line.Kind) {
				effects = append(effects, l.effectOf(line))
			}
		}
		s.sort(effects)
		r.Effects = append(r.Effects, effects...)
	}
	for _, each := range l.Unseen {
		unseen := Unseen{What: l.secrets.text(each.What), Gates: append([]effect.Kind{}, each.Hides...)}
		if each.Why != nil {
			unseen.Why = l.secrets.name(advice.Sentence(each.Why))
		}
		r.Unseen = append(r.Unseen, unseen)
	}
	return r
}

// sort groups the effects by customer, with the customers who have the gravest kind of line first.
func (s section) sort(effects []Effect) {
	rank := func(e Effect) int { return slices.Index(s.kinds, e.Kind) }
	gravest := map[Customer]int{}
	for _, e := range effects {
		if before, seen := gravest[e.Customer]; !seen || rank(e) < before {
			gravest[e.Customer] = rank(e)
		}
	}
	slices.SortStableFunc(effects, func(a, b Effect) int {
		return cmp.Or(gravest[a.Customer]-gravest[b.Customer], a.Customer.compare(b.Customer), rank(a)-rank(b))
	})
}

func (l *loaded) effectOf(line *effect.Line) Effect {
	e := Effect{
		Kind: line.Kind, Certain: !line.Possible, Address: line.Address, Text: l.secrets.text(line.Text),
		Objects: l.objectsOf(line.Objects), Items: l.objectsOf(line.Items), Moved: Moved{line.MovedFrom, line.MovedTo},
	}
	if o := line.Customer; o != nil {
		e.Customer = Customer{Name: l.secrets.name(o.Name()), FullRef: l.secrets.name(o.Path()), ID: l.secrets.name(o.ID)}
	}
	return e
}

func (l *loaded) objectsOf(objects []*effect.Object) (all []Object) {
	for _, o := range objects {
		all = append(all, Object{Type: engine.TypePrefix + o.Type, Name: l.secrets.name(o.Name()), ID: l.secrets.name(o.ID), noun: o.Noun()})
	}
	return all
}

// compare puts what belongs to no one customer first.
func (c Customer) compare(other Customer) int {
	if c == other {
		return 0
	}
	return cmp.Or(cmp.Compare(strings.ToLower(c.Name), strings.ToLower(other.Name)), cmp.Compare(c.FullRef, other.FullRef), cmp.Compare(c.ID, other.ID))
}

func (c Customer) heading() string {
	switch {
	case c == Customer{}:
		return "No single customer"
	case c.Name == "" && c.FullRef == "":
		return fmt.Sprintf("A customer whose name was not seen (id %q)", c.ID)
	case c.Name == "" || c.FullRef == "" || c.FullRef == c.Name:
		return strconv.Quote(cmp.Or(c.Name, c.FullRef))
	}
	return fmt.Sprintf("%q (%q)", c.Name, c.FullRef)
}

func (o Object) label() string { return fmt.Sprintf("%s %q", o.noun, o.Name) }

func (m Moved) block() []string {
	if m == (Moved{}) {
		return nil
	}
	return []string{"moved {", "  from = " + visible(m.From), "  to   = " + visible(m.To), "}"}
}

// visible spells out the characters that would move a terminal's cursor or turn text around, in escapes that HCL reads too.
func visible(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case strconv.IsPrint(r):
			out.WriteRune(r)
		case r > 0xffff:
			fmt.Fprintf(&out, `\U%08x`, r)
		default:
			fmt.Fprintf(&out, `\u%04x`, r)
		}
	}
	return out.String()
}
