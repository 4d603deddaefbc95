package effect

import (
	"cmp"
	"fmt"
	"strings"
)

// Describe says the usual lines of a change. Those of a deletion are of the given kind, and end with withIt.
func (p *Plan) Describe(c *Change, deleted Kind, withIt string) {
	switch old := c.Before.Label; {
	case c.Deletes && p.writtenAgain(c):
		if c.Creates {
			p.Say(c, Changed, "%s is written again.", old())
		}
	case c.Deletes && c.Creates || c.Recreates():
		line := p.Say(c, deleted, "%s is deleted, and %s%s. %s", old(), c.successor(), c.why(), withIt)
		// A tainted object may be a half-made one, which the provider finishes. The loss is that of the customer that had it.
		if line.Possible = c.Tainted; line.Customer != nil {
			line.Customer = cmp.Or(c.Before.owner().Customer(), line.Customer)
		}
		p.checkNameIsFree(c)
	case c.Deletes && c.Deposed:
		p.Say(c, deleted, "%s, which an earlier replacement left behind, is deleted. %s", old(), withIt)
	case c.Deletes:
		// A create whose place is unknown may fill this one again.
		p.Say(c, deleted, "%s is deleted. %s", old(), withIt).Possible = p.written[c.Type][""]
	case c.MayRecreate() && !c.Occupied:
		p.Say(c, deleted, "%s is deleted and made anew if %s turns out to differ. %s", old(), Join(c.Undecided()), withIt).Possible = true
		fallthrough
	default:
		p.DescribeHarmless(c)
	}
}

// DescribeHarmless says what a change adds, alters, imports or forgets.
func (p *Plan) DescribeHarmless(c *Change) {
	if c.Imports {
		p.Say(c, Changed, "Terraform takes over %s.", c.Before.Label())
	}
	if c.Forgets {
		p.Say(c, Changed, "Terraform lets go of %s, which stays in VSA.", c.Before.Label())
	}
	if c.Creates {
		p.Say(c, Added, "Adds %s.", c.After.Label())
	}
	if !c.Updates {
		return
	}
	differing, unknown := c.Altered()
	if len(differing) > 0 {
		p.Say(c, Changed, "Changes %s of %s.%s", Join(differing), c.Before.Label(), c.newNames())
	}
	switch undecided := c.Undecided(); {
	case len(undecided) > 0 && !c.Traits().Recreates:
		p.Say(c, Changed, "Only the apply will know %s of %s. The apply stops there if %s turns out to differ.", Join(unknown), c.Before.Label(), Join(undecided)).Possible = true
	case len(undecided) > 0 && c.Occupied:
		p.Say(c, Changed, "Only the apply will know %s of %s, which is not empty. The apply stops there if %s turns out to differ.", Join(unknown), c.Before.Label(), Join(undecided)).Possible = true
	case len(unknown) > len(undecided):
		p.Say(c, Changed, "May change %s of %s.", Join(unknown), c.Before.Label()).Possible = true
	}
}

// newNames returns a sentence for each name that changes. It goes by the argument, which Traits.Name lists last.
func (c *Change) newNames() string {
	var sentences strings.Builder
	for _, names := range [][]string{c.Traits().Name, c.Traits().Path} {
		if len(names) == 0 {
			continue
		}
		argument := names[len(names)-1]
		if name := c.After.Get(argument).Text(); name != "" && name != c.Before.Get(argument).Text() {
			fmt.Fprintf(&sentences, " Its %s becomes %q.", argument, name)
		}
	}
	return sentences.String()
}

func (c *Change) successor() string {
	if differing, _ := c.Altered(); len(differing) > 0 && c.After.Label() != c.Before.Label() {
		return c.After.Label() + " takes its place"
	}
	return "made anew"
}

func (c *Change) why() string {
	return map[string]string{
		"replace_because_tainted": ", since it is tainted",
		"replace_by_request":      ", as -replace asks",
		"replace_by_triggers":     ", as replace_triggered_by asks",
	}[c.Reason]
}

func itself(o *Object) *Object { return o }

// writtenAgain reports whether the place that a change empties is filled by a create of the same plan.
func (p *Plan) writtenAgain(c *Change) bool {
	traits := c.Traits()
	if !traits.Overwrites {
		return false
	}
	if p.written[c.Type] == nil {
		p.written[c.Type] = map[string]bool{}
		for _, other := range p.All(c.Type) {
			if other.Creates {
				p.written[c.Type][other.After.Fingerprint(traits.Unique, itself)] = true
			}
		}
	}
	return p.written[c.Type][c.Before.Fingerprint(traits.Unique, itself)]
}

// checkNameIsFree goes by ids, since the same name under an owner that is itself replaced is free.
// A tainted object may be a half-made one, which the provider finishes.
func (p *Plan) checkNameIsFree(c *Change) {
	traits := c.Traits()
	if !c.CreatesFirst || c.Tainted || traits.Overwrites || len(traits.Unique) == 0 {
		return
	}
	for _, argument := range traits.Unique {
		// An argument that is left to VSA counts as empty.
		if after := c.After.Get(argument); !after.Known() && c.Sets(argument) || !strings.EqualFold(after.Text(), c.Before.Get(argument).Text()) {
			return
		}
	}
	p.Say(c, WillFail, "The apply will stop at %s: create_before_destroy makes the new one while the old one still has the name. "+
		"Give the new one another name, or take create_before_destroy off it and off what depends on it.", c.Before.Label())
}
