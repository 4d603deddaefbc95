package access

import (
	"context"
	"errors"
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// VSA cannot remove most members, but a membership ends with its scope or its member. Terraform
// destroys the vsa_scope_member first, so only the plan can tell whether the access will be gone.

const removeByHand = "Remove it in the console, under System > User Security > Scopes"

// currentMembership follows a user into the scope that this apply has made in place of the member's.
func currentMembership(op *scopeMemberOp) membership {
	m := op.Model.membership()
	if scope, carried := runOf(op.Call).carriedTo.Load(m.scope); carried && m.kind == userKind {
		m.scope = scope.(rest.ID)
	}
	return m
}

func planMemberRemoval(ctx context.Context, op *scopeMemberOp) {
	m, own, run := currentMembership(op), privateOf(op.Call), runOf(op.Call)
	if op.Successor == nil {
		own.CreatesMember = ""
	}
	if own.CreatesMember == m.String() {
		return
	}
	own.EndsAnyway = op.Run.Action(scopeObject(m.scope)).Goes() || op.Run.Action(m.kind.object(m.member)).Goes()
	if !own.EndsAnyway && m.kind != userKind {
		// Terraform plans the destroy of a member that has left the configuration even if one of its ends is deleted already.
		own.EndsAnyway = errors.Is(m.check(ctx, op.API), rest.ErrNotFound)
	}
	own.MayRemain = op.Run.Command.Destroys || run.allowLeftoverAccess
	_, own.UserLeaves = run.leavers.Load(m.member)
	if m.kind == userKind {
		reportLockOut(op.Diags, sparesAccountAmong(ctx, op.Call, []rest.ID{m.member}, m.scope))
	}
	mayBe := func(name string, id rest.ID) bool {
		return !op.Successor[name].IsKnown() || op.Successor.Text(name) == string(id)
	}
	switch {
	case own.EndsAnyway || op.Successor != nil && mayBe("scope_id", m.scope) && mayBe(m.kind.name+"_id", m.member):
	case m.kind == userKind:
		run.owners.take(m).report(ctx, op.Call)
	default:
		refuseToPretend(ctx, op, m)
	}
}

// refuseToPretend stops a plan that would show an organization or a machine group as out of a scope that keeps it.
func refuseToPretend(ctx context.Context, op *scopeMemberOp, m membership) {
	member, scope := m.labels(ctx, op.API)
	op.Run.Refuse(op.Diags, engine.Refusal{
		Key: m.String(), Objects: []engine.Object{m.kind.object(m.member), scopeObject(m.scope), scopeObject("")},
		// A module commonly finds its shared scopes in a list.
		When: func(of []engine.Action) bool {
			return of[0].Stays() && (of[1].Stays() || !of[1].Goes() && of[2].Has(engine.Listed))
		},
		Explain: func() (string, string) {
			return fmt.Sprintf("VSA's API cannot take %s out of %s", member, scope),
				"This plan destroys the vsa_scope_member and keeps both, so the scope's users would go on seeing it. " +
					removeByHand + "; then drop the member with terraform state rm, or a removed block that sets destroy = false. " +
					"If only the member's address changed, add a moved block instead. To use -replace on the scope, give the member count = 0 for that apply."
		},
	})
	if !op.Diags.HasError() && !op.Run.Command.Destroys {
		warnOfRemaining(ctx, op, m)
	}
}

// keepScope refuses to take away a scope whose id a member goes on holding. Terraform would plan nothing for that member, and its access would be gone.
func keepScope(ctx context.Context, call vsa.Call, id rest.ID) {
	call.Run.Note(call.Diags, scopeObject(id), engine.Kept)
	call.Run.RefuseIfRemoved(call.Diags, scopeObject(id), func() (string, string) {
		// This may run in a later call.
		scope := directoryOf(call.API.Scopes()).label(context.WithoutCancel(ctx), id)
		if call.Run.Action(scopeObject(id)).Has(engine.Destroyed) {
			return "This plan destroys " + scope + ", which still has members",
				"A vsa_scope_member that stays in the configuration has the scope's ID from a data source or as plain text. Remove that member too, or keep the scope. " +
					"For the customer module, take the scope out of each customer's shared_scopes."
		}
		return "This plan replaces " + scope + " and leaves members behind",
			"A vsa_scope_member has the scope's ID from a data source or as plain text, so it would not join the new scope. " +
				"Take its scope_id from the vsa_scope resource. For the customer module, put that resource's id in scope_ids, and its new name in shared_scopes. " +
				"Or remove those members in this apply, and add them again in the next."
	})
}

func warnOfRemaining(ctx context.Context, op *scopeMemberOp, m membership) {
	member, scope := m.labels(ctx, op.API)
	op.Diags.AddWarning(fmt.Sprintf("The member may stay in the scope: %s in %s", member, scope),
		fmt.Sprintf("VSA's API cannot take %s out of %s. Unless this apply deletes one of the two, the access stands. %s.", member, scope, removeByHand))
}

// removeMember disables a leaver itself if it fails, since Terraform then skips the user's update.
func removeMember(ctx context.Context, op *scopeMemberOp) error {
	err := endMembership(ctx, op)
	switch {
	case err == nil || op.Model.UserID.IsNull():
		return err
	case !privateOf(op.Call).UserLeaves:
		return advice.Also(err, "If this edit also disables the user, that has not been done: do it in the console now.")
	}
	if failure := op.API.EnableUser(ctx, op.Model.UserID.ValueString(), false); failure != nil {
		return advice.Also(err, "The user is still enabled, since disabling it failed too (%v). Disable it in the console.", failure)
	}
	return advice.Also(err, "The user has been disabled all the same.")
}

func endMembership(ctx context.Context, op *scopeMemberOp) error {
	m, own, run := currentMembership(op), privateOf(op.Call), runOf(op.Call)
	// With create_before_destroy, a member goes after its scope was made anew, where another may give the same user.
	if m != op.Model.membership() {
		run.giving.Lock()
		defer run.giving.Unlock()
	}
	if _, given := run.given.Load(m); given || own.CreatesMember == m.String() {
		return nil
	}
	if m.kind == userKind {
		if err := sparesAccountAmong(ctx, op.Call, []rest.ID{m.member}, m.scope); err != nil {
			return err
		}
		err := op.API.TakeScopeFromUser(ctx, m.scope, string(m.member))
		if run.ended.Store(m, err != nil); !serverKeepsScope(err) {
			return err
		}
		if !own.EndsAnyway && !own.MayRemain && !run.allowLeftoverAccess {
			member, scope := m.labels(ctx, op.API)
			return advice.Instead(fmt.Errorf("%s still has %s: %w", member, scope, err)).
				Next("%s, and apply again. If the scope or the user is deleted by this edit, or you accept that the access stays, "+
					"set allow_leftover_access = true on the provider, which lets the member go with a warning.", removeByHand)
		}
	}
	if !own.EndsAnyway {
		warnOfRemaining(ctx, op, m)
	}
	return nil
}

// serverKeepsScope recognises the ways in which a server will not let the provider take a scope from a user.
func serverKeepsScope(err error) bool {
	return errors.Is(err, vsaapi.ErrScopeKept) || errors.Is(err, rest.ErrBlocked) || errors.Is(err, rest.ErrForbidden) || rest.Refused(err)
}
