package vsaapi

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// SignedInUser returns the account that the client signs in as.
func (c *Client) SignedInUser(ctx context.Context) (User, error) {
	return rest.GetOne[User](ctx, c.Client, "/system/currentuser")
}

// BuiltIn reports whether the organization comes with VSA, which marks it only by its ref.
func (o Organization) BuiltIn() bool {
	ref := o.Ref.Value
	return rest.SameName(ref, "myOrg") || rest.SameName(ref, "Kserver") || rest.SameName(ref, "Unnamed")
}
