package vsaapi

import (
	"context"
	"errors"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// ScopeUsers returns the users who have a scope, which VSA shows only on the
// users. A list row may leave scopes out, so an expected user counts as gone
// only once its own record says so.
func (c *Client) ScopeUsers(ctx context.Context, scope rest.ID, expected []rest.ID) ([]rest.ID, error) {
	users, err := c.Users().RecallAll(ctx)
	if err != nil {
		return nil, err
	}
	var holders []rest.ID
	for _, user := range users {
		if slices.Contains(user.ScopeIDs.Value, scope) {
			holders = append(holders, user.ID)
		}
	}
	for _, id := range expected {
		if slices.Contains(holders, id) {
			continue
		}
		switch user, err := c.Users().Get(ctx, string(id)); {
		case errors.Is(err, rest.ErrNotFound):
		case err != nil:
			return nil, err
		case !user.ScopeIDs.Present || slices.Contains(user.ScopeIDs.Value, scope):
			holders = append(holders, id)
		}
	}
	return holders, nil
}
