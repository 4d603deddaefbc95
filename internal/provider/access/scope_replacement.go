package access

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// A scope that is made anew keeps the users that its configuration does not list. It takes them from its predecessor, which
// is deleted last: the old scope, or a handover where the name stays. Until then, private state has the predecessor's id.

// successor is the scope that replaces another.
type successor struct {
	// Name is empty if the plan did not know it.
	Name       string `json:"name"`
	ListsUsers bool   `json:"lists_users"`
}

// recreateScope is the Update of a scope that is renamed, or loses a member.
func recreateScope(ctx context.Context, op *scopeOp) error {
	old, wanted, name := *op, op.Model, op.Model.Name.ValueString()
	old.Model = *op.Prior
	for i, list := range wanted.members() {
		// A list that is no longer managed takes nothing away.
		if list.ids.IsNull() && list.kind != userKind {
			*list.ids = engine.IDSet(stillInVSA(ctx, op.Call, list.kind, engine.IDsOf(*old.Model.members()[i].ids)))
		}
	}
	own, renamed := privateOf(op.Call), !engine.SameName(old.Model.Name, op.Model.Name)
	err := prepareToDelete(ctx, &old)
	// Their members have left the state, so after a failure only this remembers them.
	if own.Withheld = append(own.Withheld, runOf(op.Call).endedUsers(old.ID, true)...); err == nil && !renamed {
		err = deleteWithHandover(ctx, &old, successor{name, !op.Model.UserIDs.IsNull()})
	}
	if err != nil {
		return err
	}
	id, err := createScope(ctx, op, func(s *vsaapi.Scope) { s.Name = rest.Set(rest.Text(name)) })
	if err != nil {
		return err
	}
	op.ID, *op.Prior, *own = id, op.Model.withoutMembers(), private{Withheld: own.Withheld}
	if op.Private.Imported = false; renamed {
		op.Private.Predecessor = old.ID
	}
	if op.Model.UserIDs.IsNull() {
		runOf(op.Call).carriedTo.Store(rest.ID(old.ID), rest.ID(id))
	}
	return fillScope(ctx, op, wanted, op.Prior)
}

// createScope says where the users are, if the old scope is gone and VSA refuses the new one.
func createScope(ctx context.Context, op *scopeOp, change rest.Change[vsaapi.Scope]) (string, error) {
	id, err := op.API.CreateScope(ctx, engine.NewObject(change))
	if err == nil {
		return id, nil
	}
	if waiting, _ := runOf(op.Call).handovers.waitingFor(ctx, op.API, op.Model.Name.ValueString(), false); waiting.id != "" {
		err = advice.Also(err, "The old scope's users wait in the scope %q. Apply again with this name: a scope of another name does not get them.", waiting.name)
	}
	return id, err
}

// fillScope gives a new scope its members, and notes each in standing.
func fillScope(ctx context.Context, op *scopeOp, wanted scopeModel, standing *scopeModel) error {
	made := op.API.ThisMoment()
	if op.Private.Predecessor == "" {
		waiting, err := runOf(op.Call).handovers.waitingFor(ctx, op.API, op.Model.Name.ValueString(), false)
		if err != nil {
			return err
		}
		if op.Private.Predecessor = waiting.id; waiting.id == "" {
			privateOf(op.Call).Withheld = nil
		} else if !waiting.madeNow && op.Model.UserIDs.IsNull() {
			op.Diags.AddWarning("Scope "+op.Model.Name.String()+" has the users of an earlier one", fmt.Sprintf("An apply that failed had left them waiting in the scope %q.", waiting.name))
		}
	}
	if err := addMembers(ctx, op, wanted, standing); err != nil {
		return err
	}
	if err := retirePredecessor(ctx, op); err != nil || op.Model.UserIDs.IsNull() {
		return err
	}
	// VSA may give a scope to its maker. Counted as drift, that would make the scope anew in every apply.
	holders, err := op.API.FirstScopeUsers(ctx, rest.ID(op.ID), made)
	if privateOf(op.Call).GivenByVSA = without(holders, engine.IDsOf(op.Model.UserIDs)); warnIfUnchecked(op, err) {
		return nil
	}
	return err
}

// retirePredecessor gives a scope the users of its predecessor, and deletes that.
func retirePredecessor(ctx context.Context, op *scopeOp) error {
	predecessor, run := op.Private.Predecessor, runOf(op.Call)
	if predecessor == "" {
		return nil
	}
	if op.Model.UserIDs.IsNull() {
		users, err := remainingUsers(ctx, op, predecessor)
		users = slices.DeleteFunc(users, func(user rest.ID) bool { return run.owners.withholds(user, rest.ID(op.ID)) })
		if err := cmp.Or(err, giveScope(ctx, op.API, op.ID, users)); err != nil {
			return err
		}
	}
	if err := run.handovers.delete(ctx, op.API, predecessor); err != nil {
		return err
	}
	op.Private.Predecessor, privateOf(op.Call).Withheld = "", nil
	return nil
}

