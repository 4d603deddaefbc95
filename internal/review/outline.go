package review

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// The words that the text and the Markdown share.

// in returns a section's effects. A customer's new objects of one type are one line.
func (r *Report) in(s section) (effects []Effect) {
	for _, e := range r.Effects {
		switch last := len(effects) - 1; {
		case !slices.Contains(s.kinds, e.Kind):
		case last >= 0 && addsByName(e) && addsByName(effects[last]) && e.Customer == effects[last].Customer && e.Objects[0].Type == effects[last].Objects[0].Type:
			effects[last].Objects = append(effects[last].Objects, e.Objects[0])
		default:
			e.Objects = slices.Clip(e.Objects)
			effects = append(effects, e)
		}
	}
	for i, e := range effects {
		if e.Kind == effect.Added && len(e.Objects) > 1 {
			var names []string
			for _, o := range e.Objects {
				names = append(names, strconv.Quote(o.Name))
			}
			effects[i].Text = fmt.Sprintf("Adds %s: %s.", effect.Count(len(names), e.Objects[0].noun), effect.Join(names))
		}
	}
	return effects
}

func addsByName(e Effect) bool { return e.Kind == effect.Added && e.Objects[0].Name != "" }

// sentence marks a possible effect. A moved block's line says by itself that it is a guess.
func (e Effect) sentence() string {
	if e.Certain || e.Kind == effect.MissingMoved {
		return e.Text
	}
	return "Possible: " + e.Text
}

// summary counts the effects of each kind.
func (r *Report) summary() string {
	var parts []string
	for _, kind := range []struct {
		effect.Kind
		noun, verb string
	}{
		{effect.CustomersDeleted, "customer", " deleted"}, {effect.AgentsDeleted, "agent", " deleted"},
		{effect.AccessLost, "access right", " lost"}, {effect.ObjectsDeleted, "other object", " deleted"},
		{effect.WillFail, "step", " that will fail"}, {effect.MissingMoved, "moved block", " probably missing"},
		{effect.AccessGained, "access right", " gained"}, {effect.Jobs, "job", ""}, {effect.Drift, "console change", ""},
		{effect.Added, "object", " added"}, {effect.Changed, "change", ""},
	} {
		count, possible := 0, 0
		for _, e := range r.Effects {
			if e.Kind != kind.Kind {
				continue
			}
			n := 1
			if e.Kind == effect.AgentsDeleted || e.Kind == effect.ObjectsDeleted {
				n = max(1, len(e.Items))
			}
			if count += n; !e.Certain && e.Kind != effect.MissingMoved {
				possible += n
			}
		}
		switch part := effect.Count(count, kind.noun) + kind.verb; {
		case possible > 0:
			parts = append(parts, fmt.Sprintf("%s (%d only possible)", part, possible))
		case count > 0:
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 && r.Unreliable == "" && len(r.Unseen) == 0 {
		return "This plan changes nothing in VSA."
	} else if len(parts) == 0 {
		return "No change in VSA was seen."
	}
	return "In VSA: " + strings.Join(parts, ", ") + "."
}

// preamble returns the paragraphs above the sections.
func (r *Report) preamble() []string {
	paragraphs := []string{r.summary()}
	if r.Unreliable != "" {
		paragraphs = []string{r.Unreliable, r.summary()}
	}
	if r.OtherChanges > 0 {
		paragraphs = append(paragraphs, fmt.Sprintf("Other providers have %s, not reviewed here.", effect.Count(r.OtherChanges, "change")))
	}
	return paragraphs
}

func (r *Report) unseenTitle() string {
	if r.Offline {
		return "Not seen, with the plan alone"
	}
	return "Not seen"
}

func (u Unseen) sentence() string {
	if u.Why == "" {
		return u.What + "."
	}
	return fmt.Sprintf("%s: %q", u.What, u.Why)
}
