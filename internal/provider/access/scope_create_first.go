package access

import (
	"context"
	"maps"
	"slices"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// With create_before_destroy, Terraform does not say which new scope replaces the old one, only that it has been made by
// the time of the Delete. A wrong guess would give people access, so the Delete fails where two scopes could be the one.

const (
	// deposed marks a scope that has been replaced. Its Delete gets nothing from the plan of the create.
	deposed engine.PrivateKey[string] = "deposed"
	// succeededBy is the id of the scope that has taken a deposed one's users.
	succeededBy engine.PrivateKey[string] = "succeeded_by"

	inThisApply, earlier = "in this apply", "earlier"
)

// createdScopes holds the models of the scopes that this apply has made or finished, by id.
type createdScopes struct {
	mu     sync.Mutex
	models map[string]scopeModel
}

func noteCreated(op *scopeOp) {
	created := engine.Shared[createdScopes](op.Ledger)
	created.mu.Lock()
	defer created.mu.Unlock()
	if created.models == nil {
		created.models = map[string]scopeModel{}
	}
	created.models[op.ID] = op.Model
}

// successorOf returns the one of several new scopes that lists the same organizations and machine groups. Even a single
// one must resemble the old scope, which an earlier apply may have deposed: it would then be some other customer's.
func (c *createdScopes) successorOf(old scopeModel) (id string, next scopeModel) {
	c.mu.Lock()
	defer c.mu.Unlock()
	before := shownBy(old)
	ids := slices.DeleteFunc(slices.Collect(maps.Keys(c.models)), func(id string) bool {
		after := shownBy(c.models[id])
		kept := len(before) - len(without(before, after))
		same := kept == len(before) && kept == len(after)
		if len(c.models) == 1 {
			return !same && kept == 0
		}
		return !same || kept == 0
	})
	if len(ids) != 1 {
		return "", next
	}
	return ids[0], c.models[ids[0]]
}

// shownBy returns the organizations and the machine groups that a scope lists.
func shownBy(m scopeModel) []rest.ID {
	return slices.Concat(engine.IDsOf(m.OrganizationIDs), engine.IDsOf(m.MachineGroupIDs))
}

func handOverToCreated(ctx context.Context, op *scopeOp) error {
	var next scopeModel
	id := succeededBy.Get(op.Private)
	if id == "" && deposed.Get(op.Private) == inThisApply {
		id, next = engine.Shared[createdScopes](op.Ledger).successorOf(op.Model)
	}
	if id != "" && !next.UserIDs.IsNull() || id == "" && !op.Model.UserIDs.IsNull() {
		return nil
	}
	users, err := remainingUsers(ctx, op)
	if users = without(users, givenByVSA.Get(op.Private)); err != nil || len(users) == 0 {
		return err
	}
	if id == "" {
		return wouldLoseScope(ctx, op, users)
	}
	succeededBy.Set(op.Private, id)
	return giveScope(ctx, op.API, id, notWithheld(op.Ledger, users, id))
}

func wouldLoseScope(ctx context.Context, op *scopeOp, users []rest.ID) error {
	return advice.Errorf("%s would lose scope %s: with create_before_destroy, Terraform does not say which scope replaces it",
		userKind.directory(op.API).labels(ctx, users), op.Model.Name).
		Next("In the console, give them the new scope and delete the old one. Then apply again. To avoid this, replace a scope without create_before_destroy.")
}
