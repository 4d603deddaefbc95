package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// triggers is the one argument in which an unknown value counts as changed, as in every provider.
const triggers = "triggers"

// causes are the arguments that VSA cannot change in place: those that change, and those that are unknown and so may.
type causes struct{ sure, possible []string }

// causesOf adds the RequiresReplace arguments to what the type's own rules have found.
func (r *lifecycle[C, M, T]) causesOf(c *Change[C], found causes) causes {
	var adopted []string
	for _, name := range r.RequiresReplace {
		switch {
		case !c.Alters(name):
		case slices.Contains(r.CaseInsensitive, name) && rest.SameName(c.Prior.Text(name), c.Planned.Text(name)):
		case c.unread(name):
			adopted = append(adopted, name)
		case c.Planned[name].IsFullyKnown() || name == triggers:
			found.sure = append(found.sure, name)
		default:
			found.possible = append(found.possible, name)
		}
	}
	slices.Sort(found.possible)
	found.possible = slices.DeleteFunc(found.possible, func(name string) bool {
		goes := r.Run.ReferentGoes(r.declared.References[name], c.Prior.Text(name))
		if goes {
			found.sure = append(found.sure, name)
		}
		return goes
	})
	slices.Sort(found.sure)
	if found.sure = slices.Compact(found.sure); len(found.sure) == 0 && len(adopted) > 0 {
		c.Diags.AddWarning("Arguments of the imported "+c.Subject()+" are taken on trust",
			fmt.Sprintf("VSA does not show %s, so this plan records the configuration's values and changes nothing in VSA. "+
				"If the %s may differ from them, replace it with -replace.", strings.Join(adopted, ", "), r.Noun))
	}
	return found
}

// ReferentGoes reports whether an unknown reference is sure to change.
func (r *Run) ReferentGoes(typeName, id string) bool {
	return typeName != "" && id != "" && r.Action(ObjectOf(typeName, id)).Goes()
}

// planReplacement returns Kept, Recreated or Replaced. An apply plans each update again, and Terraform blames the
// provider if that asks for a replacement. So where this may be that call, the change is left to Update.
func (r *lifecycle[C, M, T]) planReplacement(ctx context.Context, state tfsdk.State, c *Change[C], found causes, resp *resource.ModifyPlanResponse) Action {
	// A second plan follows no refresh, and has no unknown argument and no changed triggers.
	how, sure := Kept, r.Run.Command.OnlyPlans || r.Run.Action(ObjectOf(r.Name, c.Prior.Text("id"))).Has(Refreshed) ||
		slices.ContainsFunc(found.sure, func(name string) bool { return name == triggers || !c.Config[name].IsFullyKnown() })
	switch {
	case len(found.sure) == 0:
	case r.Recreate == nil && sure:
		how = Replaced
	// Update could only stop, so the first plan of apply -refresh=false would never get its replacement.
	case r.Run.Command.SkipsRefresh && !r.Run.Applying() && r.updateWouldStop(ctx, state, c):
		how = Replaced
		c.Diags.AddWarning("With -refresh=false, this replaces "+c.Subject(), "If Terraform now calls the final plan inconsistent, "+
			strings.Join(found.sure, " and ")+" was unknown in the plan and has turned out to change. The "+r.Noun+" is as it was: apply again, or with -replace for it.")
	case r.recreates():
		how, c.Private.Changed = Recreated, found.sure
	default:
		c.Private.Changed = found.sure
		return Kept
	}
	if how == Replaced {
		for _, name := range found.sure {
			resp.RequiresReplace.Append(path.Root(name))
		}
	}
	if how != Kept || r.recreates() && len(found.possible) > 0 {
		r.planAnew(c)
	}
	r.warnOfReplacement(c, found)
	return how
}

func (r *lifecycle[C, M, T]) updateWouldStop(ctx context.Context, state tfsdk.State, c *Change[C]) bool {
	if r.Holds == nil {
		return !r.recreates()
	}
	held, err := r.Holds(ctx, r.begin(ctx, Reading, state, c.Private, c.Diags))
	return held != "" || err != nil
}

// planAnew leaves unknown what a create would.
func (r *lifecycle[C, M, T]) planAnew(c *Change[C]) {
	c.Recompute("id")
	for name, attribute := range r.Attributes {
		if attribute.IsComputed() && c.Config[name].IsNull() && !hasDefault(attribute) {
			c.Recompute(name)
		}
	}
}

func (r *lifecycle[C, M, T]) warnOfReplacement(c *Change[C], found causes) {
	arguments := strings.Join(found.sure, " and ")
	edited := func(name string) bool { return c.Private.Drifted[name] != comparableText(c.Planned[name]) }
	switch {
	case r.ReplaceWarning == "":
	case len(found.sure) > 0 && !r.UndoesDrift && !slices.ContainsFunc(found.sure, edited):
		c.Diags.AddError("A change in the console would replace "+c.Subject(),
			fmt.Sprintf("Its %s changed outside Terraform, and VSA's API cannot change that back in place. %s\n\n"+
				"To keep it, set %s to what VSA has now (%s), or undo the change in the console.", arguments, r.ReplaceWarning, arguments, comparableText(c.Prior[found.sure[0]])))
	case len(found.sure) > 0:
		c.Diags.AddWarning("This plan replaces "+c.Subject(), strings.TrimSpace(fmt.Sprintf("VSA's API cannot change %s in place. %s %s", arguments, r.ReplaceWarning, c.detail)))
	case len(found.possible) > 0 && r.recreates():
		c.Diags.AddWarning("This plan may replace "+c.Subject(),
			fmt.Sprintf("If %s, which is not known yet, turns out to change, the update makes the %s anew%s. %s",
				strings.Join(found.possible, " or "), r.Noun, map[bool]string{true: ", or stops if it is not empty"}[r.Holds != nil], r.ReplaceWarning))
	}
}

// noteDrift remembers what the RequiresReplace arguments were before a refresh
// changed them. The plan can then tell a change in the console from an edit.
func (r *lifecycle[C, M, T]) noteDrift(op *Operation[C, M], before, after tftypes.Value) {
	if op.Pass != Reading || r.ReplaceWarning == "" || r.UndoesDrift {
		return
	}
	was, is := attributesOf(before), attributesOf(after)
	earlier := map[string]string{}
	maps.Copy(earlier, op.Private.Drifted)
	for _, name := range r.RequiresReplace {
		switch first, noted := earlier[name]; {
		case noted && first == comparableText(is[name]):
			delete(earlier, name)
		case !noted && !was[name].Equal(is[name]):
			earlier[name] = comparableText(was[name])
		}
	}
	op.Private.Drifted = earlier
}

// comparableText writes a string or a set of strings the same way each time, and never as "".
func comparableText(value tftypes.Value) string {
	var elements []tftypes.Value
	switch {
	case !value.IsKnown():
		return "unknown"
	case value.IsNull():
		return "null"
	case value.As(&elements) != nil:
		return fmt.Sprintf("%q", rawText(value))
	}
	texts := make([]string, len(elements))
	for i, element := range elements {
		texts[i] = comparableText(element)
	}
	slices.Sort(texts)
	return "[" + strings.Join(texts, ", ") + "]"
}
