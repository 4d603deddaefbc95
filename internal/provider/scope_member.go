package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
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

type scopeMemberOp = operation[scopeMemberModel]

var scopeMemberResource = resourceType[scopeMemberModel, struct{}]{
	Name: "scope_member", Noun: "scope member",
	Description: "One organization, machine group or user in a scope. It leaves the scope's other members alone, so many customers can share a scope.",
	Attributes: engine.Attributes{
		"id":       engine.ComputedText("The scope's ID, the kind of member and the member's ID, joined by slashes."),
		"scope_id": engine.RequiredText("ID of the scope.", engine.AnID),
		"organization_id": engine.OptionalText("ID of an organization that the scope shows. Set exactly one of this, `machine_group_id` and `user_id`.",
			engine.AnID, stringvalidator.ExactlyOneOf(path.MatchRoot("machine_group_id"), path.MatchRoot("user_id"))),
		"machine_group_id": engine.OptionalText("ID of a machine group that the scope shows.", engine.AnID),
		"user_id":          engine.OptionalText("ID of a user who has the scope.", engine.AnID),
	},
	Bind:      func(*engine.Binding, *scopeMemberModel, *struct{}) {},
	PlanRules: planRules[scopeMemberModel]{RequiresReplace: []string{"scope_id", "organization_id", "machine_group_id", "user_id"}},
	Create: func(ctx context.Context, op *scopeMemberOp, _ rest.Change[struct{}]) (string, error) {
		m := op.Model.membership()
		return m.String(), op.API.AddToScope(ctx, string(m.scope), m.kind.route, string(m.member))
	},
	Read: func(ctx context.Context, op *scopeMemberOp) (struct{}, error) {
		return struct{}{}, op.Model.membership().check(ctx, op.API)
	},
	Delete: deleteScopeMember,
	Import: importScopeMember,
}

// memberKind is one of the three things that a scope holds.
type memberKind struct {
	// name is the type's name without its prefix. With _id or _ids it is the argument.
	name  string
	route vsaapi.MemberKind
}

var (
	organizationKind = memberKind{"organization", vsaapi.OrganizationMember}
	machineGroupKind = memberKind{"machine_group", vsaapi.MachineGroupMember}
	userKind         = memberKind{"user", vsaapi.UserMember}
)

// membership is one member of one scope. An id that the plan does not know yet is empty.
type membership struct {
	scope  rest.ID
	kind   memberKind
	member rest.ID
}

func (m membership) String() string { return fmt.Sprintf("%s/%s/%s", m.scope, m.kind.name, m.member) }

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

// directory finds the objects of one kind by id or by name, whatever their type.
type directory struct {
	noun    string
	name    func(ctx context.Context, id rest.ID) (string, error)
	resolve func(ctx context.Context, idOrName string) (string, error)
}

func directoryOf[T any](all rest.Collection[T]) directory {
	return directory{noun: all.Noun, resolve: all.Resolve, name: func(ctx context.Context, id rest.ID) (string, error) {
		row, err := all.Recall(ctx, string(id), func(T) bool { return true })
		return all.Name(row), err
	}}
}

func (k memberKind) directory(api *vsaapi.Client) directory {
	switch k {
	case organizationKind:
		return directoryOf(api.Organizations())
	case machineGroupKind:
		return directoryOf(api.MachineGroups())
	}
	return directoryOf(api.Users())
}

// label names an object in a message, by its id if VSA does not give the name.
func (d directory) label(ctx context.Context, id rest.ID) string {
	if id == "" {
		return "a new " + d.noun
	}
	if name, err := d.name(ctx, id); err == nil {
		return fmt.Sprintf("%s %q", d.noun, name)
	}
	return d.noun + " " + string(id)
}

func (m membership) labels(ctx context.Context, api *vsaapi.Client) (member, scope string) {
	return m.kind.directory(api).label(ctx, m.member), directoryOf(api.Scopes()).label(ctx, m.scope)
}

// check returns rest.ErrNotFound once the membership is gone. Of an organization or
// a machine group VSA shows no membership, so it stands while both of its ends do.
func (m membership) check(ctx context.Context, api *vsaapi.Client) error {
	if _, err := directoryOf(api.Scopes()).name(ctx, m.scope); err != nil {
		return err
	}
	if m.kind != userKind {
		_, err := m.kind.directory(api).name(ctx, m.member)
		return err
	}
	has := func(u vsaapi.User) bool { return slices.Contains(u.ScopeIDs.Value, m.scope) }
	user, err := api.Users().Recall(ctx, string(m.member), has)
	switch {
	case errors.Is(err, rest.ErrForbidden):
		return nil // Managing scopes does not need the right to read users.
	case err == nil && user.ScopeIDs.Present && !has(user):
		return advice.Errorf("the scope was %w on user %q", rest.ErrNotFound, user.Name.Value).Next("Check the user's scopes in the console.")
	}
	return err
}

func deleteScopeMember(ctx context.Context, op *scopeMemberOp) error {
	m := op.Model.membership()
	if m.kind == userKind {
		err := op.API.TakeScopeFromUser(ctx, m.scope, string(m.member))
		if !errors.Is(err, vsaapi.ErrScopeKept) && !errors.Is(err, rest.ErrBlocked) {
			return err
		}
	}
	member, scope := m.labels(ctx, op.API)
	op.Diags.AddWarning("The member is still in the scope",
		fmt.Sprintf("VSA's API cannot take %s out of %s. Unless this apply deletes one of the two, do that in the console.", member, scope))
	return nil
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

var scopeMemberType = Type{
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
	Listing: rowsOf[vsaapi.User]{
		Of: &dataSource[vsaapi.User]{
			Objects: engine.EveryOne((*vsaapi.Client).Users), IgnoresOData: true,
			Scope: []engine.Argument[vsaapi.User]{engine.IDArgument[vsaapi.User]("scope_id", "Only this scope's users. VSA does not list a scope's other members.", nil)},
		},
		Expand: membershipsOf,
	},
	References: references{"scope_id": "scope", "organization_id": "organization", "machine_group_id": "machine_group", "user_id": "user"},
	Export:     engine.Export{BelongsTo: "scope", Label: engine.UnderOwner, Joins: references{"scope_id": "user_ids", "user_id": "scope_ids"}},
	Lacks:      engine.Lacks{Reads: "it is a field of the user"},
	Rehearsal:  scopeMemberRehearsal,
}

var scopeMemberRehearsal = rehearsalCase{
	Summary: "that user's place in one of those scopes",
	Objects: []rehearsal.Object{
		rehearsal.Configs[scopeMemberModel]{
			Create: func(in *rehearsal.Inputs, m *scopeMemberModel) {
				m.ScopeID, m.UserID = in.ID("empty scope"), in.ID("user")
			},
		}.As("member"),
	},
}

// membershipsOf gives a row's scopes. A list of users may leave them out.
func membershipsOf(ctx context.Context, api *vsaapi.Client, q engine.Query, user vsaapi.User) (all []engine.Found, err error) {
	if len(user.ScopeIDs.Value) == 0 {
		user, err = api.Users().Recall(ctx, string(user.ID), nil)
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
