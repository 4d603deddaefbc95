package rest

import (
	"context"
	"sync"
	"time"
)

const (
	// batchSize is Terraform's default parallelism, and keeps a filter under the 100 nodes that OData servers allow by default.
	batchSize = 10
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
	// open is the batch that may still be joined, and sent the one before it.
	open, sent *batch[T]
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
		g.holdOpen(ctx, joined, c.Client.options.Pause/4)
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
	g.open, g.sent = nil, g.open
}

// holdOpen holds a batch open for a moment, and for as long as the one before it is unanswered.
func (g *batcher[T]) holdOpen(ctx context.Context, p *batch[T], moment time.Duration) {
	select {
	case <-time.After(moment):
	case <-p.full:
	case <-ctx.Done():
	}
	g.mu.Lock()
	earlier := g.sent
	g.mu.Unlock()
	if earlier != nil {
		select {
		case <-earlier.done:
		case <-p.full:
		case <-ctx.Done():
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.open == p {
		g.closeBatch()
	}
}

// ListBatched is List, and as fresh, for callers that may come together. They share requests, for which each may wait a moment.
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
