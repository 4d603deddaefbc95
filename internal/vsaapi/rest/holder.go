package rest

import "context"

// Holder returns the key of an object that matches, or "". A plan asks it whether a name is taken.
func (c Collection[T]) Holder(ctx context.Context, like ...Where[T]) (string, error) {
	rows, err := c.List(ctx, like...)
	if err != nil || len(rows) == 0 {
		return "", err
	}
	return c.KeyOf(rows[0]), nil
}
