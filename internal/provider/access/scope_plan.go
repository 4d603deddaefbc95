package access

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func planScope(ctx context.Context, p *vsa.Plan[scopeModel]) {
	own, id := privateOf(p.Call), engine.IDOf(p.Planned.ID)
	own.LosingUsers, own.CreatesScope = nil, nil
	if p.Prior == nil {
		own.CreatesScope = &successor{Name: p.Planned.Name.ValueString(), ListsUsers: !p.Planned.UserIDs.IsNull()}
	} else if planScopeRemovals(ctx, p); len(p.Changed) > 0 || !p.Planned.Name.IsUnknown() && !engine.SameName(p.Prior.Name, p.Planned.Name) {
		id = ""
	}
	runOf(p.Call).owners.list(byScope, id, p.Planned.UserIDs).report(ctx, p.Call)
	if p.Prior != nil && p.Private.Predecessor != "" {
		p.Planned.ID = types.StringUnknown() // Nothing else may change, and only an Update can finish the work.
		p.Diags.AddWarning("This plan finishes "+p.Subject(), "An apply that failed has left the scope that it replaces. This one carries over the users, and deletes that.")
	}
}

// planScopeRemovals makes anew a scope that loses a member, so that no plan shows access as gone while it stands.
func planScopeRemovals(ctx context.Context, p *vsa.Plan[scopeModel]) {
	standing := *p.Prior
	if standing.UserIDs.IsNull() && !p.Planned.UserIDs.IsNull() {
		holders, err := usersToManage(ctx, p)
		if engine.Unchecked(err) {
			p.Diags.AddError("Cannot read the users of "+p.Subject(), advice.Sentence(advice.Also(err, "Or leave user_ids unset, and use vsa_scope_member.")))
			return
		}
		if standing.UserIDs = engine.IDSet(holders); err != nil {
			p.Undecided = append(p.Undecided, "user_ids")
		}
	}
	inPlace := showsUnknownThings(p.Call, p.Prior, p.Planned.OrganizationIDs.IsNull() && p.Planned.MachineGroupIDs.IsNull())
	var losses []string
	for i, planned := range p.Planned.members() {
		known := engine.IDsOf(*planned.ids)
		lost := without(engine.IDsOf(*standing.members()[i].ids), known)
		if planned.ids.IsNull() || len(lost) == 0 {
			continue
		}
		if planned.ids.IsUnknown() || len(known) < len(planned.ids.Elements()) {
			p.Undecided = append(p.Undecided, planned.argument())
			continue
		}
		if planned.kind == userKind {
			reportLockOut(p.Diags, sparesAccountAmong(ctx, p.Call, lost, engine.IDOf(p.Prior.ID)))
		} else if lost = stillInVSA(ctx, p.Call, planned.kind, lost, engine.Deleted); len(lost) == 0 {
			continue
		}
		losses = append(losses, planned.argument()+" loses "+planned.kind.directory(p.API).labels(ctx, lost))
		if p.Changed = append(p.Changed, planned.argument()); inPlace {
			privateOf(p.Call).LosingUsers = lost
			p.Diags.AddWarning("This plan takes "+p.Subject()+" from users", fmt.Sprintf("It lists all who are to have the scope, so %s.", losses[0]))
		}
		p.Detail = "Here " + strings.Join(losses, ", and ") + "."
	}
	if inPlace {
		p.Changed, p.Undecided = nil, nil
	}
}

// showsUnknownThings reports whether nobody knows what a scope shows, so that a new one would show nothing.
func showsUnknownThings(call vsa.Call, prior *scopeModel, plansNoLists bool) bool {
	return (privateOf(call).ImportedScope || call.Private.Imported) && plansNoLists && prior.OrganizationIDs.IsNull() && prior.MachineGroupIDs.IsNull()
}

// stillInVSA leaves out the members that were deleted, and so have left the scope already. It keeps those that have
// one of the actions, so that an apply's second plan agrees with the first, which saw them.
func stillInVSA(ctx context.Context, call vsa.Call, kind memberKind, ids []rest.ID, actions ...engine.Action) []rest.ID {
	return slices.DeleteFunc(ids, func(id rest.ID) bool {
		if slices.ContainsFunc(actions, call.Run.Action(kind.object(id)).Has) {
			return false
		}
		_, err := kind.directory(call.API).name(ctx, id)
		return errors.Is(err, rest.ErrNotFound)
	})
}

// usersToManage returns who has a scope whose user_ids are set for the first time.
// The provider's own account is left out: VSA may have given it the scope as its maker.
func usersToManage(ctx context.Context, p *vsa.Plan[scopeModel]) ([]rest.ID, error) {
	own := privateOf(p.Call)
	holders, err := p.API.EveryScopeUser(ctx, engine.IDOf(p.Prior.ID))
	if holders = without(holders, own.GivenByVSA); err != nil || len(without(holders, engine.IDsOf(p.Planned.UserIDs))) == 0 {
		return holders, err
	}
	account, err := signedInAccount(ctx, p.Call)
	if slices.Contains(holders, account.ID) {
		own.GivenByVSA = append(own.GivenByVSA, account.ID)
	}
	return without(holders, []rest.ID{account.ID}), err
}

func planScopeDestroy(ctx context.Context, op *scopeOp) {
	name := engine.StringOf[rest.Text](op.Model.Name)
	builtIn, err := op.API.ShowsEverything(ctx, vsaapi.Scope{Name: rest.Set(name)})
	if reportLockOut(op.Diags, err); builtIn {
		vsa.RefuseBuiltIn(op.Diags, "scope", name)
		return
	}
	reportLockOut(op.Diags, keepsOwnScope(ctx, op.Call, rest.ID(op.ID)))
	if op.Successor == nil {
		privateOf(op.Call).CreatesScope = nil
		return
	}
	if showsUnknownThings(op.Call, &op.Model, op.Successor["organization_ids"].IsNull() && op.Successor["machine_group_ids"].IsNull()) {
		op.Diags.AddError("This plan would empty the imported "+op.Subject(), "It makes the scope anew, and VSA does not list what the old one shows, so its users would see nothing. "+
			"Set organization_ids and machine_group_ids to what the console shows. If vsa_scope_member resources give it all of that, set organization_ids = [].")
		return
	}
	if op.Run.Command.Partial {
		op.Diags.AddWarning("This partial plan makes "+op.Subject()+" anew", "A vsa_scope_member that it leaves out does not follow. The new scope lacks that organization or group "+
			"until the next whole apply, and a user whose member you have removed keeps the scope for good. Target the members too, or nothing.")
	}
	next := successor{op.Successor.Text("name"), !op.Successor["user_ids"].IsNull()}
	if op.Planned == engine.Recreated {
		next.Name = string(name) // An Update has both scopes, whatever their names.
	}
	if _, err := usersToHandOver(ctx, op, next); engine.Unchecked(err) {
		op.Diags.AddError("Cannot keep the users of "+op.Subject(), advice.Sentence(err))
	}
}
