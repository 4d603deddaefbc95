package rest

import (
	"context"
	"sync/atomic"
)

// A look for a name is spoiled only by the writes that could have put the name
// to use: a create of that very name, and a rename or move of one of its kind.
// Any other write leaves it standing, so a run of creates shares one look.

// NamesChanged spoils the looks for names. Edit and Create see to their own writes; after any other that may name an object of this kind, call it.
func (c collection[T]) NamesChanged() { c.Client.mark(c.Client.renames.of(c.Routes.Noun)) }

func (c collection[T]) lastCreateOf(name string) *atomic.Int64 {
	return c.listCache().lastCreates.of(FoldName(name))
}

// namesakes returns the rows that match, as of any look that no write has spoiled for this name.
func (c collection[T]) namesakes(ctx context.Context, name string, like []Where[T]) ([]T, error) {
	wanted := freshness{rows: c.Client.renames.of(c.Routes.Noun).Load(), additions: c.lastCreateOf(name).Load()}
	if initial := c.usable(&c.listCache().initial, freshness{rows: wanted.rows, additions: wanted.additions, ageless: true}); initial != nil {
		return c.matching(initial.rows, like), nil
	}
	return c.listAsOf(ctx, wanted, like)
}

// StartsWith notes all the rows of a list whose owner this client has just made. That is a look for names which does not grow old.
func (c collection[T]) StartsWith(rows ...T) {
	if !c.Client.options.NoBatching {
		c.listCache().initial.Store(c.newSnapshot(rows, c.Client.date(c.Client.tick())))
	}
}

// additionsFromNow accepts the rows of such a look, once the end of the list has been read again.
func (c collection[T]) additionsFromNow() freshness {
	return freshness{rows: c.Client.renames.of(c.Routes.Noun).Load(), additions: c.Client.tick()}
}

// Holder returns the key of an object that matches, or "". A plan asks it whether a name is taken.
func (c collection[T]) Holder(ctx context.Context, like ...Where[T]) (string, error) {
	rows, err := c.ListCached(ctx, like...)
	if err != nil || len(rows) == 0 {
		return "", err
	}
	return c.KeyOf(rows[0]), nil
}
