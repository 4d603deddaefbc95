package review

import (
	"slices"
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// describeDrift says what the refresh found, and what the apply makes of it.
func (l *loaded) describeDrift() {
	for i := range l.source.Drift {
		r := &l.source.Drift[i]
		name, own := ownType(r.Type, r.ProviderName)
		if !own || r.Change == nil || r.DeposedKey != "" || !l.isKnown(name, true) || slices.Contains(l.Types[name].NotDrift, effect.AllAttributes) {
			continue
		}
		drift, planned := l.changeOf(r), l.byAddress[r.Address]
		if planned != nil {
			drift.Object, drift.Configuration = planned.Object, planned.Configuration
		}
		switch l.Bind(drift); {
		case drift.Deletes && planned != nil && planned.Creates:
			l.Say(drift, effect.Drift, "%s was removed in the console. The apply brings it back.", drift.Before.Label())
		case drift.Deletes:
			l.Say(drift, effect.Drift, "%s was removed in the console. The apply does not bring it back.", drift.Before.Label())
		default:
			l.describeEdits(drift, planned)
		}
	}
}

// describeEdits says one line for each thing that the apply does to the attributes that were edited.
func (l *loaded) describeEdits(drift, planned *effect.Change) {
	traits := drift.Traits()
	var outcomes []string
	edits := map[string][]string{}
	differing, _ := drift.Altered()
	for _, name := range differing {
		if slices.Contains(traits.NotDrift, name) || traits.IsDrift != nil && !traits.IsDrift(l.Plan, drift, name) {
			continue
		}
		outcome := outcomeOf(drift, planned, name)
		if edits[outcome] == nil {
			outcomes = append(outcomes, outcome)
		}
		edits[outcome] = append(edits[outcome], name+editOf(drift, name))
	}
	for _, outcome := range outcomes {
		l.Say(drift, effect.Drift, "%s was changed in the console: %s. %s", drift.Before.Label(), effect.Join(edits[outcome]), outcome)
	}
}

// editOf tells an attribute's new value where that is a name. Any other might be a secret.
func editOf(drift *effect.Change, name string) string {
	traits, after := drift.Traits(), drift.After.Get(name)
	if _, refers := traits.References[name]; refers {
		was, is := drift.Before.Refs(name), drift.After.Refs(name)
		var parts []string
		if added := without(is, was); len(added) > 0 {
			parts = append(parts, "now "+effect.Names(added))
		}
		if removed := without(was, is); len(removed) > 0 {
			parts = append(parts, "no longer "+effect.Names(removed))
		}
		return " (" + strings.Join(parts, "; ") + ")"
	}
	if slices.Contains(traits.Name, name) || slices.Contains(traits.Path, name) {
		return " (now " + strconv.Quote(after.Text()) + ")"
	}
	return ""
}

func without(objects, others []*effect.Object) []*effect.Object {
	return slices.DeleteFunc(slices.Clone(objects), func(o *effect.Object) bool { return slices.Contains(others, o) })
}

func outcomeOf(drift, planned *effect.Change, name string) string {
	if planned == nil || !planned.Creates && !planned.Updates && !planned.Deletes {
		return "The apply leaves that as it is."
	}
	switch after := planned.After.Get(name); {
	case planned.After.Null():
		return "The apply deletes it."
	case !after.Known():
		return "The apply may undo that."
	case after.Equal(drift.After.Get(name)):
		return "The apply leaves that as it is."
	case after.Equal(drift.Before.Get(name)):
		return "The apply undoes that."
	default:
		return "The apply overwrites that."
	}
}
