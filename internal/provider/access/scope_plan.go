package access

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// losingUsers goes from a plan to its Update: the users to take the scope from, in place.
const losingUsers engine.PrivateKey[[]rest.ID] = "losing_users"

func planScope(ctx context.Context, p *vsa.Plan[scopeModel]) {
	ownersOf(p.Ledger).list(byScope, engine.IDOf(p.Planned.ID), p.Planned.UserIDs).report(ctx, p.API, p.Ledger, &p.Resp.Diagnostics)
	losingUsers.Set(p.Private, nil)
	if p.Prior == nil {
		createsScope.Set(p.Private, &successor{Name: p.Planned.Name.ValueString(), ListsUsers: !p.Planned.UserIDs.IsNull()})
		return
	}
	createsScope.Set(p.Private, nil)
	planScopeRemovals(ctx, p)
}

// planScopeRemovals replaces a scope that loses a member, so that no plan shows access as gone while it stands.
func planScopeRemovals(ctx context.Context, p *vsa.Plan[scopeModel]) {
	diags, standing := &p.Resp.Diagnostics, *p.Prior
	if standing.UserIDs.IsNull() && !p.Planned.UserIDs.IsNull() {
		holders, err := usersToManage(ctx, p)
		if err != nil {
			diags.AddError("Cannot read the users of scope "+standing.Name.String(), advice.Sentence(err))
			return
		}
		standing.UserIDs = engine.IDSet(holders)
	}
	// Nobody knows what an imported scope shows, and a new one would show nothing.
	irreplaceable := importedScope.Get(p.Private) && p.Planned.OrganizationIDs.IsNull() && p.Planned.MachineGroupIDs.IsNull()
	var removals []string
	for i, planned := range p.Planned.members() {
		lost := planned.loses(engine.IDsOf(*standing.members()[i].ids), p.Ledger.Fates())
		if planned.kind != userKind {
			lost = stillInVSA(ctx, planned.kind.directory(p.API), lost)
		}
		if len(lost) == 0 {
			continue
		}
		removals = append(removals, planned.argument()+" loses "+planned.kind.directory(p.API).labels(ctx, lost))
		if planned.kind == userKind {
			reportLockOut(diags, sparesAccountAmong(ctx, p, lost))
		}
		if irreplaceable {
			losingUsers.Set(p.Private, lost)
		} else {
			p.Resp.RequiresReplace.Append(path.Root(planned.argument()))
		}
	}
	name, losses := standing.Name.String(), strings.Join(removals, ", and ")
	switch {
	case len(removals) == 0:
	case irreplaceable:
		diags.AddWarning("This plan takes scope "+name+" from users", fmt.Sprintf("It lists all who are to have the scope, so %s.", losses))
	// In an apply, Terraform plans again only what it planned as an update.
	case p.Ledger.Applying():
		diags.AddError("Scope "+name+" turns out to lose a member",
			fmt.Sprintf("The plan could not know that %s. That replaces the scope, so the apply has left it as it was. Plan and apply again.", losses))
	default:
		diags.AddWarning("This plan replaces scope "+name, fmt.Sprintf("VSA's API cannot remove a member from a scope, and %s. %s", losses, scopeReplacing))
	}
}

// loses returns the members that the planned set is known to drop. One that an unknown value may stand for is kept.
func (m members) loses(standing []rest.ID, fates *engine.Fates) []rest.ID {
	known := engine.IDsOf(*m.ids)
	missing := without(standing, known)
	goes := func(id rest.ID) bool { return fates.Of(m.kind.object(id)) == engine.Goes }
	// The ids of the objects that this plan creates account for that many unknown elements.
	open := len(m.ids.Elements()) - len(known) - fates.Creates(m.kind.name)
	switch {
	case m.ids.IsNull():
		return nil
	case m.ids.IsUnknown() || len(missing) <= open:
		return slices.DeleteFunc(missing, func(id rest.ID) bool { return !goes(id) })
	}
	return missing
}

// stillInVSA leaves out the members that were deleted, and so have left the scope already.
func stillInVSA(ctx context.Context, all directory, ids []rest.ID) []rest.ID {
	return slices.DeleteFunc(ids, func(id rest.ID) bool {
		_, err := all.name(ctx, id)
		return errors.Is(err, rest.ErrNotFound)
	})
}

