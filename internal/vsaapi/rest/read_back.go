package rest

import (
	"cmp"
	"context"
	"strings"
)

// lastRead is an object that was read after a write to it, and so can serve as that write's read-back.
type lastRead[T any] struct {
	row T
	// listed: it is a list's row, which may be thinner than the object.
	listed bool
}

// noteRead keeps a read for one ReadBack or Await, until the next write that names the object.
func (c collection[T]) noteRead(read lastRead[T]) {
	if !c.Client.options.NoBatching {
		c.Client.lastReads.Store(readKey(c.KeyOf(read.row)), read)
	}
}

// readKey is a key as a route holds it.
func readKey(key string) string { return strings.ToLower(escape(key)) }

// dropReadsIn forgets the reads of each object that a route names, in its path or its query.
func (c *Client) dropReadsIn(route string) {
	for part := range strings.FieldsFuncSeq(strings.ToLower(route), func(r rune) bool { return strings.ContainsRune("/?&=", r) }) {
		c.lastReads.Delete(part)
	}
}

// takeRead returns the noted read of an object, if it serves. thin says that there was a list's row, and that it does not.
func (c collection[T]) takeRead(key string, expected func(T) bool) (row T, serves, thin bool) {
	noted, _ := c.Client.lastReads.LoadAndDelete(readKey(key))
	read, found := noted.(lastRead[T]) // Another kind may use the same number.
	if !found || !read.listed {
		return read.row, found, false
	}
	row, serves = c.accept(read.row, expected)
	return row, serves, !serves
}

// Prefetch reads a new object once, for the Await that follows, so that the caller can make other reads meanwhile.
// It drops any failure, which Await meets again.
func (c collection[T]) Prefetch(ctx context.Context, key string) (found bool) {
	if c.Client.options.NoBatching {
		return false
	}
	if rows, answered := c.batchedByKey(ctx, key); answered {
		if len(rows) == 1 {
			c.noteRead(lastRead[T]{row: rows[0], listed: true})
		}
		return len(rows) == 1
	}
	row, err := c.Get(ctx, key)
	if err == nil {
		c.noteRead(lastRead[T]{row: row})
	}
	return err == nil
}

// ReadBack returns an object as it is after the caller's write to it. If expected is set, a row that it accepts
// serves, from a request that concurrent updates share.
func (c collection[T]) ReadBack(ctx context.Context, key string, expected func(T) bool) (T, error) {
	if row, serves, _ := c.takeRead(key, nil); serves {
		return row, nil
	}
	if cache := c.listCache(); expected != nil && c.KeyField != "" && !cache.rowsFailedReadBack.Load() {
		rows, answered := c.batchedByKey(ctx, key)
		if len(rows) == 1 && expected(rows[0]) {
			return rows[0], nil
		} else if answered {
			cache.rowsFailedReadBack.Store(true)
		}
	}
	return c.Get(ctx, key)
}

// Await returns an object that was just created, once VSA shows it.
func (c collection[T]) Await(ctx context.Context, key string) (T, error) {
	return c.AwaitRow(ctx, key, nil)
}

// AwaitRow is Await for which a list's row serves if expected accepts it: the
// one by which the object was found, or one from a request that concurrent creates share.
func (c collection[T]) AwaitRow(ctx context.Context, key string, expected func(T) bool) (row T, err error) {
	row, serves, thin := c.takeRead(key, expected)
	if serves {
		return row, nil
	}
	// The first tries outlast the usual lag. After them a missing row may be the filter's fault, so the id is asked for.
	const sharedTries = 3
	var last error
	tries := 0
	err = c.Client.Poll(ctx, LongestLag, func() (bool, error) {
		if tries++; tries <= sharedTries && c.KeyField != "" && expected != nil && !thin {
			rows, answered := c.batchedByKey(ctx, key)
			if answered && len(rows) == 0 {
				last = c.missing(key)
				return false, nil
			}
			if len(rows) == 1 && expected(rows[0]) {
				row, last = rows[0], nil
				return true, nil
			}
		}
		row, last = c.Get(ctx, key)
		return last == nil, IgnoreNotFound(last)
	})
	return row, cmp.Or(err, last)
}
