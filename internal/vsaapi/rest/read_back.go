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

func (c collection[T]) takeRead(key string, expected func(T) bool) (row T, found bool) {
	noted, _ := c.Client.lastReads.LoadAndDelete(readKey(key))
	read, found := noted.(lastRead[T]) // Another kind may use the same number.
	if !found || !read.listed {
		return read.row, found
	}
	return c.accept(read.row, expected)
}

// ReadBack returns an object as it is after the caller's write to it.
func (c collection[T]) ReadBack(ctx context.Context, key string) (T, error) {
	if row, found := c.takeRead(key, nil); found {
		return row, nil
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
	if row, found := c.takeRead(key, expected); found {
		return row, nil
	}
	// The first tries outlast the usual lag. After them a missing row may be the filter's fault, so the id is asked for.
	const sharedTries = 3
	var last error
	tries := 0
	err = c.Client.Poll(ctx, LongestLag, func() (bool, error) {
		if tries++; tries <= sharedTries && c.KeyField != "" && expected != nil {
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
