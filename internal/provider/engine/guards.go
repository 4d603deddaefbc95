package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// The guards hold the rule that a change takes away only what it says. They
// make requests only for a create, a rename, a replacement or a destroy.

// Unchecked reports whether a guard has failed to read what it needs. A plan
// that has no token yet is the exception: it reads nothing, and the apply looks again.
func Unchecked(err error) bool { return err != nil && !errors.Is(err, vsaauth.ErrNoUsableToken) }

// guardDestroy checks a plan to destroy an object for good.
func (r *lifecycle[C, M, T]) guardDestroy(ctx context.Context, state tfsdk.State, private *Private, diags *diag.Diagnostics) {
	prior := attributesOf(state.Raw)
	id := prior.Text("id")
	r.claim(diags, claim{intent: destroying, owner: id}, prior, append(r.priorKeys(prior), idKey(id))...)
	r.checkDestroy(ctx, state, private, Destroyed, nil, diags)
}

// checkDestroy notes how an object goes, and runs the type's own check.
func (r *lifecycle[C, M, T]) checkDestroy(ctx context.Context, state tfsdk.State, private *Private, how Action, successor Values, diags *diag.Diagnostics) {
	r.noteWithParts(diags, attributesOf(state.Raw), how)
	if r.PlanDestroy == nil || diags.HasError() {
		return
	}
	if op := r.begin(ctx, Reading, state, private, diags); op != nil {
		op.Planned, op.Successor = how, successor
		r.PlanDestroy(ctx, op)
	}
}

// noteWithParts notes an action of an object, and of those that come and go with it.
func (r *lifecycle[C, M, T]) noteWithParts(diags *diag.Diagnostics, values Values, action Action) {
	r.Run.Note(diags, ObjectOf(r.Name, values.Text("id")), action)
	for attribute, typeName := range r.declared.Export.Includes {
		if id := values.Text(attribute); id != "" {
			r.Run.Note(diags, ObjectOf(typeName, id), action)
		}
	}
}

// guardUpdate checks the plan of an object that exists, where how is Kept, Recreated or Replaced.
// Terraform may go on to replace it, for a reason of its own.
func (r *lifecycle[C, M, T]) guardUpdate(ctx context.Context, state tfsdk.State, c *Change[C], how Action, arguments Values) {
	id, before, after := c.Prior.Text("id"), r.uniqueKey(c.Prior), r.uniqueKey(arguments)
	r.Run.noteState(r.Name, id, state.Raw, false)
	c.Private.Replaces, c.Private.DestroyChecked = id, how == Replaced
	mine := claim{intent: keeping, owner: id}
	if before != after {
		if mine.intent = destroying; how == Kept {
			mine.intent = leaving
		}
	}
	r.claim(c.Diags, mine, c.Prior, before, idKey(id))
	if before != after && how != Replaced {
		r.claim(c.Diags, claim{intent: taking, owner: id}, arguments, after)
		r.guardName(ctx, c, arguments)
	}
	if how == Kept {
		r.noteWithParts(c.Diags, c.Prior, Kept)
	} else {
		r.checkDestroy(ctx, state, c.Private, how, c.Planned, c.Diags)
	}
}

// guardCreate checks the plan of a new object, which may be the second half of a replacement.
func (r *lifecycle[C, M, T]) guardCreate(ctx context.Context, plan tfsdk.Plan, c *Change[C]) {
	old, arguments := c.Private.Replaces, c.arguments()
	r.Run.created.Store(ObjectOf(r.Name, c.Planned.Text("name")), true)
	if r.claim(c.Diags, claim{intent: taking, owner: old}, arguments, r.uniqueKey(arguments)); r.Run.Applying() || c.Diags.HasError() {
		return
	}
	// Terraform does not say that a create follows a taint. The holder of its name, if it is in state, is the tainted one.
	if holder := r.guardName(ctx, c, arguments); old == "" {
		if r.planResume(c, r.uniqueKey(arguments), holder) {
			return
		}
		old = holder
	}
	if state, found := r.Run.stateOf(ObjectOf(r.Name, old), c.objectType); found && !c.Private.DestroyChecked {
		r.checkDestroy(ctx, tfsdk.State{Schema: plan.Schema, Raw: state}, c.Private, Replaced, c.Planned, c.Diags)
	}
}

