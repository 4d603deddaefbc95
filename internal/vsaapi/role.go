package vsaapi

import (
	"context"
	"fmt"
	"strconv"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Role is a set of rights. VSA cannot change one through the API.
type Role struct {
	ID          rest.ID               `json:"RoleId,omitzero"`
	Name        rest.Field[rest.Text] `json:"RoleName,omitzero"`
	RoleTypeIDs rest.Field[[]rest.ID] `json:"RoleTypeIds,omitzero"`
}

// BuiltIn reports whether the role comes with VSA, which marks it only by its name.
func (r Role) BuiltIn() bool {
	return rest.SameName(r.Name.Value, "Master") || rest.SameName(r.Name.Value, "System")
}

// Roles is every user role.
func (c *Client) Roles() rest.Collection[Role] {
	return rest.NewCollection(rest.Routes[Role]{
		Client: c.Client, Noun: "role", ListRoute: "/system/roles", ItemRoute: "/system/roles/{}", NameField: "RoleName",
		KeyOf:  func(r Role) string { return string(r.ID) },
		NameOf: func(r Role) rest.Text { return r.Name.Value },
	})
}

// CreateRole makes a role and returns its id.
func (c *Client) CreateRole(ctx context.Context, r Role) (string, error) {
	return c.Roles().CreateNamed(ctx, rest.Post(c.Roles().ListRoute(), r), r)
}

// DeleteRole removes a role.
func (c *Client) DeleteRole(ctx context.Context, id string) error {
	err := c.Roles().Delete(ctx, id)
	if !rest.Refused(err) {
		return err
	}
	// The names only add to the message, so a failure to read them is left out of it.
	if holders, _ := c.usersWith(ctx, rest.ID(id), func(u User) []rest.ID { return u.RoleIDs.Value }); len(holders) > 0 {
		err = fmt.Errorf("it is held by %s: %w", rest.SomeOf(holders, func(u User) string { return strconv.Quote(string(u.Name.Value)) }), err)
	}
	return rest.WithNextStep(err, "VSA keeps a role that has users, and Terraform deletes a role before it updates them. Take two applies: "+
		"first put the role back in the configuration and take it out of each user's role_ids, or off the user in the console; then remove the role. "+
		"To replace a role that is in use, give the new one another name and set create_before_destroy.")
}
