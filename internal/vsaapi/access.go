package vsaapi

import (
	"context"
	"errors"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Role is a set of rights. VSA cannot change one through the API.
type Role struct {
	ID          rest.ID               `json:"RoleId,omitzero"`
	Name        rest.Field[rest.Text] `json:"RoleName,omitzero"`
	RoleTypeIDs rest.Field[[]rest.ID] `json:"RoleTypeIds,omitzero"`
}

// Roles is every user role.
func (c *Client) Roles() rest.Collection[Role] {
	return rest.Collection[Role]{
		Client: c.Client, Noun: "role", ListRoute: "/system/roles", ItemRoute: "/system/roles/{}", NameField: "RoleName",
		KeyOf:  func(r Role) string { return string(r.ID) },
		NameOf: func(r Role) rest.Text { return r.Name.Value },
	}
}

// CreateRole makes a role and returns its id.
func (c *Client) CreateRole(ctx context.Context, r Role) (string, error) {
	return c.Roles().CreateNamed(ctx, rest.Post(c.Roles().ListRoute, r), r)
}

// DeleteRole removes a role.
func (c *Client) DeleteRole(ctx context.Context, id string) error {
	err := c.Roles().Delete(ctx, id)
	if rest.Refused(err) {
		return rest.WithNextStep(err, "VSA keeps a role that has users. Take it away from them first; "+
			"to replace a role that is in use, give the new one another name and set create_before_destroy.")
	}
	return err
}

// RoleType is a licence class, which bounds what a role may be given.
type RoleType struct {
	ID          rest.ID   `json:"RoleTypeId"`
	Name        rest.Text `json:"RoleTypeName"`
	Description rest.Text `json:"RoleTypeDescription"`
}

// RoleTypes is every role type.
func (c *Client) RoleTypes() rest.Collection[RoleType] {
	return rest.Collection[RoleType]{
		Client: c.Client, Noun: "role type", ListRoute: "/system/roletypes", ItemRoute: "/system/roletypes/{}", NameField: "RoleTypeName",
		KeyOf:  func(r RoleType) string { return string(r.ID) },
		NameOf: func(r RoleType) rest.Text { return r.Name },
	}
}

// Scope is what its users may see. VSA neither lists nor removes its members.
type Scope struct {
	ID   rest.ID               `json:"ScopeId,omitzero"`
	Name rest.Field[rest.Text] `json:"ScopeName,omitzero"`
}

// Scopes is every scope.
func (c *Client) Scopes() rest.Collection[Scope] {
	return rest.Collection[Scope]{
		Client: c.Client, Noun: "scope", ListRoute: "/system/scopes", ItemRoute: "/system/scopes/{}", NameField: "ScopeName",
		KeyOf:  func(s Scope) string { return string(s.ID) },
		NameOf: func(s Scope) rest.Text { return s.Name.Value },
	}
}

// CreateScope makes an empty scope and returns its id.
func (c *Client) CreateScope(ctx context.Context, s Scope) (string, error) {
	return c.Scopes().CreateNamed(ctx, rest.Post(c.Scopes().ListRoute, s), s)
}

// MemberKind is what can be added to a scope.
type MemberKind string

// The kinds of member.
const (
	OrganizationMember MemberKind = "orgs"
	MachineGroupMember MemberKind = "machinegroups"
	UserMember         MemberKind = "users"
)

// AddToScope adds one member to a scope.
func (c *Client) AddToScope(ctx context.Context, scope string, kind MemberKind, member string) error {
	if kind == UserMember {
		defer c.Users().Lock(member)() // An update of the user would send back its old scopes.
	}
	return mayBeBlocked(c.Put(ctx, rest.Route("/system/scopes/{}/{}/{}", scope, string(kind), member), nil))
}

// mayBeBlocked explains a connection that broke on every try, on a route that hardened servers may block.
func mayBeBlocked(err error) error {
	if broken, ok := errors.AsType[*vsahttp.ConnectionError](err); ok && broken.Sent && !broken.Timeout && !broken.Lasting {
		return rest.WithNextStep(err, "VSA builds hardened since 2021 refuse some membership and agent settings routes this way. "+
			"If other requests work, make this change in the console.")
	}
	return err
}
