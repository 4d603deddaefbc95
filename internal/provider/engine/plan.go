package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// PlanRules say how a resource's changes are planned.
type PlanRules[C any, M Model] struct {
	// RequiresReplace lists the arguments that VSA cannot change in place.
	RequiresReplace []string
	// ReplaceWarning, if set, warns of what a replacement costs.
	ReplaceWarning string
	// CaseInsensitive lists the arguments that are the same name in any case.
	CaseInsensitive []string
	// DerivedFrom maps a computed attribute to the arguments that it is made from.
	DerivedFrom map[string][]string
	// Modify runs first, for a resource's own rules. Its model must have no nested pointer, which cannot be unknown.
	Modify func(*Plan[M])
	// PlanDestroy may warn of a planned destroy. Its own failure is left for the delete to report.
	PlanDestroy func(context.Context, *Operation[C, M])
}

// Plan is one plan, as a resource's own rules see it.
type Plan[M Model] struct {
	Config, Planned M
	// Prior is nil for an object that is being created.
	Prior   *M
	Private Private
	Resp    *resource.ModifyPlanResponse
}

func (r *lifecycle[C, M, T]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		if r.PlanDestroy != nil && r.Meta != nil && !req.State.Raw.IsNull() {
			if op := r.begin(ctx, Reading, req.State, req.Private, &resp.Diagnostics); op != nil {
				r.PlanDestroy(ctx, op)
			}
		}
		return
	}
	remembered := ReadPrivate(ctx, req.Private)
	if r.Modify != nil {
		p := Plan[M]{Private: remembered, Resp: resp}
		resp.Diagnostics.Append(req.Config.Get(ctx, &p.Config)...)
		resp.Diagnostics.Append(req.Plan.Get(ctx, &p.Planned)...)
		if !req.State.Raw.IsNull() {
			p.Prior = new(M)
			resp.Diagnostics.Append(req.State.Get(ctx, p.Prior)...)
		}
		if resp.Diagnostics.HasError() {
			return
		}
		r.Modify(&p)
		resp.Diagnostics.Append(resp.Plan.Set(ctx, p.Planned)...)
	}
	if req.State.Raw.IsNull() || resp.Plan.Raw.Equal(req.State.Raw) {
		return
	}
	change := update{config: attributesOf(req.Config.Raw), prior: attributesOf(req.State.Raw), planned: attributesOf(resp.Plan.Raw), private: remembered}
	r.keepImported(change)
	r.planReplacement(change, resp)
	for computed, arguments := range r.DerivedFrom {
		if slices.ContainsFunc(arguments, change.alters) {
			change.planned[computed] = tftypes.NewValue(tftypes.String, tftypes.UnknownValue)
		}
	}
	resp.Plan.Raw = tftypes.NewValue(resp.Plan.Raw.Type(), change.planned)
}

// update holds the top-level attributes of an object that exists.
type update struct {
	config, prior, planned map[string]tftypes.Value
	private                Private
}

// attributesOf returns a copy, which may be changed.
func attributesOf(object tftypes.Value) map[string]tftypes.Value {
	var values map[string]tftypes.Value
	_ = object.As(&values) // A resource or a configuration is always an object.
	return maps.Clone(values)
}

func rawText(value tftypes.Value) (text string) {
	_ = value.As(&text) // Null and unknown give "".
	return text
}

func (u update) alters(name string) bool { return !u.planned[name].Equal(u.prior[name]) }

// unread reports whether an argument has been missing from state since an import, because VSA does not show it.
func (u update) unread(name string) bool {
	return u.prior[name].IsNull() && slices.Contains(unread.Get(u.private), name)
}

// keepImported drops the differences that are only traces of an import: a
// name that VSA put in lower case, and a default for what VSA does not show.
func (r *lifecycle[C, M, T]) keepImported(u update) {
	for name := range u.planned {
		lowered := Imported.Get(u.private) && slices.Contains(r.CaseInsensitive, name) &&
			rawText(u.prior[name]) != "" && rawText(u.prior[name]) == strings.ToLower(rawText(u.config[name]))
		if lowered || u.unread(name) && u.config[name].IsNull() {
			u.planned[name] = u.prior[name]
		}
	}
}

func (r *lifecycle[C, M, T]) planReplacement(u update, resp *resource.ModifyPlanResponse) {
	var causes, adopted []string
	for _, name := range r.RequiresReplace {
		switch {
		case !u.alters(name):
		case slices.Contains(r.CaseInsensitive, name) && strings.EqualFold(rawText(u.prior[name]), rawText(u.planned[name])):
		case u.unread(name):
			adopted = append(adopted, name)
		default:
			causes = append(causes, name)
			resp.RequiresReplace.Append(path.Root(name))
		}
	}
	switch {
	case len(causes) > 0 && r.ReplaceWarning != "":
		resp.Diagnostics.AddWarning(fmt.Sprintf("This plan replaces %s %s", r.Noun, r.label(u)),
			fmt.Sprintf("VSA's API cannot change %s in place. %s", strings.Join(causes, " or "), r.ReplaceWarning))
	case len(causes) == 0 && len(adopted) > 0:
		resp.Diagnostics.AddWarning("Arguments of an imported "+r.Noun+" are taken on trust",
			fmt.Sprintf("VSA does not show %s, so this plan records the configuration's values and changes nothing in VSA. "+
				"If the %s may differ from them, replace it with -replace.", strings.Join(adopted, ", "), r.Noun))
	}
}

func (r *lifecycle[C, M, T]) label(u update) string {
	if len(r.CaseInsensitive) == 0 {
		return rawText(u.prior["id"])
	}
	return fmt.Sprintf("%q", rawText(u.prior[r.CaseInsensitive[0]]))
}
