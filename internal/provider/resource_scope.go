package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type scopeModel struct {
	common
	Name            types.String `tfsdk:"name"`
	OrganizationIDs types.Set    `tfsdk:"organization_ids"`
	MachineGroupIDs types.Set    `tfsdk:"machine_group_ids"`
	UserIDs         types.Set    `tfsdk:"user_ids"`
}

type scopeOp = operation[scopeModel]

const scopeReplacing = "The new scope has only the members in the configuration: those added in the console lose it, and its users are without it for a moment."

var scopeResource = managed[scopeModel, vsaapi.Scope]{
	name: "scope", noun: "scope",
	description: "What a set of users may see. Adding a member is done in place. VSA's API cannot remove one, so a removal replaces the scope.\n\n" +
		"~> The API does not list a scope's organizations or machine groups. Those added or removed in the console go unnoticed, " +
		"and an imported scope keeps the members it has, which the state does not show. Replace it to be sure of them.",
	attributes: attributes{
		"name":              requiredText("Name of the scope.", aName),
		"organization_ids":  optionalIDs("IDs of the organizations that it shows."),
		"machine_group_ids": optionalIDs("IDs of the machine groups that it shows."),
		"user_ids": optionalIDs("IDs of all the users who have it: one who is given it elsewhere counts as drift. " +
			"For any one user and scope, use either this or `scope_ids` of `vsa_user`."),
	},
	bind: func(b *binding, m *scopeModel, s *vsaapi.Scope) { always(b, "name", asName, &m.Name, &s.Name) },
	planRules: planRules[scopeModel]{
		replaceOn: []string{"name"}, replacing: scopeReplacing, caseless: []string{"name"}, plan: planScopeRemovals,
	},
	objects: func(op *scopeOp) rest.Collection[vsaapi.Scope] { return op.api.Scopes() },
	create: func(ctx context.Context, op *scopeOp, change rest.Change[vsaapi.Scope]) (string, error) {
		return op.api.CreateScope(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *scopeOp, _ rest.Change[vsaapi.Scope]) error {
		return addMembers(ctx, op, op.prior)
	},
	follow: func(ctx context.Context, op *scopeOp, _ vsaapi.Scope) error {
		switch {
		case op.creating():
			return fillScope(ctx, op)
		case op.pass == reading && !op.model.UserIDs.IsNull():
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
func planScopeRemovals(p *planning[scopeModel]) {
	if p.prior == nil {
		return
	}
	var removals []string
	for i, planned := range p.planned.members() {
		if removed := without(idsOf(*p.prior.members()[i].ids), idsOf(*planned.ids)); len(removed) > 0 {
			p.resp.RequiresReplace.Append(path.Root(planned.argument))
			removals = append(removals, fmt.Sprintf("%s loses %v", planned.argument, removed))
		}
	}
	if len(removals) > 0 {
		p.resp.Diagnostics.AddWarning("This plan replaces scope "+p.prior.Name.String(),
			fmt.Sprintf("VSA's API cannot remove a member from a scope, and %s. %s", strings.Join(removals, ", and "), scopeReplacing))
	}
}

// addMembers adds the planned members that standing lacks, and notes each
// there: after a failure the state must show the access that was given.
func addMembers(ctx context.Context, op *scopeOp, standing *scopeModel) error {
	for i, planned := range op.model.members() {
		held := standing.members()[i].ids
		for _, id := range without(idsOf(*planned.ids), idsOf(*held)) {
			if err := op.api.AddToScope(ctx, op.id, planned.kind, string(id)); err != nil {
				return fmt.Errorf("adding %s of %s: %w", id, planned.argument, err)
			}
			*held = idSet(append(idsOf(*held), id))
		}
	}
	return nil
}

// fillScope gives a new scope its members.
func fillScope(ctx context.Context, op *scopeOp) error {
	standing := op.model
	for _, held := range standing.members() {
		*held.ids = types.SetNull(types.StringType)
	}
	if err := addMembers(ctx, op, &standing); err != nil {
		op.model = standing
		return err
	}
	// VSA may give a scope to its maker. Counted as drift, that would replace the scope on every apply.
	holders, err := op.api.ScopeUsers(ctx, rest.ID(op.id), nil)
	if errors.Is(err, rest.ErrForbidden) {
		return nil
	}
	op.memo.GivenByVSA = without(holders, idsOf(op.model.UserIDs))
	return err
}

func readScopeUsers(ctx context.Context, op *scopeOp) error {
	expected := idsOf(op.model.UserIDs)
	holders, err := op.api.ScopeUsers(ctx, rest.ID(op.id), expected)
	if errors.Is(err, rest.ErrForbidden) {
		return nil // Managing scopes does not need the right to read users.
	}
	op.model.UserIDs = idSet(without(holders, without(op.memo.GivenByVSA, expected)))
	return err
}
