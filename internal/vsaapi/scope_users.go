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
	users, err := c.Users().ListCached(ctx)
	if err != nil {
		return nil, err
	}
	holders := holdersOf(scope, users)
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

// FirstScopeUsers returns at least those who had a scope when it was made. Scopes that are made together share a listing.
func (c *Client) FirstScopeUsers(ctx context.Context, scope rest.ID, made rest.Moment) ([]rest.ID, error) {
	users, err := c.Users().ListSince(ctx, made)
	return holdersOf(scope, users), err
}

func holdersOf(scope rest.ID, users []User) (holders []rest.ID) {
	for _, user := range users {
		if slices.Contains(user.ScopeIDs.Value, scope) {
			holders = append(holders, user.ID)
		}
	}
	return holders
}

// EveryScopeUser is ScopeUsers for a caller that must miss nobody, at the price of a read of each user where lists are thin.
func (c *Client) EveryScopeUser(ctx context.Context, scope rest.ID) ([]rest.ID, error) {
	users, err := c.usersWith(ctx, scope, func(u User) []rest.ID { return u.ScopeIDs.Value })
	var ids []rest.ID
	for _, user := range users {
		ids = append(ids, user.ID)
	}
	return ids, err
}

// ErrScopeKept is a removal that VSA accepted and did not carry out.
var ErrScopeKept = errors.New("VSA accepted the request, but does not show the scope as taken away")

// TakeScopeFromUser removes one scope from a user, leaves the others, and confirms it.
// VSA has no route for this but the user's update, which some servers block or merge.
func (c *Client) TakeScopeFromUser(ctx context.Context, scope rest.ID, user string) error {
	// shown is false while the last read of the user had no scopes at all.
	shown := false
	err := c.editUser(ctx, user, func(u *User) {
		if shown = u.ScopeIDs.Present; slices.Contains(u.ScopeIDs.Value, scope) {
			u.ScopeIDs = rest.Set(slices.DeleteFunc(u.ScopeIDs.Value, func(id rest.ID) bool { return id == scope }))
		}
	})
	switch {
	case errors.Is(err, rest.ErrNotFound), err == nil && shown:
		return nil
	case err == nil, errors.Is(err, rest.ErrIgnored):
		return ErrScopeKept
	}
	// The record decides: VSA may have made the change all the same, or the scope or the user may have gone meanwhile.
	stored, readErr := c.Users().Get(ctx, user)
	if errors.Is(readErr, rest.ErrNotFound) || readErr == nil && stored.ScopeIDs.Present && !slices.Contains(stored.ScopeIDs.Value, scope) {
		return nil
	}
	return err
}
