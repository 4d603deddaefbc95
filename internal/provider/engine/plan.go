package engine

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// PlanRules say how a resource's changes are planned.
type PlanRules[C any, M Model] struct {
	// RequiresReplace lists the arguments that VSA cannot change in place.
	RequiresReplace []string
	// ReplaceWarning says what a replacement costs. A type that has one is not replaced only to undo a change made in the console, unless UndoesDrift is set.
	ReplaceWarning string
	UndoesDrift    bool
	// Recreatable lets an Update delete and create the object, when such an argument was unknown in the plan and turns out to change.
	Recreatable bool
	// Holds names what would go with the object, or returns "". While it holds anything, an Update does not make it anew.
	Holds func(context.Context, *Operation[C, M]) (string, error)
	// CaseInsensitive lists the arguments that are the same name in any case.
	CaseInsensitive []string
	// DerivedFrom maps a computed attribute to the arguments that it is made from.
	DerivedFrom map[string][]string
	// DottedName is the computed attribute that starts with the dotted name of the object above, and changes with it.
	DottedName string

	// Parent is the argument that holds the id of another object of this type, which VSA does not delete while it has children.
	Parent string

	// UniqueBy lists the string arguments that together say which object is meant.
	// The plan guards need it, and so does finishing a create that failed half-way.
	UniqueBy   []string
	Uniqueness Uniqueness
	// Conflict returns the id of the object that has those arguments, or "". By default it looks for the argument name in Objects.
	// Where namesakes are allowed, it serves only to find the object of a create that failed half-way.
	Conflict func(ctx context.Context, api *C, arguments Values) (string, error)

	// Modify runs first, for a resource's own rules. Its model must have no nested pointer, which cannot be unknown.
	Modify func(context.Context, *Plan[C, M])
	// Check runs last, on every plan but a destroy and the first half of a replacement. It may warn or refuse.
	Check func(context.Context, *Change[C])
	// PlanDestroy may warn of a planned destroy or replacement, or refuse it.
	// Terraform does not show a warning that comes of -replace.
	PlanDestroy func(context.Context, *Operation[C, M])
}

// Plan is one plan, as Modify sees it. Its Private is saved with the plan,
// and reaches the Update; or a replacement's second plan, and then its Delete.
type Plan[C any, M Model] struct {
	Call[C]
	Config, Planned M
	// Prior is nil for an object that is being created.
	Prior *M
	// Changed and Undecided take the arguments that VSA cannot change in place: those that change, and those that are unknown.
	Changed, Undecided []string
	// Detail is added to the warning of a replacement.
	Detail string
}

// Change is one plan, attribute by attribute.
type Change[C any] struct {
	Call[C]
	// Prior is nil for an object that is being created.
	Config, Prior, Planned Values
	objectType             tftypes.Type
	detail                 string
}

// Alters reports whether the plan gives an attribute another value. A create alters them all.
func (c *Change[C]) Alters(name string) bool {
	return c.Prior == nil || !c.Planned[name].Equal(c.Prior[name])
}

// Recompute plans a computed attribute as unknown, which makes an update of a plan that had no change.
func (c *Change[C]) Recompute(name string) {
	c.Planned[name] = tftypes.NewValue(c.Planned[name].Type(), tftypes.UnknownValue)
}

// arguments returns the planned values. What the configuration leaves to VSA is unset there, not unknown.
func (c *Change[C]) arguments() Values {
	arguments := Values{}
	for name, value := range c.Planned {
		if arguments[name] = value; !value.IsKnown() {
			arguments[name] = c.Config[name]
		}
	}
	return arguments
}

func (r *lifecycle[C, M, T]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if r.Meta == nil {
		return
	}
	private, named := ReadPrivate(ctx, req.Private), req.Plan.Raw
	if !req.State.Raw.IsNull() {
		private.planned, named = planned{}, req.State.Raw // A failed Delete saves its plan's private state.
	}
	if !req.Plan.Raw.IsNull() {
		r.planChange(ctx, req, r.call(named, private, &resp.Diagnostics), resp)
	} else if !req.State.Raw.IsNull() {
		r.guardDestroy(ctx, req.State, private, &resp.Diagnostics)
	}
	r.Run.Note(&resp.Diagnostics, anyObject, Planned|r.Run.Action(ObjectOf(r.Name, attributesOf(req.State.Raw).Text("id")))&Refreshed)
	resp.Diagnostics.Append(private.Save(ctx, resp.Private)...)
}

