package rest

import (
	"context"
	"errors"
	"net/http"
)

// Delete removes an object through its by-id route. One that is gone already is no error.
func (c collection[T]) Delete(ctx context.Context, key string) error {
	return c.DeleteWith(ctx, key, Delete(Route(c.Routes.ItemRoute, key)))
}

// Delete returns a DELETE request.
func Delete(route string) Request { return Request{Method: http.MethodDelete, Route: route} }

// DeleteWith is Delete by a request of the caller's. No refusal says that the
// object is gone, since even a 404 may mean a missing right, so a read decides.
func (c collection[T]) DeleteWith(ctx context.Context, key string, r Request) error {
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