// finishScope is the Update after a failure that left a predecessor. A member that has gone since named that one, and its user may have been carried over.
func finishScope(ctx context.Context, op *scopeOp) error {
	if own := privateOf(op.Call); op.Private.Predecessor != "" && op.Model.UserIDs.IsNull() {
		own.Withheld = append(own.Withheld, runOf(op.Call).endedUsers(op.Private.Predecessor, false)...)
		if err := removeUsers(ctx, op, own.Withheld); err != nil {
			return err
		}
	}
	return retirePredecessor(ctx, op)
}

// endedUsers returns those whose member of a scope this apply has destroyed: all, or only those on whom VSA has kept the scope.
func (r *Run) endedUsers(scope string, keptOnly bool) (users []rest.ID) {
	for key, kept := range r.ended.Range {
		if m := key.(membership); m.scope == rest.ID(scope) && (kept.(bool) || !keptOnly) {
			users = append(users, m.member)
		}
	}
	return users
}

func remainingUsers(ctx context.Context, op *scopeOp, scope string) ([]rest.ID, error) {
	holders, err := op.API.EveryScopeUser(ctx, rest.ID(scope))
	if errors.Is(err, rest.ErrForbidden) {
		return nil, rest.WithNextStep(err, "Let the VSA user read users, or list all the scope's users in user_ids.")
	}
	return without(holders, append(runOf(op.Call).endedUsers(scope, false), privateOf(op.Call).Withheld...)), err
}

// usersToHandOver stops where a replacement that Terraform forces could not find them again.
func usersToHandOver(ctx context.Context, op *scopeOp, next successor) ([]rest.ID, error) {
	if next.ListsUsers {
		return nil, nil
	}
	users, err := remainingUsers(ctx, op, op.ID)
	if err == nil && len(users) > 0 && !rest.SameName(next.Name, op.Model.Name.ValueString()) {
		err = advice.Errorf("%s would lose it: Terraform replaces the scope, and the new one's name is another, or is not known yet", userKind.directory(op.API).labels(ctx, users)).
			Next("Apply the new name first, without -replace or replace_triggered_by, and after terraform untaint if the scope is tainted. Or list all its users in user_ids.")
	}
	return users, err
}

func giveScope(ctx context.Context, api *vsaapi.Client, scope string, users []rest.ID) error {
	var members []vsaapi.ScopeMember
	for _, user := range users {
		members = append(members, vsaapi.ScopeMember{Kind: vsaapi.UserMember, ID: user})
	}
	for i, err := range api.AddAllToScope(ctx, scope, members) {
		if err != nil {
			return fmt.Errorf("handing over %s: %w", userKind.directory(api).label(ctx, users[i]), err)
		}
	}
	return nil
}

func deleteScope(ctx context.Context, op *scopeOp) error {
	if err := prepareToDelete(ctx, op); err != nil {
		return err
	}
	if next := privateOf(op.Call).CreatesScope; next != nil {
		return deleteWithHandover(ctx, op, *next)
	}
	// The only destroy that an apply plans is that of a deposed object.
	if op.Run.Action(scopeObject(rest.ID(op.ID))).Has(engine.Destroyed) && !op.Run.Command.Destroys && op.Model.UserIDs.IsNull() {
		users, err := remainingUsers(ctx, op, op.ID)
		if err != nil || len(users) > 0 {
			return cmp.Or(err, advice.Errorf("%s would lose it: with create_before_destroy, Terraform does not say which scope replaces it", userKind.directory(op.API).labels(ctx, users)).
				Next("In the console, give them the new scope and delete the old one. Then apply again."))
		}
	}
	return op.API.Scopes().Delete(ctx, op.ID)
}

// prepareToDelete repeats the plan's guard, and clears away what a failed apply has left. While the scope stands, its own users are the ones that count.
func prepareToDelete(ctx context.Context, op *scopeOp) error {
	if err := keepsOwnScope(ctx, op.Call, rest.ID(op.ID)); err != nil {
		return err
	}
	if err := retirePredecessor(ctx, op); err != nil {
		return err
	}
	waiting := &runOf(op.Call).handovers
	stale, err := waiting.waitingFor(ctx, op.API, op.Model.Name.ValueString(), true)
	if err != nil || stale.id == "" {
		return err
	}
	if _, err = op.API.Scopes().Get(ctx, op.ID); err != nil {
		return rest.IgnoreNotFound(err)
	}
	return waiting.delete(ctx, op.API, stale.id)
}

func deleteWithHandover(ctx context.Context, op *scopeOp, next successor) error {
	scopes, waiting := op.API.Scopes(), &runOf(op.Call).handovers
	users, err := usersToHandOver(ctx, op, next)
	if err != nil {
		return err
	}
	if len(users) == 0 {
		return scopes.Delete(ctx, op.ID)
	}
	id, err := waiting.create(ctx, op.API, next.Name)
	if err != nil {
		return err
	}
	if err = giveScope(ctx, op.API, id, users); err == nil {
		err = scopes.Delete(ctx, op.ID)
	}
	if err != nil {
		// While the old scope stands, the list would only go stale.
		if _, missing := scopes.Get(ctx, op.ID); missing == nil {
			if left := waiting.delete(ctx, op.API, id); left != nil {
				err = errors.Join(err, advice.Instead(left).Next("Apply again. If you take the change back instead, delete that scope in the console."))
			}
		}
	}
	return err
}