// Creates reports whether the run creates an object of a type and a name.
func (r *Run) Creates(typeName, name string) bool {
	_, created := r.created.Load(ObjectOf(typeName, name))
	return created
}

// guardParent refuses to destroy an object that another stays under. The apply would reach it last, and fail with its dependants gone.
func (r *lifecycle[C, M, T]) guardParent(c *Change[C]) {
	if parent := c.Planned.Text(r.Parent); parent != "" {
		subject := c.Subject()
		r.Run.RefuseIfRemoved(c.Diags, ObjectOf(r.Name, parent), func() (string, string) {
			return "This plan destroys the parent of " + subject,
				"VSA does not delete one that has children. Remove the child too; or first give it another parent and apply, and then remove the old one."
		})
	}
}

// guardName refuses a name that VSA has given to another object. If that may be the
// tainted object that a create replaces, the claims judge instead, and its id is returned.
func (r *lifecycle[C, M, T]) guardName(ctx context.Context, c *Change[C], arguments Values) (tainted string) {
	if r.uniqueKey(arguments) == "" || r.Uniqueness != NameIsUnique || r.Run.Applying() || c.Diags.HasError() {
		return ""
	}
	own, refuse := c.Private.Replaces, c.Diags.AddError
	if own == "" {
		refuse = func(summary, detail string) { r.Run.refuseCreate(c.Diags, summary, detail) }
	}
	holder, err := r.findHolder(ctx, arguments)
	if Unchecked(err) {
		refuse("Cannot check that the name of "+r.subject(arguments)+" is free", advice.Sentence(err))
	}
	if err != nil || holder == "" || rest.SameName(holder, own) || holder == c.Private.Predecessor {
		return ""
	}
	// Where the id is a name, VSA may spell it otherwise than the state.
	state, _ := r.Run.stateOf(ObjectOf(r.Name, holder), c.objectType)
	if id := attributesOf(state).Text("id"); id != "" && own == "" {
		// Terraform refreshes a tainted object just before this call, and does not refresh one that it forgets.
		r.claim(c.Diags, claim{intent: taking}, arguments, idKey(id))
		if c.Diags.HasError() || !r.Run.Command.Refreshes || r.Run.Action(ObjectOf(r.Name, id)).Has(Refreshed) {
			return id
		}
	}
	refuse("The "+r.subject(arguments)+" already exists", fmt.Sprintf("VSA has one of that name, with the id %s. "+
		"If Terraform does not manage it, choose another name, or bring it in with an import block, under this resource's address:\n\n"+
		"  import {\n    to = %s%s.NAME\n    id = %q\n  }\n\n%s %s A replacement with create_before_destroy needs another name too.",
		holder, TypePrefix, r.Name, holder, movedAdvice, orderAdvice))
	return ""
}

func (r *lifecycle[C, M, T]) findHolder(ctx context.Context, values Values) (string, error) {
	if r.Conflict != nil {
		return r.Conflict(ctx, r.API, values)
	}
	objects := r.Objects(&Operation[C, M]{Call: Call[C]{API: r.API}})
	return objects.Holder(ctx, objects.Named(values.Text("name")))
}

// subject names an object in a message.
func (r *Resource[C, M, T]) subject(values Values) string {
	var parts []string
	for _, name := range slices.Concat([]string{r.DottedName}, r.CaseInsensitive, []string{"name", "computer_name"}) {
		if text := values.Text(name); text != "" {
			if agent := values.Text("agent_id"); agent != "" {
				return fmt.Sprintf("%s %q of agent %s", r.Noun, text, agent)
			}
			return fmt.Sprintf("%s %q", r.Noun, text)
		}
	}
	for _, name := range r.UniqueBy {
		if text := values.Text(name); text != "" {
			parts = append(parts, name+" "+text)
		}
	}
	if len(parts) == 0 {
		return strings.TrimSpace(r.Noun + " " + values.Text("id"))
	}
	return r.Noun + " with " + strings.Join(parts, " and ")
}
