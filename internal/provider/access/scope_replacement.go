package access

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// A replaced scope keeps the users that its configuration does not list. Between the delete and the create
// Terraform holds no state, and the apply may fail there. So VSA holds the list: the Delete gives those users
// a handover scope, which shows nothing, and the Create of the new scope finds it by name and deletes it.

// successor is the scope that replaces another.
type successor struct {
	// Name is empty if the plan did not know it.
	Name       string `json:"name"`
	ListsUsers bool   `json:"lists_users"`
}

// createsScope goes from the plan of a create to the Delete of the scope that it replaces.
const createsScope engine.PrivateKey[*successor] = "creates_scope"

// remainingUsers returns who has the scope, less those whose member this apply has destroyed and VSA has kept.
func remainingUsers(ctx context.Context, op *scopeOp) ([]rest.ID, error) {
	holders, err := op.API.EveryScopeUser(ctx, rest.ID(op.ID))
	if errors.Is(err, rest.ErrForbidden) {
		return nil, rest.WithNextStep(err, "Let the VSA user read users, or list all the scope's users in user_ids.")
	}
	return slices.DeleteFunc(holders, func(user rest.ID) bool {
		return historyOf(op.Ledger).has(membership{rest.ID(op.ID), userKind, user}, removed)
	}), err
}

func usersToHandOver(ctx context.Context, op *scopeOp, newName string) ([]rest.ID, error) {
	users, err := remainingUsers(ctx, op)
	if err == nil && len(users) > 0 && newName == "" {
		err = advice.Errorf("the new scope's name is not known until the apply, so %s would lose it", userKind.directory(op.API).labels(ctx, users)).
			Next("First apply what the name is made from, with -target, or list all the scope's users in user_ids.")
	}
	return users, err
}

func giveScope(ctx context.Context, api *vsaapi.Client, scope string, users []rest.ID) error {
	for _, user := range users {
		if err := api.AddToScope(ctx, scope, vsaapi.UserMember, string(user)); err != nil {
			return fmt.Errorf("handing over %s: %w", userKind.directory(api).label(ctx, user), err)
		}
	}
	return nil
}

func deleteScope(ctx context.Context, op *scopeOp) error {
	if err := accountOutlives(ctx, op); err != nil {
		return err
	}
	if err := dropStaleHandovers(ctx, op); err != nil {
		return err
	}
	switch next := createsScope.Get(op.Private); {
	case deposed.Get(op.Private) != "":
		err := handOverToCreated(ctx, op)
		if deposed.Set(op.Private, earlier); err != nil {
			return err
		}
	case next != nil && !next.ListsUsers:
		return deleteWithHandover(ctx, op, next.Name)
	}
	return op.API.Scopes().Delete(ctx, op.ID)
}

// dropStaleHandovers deletes what a failed replacement of this scope has left. While the scope stands, its own users are the ones that count.
func dropStaleHandovers(ctx context.Context, op *scopeOp) error {
	name := op.Model.Name.ValueString()
	found, err := handoversOf(op.Ledger).naming(ctx, op.API, name)
	for _, each := range found {
		if err == nil && each.isFrom(name) {
			if _, err = op.API.Scopes().Get(ctx, op.ID); err == nil {
				err = handoversOf(op.Ledger).delete(ctx, op.API, each)
			}
		}
	}
	return rest.IgnoreNotFound(err)
}

func deleteWithHandover(ctx context.Context, op *scopeOp, newName string) error {
	scopes := op.API.Scopes()
	users, err := usersToHandOver(ctx, op, newName)
	if err != nil {
		return err
	}
	if len(users) == 0 {
		return scopes.Delete(ctx, op.ID)
	}
	waiting, err := handoversOf(op.Ledger).create(ctx, op.API, op.Model.Name.ValueString(), newName)
	if err != nil {
		return err
	}
	if err = giveScope(ctx, op.API, waiting.id, users); err == nil {
		err = scopes.Delete(ctx, op.ID)
	}
	if err != nil {
		// While the old scope stands, the list would only go stale.
		if _, missing := scopes.Get(ctx, op.ID); missing == nil {
			if left := handoversOf(op.Ledger).delete(ctx, op.API, waiting); left != nil {
				err = errors.Join(err, advice.Instead(left).Next("Apply again. If you take the change back instead, delete that scope in the console."))
			}
		}
	}
	return err
}

// createScope says where the users are, if the old scope is gone and VSA refuses the new one.
func createScope(ctx context.Context, op *scopeOp, change rest.Change[vsaapi.Scope]) (string, error) {
	id, err := op.API.CreateScope(ctx, engine.NewObject(change))
	if err == nil {
		return id, nil
	}
	if waiting, _ := handoversOf(op.Ledger).naming(ctx, op.API, op.Model.Name.ValueString()); len(waiting) > 0 {
		err = advice.Instead(err).Next("%s The old scope's users wait in the scope %q. Apply again with this name or the old one: a scope of any other name does not get them.",
			advice.NextStep(err), waiting[0].name)
	}
	return id, err
}

// takeHandover gives a new scope the users that wait for it.
func takeHandover(ctx context.Context, op *scopeOp) error {
	found, err := handoversOf(op.Ledger).naming(ctx, op.API, op.Model.Name.ValueString())
	for _, waiting := range found {
		if err == nil {
			err = takeUsersOf(ctx, op, waiting)
		}
	}
	return err
}

func takeUsersOf(ctx context.Context, op *scopeOp, waiting handover) error {
	if _, from := waiting.ends(); !waiting.madeNow && !waiting.isFrom(op.Model.Name.ValueString()) {
		// If the old scope stands, its rename was given up, and this one only happens to have the name.
		scopes := op.API.Scopes()
		old, err := scopes.Holder(ctx, scopes.Named(from))
		if old != "" {
			op.Diags.AddWarning(fmt.Sprintf("The scope %q is left over", waiting.name),
				fmt.Sprintf("It was made for a rename of scope %q, which still exists, so its users were not given the new scope. Delete it in the console.", from))
		}
		if old != "" || err != nil {
			return err
		}
	}
	if op.Model.UserIDs.IsNull() {
		users, err := op.API.EveryScopeUser(ctx, rest.ID(waiting.id))
		if users = notWithheld(op.Ledger, users, op.ID); err == nil {
			err = giveScope(ctx, op.API, op.ID, users)
		}
		if err != nil {
			return err
		}
		if !waiting.madeNow && len(users) > 0 {
			op.Diags.AddWarning("Scope "+op.Model.Name.String()+" has the users of an earlier one",
				fmt.Sprintf("An apply that failed had left %s waiting in the scope %q.", userKind.directory(op.API).labels(ctx, users), waiting.name))
		}
	}
	return handoversOf(op.Ledger).delete(ctx, op.API, waiting)
}

func notWithheld(ledger *engine.Ledger, users []rest.ID, scope string) []rest.ID {
	return slices.DeleteFunc(users, func(user rest.ID) bool { return ownersOf(ledger).withholds(user, rest.ID(scope)) })
}
