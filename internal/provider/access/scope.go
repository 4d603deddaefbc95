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
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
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

var scopeResource = vsa.Resource[scopeModel, vsaapi.Scope]{
	Name: "scope", Noun: "scope",
	Description: "What a set of users may see.\n\n" +
		"Adding a member is done in place. VSA's API can neither rename a scope nor remove a member, so for those changes the update makes the scope anew, with a new id. " +
		"While `user_ids` is unset, the new scope keeps the users. A set that you leave unset is not managed: use `vsa_scope_member` for a scope that several customers share.\n\n" +
		"~> The API does not list a scope's organizations or machine groups. Those added or removed in the console go unnoticed, and a new scope lacks them. " +
		"An imported scope is not made anew until the configuration lists them. Until then, a user who leaves `user_ids` is removed in place.",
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
	Create:  createScope, Recreate: recreateScope, Delete: deleteScope,
	Update: func(ctx context.Context, op *scopeOp, _ rest.Change[vsaapi.Scope]) error {
		if err := removeUsers(ctx, op, privateOf(op.Call).LosingUsers); err != nil {
			return err
		}
		if err := addMembers(ctx, op, op.Model, op.Prior); err != nil {
			return err
		}
		return finishScope(ctx, op)
	},
	AfterRead: func(ctx context.Context, op *scopeOp, _ vsaapi.Scope) (err error) {
		switch {
		case op.Creating():
			standing := op.Model.withoutMembers()
			if err = fillScope(ctx, op, op.Model, &standing); err != nil {
				op.Model = standing
			}
		case op.Pass == engine.Importing:
			privateOf(op.Call).ImportedScope = true
		case op.Pass == engine.Reading && !op.Model.UserIDs.IsNull():
			err = readScopeUsers(ctx, op)
		}
		return err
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

func (m scopeModel) withoutMembers() scopeModel {
	for _, list := range m.members() {
		*list.ids = types.SetNull(types.StringType)
	}
	return m
}

// removeUsers takes the scope from users in place.
func removeUsers(ctx context.Context, op *scopeOp, users []rest.ID) error {
	for _, user := range users {
		err := op.API.TakeScopeFromUser(ctx, rest.ID(op.ID), string(user))
		if serverKeepsScope(err) {
			return advice.Instead(fmt.Errorf("%s still has the scope: %w", userKind.directory(op.API).label(ctx, user), err)).
				Next("%s, and apply again. For an imported scope, you can instead set organization_ids and machine_group_ids to what it shows, so that the provider can make it anew.", removeByHand)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addMembers adds the wanted members that standing lacks, and notes each
// there: after a failure the state must show the access that was given.
func addMembers(ctx context.Context, op *scopeOp, wanted scopeModel, standing *scopeModel) (first error) {
	var lacking []vsaapi.ScopeMember
	var lists []members
	for i, held := range standing.members() {
		for _, id := range without(engine.IDsOf(*wanted.members()[i].ids), engine.IDsOf(*held.ids)) {
			lacking, lists = append(lacking, vsaapi.ScopeMember{Kind: held.kind.route, ID: id}), append(lists, held)
		}
	}
	for i, err := range op.API.AddAllToScope(ctx, op.ID, lacking) {
		if held := lists[i]; err == nil {
			*held.ids = engine.IDSet(append(engine.IDsOf(*held.ids), lacking[i].ID))
		} else if first == nil {
			first = fmt.Errorf("adding %s of %s: %w", lacking[i].ID, held.argument(), err)
		}
	}
	return first
}

func readScopeUsers(ctx context.Context, op *scopeOp) error {
	expected := engine.IDsOf(op.Model.UserIDs)
	holders, err := op.API.ScopeUsers(ctx, rest.ID(op.ID), expected)
	if warnIfUnchecked(op, err) {
		return nil
	}
	op.Model.UserIDs = engine.IDSet(without(holders, without(privateOf(op.Call).GivenByVSA, expected)))
	return err
}

// warnIfUnchecked reports whether the account may not read users, which managing scopes does not need.
func warnIfUnchecked(op *scopeOp, err error) bool {
	forbidden := errors.Is(err, rest.ErrForbidden)
	if forbidden {
		op.Diags.AddWarning("The user_ids of "+op.Subject()+" are unchecked", "Users who are not in the list may have the scope. "+advice.Sentence(err))
	}
	return forbidden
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
	Reads:  vsa.Reads{engine.ReadAll((*vsaapi.Client).Scopes)},
	Review: consequence.Scope,
	Rehearsal: vsa.Rehearsal{
		Summary: "two scopes, which show only those organizations",
		Objects: []rehearsal.Object{{
			Label: "scope", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *scopeModel) {
				m.Name, m.OrganizationIDs = in.Name(""), in.IDSet("organization")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *scopeModel) { m.MachineGroupIDs = in.IDSet("machine group") }),
		}, {
			Label: "empty scope", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *scopeModel) { m.Name = in.Name("empty") }),
		}},
		Leftovers: rehearsal.ByName((*vsaapi.Client).Scopes, func(api *vsaapi.Client, ctx context.Context, id string) error {
			return api.Scopes().Delete(ctx, id)
		}),
	},
}