func (r *lifecycle[C, M, T]) planChange(ctx context.Context, req resource.ModifyPlanRequest, call Call[C], resp *resource.ModifyPlanResponse) {
	p := Plan[C, M]{Call: call}
	if r.modify(ctx, req, &p, resp); resp.Diagnostics.HasError() {
		return
	}
	c := &Change[C]{Call: call, objectType: req.Plan.Raw.Type(), detail: p.Detail, Config: attributesOf(req.Config.Raw), Prior: attributesOf(req.State.Raw), Planned: attributesOf(resp.Plan.Raw)}
	if c.Prior == nil {
		r.guardCreate(ctx, resp.Plan, c)
	} else {
		r.keepImported(c)
		found, arguments := r.causesOf(c, causes{p.Changed, p.Undecided}), maps.Clone(c.Planned)
		how := r.planReplacement(ctx, req.State, c, found, resp)
		if how != Kept {
			arguments = c.arguments()
		}
		delete(arguments, r.DottedName) // It is the old one, and would name the new object in a message.
		r.planDerived(c)
		r.warnOfImport(c, how != Kept)
		r.guardUpdate(ctx, req.State, c, how, arguments)
	}
	r.guardParent(c)
	if r.Check != nil && !resp.Diagnostics.HasError() && len(resp.RequiresReplace) == 0 {
		r.Check(ctx, c)
	}
	resp.Plan.Raw = c.Planned.as(c.objectType)
}

func (r *lifecycle[C, M, T]) modify(ctx context.Context, req resource.ModifyPlanRequest, p *Plan[C, M], resp *resource.ModifyPlanResponse) {
	if r.Modify == nil {
		return
	}
	resp.Diagnostics.Append(req.Config.Get(ctx, &p.Config)...)
	resp.Diagnostics.Append(req.Plan.Get(ctx, &p.Planned)...)
	if !req.State.Raw.IsNull() {
		p.Prior = new(M)
		resp.Diagnostics.Append(req.State.Get(ctx, p.Prior)...)
	}
	if !resp.Diagnostics.HasError() {
		r.Modify(ctx, p)
		resp.Diagnostics.Append(resp.Plan.Set(ctx, p.Planned)...)
	}
}

// unread reports whether an argument has been missing from state since an import, because VSA does not show it.
func (c *Change[C]) unread(name string) bool {
	return c.Prior[name].IsNull() && slices.Contains(c.Private.Unread, name)
}

// keepImported drops the differences that are only traces of an import: a
// name that VSA put in lower case, and a default for what VSA does not show.
func (r *lifecycle[C, M, T]) keepImported(c *Change[C]) {
	for name := range c.Planned {
		if !c.Alters(name) {
			continue
		}
		prior := c.Prior.Text(name)
		lowered := c.Private.Imported && slices.Contains(r.CaseInsensitive, name) &&
			prior != "" && prior == strings.ToLower(prior) && rest.SameName(prior, c.Config.Text(name))
		if lowered || c.unread(name) && c.Config[name].IsNull() {
			c.Planned[name] = c.Prior[name]
		}
	}
}

// planDerived plans anew what is made from a changed argument, or from the name of an object above that changes.
func (r *lifecycle[C, M, T]) planDerived(c *Change[C]) {
	for computed, arguments := range r.DerivedFrom {
		if slices.ContainsFunc(arguments, c.Alters) {
			c.Recompute(computed)
		}
	}
	if r.DottedName == "" {
		return
	}
	name := c.Prior.Text(r.DottedName)
	if c.Run.isUnderRenamed(name) {
		c.Recompute(r.DottedName)
	}
	if c.Alters(r.DottedName) {
		c.Run.NoteRenamed(name)
	}
}
