package rest

import (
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
func (c Collection[T]) noteRead(read lastRead[T]) {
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

func (c Collection[T]) takeRead(key string, expected func(T) bool) (row T, found bool) {
	noted, _ := c.Client.lastReads.LoadAndDelete(readKey(key))
	read, found := noted.(lastRead[T]) // Another kind may use the same number.
	if !found || !read.listed {
		return read.row, found
	}
	return c.accept(read.row, expected)
}

// ReadBack returns an object as it is after the caller's write to it.
func (c Collection[T]) ReadBack(ctx context.Context, key string) (T, error) {
	if row, found := c.takeRead(key, nil); found {
		return row, nil
	}
	return c.Get(ctx, key)
}
