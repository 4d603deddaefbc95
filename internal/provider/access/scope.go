package access

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type scopeModel struct {
	engine.Base
	Name            types.String `tfsdk:"name"`
	OrganizationIDs types.Set    `tfsdk:"organization_ids"`
	MachineGroupIDs types.Set    `tfsdk:"machine_group_ids"`
	UserIDs         types.Set    `tfsdk:"user_ids"`
}

type scopeOp = vsa.Operation[scopeModel]

const scopeReplacing = "The new scope keeps the users, unless user_ids lists them. It shows only the organizations and machine groups " +
	"that Terraform gives it: VSA does not list those that were added in the console, so add them again."

const (
	// givenByVSA lists the users who had the scope from its creation without being asked for.
	givenByVSA engine.PrivateKey[[]rest.ID] = "given_by_vsa"
	// importedScope marks a scope that Terraform did not make.
	importedScope engine.PrivateKey[bool] = "imported_scope"
)

var scopeResource = vsa.Resource[scopeModel, vsaapi.Scope]{
	Name: "scope", Noun: "scope",
	Description: "What a set of users may see. Adding a member is done in place. VSA's API can neither rename a scope nor remove a member, " +
		"so those changes replace the scope. A set that you leave unset is not managed: use `vsa_scope_member` for a scope that several customers share.\n\n" +
		"While `user_ids` is unset, a replaced scope keeps its users. For a moment they hold an empty scope with `terraform-handover` in its name. " +
		"If the apply fails half-way, leave that scope there, and apply again with the new name or the old.\n\n" +
		"~> The API does not list a scope's organizations or machine groups. Those added or removed in the console go unnoticed, and a replacement loses them. " +
		"After an import, put them in the configuration before anything replaces the scope. Until then, a user who leaves `user_ids` is removed in place.",
	Attributes: engine.Attributes{
		"name":              engine.RequiredText("Name of the scope.", engine.AName),
		"organization_ids":  engine.OptionalIDs("IDs of the organizations that it shows. Unset leaves them alone."),
		"machine_group_ids": engine.OptionalIDs("IDs of the machine groups that it shows. Unset leaves them alone."),
		"user_ids": engine.OptionalIDs("IDs of all the users who have it: one who is given it elsewhere loses it. Unset leaves them alone, and `[]` means none. " +
			"A plan is refused if this disagrees with `scope_ids` of a `vsa_user`, or with a `vsa_scope_member`."),
	},
	Bind: func(b *engine.Binding, m *scopeModel, s *vsaapi.Scope) {
		engine.Always(b, "name", engine.AsName, &m.Name, &s.Name)
	},
	PlanRules: vsa.PlanRules[scopeModel]{
		RequiresReplace: []string{"name"}, ReplaceWarning: scopeReplacing, CaseInsensitive: []string{"name"}, UniqueBy: []string{"name"},
		Modify: planScope, PlanDestroy: planScopeDestroy,
	},
	Objects: func(op *scopeOp) rest.Collection[vsaapi.Scope] { return op.API.Scopes() },
	Create:  createScope,
	Update: func(ctx context.Context, op *scopeOp, _ rest.Change[vsaapi.Scope]) error {
		if op.Finishing() {
			noteCreated(op)
		}
		if err := removeUsers(ctx, op); err != nil {
			return err
		}
		return addMembers(ctx, op, op.Prior)
	},
	Delete: deleteScope,
	AfterRead: func(ctx context.Context, op *scopeOp, _ vsaapi.Scope) error {
		switch {
		case op.Creating():
			return fillScope(ctx, op)
		case op.Pass == engine.Importing:
			importedScope.Set(op.Private, true)
		case op.Pass == engine.Reading && !op.Model.UserIDs.IsNull():
			return readScopeUsers(ctx, op)
		}
		return nil
	},
}

// members is one of a scope's three sets.
type members struct {
	kind memberKind
	ids  *types.Set
}

func (m members) argument() string { return m.kind.name + "_ids" }

func (m *scopeModel) members() []members {
	return []members{{organizationKind, &m.OrganizationIDs}, {machineGroupKind, &m.MachineGroupIDs}, {userKind, &m.UserIDs}}
}

