package rest

import (
	"context"
	"iter"
	"slices"
)

// Stream is List for a caller that may stop early: it yields the first page
// before it reads the rest. The rows must have keys.
func (c collection[T]) Stream(ctx context.Context, filters ...Where[T]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		// Whatever goes wrong here, List tries again and explains.
		first, err := pager[T]{client: c.Client, route: filtered(c.Routes.ListRoute, filters, false), size: pageSize, parse: c.parse}.page(ctx, 0)
		given := map[string]bool{}
		give := func(row T, err error) bool {
			if err != nil {
				return yield(row, err)
			}
			if given[c.Key(row)] || !keeps(filters, row) {
				return true
			}
			given[c.Key(row)] = true
			return yield(row, nil)
		}
		for _, row := range first.rows {
			if !give(row, nil) {
				return
			}
		}
		if err != nil || len(first.rows) < first.total {
			eachOf(c.List(ctx, filters...))(give)
		}
	}
}

// GetEachCached yields the rows of ListCached, in the order of their keys.
func (c collection[T]) GetEachCached(ctx context.Context) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		rows, err := c.ListCached(ctx)
		slices.SortFunc(rows, func(a, b T) int { return compareKeys(c.KeyOf(a), c.KeyOf(b)) })
		eachOf(rows, err)(yield)
	}
}

func eachOf[T any](rows []T, err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		if err != nil {
			yield(*new(T), err)
			return
		}
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}
