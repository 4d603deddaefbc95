package access

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type scopeMemberModel struct {
	engine.Base
	ScopeID        types.String `tfsdk:"scope_id"`
	OrganizationID types.String `tfsdk:"organization_id"`
	MachineGroupID types.String `tfsdk:"machine_group_id"`
	UserID         types.String `tfsdk:"user_id"`
}

type scopeMemberOp = vsa.Operation[scopeMemberModel]

var scopeMemberResource = vsa.Resource[scopeMemberModel, struct{}]{
	Name: "scope_member", Noun: "scope member",
	Description: "One organization, machine group or user in a scope.\n\nIt leaves the scope's other members alone, so many customers can share a scope. " +
		"Where you use it for a user, leave `scope_ids` of the `vsa_user` unset. If the `vsa_scope` sets `user_ids`, they must include the user.\n\n" +
		"~> VSA's API cannot take an organization or a machine group out of a scope, nor see that the console has. " +
		"Destroy such a member together with its organization, its group or its scope. A plan that destroys it and keeps both is refused, " +
		"or warns if the configuration gives the provider nothing but IDs to go by.\n\n" +
		"Destroying a user's member takes the scope from the user. Some servers refuse that: see [Taking a scope away](../guides/changing-safely.md#taking-a-scope-away).",
	Attributes: engine.Attributes{
		"id":       engine.ComputedText("The scope's ID, the kind of member and the member's ID, joined by slashes."),
		"scope_id": engine.RequiredText("ID of the scope.", engine.AnID),
		"organization_id": engine.OptionalText("ID of an organization that the scope shows. Set exactly one of this, `machine_group_id` and `user_id`.",
			engine.AnID, stringvalidator.ExactlyOneOf(path.MatchRoot("machine_group_id"), path.MatchRoot("user_id"))),
		"machine_group_id": engine.OptionalText("ID of a machine group that the scope shows.", engine.AnID),
		"user_id":          engine.OptionalText("ID of a user who has the scope.", engine.AnID),
	},
	Bind: func(*engine.Binding, *scopeMemberModel, *struct{}) {},
	PlanRules: vsa.PlanRules[scopeMemberModel]{
		RequiresReplace: memberArguments, Recreatable: true, UniqueBy: memberArguments, Uniqueness: engine.Adopts,
		Modify: planScopeMember, PlanDestroy: planMemberRemoval,
	},
	Create: func(ctx context.Context, op *scopeMemberOp, _ rest.Change[struct{}]) (string, error) {
		m, run := op.Model.membership(), runOf(op.Call)
		run.giving.RLock()
		defer run.giving.RUnlock()
		run.given.Store(m, true)
		return m.String(), op.API.AddToScope(ctx, string(m.scope), m.kind.route, string(m.member))
	},
	Read: func(ctx context.Context, op *scopeMemberOp) (struct{}, error) {
		return struct{}{}, op.Model.membership().check(ctx, op.API)
	},
	Delete: removeMember,
	Import: importScopeMember,
}

var memberArguments = []string{"scope_id", "organization_id", "machine_group_id", "user_id"}

func (m *scopeMemberModel) arguments() map[memberKind]*types.String {
	return map[memberKind]*types.String{organizationKind: &m.OrganizationID, machineGroupKind: &m.MachineGroupID, userKind: &m.UserID}
}

func (m *scopeMemberModel) membership() membership {
	found := membership{scope: engine.IDOf(m.ScopeID)}
	for kind, id := range m.arguments() {
		if !id.IsNull() && found.member == "" {
			found.kind, found.member = kind, engine.IDOf(*id)
		}
	}
	return found
}

func planScopeMember(ctx context.Context, p *vsa.Plan[scopeMemberModel]) {
	m := p.Planned.membership()
	if privateOf(p.Call).CreatesMember = m.String(); m.scope != "" {
		keepScope(ctx, p.Call, m.scope)
	}
	// What is unknown in an update may prove to be what it was, and the apply's second plan then records it.
	if m.kind == userKind && (p.Prior == nil || m.scope != "" && m.member != "") {
		runOf(p.Call).owners.give(byMember, m).report(ctx, p.Call)
	}
}

