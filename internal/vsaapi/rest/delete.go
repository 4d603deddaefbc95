package rest

import (
	"context"
	"errors"
)

// Delete removes an object through its by-id route. One that is gone already is no error.
func (c collection[T]) Delete(ctx context.Context, key string) error {
	return c.Client.Delete(ctx, Route(c.Routes.ItemRoute, key))
}

// DeleteListed removes an object that has no by-id read. How such routes answer
// for a missing one is not documented, and a 404 may mean a missing right, so
// after any refusal the list decides.
func (c collection[T]) DeleteListed(ctx context.Context, key string, r Request) error {
	_, err := c.Client.Write(ctx, r)
	if err == nil {
		c.dropRow(key)
	}
	if _, answered := errors.AsType[*Error](err); answered {
		if _, missing := c.Get(ctx, key); errors.Is(missing, ErrNotFound) {
			return nil
		}
	}
	return err
}
