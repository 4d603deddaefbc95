package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// The guards hold the rule that a change takes away only what it says. They
// make requests only for a create, a rename, a replacement or a destroy.

// Uniqueness says what happens in VSA when a second object has the same UniqueBy arguments.
type Uniqueness int

const (
	// NameIsUnique: VSA refuses it.
	NameIsUnique Uniqueness = iota
	// NamesakesAllowed: VSA makes it. A destroy and a create of one name are still taken for a forgotten moved block.
	NamesakesAllowed
	// Overwrites: the arguments name a place that holds one value. A plan may
	// destroy and create the same one, and whichever comes first, the value stands.
	Overwrites
)

const (
	// replaces goes from the first plan of a replacement to its second, which Terraform shows no prior state.
	replaces PrivateKey[string] = "replaces"
	// destroyChecked tells that second plan that the first has run PlanDestroy.
	destroyChecked PrivateKey[bool] = "destroy_checked"
)

const (
	movedAdvice = "If only its address changed, such as a for_each key or a resource's name, add a moved block from the old address to the new."
	orderAdvice = "If another object is meant to take the name, make the two changes in two applies: first free the name, then use it."
	// deposedAdvice is for a replacement that stopped between its create and its destroy.
	deposedAdvice = "If the plan refreshed it as a deposed object, and you are taking back a replacement that failed, run terraform state rm on the resource and import the old object. " +
		"Then apply, and delete the new object in the console."
)

// uniqueKey joins the UniqueBy arguments. It is "" if the type has none, or one is not known yet.
func (r *lifecycle[C, M, T]) uniqueKey(values Values) string {
	var key strings.Builder
	for _, name := range r.UniqueBy {
		if !values[name].IsKnown() {
			return ""
		}
		fmt.Fprintf(&key, "%q", rest.FoldName(values.Text(name)))
	}
	return key.String()
}

// priorKeys are the keys under which a configuration may have asked for an object in state.
func (r *lifecycle[C, M, T]) priorKeys(prior Values) []string {
	unset := Values{}
	for _, name := range r.UniqueBy {
		if unset[name] = prior[name]; r.Attributes[name].IsComputed() {
			unset[name] = tftypes.NewValue(tftypes.String, nil) // VSA may have chosen it.
		}
	}
	return slices.Compact([]string{r.uniqueKey(prior), r.uniqueKey(unset)})
}

func idKey(id string) string { return "id " + id }

// guard records one instance's intent, and refuses it if it cannot stand beside another's.
func (r *lifecycle[C, M, T]) guard(diags *diag.Diagnostics, mine claim, values Values, keys ...string) {
	for _, key := range keys {
		if key == "" || len(r.UniqueBy) == 0 || diags.HasError() {
			continue
		}
		for _, other := range r.Ledger.claim(objectKey{TypePrefix + r.Name, key}, mine) {
			if summary, detail := r.collision(mine, other, strings.HasPrefix(key, idKey(""))); summary != "" {
				diags.AddError(fmt.Sprintf(summary, r.Noun+" "+r.label(values)), detail)
				return
			}
		}
	}
}

// collision returns the error for two claims on one key, or nothing if both can be carried out.
func (r *lifecycle[C, M, T]) collision(a, b claim, byID bool) (summary, detail string) {
	both := func(x, y intent) bool { return a.intent == x && b.intent == y || a.intent == y && b.intent == x }
	const twoOwners = "Two resources manage %s"
	oneOwner := "VSA has one such " + r.Noun + ", so they would undo each other. Remove one of the two from the configuration, or give it another name."
	switch {
	case both(taking, taking) && r.Uniqueness != NamesakesAllowed:
		return twoOwners, oneOwner
	case r.Ledger.Applying():
	case both(keeping, destroying) && byID:
		return "This plan destroys %s, which another resource keeps", "The same " + r.Noun + " is in state under two addresses. " +
			"If you are importing it, use a moved block instead. Otherwise let go of the old address, with terraform state rm or a removed block that sets destroy = false."
	case a.owner == b.owner:
	case both(taking, keeping) && r.Uniqueness != NamesakesAllowed:
		return twoOwners, oneOwner
	case r.Uniqueness == Overwrites:
	case both(taking, destroying):
		detail = "That would delete it with all that it holds, and might not bring it back. " + movedAdvice + " " + orderAdvice
		if r.MayCreateFirst() {
			detail += " " + deposedAdvice
		}
		return "This plan destroys and creates %s", detail
	case both(taking, leaving) && r.Uniqueness == NameIsUnique:
		return "This plan passes the name of %s to another", "Terraform may do the two steps in either order. " + movedAdvice + " " + orderAdvice
	}
	return "", ""
}

