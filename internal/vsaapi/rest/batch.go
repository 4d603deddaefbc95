package rest

import (
	"context"
	"sync"
	"time"
)

const (
	// batchSize is under Terraform's ten resources at a time, so that the others keep the server busy while a batch fills.
	batchSize = 7
	// longestFilter keeps a query under the 2,048 bytes that IIS allows by default.
	longestFilter = 1500
)

// batcher joins the filtered looks at one list that come at about the same
// time into one request. That is sent after all of them were asked, so each
// answer is as fresh as its own request's would have been.
type batcher[T any] struct {
	mu   sync.Mutex
	asks int
	// broken lasts for the client's life: a joint request failed, so each look goes alone.
	broken bool
	// open is the batch that may still be joined.
	open *batch[T]
}

type batch[T any] struct {
	filters []Where[T]
	length  int
	// full is closed when nobody more can join, and done when the answer is in.
	full, done chan struct{}
	rows       []T
	answered   bool
}

// TryBatched returns the rows that match, freshly read in a request that other callers may share, or false if the caller must ask by itself.
func (c collection[T]) TryBatched(ctx context.Context, where Where[T]) ([]T, bool) {
	if c.Client.options.NoBatching || where.odata == "" {
		return nil, false
	}
	g := &c.listCache().batcher
	joined, leads := g.join(where)
	if joined == nil {
		return nil, false
	}
	if leads {
		g.holdOpen(ctx, c.Client, joined)
		// The failure is dropped: each member meets it again alone, and reports it in its own words.
		asked := anyOf(joined.filters)
		rows, applied, _ := c.readFiltered(ctx, asked)
		// A row that is nobody's shows that the answer cannot be shared out.
		joined.rows, joined.answered = rows, applied && len(c.matching(rows, []Where[T]{asked})) == len(rows)
		g.mu.Lock()
		g.broken = g.broken || !joined.answered && ctx.Err() == nil
		g.mu.Unlock()
		close(joined.done)
	}
	select {
	case <-joined.done:
		return c.matching(joined.rows, []Where[T]{where}), joined.answered
	case <-ctx.Done():
		return nil, false
	}
}

// join returns nil for the first few looks, so that a small change waits for nobody.
func (g *batcher[T]) join(where Where[T]) (joined *batch[T], leads bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.asks++; g.asks <= fewReads || g.broken {
		return nil, false
	}
	length := len(escape("(" + where.odata + ") or "))
	if g.open != nil && g.open.length+length > longestFilter {
		g.closeBatch()
	}
	if leads = g.open == nil; leads {
		g.open = &batch[T]{full: make(chan struct{}), done: make(chan struct{})}
	}
	joined = g.open
	joined.length += length
	if joined.filters = append(joined.filters, where); len(joined.filters) == batchSize {
		g.closeBatch()
	}
	return joined, leads
}

func (g *batcher[T]) closeBatch() {
	close(g.open.full)
	g.open = nil
}

// holdOpen keeps a batch open while the client has no room for another request. Sent earlier it would only
// queue, and those whose requests are in its way are the ones who come next. Terraform starts its resources
// a few milliseconds apart, so the room must last for a moment.
func (g *batcher[T]) holdOpen(ctx context.Context, c *Client, held *batch[T]) {
	glance := time.NewTicker(max(c.options.Pause/40, 1))
	defer glance.Stop()
	for quiet, members := 0, 1; quiet < 2; {
		select {
		case <-held.full:
			return
		case <-ctx.Done():
			quiet = 2
		case <-glance.C:
			g.mu.Lock()
			if quiet++; len(held.filters) > members || !c.limiter.hasRoom() {
				quiet, members = 0, len(held.filters)
			}
			g.mu.Unlock()
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.open == held {
		g.closeBatch()
	}
}

// ListBatched is List, and as fresh, for callers that may come together. They share requests, for which each may wait until the client has room.
func (c collection[T]) ListBatched(ctx context.Context, filters ...Where[T]) ([]T, error) {
	return c.listAsOf(ctx, c.Client.fromNow(), filters)
}

func (c collection[T]) batchedByKey(ctx context.Context, key string) ([]T, bool) {
	return c.TryBatched(ctx, IDIs(c.KeyField, ID(key), func(row T) ID { return ID(c.KeyOf(row)) }))
}

// GetRow is Get for a caller that needs no more than a list's row holds. Callers that come together share one request.
func (c collection[T]) GetRow(ctx context.Context, key string) (T, error) {
	if rows, _ := c.batchedByKey(ctx, key); len(rows) == 1 {
		return rows[0], nil
	}
	return c.Get(ctx, key)
}