// usersToManage returns who has a scope whose user_ids are set for the first time.
// The provider's own account is left out: VSA may have given it the scope as its maker.
func usersToManage(ctx context.Context, p *vsa.Plan[scopeModel]) ([]rest.ID, error) {
	holders, err := p.API.EveryScopeUser(ctx, engine.IDOf(p.Prior.ID))
	if errors.Is(err, rest.ErrForbidden) || errors.Is(err, vsaauth.ErrNoUsableToken) {
		return nil, nil
	}
	if holders = without(holders, givenByVSA.Get(p.Private)); err != nil || len(without(holders, engine.IDsOf(p.Planned.UserIDs))) == 0 {
		return holders, err
	}
	account, err := signedInAccount(ctx, p.API, p.Ledger, &p.Resp.Diagnostics)
	if slices.Contains(holders, account.ID) {
		givenByVSA.Set(p.Private, append(givenByVSA.Get(p.Private), account.ID))
	}
	return without(holders, []rest.ID{account.ID}), err
}

func sparesAccountAmong(ctx context.Context, p *vsa.Plan[scopeModel], losing []rest.ID) error {
	account, err := signedInAccount(ctx, p.API, p.Ledger, &p.Resp.Diagnostics)
	if err != nil || !slices.Contains(losing, account.ID) {
		return err
	}
	return keepsOwnScope(ctx, p.API, p.Ledger, account, engine.IDOf(p.Prior.ID))
}

func planScopeDestroy(ctx context.Context, op *scopeOp) {
	name := engine.StringOf[rest.Text](op.Model.Name)
	builtIn, err := op.API.ShowsEverything(ctx, vsaapi.Scope{Name: rest.Set(name)})
	if reportLockOut(op.Diags, err); builtIn {
		vsa.RefuseBuiltIn(op.Diags, "scope", name)
		return
	}
	reportLockOut(op.Diags, accountOutlives(ctx, op))
	fate := replaced
	if op.Successor == nil {
		fate = destroyed
	}
	guardPinnedScope(ctx, op.API, op.Ledger, op.Diags, rest.ID(op.ID), fate)
	switch {
	case op.Successor == nil:
		createsScope.Set(op.Private, nil)
		// The only destroy that an apply plans is that of a deposed object.
		if op.Ledger.Applying() && deposed.Get(op.Private) == "" {
			deposed.Set(op.Private, inThisApply)
		}
	case op.Successor["user_ids"].IsNull():
		if _, err := usersToHandOver(ctx, op, op.Successor.Text("name")); err != nil && !errors.Is(err, vsaauth.ErrNoUsableToken) {
			op.Diags.AddError(fmt.Sprintf("Cannot keep the users of scope %q", name), advice.Sentence(err))
		}
	}
}

// guardPinnedScope refuses to replace or destroy a scope while a member holds on to its id. Terraform
// would plan nothing for that member, and its access would be gone. Either may be planned first.
func guardPinnedScope(ctx context.Context, api *vsaapi.Client, ledger *engine.Ledger, diags *diag.Diagnostics, id rest.ID, event memberEvent) {
	history, scope := historyOf(ledger), membership{scope: id}
	if id == "" || ledger.Applying() || history.has(scope, event) {
		return
	}
	switch history.note(scope, event); {
	case !history.has(scope, pinned):
	case history.has(scope, destroyed):
		diags.AddError("This plan destroys "+directoryOf(api.Scopes()).label(ctx, id)+", which still has members",
			"A vsa_scope_member that stays in the configuration has the scope's ID from a data source or as plain text. Remove that member too, or keep the scope. "+
				"For the customer module, take the scope out of each customer's shared_scopes.")
	case history.has(scope, replaced):
		diags.AddError("This plan replaces "+directoryOf(api.Scopes()).label(ctx, id)+" and leaves members behind",
			"A vsa_scope_member has the scope's ID from a data source or as plain text, so it would not join the new scope. "+
				"Take its scope_id from the vsa_scope resource. For the customer module, put that resource's id in scope_ids, and its new name in shared_scopes. "+
				"Or remove those members in this apply, and add them again in the next.")
	}
}

func accountOutlives(ctx context.Context, op *scopeOp) error {
	account, err := signedInAccount(ctx, op.API, op.Ledger, op.Diags)
	if err != nil {
		return err
	}
	return keepsOwnScope(ctx, op.API, op.Ledger, account, rest.ID(op.ID))
}