// removeUsers takes the scope from those whom the plan removes in place.
func removeUsers(ctx context.Context, op *scopeOp) error {
	losing := losingUsers.Get(op.Private)
	losingUsers.Set(op.Private, nil)
	for _, user := range losing {
		err := op.API.TakeScopeFromUser(ctx, rest.ID(op.ID), string(user))
		if serverKeepsScope(err) {
			return advice.Instead(fmt.Errorf("%s still has the scope: %w", userKind.directory(op.API).label(ctx, user), err)).
				Next("%s. Or set organization_ids and machine_group_ids to what the scope shows, so that the provider can replace it.", removeByHand)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addMembers adds the planned members that standing lacks, and notes each
// there: after a failure the state must show the access that was given.
func addMembers(ctx context.Context, op *scopeOp, standing *scopeModel) error {
	for i, planned := range op.Model.members() {
		held := standing.members()[i].ids
		for _, id := range without(engine.IDsOf(*planned.ids), engine.IDsOf(*held)) {
			if err := op.API.AddToScope(ctx, op.ID, planned.kind.route, string(id)); err != nil {
				return fmt.Errorf("adding %s of %s: %w", id, planned.argument(), err)
			}
			*held = engine.IDSet(append(engine.IDsOf(*held), id))
		}
	}
	return nil
}

// fillScope gives a new scope its members.
func fillScope(ctx context.Context, op *scopeOp) error {
	standing := op.Model
	for _, held := range standing.members() {
		*held.ids = types.SetNull(types.StringType)
	}
	if err := addMembers(ctx, op, &standing); err != nil {
		op.Model = standing
		return err
	}
	noteCreated(op)
	if err := takeHandover(ctx, op); err != nil || op.Model.UserIDs.IsNull() {
		return err
	}
	// VSA may give a scope to its maker. Counted as drift, that would replace the scope on every apply.
	holders, err := op.API.ScopeUsers(ctx, rest.ID(op.ID), nil)
	if errors.Is(err, rest.ErrForbidden) {
		return nil
	}
	givenByVSA.Set(op.Private, without(holders, engine.IDsOf(op.Model.UserIDs)))
	return err
}

func readScopeUsers(ctx context.Context, op *scopeOp) error {
	expected := engine.IDsOf(op.Model.UserIDs)
	holders, err := op.API.ScopeUsers(ctx, rest.ID(op.ID), expected)
	if errors.Is(err, rest.ErrForbidden) {
		return nil // Managing scopes does not need the right to read users.
	}
	op.Model.UserIDs = engine.IDSet(without(holders, without(givenByVSA.Get(op.Private), expected)))
	return err
}

var scopeData = vsa.DataSource[vsaapi.Scope]{
	Name: "scope", PluralName: "scopes", Subject: "scopes", Caveat: "VSA's API does not list a scope's members; `scope_ids` of `vsa_users` shows its users.",
	Objects: engine.EveryOne((*vsaapi.Client).Scopes),
	Names:   []engine.Argument[vsaapi.Scope]{engine.ByOwnName("name", (*vsaapi.Client).Scopes)},
	Columns: engine.Columns[vsaapi.Scope]{
		engine.TextColumn("id", "ID of the scope.", func(s vsaapi.Scope) rest.ID { return s.ID }),
		engine.TextColumn("name", "Name of the scope.", func(s vsaapi.Scope) rest.Text { return s.Name.Value }),
	},
}

var Scope = vsa.Type{
	Resource: &scopeResource, DataSource: &scopeData,
	References: vsa.References{"organization_ids": "organization", "machine_group_ids": "machine_group", "user_ids": "user"},
	Export: engine.Export{
		Note:   "VSA does not list this scope's organizations and machine groups. Add them before anything replaces it.",
		ByHand: []string{"organization_ids", "machine_group_ids", "user_ids"},
	},
	Reads:     vsa.Reads{engine.ReadAll((*vsaapi.Client).Scopes)},
	Rehearsal: scopeRehearsal,
	Review:    &scopeReview,
}

var scopeRehearsal = vsa.Rehearsal{
	Summary: "two scopes, which show only those organizations",
	Objects: []rehearsal.Object{
		rehearsal.Configs[scopeModel]{
			Create: func(in *rehearsal.Inputs, m *scopeModel) {
				m.Name, m.OrganizationIDs = in.Name(""), in.IDSet("organization")
			},
			Update: func(in *rehearsal.Inputs, m *scopeModel) {
				m.MachineGroupIDs = in.IDSet("machine group")
			},
		}.As("scope"),
		rehearsal.Configs[scopeModel]{
			Create: func(in *rehearsal.Inputs, m *scopeModel) {
				m.Name = in.Name("empty")
			},
		}.As("empty scope"),
	},
	Leftovers: rehearsal.ByName((*vsaapi.Client).Scopes, func(api *vsaapi.Client, ctx context.Context, id string) error {
		return api.Scopes().Delete(ctx, id)
	}),
}
