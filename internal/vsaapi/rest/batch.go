package rest

import (
	"context"
	"encoding/json"
	"strings"
	"sync"
)

// minReads is how many objects of a kind are read by id before a listing is considered.
const minReads = 8

// listing is a whole collection's rows, undecoded, by lower-case key.
type listing map[string]json.RawMessage

// batch decides, for one collection, when a listing answers in place of reads by id.
//
// Nobody tells the client how many reads are coming. So it lists once the reads
// so far have cost as much as the listing will: it then never pays more than
// about twice the best choice, and a few objects never list a large server.
type batch struct {
	mu sync.Mutex
	batchEpoch
	// distrusted lasts for the client's life: list rows were seen to differ from by-id replies.
	distrusted bool
}

// batchEpoch is what holds until the client next writes.
type batchEpoch struct {
	epoch int64
	reads int
	// samples are by-id replies, to hold the listing against.
	samples listing
	first   *page[keyedRow]
	listed  listing
	// complete: every field of the by-id replies has a value in some listed row, so none is being left out.
	complete bool
	failed   bool
}

type keyedRow struct {
	key  string
	data json.RawMessage
}

// Recall is Get for a caller that may be one of many: it can answer from a
// listing made since the client last wrote. A list row may be thinner than the
// object, in ways that no sample shows, so unless the listing is known to be
// complete a row is used only if expected accepts it. An object that is not
// listed is always confirmed before it counts as gone.
func (c Collection[T]) Recall(ctx context.Context, key string, expected func(T) bool) (T, error) {
	if c.Client.options.NoBatching || c.ListRoute == "" {
		return c.Get(ctx, key)
	}
	b := c.Client.batches.of(c.ListRoute)
	listed, complete := c.batched(ctx, b)
	if data := listed[strings.ToLower(key)]; data != nil {
		if row, err := decode[T](data); err == nil && (complete || expected != nil && expected(row)) {
			return row, nil
		}
	}
	epoch := c.Client.epoch.Load()
	row, data, err := c.fetch(ctx, key)
	if err == nil && c.ItemRoute != "" {
		b.sample(epoch, key, data)
	}
	return row, err
}

// batched counts one read, and returns the listing if there is one or it is now worth making.
func (c Collection[T]) batched(ctx context.Context, b *batch) (listed listing, complete bool) {
	// The lock is held while listing, so that other readers wait for it rather than read by id.
	b.mu.Lock()
	defer b.mu.Unlock()
	if epoch := c.Client.epoch.Load(); b.epoch != epoch {
		b.batchEpoch = batchEpoch{epoch: epoch}
	}
	b.reads++
	if b.listed == nil && !b.distrusted && !b.failed {
		// A listing that fails, say for want of a right, leaves the reads by id to speak for themselves.
		b.failed = c.listIfCheaper(ctx, b) != nil && ctx.Err() == nil
	}
	if b.distrusted || b.epoch != c.Client.epoch.Load() {
		return nil, false
	}
	return b.listed, b.complete
}

func (c Collection[T]) listIfCheaper(ctx context.Context, b *batch) (err error) {
	if c.ItemRoute == "" {
		b.listed, err = c.listing(ctx, nil)
		b.complete = true
		return err
	}
	if b.reads <= minReads || len(b.samples) == 0 {
		return nil
	}
	if b.first == nil {
		first, err := c.rawPager().page(ctx, 0)
		if err != nil {
			return err
		}
		b.first = &first
	}
	if b.reads < b.first.pages() {
		return nil
	}
	if b.listed, err = c.listing(ctx, b.first); err != nil {
		return err
	}
	for key, sample := range b.samples {
		b.distrusted = b.distrusted || thinner(b.listed[key], sample)
	}
	b.complete = coversAllFields(b.listed, b.samples)
	b.first, b.samples = nil, nil
	return nil
}

// sample keeps a by-id reply for the listing to come, or checks the present listing against it.
func (b *batch) sample(epoch int64, key string, data json.RawMessage) {
	const mostSamples = 64
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.epoch != epoch:
	case b.listed != nil:
		b.distrusted = b.distrusted || thinner(b.listed[key], data)
	case b.samples == nil:
		b.samples = listing{key: data}
	case len(b.samples) < mostSamples:
		b.samples[key] = data
	}
}

func (c Collection[T]) rawPager() pager[keyedRow] {
	return pager[keyedRow]{client: c.Client, route: c.ListRoute, size: pageSize, parse: func(data json.RawMessage) (keyedRow, string, error) {
		_, key, err := c.parse(data)
		return keyedRow{key, data}, key, err
	}}
}

func (c Collection[T]) listing(ctx context.Context, first *page[keyedRow]) (listing, error) {
	rows, err := c.rawPager().all(ctx, first)
	if err = c.listFailure(err); err != nil {
		return nil, err
	}
	listed := make(listing, len(rows))
	for _, row := range rows {
		listed[row.key] = row.data
	}
	return listed, nil
}

// RecallAll is List for a caller that may be one of many: the rows are read once between two writes.
func (c Collection[T]) RecallAll(ctx context.Context) ([]T, error) {
	if c.Client.options.NoBatching {
		return c.List(ctx)
	}
	b := c.Client.batches.of("all of " + c.ListRoute)
	b.mu.Lock()
	defer b.mu.Unlock()
	if epoch := c.Client.epoch.Load(); b.epoch != epoch || b.listed == nil {
		listed, err := c.listing(ctx, nil)
		if err != nil {
			return nil, err
		}
		b.batchEpoch = batchEpoch{epoch: epoch, listed: listed}
	}
	rows := make([]T, 0, len(b.listed))
	for _, data := range b.listed {
		row, err := decode[T](data)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}