// guardDestroy checks a plan to destroy an object for good.
func (r *lifecycle[C, M, T]) guardDestroy(ctx context.Context, state tfsdk.State, private Private, diags *diag.Diagnostics) {
	prior := attributesOf(state.Raw)
	id := prior.Text("id")
	r.guard(diags, claim{destroying, id}, prior, append(r.priorKeys(prior), idKey(id))...)
	r.guardTitle(diags, destroying, prior)
	r.checkDestroy(ctx, state, private, nil, diags)
}

// guardTitle catches a changed key where the unique arguments are made from the key, and so change with it.
func (r *lifecycle[C, M, T]) guardTitle(diags *diag.Diagnostics, mine intent, values Values) {
	title := values.Text(r.Title)
	if title == "" || diags.HasError() || r.Ledger.Applying() {
		return
	}
	earlier := r.Ledger.claim(objectKey{TypePrefix + r.Name, "title " + rest.FoldName(title)}, claim{intent: mine})
	if slices.ContainsFunc(earlier, func(other claim) bool { return other.intent != mine }) {
		diags.AddError(fmt.Sprintf("This plan destroys and creates %s %q", r.Noun, title),
			"One that is destroyed and one that is created have this "+r.Title+". "+movedAdvice+" If they really are two, remove the old one in an apply of its own.")
	}
}

// checkDestroy runs the type's own check. successor is the plan of a replacement, or nil.
func (r *lifecycle[C, M, T]) checkDestroy(ctx context.Context, state tfsdk.State, private Private, successor Values, diags *diag.Diagnostics) {
	r.Ledger.Fates().note(diags, Object{r.Name, attributesOf(state.Raw).Text("id")}, Goes)
	if r.PlanDestroy == nil || diags.HasError() {
		return
	}
	if op := r.begin(ctx, Reading, state, private, diags); op != nil {
		op.Successor = successor
		r.PlanDestroy(ctx, op)
	}
}

// guardUpdate checks the plan of an object that exists. Terraform may go on to replace it, for a reason of its own.
func (r *lifecycle[C, M, T]) guardUpdate(ctx context.Context, state tfsdk.State, change *Change[C], replacing bool) {
	id, before, after := change.Prior.Text("id"), r.uniqueKey(change.Prior), r.uniqueKey(change.Planned)
	r.Ledger.noteObject(TypePrefix+r.Name, id, refreshed(state.Raw), false)
	replaces.Set(change.Private, id)
	switch {
	case before == after:
		r.guard(change.Diags, claim{keeping, id}, change.Prior, before, idKey(id))
	case replacing:
		r.guard(change.Diags, claim{destroying, id}, change.Prior, before, idKey(id))
	default:
		r.guard(change.Diags, claim{leaving, id}, change.Prior, before, idKey(id))
		r.guard(change.Diags, claim{taking, id}, change.Planned, after)
		r.guardName(ctx, id, after, change.Planned, change.Diags)
	}
	if replacing {
		r.checkDestroy(ctx, state, change.Private, change.Planned, change.Diags)
		destroyChecked.Set(change.Private, true)
	}
	r.Ledger.Fates().note(change.Diags, Object{r.Name, id}, Stays) // Goes outweighs it.
}

