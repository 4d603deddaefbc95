package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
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

type scopeOp = operation[scopeModel]

const scopeReplacing = "The new scope has only the members in the configuration: those added in the console lose it, and its users are without it for a moment."

// givenByVSA lists the users who had the scope from its creation without being asked for.
const givenByVSA engine.PrivateKey[[]rest.ID] = "given_by_vsa"

var scopeResource = resourceType[scopeModel, vsaapi.Scope]{
	Name: "scope", Noun: "scope",
	Description: "What a set of users may see. Adding a member is done in place. VSA's API cannot remove one, so a removal replaces the scope.\n\n" +
		"~> The API does not list a scope's organizations or machine groups. Those added or removed in the console go unnoticed, " +
		"and an imported scope keeps the members it has, which the state does not show. Replace it to be sure of them.",
	Attributes: engine.Attributes{
		"name":              engine.RequiredText("Name of the scope.", engine.AName),
		"organization_ids":  engine.OptionalIDs("IDs of the organizations that it shows."),
		"machine_group_ids": engine.OptionalIDs("IDs of the machine groups that it shows."),
		"user_ids": engine.OptionalIDs("IDs of all the users who have it: one who is given it elsewhere counts as drift. " +
			"For any one user and scope, use either this or `scope_ids` of `vsa_user`."),
	},
	Bind: func(b *engine.Binding, m *scopeModel, s *vsaapi.Scope) {
		engine.Always(b, "name", engine.AsName, &m.Name, &s.Name)
	},
	PlanRules: planRules[scopeModel]{
		RequiresReplace: []string{"name"}, ReplaceWarning: scopeReplacing, CaseInsensitive: []string{"name"}, Modify: planScopeRemovals,
	},
	Objects: func(op *scopeOp) rest.Collection[vsaapi.Scope] { return op.API.Scopes() },
	Create: func(ctx context.Context, op *scopeOp, change rest.Change[vsaapi.Scope]) (string, error) {
		return op.API.CreateScope(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *scopeOp, _ rest.Change[vsaapi.Scope]) error {
		return addMembers(ctx, op, op.Prior)
	},
	AfterRead: func(ctx context.Context, op *scopeOp, _ vsaapi.Scope) error {
		switch {
		case op.Creating():
			return fillScope(ctx, op)
		case op.Pass == engine.Reading && !op.Model.UserIDs.IsNull():
			return readScopeUsers(ctx, op)
		}
		return nil
	},
}

type members struct {
	argument string
	kind     vsaapi.MemberKind
	ids      *types.Set
}

func (m *scopeModel) members() []members {
	return []members{
		{"organization_ids", vsaapi.OrganizationMember, &m.OrganizationIDs},
		{"machine_group_ids", vsaapi.MachineGroupMember, &m.MachineGroupIDs},
		{"user_ids", vsaapi.UserMember, &m.UserIDs},
	}
}

func without(ids, others []rest.ID) []rest.ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id rest.ID) bool { return slices.Contains(others, id) })
}

// planScopeRemovals counts a member as removed unless it is known to stay, so that no plan shows access as gone while it stands.
func planScopeRemovals(_ context.Context, p *plan[scopeModel]) {
	if p.Prior == nil {
		return
	}
	var removals []string
	for i, planned := range p.Planned.members() {
		if removed := without(engine.IDsOf(*p.Prior.members()[i].ids), engine.IDsOf(*planned.ids)); len(removed) > 0 {
			p.Resp.RequiresReplace.Append(path.Root(planned.argument))
			removals = append(removals, fmt.Sprintf("%s loses %v", planned.argument, removed))
		}
	}
	if len(removals) > 0 {
		p.Resp.Diagnostics.AddWarning("This plan replaces scope "+p.Prior.Name.String(),
			fmt.Sprintf("VSA's API cannot remove a member from a scope, and %s. %s", strings.Join(removals, ", and "), scopeReplacing))
	}
}

// addMembers adds the planned members that standing lacks, and notes each
// there: after a failure the state must show the access that was given.
func addMembers(ctx context.Context, op *scopeOp, standing *scopeModel) error {
	for i, planned := range op.Model.members() {
		held := standing.members()[i].ids
		for _, id := range without(engine.IDsOf(*planned.ids), engine.IDsOf(*held)) {
			if err := op.API.AddToScope(ctx, op.ID, planned.kind, string(id)); err != nil {
				return fmt.Errorf("adding %s of %s: %w", id, planned.argument, err)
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

var scopeData = dataSource[vsaapi.Scope]{
	Name: "scope", PluralName: "scopes", Subject: "scopes", Caveat: "VSA's API does not list a scope's members; `scope_ids` of `vsa_users` shows its users.",
	Objects: engine.EveryOne((*vsaapi.Client).Scopes),
	Names:   []engine.Argument[vsaapi.Scope]{engine.ByOwnName("name", (*vsaapi.Client).Scopes)},
	Columns: engine.Columns[vsaapi.Scope]{
		engine.TextColumn("id", "ID of the scope.", func(s vsaapi.Scope) rest.ID { return s.ID }),
		engine.TextColumn("name", "Name of the scope.", func(s vsaapi.Scope) rest.Text { return s.Name.Value }),
	},
}

var scopeType = Type{
	Resource: &scopeResource, DataSource: &scopeData,
	References: references{"organization_ids": "organization", "machine_group_ids": "machine_group", "user_ids": "user"},
	Export: engine.Export{
		Note:   "VSA does not list this scope's organizations and machine groups. Add them before anything replaces it.",
		ByHand: []string{"organization_ids", "machine_group_ids", "user_ids"},
	},
	Reads:     reads{engine.ReadAll((*vsaapi.Client).Scopes)},
	Rehearsal: scopeRehearsal,
}

var scopeRehearsal = rehearsalCase{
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
