package vsaapi

import "terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"

// RoleType is a licence class, which bounds what a role may be given.
type RoleType struct {
	ID          rest.ID   `json:"RoleTypeId"`
	Name        rest.Text `json:"RoleTypeName"`
	Description rest.Text `json:"RoleTypeDescription"`
}

// RoleTypes is every role type.
func (c *Client) RoleTypes() rest.Collection[RoleType] {
	return rest.NewCollection(rest.Routes[RoleType]{
		Client: c.Client, Noun: "role type", ListRoute: "/system/roletypes", ItemRoute: "/system/roletypes/{}", NameField: "RoleTypeName",
		KeyOf:  func(r RoleType) string { return string(r.ID) },
		NameOf: func(r RoleType) rest.Text { return r.Name },
	})
}