// guardCreate checks the plan of a new object, which may be the second half of a replacement.
func (r *lifecycle[C, M, T]) guardCreate(ctx context.Context, plan tfsdk.Plan, change *Change[C]) {
	r.Ledger.Fates().noteCreate(r.Name)
	arguments := Values{}
	for name, value := range change.Planned {
		// What the configuration leaves to VSA is unset, not unknown.
		if arguments[name] = value; !value.IsKnown() {
			arguments[name] = change.Config[name]
		}
	}
	old, key := replaces.Get(change.Private), r.uniqueKey(arguments)
	if old != "" {
		r.Ledger.Fates().note(change.Diags, Object{r.Name, old}, Goes) // Others wait for this, so it comes before any request.
	}
	// A -replace of an object that is renamed too has taken the name in its first plan.
	if old == "" || !r.Ledger.has(objectKey{TypePrefix + r.Name, key}, claim{taking, old}) {
		r.guard(change.Diags, claim{taking, old}, arguments, key)
	}
	if old == "" {
		r.guardTitle(change.Diags, taking, arguments)
	}
	if r.Ledger.Applying() || change.Diags.HasError() {
		return
	}
	// Terraform does not say that a create follows a taint. The holder of its name, if it is in state, is the tainted one.
	holder := r.guardName(ctx, old, key, arguments, change.Diags)
	if old == "" {
		if r.planResume(change, plan.Raw.Type(), key, holder) {
			return
		}
		old = holder
	}
	if state, found := r.Ledger.inState(TypePrefix+r.Name, old, plan.Raw.Type()); found && !destroyChecked.Get(change.Private) {
		r.checkDestroy(ctx, tfsdk.State{Schema: plan.Schema, Raw: state}, change.Private, change.Planned, change.Diags)
	}
}

// guardParent refuses to destroy an object that another stays under. The apply would reach it last, and fail with its dependants gone.
func (r *lifecycle[C, M, T]) guardParent(change *Change[C]) {
	parent := change.Planned.Text(r.Parent)
	if parent == "" || r.Ledger.Applying() {
		return
	}
	r.Ledger.Fates().refuse(change.Diags, &refusal{
		objects: []Object{{r.Name, parent}}, when: Goes,
		summary: fmt.Sprintf("This plan destroys the parent of %s %s", r.Noun, r.label(change.Planned)),
		detail:  "VSA does not delete one that has children. Remove the child too; or first give it another parent and apply, and then remove the old one.",
	})
}

// guardName refuses a name that VSA has given to another object. If that object
// is in state, the ledger judges instead, and its id is returned.
func (r *lifecycle[C, M, T]) guardName(ctx context.Context, own, key string, values Values, diags *diag.Diagnostics) (holder string) {
	if key == "" || r.Uniqueness != NameIsUnique || r.Ledger.Applying() || diags.HasError() {
		return ""
	}
	holder, err := r.findHolder(ctx, values)
	// The apply looks again, and reports a look that fails.
	if err != nil || holder == "" || rest.SameName(holder, own) {
		return ""
	}
	if id, managed := r.Ledger.idInState(TypePrefix+r.Name, holder); managed && own == "" {
		r.guard(diags, claim{taking, ""}, values, idKey(id))
		return id
	}
	report, more := diags.AddError, movedAdvice+" "+orderAdvice
	// An apply plans each create again, and with create_before_destroy it has set the old object aside by then.
	// Terraform puts that back if the create fails, but not if its plan does.
	if own == "" && r.MayCreateFirst() && !r.Ledger.surelyPlanning(ctx) {
		report, more = diags.AddWarning, "A replacement with create_before_destroy needs another name too."
	}
	report(fmt.Sprintf("The %s %s already exists", r.Noun, r.label(values)),
		fmt.Sprintf("VSA has one of that name, with the id %s. If Terraform does not manage it, bring it in with an import block, or choose another name. %s", holder, more))
	return ""
}

func (r *lifecycle[C, M, T]) findHolder(ctx context.Context, values Values) (string, error) {
	if r.Conflict != nil {
		return r.Conflict(ctx, r.API, values)
	}
	objects := r.Objects(&Operation[C, M]{API: r.API})
	return objects.Holder(ctx, objects.Named(values.Text("name")))
}

// label names an object in a message.
func (r *lifecycle[C, M, T]) label(values Values) string {
	var parts []string
	for _, name := range slices.Concat([]string{r.DottedName}, r.CaseInsensitive, []string{"name"}) {
		if text := values.Text(name); text != "" {
			return fmt.Sprintf("%q", text)
		}
	}
	for _, name := range r.UniqueBy {
		if text := values.Text(name); text != "" {
			parts = append(parts, name+" "+text)
		}
	}
	if len(parts) == 0 {
		return values.Text("id")
	}
	return "with " + strings.Join(parts, " and ")
}
