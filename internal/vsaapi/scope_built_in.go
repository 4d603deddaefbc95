package vsaapi

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// The scope that comes with VSA is known only by its name, which is another on a hosted tenant.
const (
	ownServersScope = "Master"
	hostedScope     = "System"
)

// BuiltIn reports whether the scope has a name that VSA gives its own.
func (s Scope) BuiltIn() bool {
	return rest.SameName(s.Name.Value, ownServersScope) || rest.SameName(s.Name.Value, hostedScope)
}

// ShowsEverything reports whether the scope is this server's built-in one. Beside Master, System is an ordinary name.
func (c *Client) ShowsEverything(ctx context.Context, s Scope) (bool, error) {
	if !rest.SameName(s.Name.Value, hostedScope) {
		return s.BuiltIn(), nil
	}
	masters, err := c.Scopes().ListCached(ctx, c.Scopes().Named(ownServersScope))
	return err == nil && len(masters) == 0, err
}