func importScopeMember(ctx context.Context, op *scopeMemberOp, importID string) (string, error) {
	for _, kind := range []memberKind{organizationKind, machineGroupKind, userKind} {
		scope, member, found := strings.Cut(importID, "/"+kind.name+"/")
		if scope, member = strings.TrimSpace(scope), strings.TrimSpace(member); !found || scope == "" || member == "" {
			continue
		}
		scope, err := op.API.Scopes().Resolve(ctx, scope)
		if err == nil {
			member, err = kind.directory(op.API).resolve(ctx, member)
		}
		op.Model.ScopeID, *op.Model.arguments()[kind] = types.StringValue(scope), types.StringValue(member)
		return op.Model.membership().String(), err
	}
	return "", advice.Errorf("the import ID %q does not name a scope and a member", importID).
		Next("Write it as SCOPE/organization/ORGANIZATION, SCOPE/machine_group/GROUP or SCOPE/user/USER, each an id or a name.")
}

var ScopeMember = vsa.Type{
	Resource: &scopeMemberResource,
	Identity: engine.Identity{
		Attributes: []string{"scope_id", "organization_id", "machine_group_id", "user_id"},
		Optional:   []string{"organization_id", "machine_group_id", "user_id"},
		FormatImportID: func(identity engine.IdentityValues) string {
			parts := []string{identity["scope_id"]}
			for _, kind := range []memberKind{organizationKind, machineGroupKind, userKind} {
				if member := identity[kind.name+"_id"]; member != "" {
					parts = append(parts, kind.name, member)
				}
			}
			return strings.Join(parts, "/")
		},
	},
	Listing: vsa.Rows[vsaapi.User]{
		Of: &vsa.DataSource[vsaapi.User]{
			Objects: engine.EveryOne((*vsaapi.Client).Users), IgnoresOData: true,
			Scope: []engine.Argument[vsaapi.User]{engine.IDArgument[vsaapi.User]("scope_id", "Only this scope's users. VSA does not list a scope's other members.", nil)},
		},
		Expand: membershipsOf,
	},
	References: vsa.References{"scope_id": "scope", "organization_id": "organization", "machine_group_id": "machine_group", "user_id": "user"},
	Export:     engine.Export{BelongsTo: "scope", Label: engine.UnderOwner, Joins: vsa.References{"scope_id": "user_ids", "user_id": "scope_ids"}},
	Lacks:      engine.Lacks{Reads: "it is a field of the user"},
	Review:     consequence.ScopeMember,
	Rehearsal: vsa.Rehearsal{
		Summary: "that user's place in one of those scopes",
		Objects: []rehearsal.Object{{
			Label: "member", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *scopeMemberModel) {
				m.ScopeID, m.UserID = in.ID("empty scope"), in.ID("user")
			}),
		}},
	},
}

// membershipsOf gives a row's scopes. A list of users may leave them out.
func membershipsOf(ctx context.Context, api *vsaapi.Client, q engine.Values, user vsaapi.User) (all []engine.Found, err error) {
	if len(user.ScopeIDs.Value) == 0 {
		user, err = api.Users().GetCached(ctx, string(user.ID), nil)
	}
	for _, scope := range user.ScopeIDs.Value {
		if only := q.ID("scope_id"); only == "" || only == scope {
			all = append(all, engine.Found{
				ID: membership{scope, userKind, user.ID}.String(), Identity: engine.IdentityValues{"scope_id": string(scope), "user_id": string(user.ID)},
				Name: fmt.Sprintf("%s in scope %s", user.Name.Value, scope), ShortName: string(user.Name.Value), Owner: scope,
			})
		}
	}
	return all, rest.IgnoreNotFound(err)
}
