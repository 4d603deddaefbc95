package effect

import (
	"fmt"
	"strings"
)

// Kind is what a line is about. All but Added and Changed are also the words of --fail-on.
type Kind string

// The kinds of line.
const (
	CustomersDeleted Kind = "customers-deleted"
	AgentsDeleted    Kind = "agents-deleted"
	AccessLost       Kind = "access-lost"
	ObjectsDeleted   Kind = "objects-deleted"
	WillFail         Kind = "will-fail"
	MissingMoved     Kind = "missing-moved"
	AccessGained     Kind = "access-gained"
	Jobs             Kind = "jobs"
	Drift            Kind = "drift"
	Added            Kind = "added"
	Changed          Kind = "changed"
)

// Line is one thing that a plan does.
type Line struct {
	Kind Kind
	// Possible marks an effect that hangs on something that is not known yet.
	Possible bool
	// Customer is nil for what belongs to no one customer.
	Customer *Object
	// Address is that of the resource that causes it.
	Address string
	Text    string
	// Objects are what Text speaks of, and Items are listed below it.
	Objects, Items []*Object
	// MovedFrom and MovedTo make a moved block.
	MovedFrom, MovedTo string
}

// Say adds a line about a change's object.
func (p *Plan) Say(c *Change, kind Kind, format string, args ...any) *Line {
	text := strings.TrimSpace(fmt.Sprintf(format, args...))
	line := &Line{Kind: kind, Customer: c.Object.Customer(), Address: c.Address, Text: strings.ToUpper(text[:1]) + text[1:], Objects: []*Object{c.Object}}
	p.Lines = append(p.Lines, line)
	return line
}

// Verb returns the form of a verb that suits an effect's certainty.
func Verb(possible bool, certainForm, possibleForm string) string {
	if possible {
		return possibleForm
	}
	return certainForm
}

// Count returns "1 agent" or "2 agents".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Join returns "a, b and c".
func Join(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// Names joins the objects' names. Of a long list it gives the first, and counts the rest.
func Names(objects []*Object) string {
	const most = 8
	var names []string
	for i, object := range objects {
		if i == most && len(objects) > most+1 {
			return Join(append(names, fmt.Sprintf("%d more", len(objects)-most)))
		}
		if object.Name() == "" {
			names = append(names, object.String())
		} else {
			names = append(names, fmt.Sprintf("%q", object.Name()))
		}
	}
	return Join(names)
}
