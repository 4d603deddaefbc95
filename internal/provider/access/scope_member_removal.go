package access

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// VSA cannot remove most members, but a membership ends with its scope or its member. Terraform
// destroys the vsa_scope_member first, so only the plan can tell whether the access will be gone.

// These go from a plan to its Delete.
const (
	// createsMember is the membership that a replacement makes.
	createsMember engine.PrivateKey[string] = "creates_member"
	// endsAnyway: the same plan destroys the scope or the member.
	endsAnyway engine.PrivateKey[bool] = "ends_anyway"
	// mayRemain: the plan could not tell, so a member that VSA keeps draws a warning, not an error.
	mayRemain engine.PrivateKey[bool] = "may_remain"
	// userLeaves: the same plan disables the user.
	userLeaves engine.PrivateKey[bool] = "user_leaves"
)

// planPatience is how long a member that has left the configuration waits for the plans of its two ends.
const planPatience = 2 * time.Second

const removeByHand = "Remove it in the console, under System > User Security > Scopes"

// memberEvent is something that has happened to a membership in this run.
type memberEvent int

const (
	refreshed memberEvent = iota
	added
	removed
	// These three happen to a scope as a whole: a member is planned with its present id, it is replaced, and it is destroyed.
	pinned
	replaced
	destroyed
	// leaves happens to a user as a whole, whom the plan disables.
	leaves
)

type memberHistory struct{ events sync.Map }

type historyKey struct {
	membership
	event memberEvent
}

func historyOf(ledger *engine.Ledger) *memberHistory { return engine.Shared[memberHistory](ledger) }

func (h *memberHistory) note(m membership, event memberEvent) {
	h.events.Store(historyKey{m, event}, true)
}

func (h *memberHistory) has(m membership, event memberEvent) bool {
	_, found := h.events.Load(historyKey{m, event})
	return found
}

func planMemberRemoval(ctx context.Context, op *scopeMemberOp) {
	m, fates := op.Model.membership(), op.Ledger.Fates()
	same, known := true, true
	for name, value := range op.Successor {
		if id, isArgument := map[string]rest.ID{"scope_id": m.scope, m.kind.name + "_id": m.member}[name]; isArgument {
			known = known && value.IsKnown()
			same = same && (!value.IsKnown() || op.Successor.Text(name) == string(id))
		}
	}
	if op.Successor == nil {
		createsMember.Set(op.Private, "")
		same = false
	}
	if same && known || historyOf(op.Ledger).has(m, added) {
		return
	}
	undecided := same
	var patience time.Duration
	if !same {
		// terraform destroy plans a member before its scope. It refreshes nothing in this process, and keeps nothing.
		if historyOf(op.Ledger).has(m, refreshed) || fates.AnyStays(ctx, planPatience) {
			patience = planPatience
		} else {
			undecided = m.kind == userKind
		}
	}
	ends := []engine.Object{scopeObject(m.scope), m.kind.object(m.member)}
	gone := fates.AnyGoes(ctx, patience, ends...)
	if !gone && !same && m.kind != userKind {
		// Terraform plans the destroy of a member that has left the configuration even if one of its ends is deleted already.
		gone = errors.Is(m.check(ctx, op.API), rest.ErrNotFound)
	}
	endsAnyway.Set(op.Private, gone)
	mayRemain.Set(op.Private, undecided)
	userLeaves.Set(op.Private, historyOf(op.Ledger).has(membership{kind: m.kind, member: m.member}, leaves))
	switch {
	case m.kind == userKind:
		reportLockOut(op.Diags, sparesAccount(ctx, op, m))
		if !gone && !same {
			ownersOf(op.Ledger).take(m).report(ctx, op.API, op.Ledger, op.Diags)
		}
	case !gone && !same:
		refuseToPretend(ctx, op, m, ends)
	}
}

// refuseToPretend stops a plan that would show an organization or a machine group as out of a scope that keeps it.
func refuseToPretend(ctx context.Context, op *scopeMemberOp, m membership, ends []engine.Object) {
	// A module commonly finds its shared scopes in a list.
	if op.Ledger.Fates().Of(ends[0]) == engine.Listed {
		ends = ends[1:]
	}
	member, scope := m.labels(ctx, op.API)
	op.Ledger.Fates().RefuseIfAllStay(op.Diags, fmt.Sprintf("VSA's API cannot take %s out of %s", member, scope),
		"This plan destroys the vsa_scope_member and keeps both, so the scope's users would go on seeing it. "+
			removeByHand+"; then drop the member with terraform state rm, or a removed block that sets destroy = false. "+
			"If only the member's address changed, add a moved block instead.", ends...)
	if !op.Diags.HasError() {
		warnOfRemaining(ctx, op, m)
	}
}

func warnOfRemaining(ctx context.Context, op *scopeMemberOp, m membership) {
	member, scope := m.labels(ctx, op.API)
	op.Diags.AddWarning("The member may stay in the scope",
		fmt.Sprintf("VSA's API cannot take %s out of %s. Unless this apply deletes one of the two, the access stands. %s.", member, scope, removeByHand))
}

func sparesAccount(ctx context.Context, op *scopeMemberOp, m membership) error {
	account, err := signedInAccount(ctx, op.API, op.Ledger, op.Diags)
	if err != nil || account.ID != m.member {
		return err
	}
	return keepsOwnScope(ctx, op.API, op.Ledger, account, m.scope)
}

// removeMember disables a leaver itself if it fails, since Terraform then skips the user's update.
func removeMember(ctx context.Context, op *scopeMemberOp) error {
	err := endMembership(ctx, op)
	if err == nil || !userLeaves.Get(op.Private) {
		return err
	}
	outcome := "The user has been disabled all the same."
	if failure := op.API.EnableUser(ctx, op.Model.UserID.ValueString(), false); failure != nil {
		outcome = fmt.Sprintf("The user is still enabled, since disabling it failed too (%v). Disable it in the console.", failure)
	}
	return advice.Instead(err).Next("%s %s", advice.NextStep(err), outcome)
}

func endMembership(ctx context.Context, op *scopeMemberOp) error {
	m, history := op.Model.membership(), historyOf(op.Ledger)
	// It is replaced by the same membership: afterwards, or with create_before_destroy already.
	if createsMember.Get(op.Private) == m.String() || history.has(m, added) {
		return nil
	}
	history.note(m, removed)
	if m.kind == userKind {
		if err := sparesAccount(ctx, op, m); err != nil {
			return err
		}
		err := op.API.TakeScopeFromUser(ctx, m.scope, string(m.member))
		if !serverKeepsScope(err) {
			return err
		}
		if !endsAnyway.Get(op.Private) && !mayRemain.Get(op.Private) {
			member, scope := m.labels(ctx, op.API)
			return advice.Instead(fmt.Errorf("%s still has %s: %w", member, scope, err)).
				Next("%s, and apply again. Or apply with -replace on the vsa_scope, which gives the new scope to its other users only.", removeByHand)
		}
	}
	if !endsAnyway.Get(op.Private) {
		warnOfRemaining(ctx, op, m)
	}
	return nil
}

// serverKeepsScope recognises the ways in which a server will not let the provider take a scope from a user.
func serverKeepsScope(err error) bool {
	return errors.Is(err, vsaapi.ErrScopeKept) || errors.Is(err, rest.ErrBlocked) || errors.Is(err, rest.ErrForbidden) || rest.Refused(err)
}
