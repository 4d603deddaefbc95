package engine

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// PlanRules say how a resource's changes are planned.
type PlanRules[C any, M Model] struct {
	// RequiresReplace lists the arguments that VSA cannot change in place.
	RequiresReplace []string
	// ReplaceWarning says what a replacement costs. A type that has one is not replaced only to undo a change made in the console.
	ReplaceWarning string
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
	// Title is a display name that need not be unique. A plan may not destroy and create two objects with the same one.
	Title string
	// Conflict returns the id of the object that has those arguments, or "". By default it looks for the argument name in Objects.
	// Where namesakes are allowed, it serves only to find the object of a create that failed half-way.
	Conflict func(ctx context.Context, api *C, arguments Values) (string, error)

	// Modify runs first, for a resource's own rules. Its model must have no nested pointer, which cannot be unknown.
	Modify func(context.Context, *Plan[C, M])
	// Review runs last, on every plan but a destroy and the first half of a replacement. It may warn or refuse.
	Review func(context.Context, *Change[C])
	// PlanDestroy may warn of a planned destroy or replacement, or refuse it. Its own failure is left for the delete to report.
	// Terraform does not show a warning that comes of -replace.
	PlanDestroy func(context.Context, *Operation[C, M])
}

// Plan is one plan, as Modify sees it.
type Plan[C any, M Model] struct {
	API             *C
	Ledger          *Ledger
	Config, Planned M
	// Prior is nil for an object that is being created.
	Prior *M
	// Private is saved with the plan. It reaches the Update; or a replacement's second plan, and then its Delete.
	Private Private
	Resp    *resource.ModifyPlanResponse
}

// Change is one plan, attribute by attribute.
type Change[C any] struct {
	API    *C
	Ledger *Ledger
	Now    time.Time
	// Prior is nil for an object that is being created.
	Config, Prior, Planned Values
	Private                Private
	Diags                  *diag.Diagnostics
}

// Alters reports whether the plan gives an attribute another value. A create alters them all.
func (c *Change[C]) Alters(name string) bool {
	return c.Prior == nil || !c.Planned[name].Equal(c.Prior[name])
}

// Recompute plans a computed string as unknown, which makes an update of a plan that had no change.
func (c *Change[C]) Recompute(name string) {
	c.Planned[name] = tftypes.NewValue(tftypes.String, tftypes.UnknownValue)
}

func (r *lifecycle[C, M, T]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if r.Meta == nil {
		return
	}
	private := ReadPrivate(ctx, req.Private)
	if !req.State.Raw.IsNull() {
		private.forgetPlan() // A failed Delete saves its plan's private state.
	}
	if req.Plan.Raw.IsNull() {
		if !req.State.Raw.IsNull() {
			r.guardDestroy(ctx, req.State, private, &resp.Diagnostics)
			resp.Diagnostics.Append(private.Save(ctx, resp.Private)...)
		}
		return
	}
	if r.modify(ctx, req, private, resp); resp.Diagnostics.HasError() {
		return
	}
	change := &Change[C]{
		API: r.API, Ledger: &r.Ledger, Now: r.Now(), Private: private, Diags: &resp.Diagnostics,
		Config: attributesOf(req.Config.Raw), Prior: attributesOf(req.State.Raw), Planned: attributesOf(resp.Plan.Raw),
	}
	if change.Prior == nil {
		r.guardCreate(ctx, resp.Plan, change)
	} else {
		r.keepImported(change)
		r.planReplacement(change, resp)
		r.planDerived(change)
		r.reviewImport(change, len(resp.RequiresReplace) > 0)
		r.guardUpdate(ctx, req.State, change, len(resp.RequiresReplace) > 0)
	}
	r.guardParent(change)
	if r.Review != nil && !resp.Diagnostics.HasError() && len(resp.RequiresReplace) == 0 {
		r.Review(ctx, change)
	}
	resp.Plan.Raw = change.Planned.as(resp.Plan.Raw.Type())
	resp.Diagnostics.Append(private.Save(ctx, resp.Private)...)
}

func (r *lifecycle[C, M, T]) modify(ctx context.Context, req resource.ModifyPlanRequest, private Private, resp *resource.ModifyPlanResponse) {
	if r.Modify == nil {
		return
	}
	p := Plan[C, M]{API: r.API, Ledger: &r.Ledger, Private: private, Resp: resp}
	resp.Diagnostics.Append(req.Config.Get(ctx, &p.Config)...)
	resp.Diagnostics.Append(req.Plan.Get(ctx, &p.Planned)...)
	if !req.State.Raw.IsNull() {
		p.Prior = new(M)
		resp.Diagnostics.Append(req.State.Get(ctx, p.Prior)...)
	}
	if !resp.Diagnostics.HasError() {
		r.Modify(ctx, &p)
		resp.Diagnostics.Append(resp.Plan.Set(ctx, p.Planned)...)
	}
}

// unread reports whether an argument has been missing from state since an import, because VSA does not show it.
func (c *Change[C]) unread(name string) bool {
	return c.Prior[name].IsNull() && slices.Contains(unread.Get(c.Private), name)
}

// keepImported drops the differences that are only traces of an import: a
// name that VSA put in lower case, and a default for what VSA does not show.
func (r *lifecycle[C, M, T]) keepImported(c *Change[C]) {
	for name := range c.Planned {
		if !c.Alters(name) {
			continue
		}
		prior := c.Prior.Text(name)
		lowered := Imported.Get(c.Private) && slices.Contains(r.CaseInsensitive, name) &&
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
	if c.Ledger.IsRenamed(name) {
		c.Recompute(r.DottedName)
	}
	if c.Alters(r.DottedName) {
		c.Ledger.NoteRenamed(name)
	}
}
