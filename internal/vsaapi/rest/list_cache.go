package rest

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// listCache is what a client has seen of one list.
type listCache[T any] struct {
	whole atomic.Pointer[snapshot[T]]
	// parts holds the answers to filters, by the filter.
	parts registry[atomic.Pointer[snapshot[T]]]
	// lastCreates holds the tick of the last create that was sent for each name.
	lastCreates registry[atomic.Int64]
	// creating counts the creates that await VSA's reply.
	creating atomic.Int32
	batcher  batcher[T]
	// rowsFailedReadBack is set once a row could not confirm an update. Later ones are spared the try.
	rowsFailedReadBack atomic.Bool
	// initial is what the list began with, if this client made its owner.
	initial atomic.Pointer[snapshot[T]]

	// loading is held while the whole list is read, so that others wait for that rather than read it too. It guards the rest.
	loading sync.Mutex
	// pages is the list's length, or 0 before that is known.
	pages int
	// asks counts the filtered looks since asksFrom that a listing could have answered.
	asks     int
	asksFrom dated
}

// snapshot is rows in the server's order. Many callers share it, so nothing changes it.
type snapshot[T any] struct {
	rows  []T
	seen  dated
	index func() map[string]int
}

func (c collection[T]) listCache() *listCache[T] {
	type name struct{ route string } // Each T has a type of its own here.
	found, known := c.Client.listCaches.Load(name{c.Routes.ListRoute})
	if !known {
		found, _ = c.Client.listCaches.LoadOrStore(name{c.Routes.ListRoute}, new(listCache[T]))
	}
	s, _ := found.(*listCache[T])
	return s
}

func (c collection[T]) newSnapshot(rows []T, seen dated) *snapshot[T] {
	return &snapshot[T]{rows: rows, seen: seen, index: sync.OnceValue(func() map[string]int {
		index := make(map[string]int, len(rows))
		for i, row := range rows {
			index[strings.ToLower(c.KeyOf(row))] = i
		}
		return index
	})}
}

// cacheAll notes every row of the list, unless a later look has done so.
func (c collection[T]) cacheAll(rows []T, seen dated) *snapshot[T] {
	latest, whole := c.newSnapshot(rows, seen), &c.listCache().whole
	if c.Client.options.NoBatching {
		return latest
	}
	if c.listedByOwner {
		for _, row := range rows {
			c.Client.owners.Store(c.Routes.Noun+" "+c.KeyOf(row), c.Routes.ListRoute)
		}
	}
	for {
		if old := whole.Load(); old != nil && old.seen.additions > seen.additions || whole.CompareAndSwap(old, latest) {
			return latest
		}
	}
}

// ListCached is List for a caller that may be one of many. It can answer from a
// look that is under a minute old, if the client has written nothing since.
// The rows are shared: change nothing that they point to.
func (c collection[T]) ListCached(ctx context.Context, filters ...Where[T]) ([]T, error) {
	return c.listAsOf(ctx, c.Client.sinceLastWrite(), filters)
}

// ListSince is ListCached for a caller that no later write concerns.
func (c collection[T]) ListSince(ctx context.Context, since Moment) ([]T, error) {
	return c.listAsOf(ctx, freshness{rows: tick(since)}, nil)
}

// listAsOf is List at the least cost that gives the wanted freshness.
func (c collection[T]) listAsOf(ctx context.Context, wanted freshness, filters []Where[T]) ([]T, error) {
	serverOnly := func(where Where[T]) bool { return where.odata != "" && where.keep == nil }
	if c.Client.options.NoBatching || c.KeyOf == nil || slices.ContainsFunc(filters, serverOnly) {
		return c.List(ctx, filters...)
	}
	var found *snapshot[T]
	var err error
	if narrow := serverSide(filters); narrow.odata != "" {
		found, err = c.filteredSnapshot(ctx, wanted, narrow)
	}
	if found == nil && err == nil {
		found, err = c.fullSnapshot(ctx, wanted)
	}
	if err != nil {
		return nil, err
	}
	return c.matching(found.rows, filters), nil
}

func (c collection[T]) usable(kept *atomic.Pointer[snapshot[T]], wanted freshness) *snapshot[T] {
	if found := kept.Load(); found != nil && c.Client.serves(found.seen, wanted) {
		return found
	}
	return nil
}

// filteredSnapshot returns rows among which are all that match narrow, or nil if it takes the whole list to find them.
func (c collection[T]) filteredSnapshot(ctx context.Context, wanted freshness, narrow Where[T]) (*snapshot[T], error) {
	s := c.listCache()
	if whole := c.usable(&s.whole, wanted); whole != nil {
		return whole, nil
	}
	kept := s.parts.of(narrow.odata)
	if part := c.usable(kept, wanted); part != nil {
		return part, nil
	}
	if whole := c.listIfOftenAsked(ctx, wanted); whole != nil {
		return whole, nil
	}
	began := c.Client.tick()
	rows, applied := c.TryBatched(ctx, narrow)
	if !applied {
		var err error
		if rows, applied, err = c.readFiltered(ctx, narrow); !applied {
			return nil, err
		}
	}
	part := &snapshot[T]{rows: rows, seen: c.Client.date(began)}
	kept.Store(part)
	return part, nil
}

// readFiltered asks for the rows that match. It gives up on a server that refuses
// the filter, and on one that ignores it and has many pages to send.
func (c collection[T]) readFiltered(ctx context.Context, narrow Where[T]) (rows []T, applied bool, err error) {
	pages := c.pager(filtered(c.Routes.ListRoute, []Where[T]{narrow}, false))
	first, err := pages.page(ctx, 0)
	if Refused(err) || err == nil && first.pages() > 1 && slices.ContainsFunc(first.rows, func(row T) bool { return !narrow.keep(row) }) {
		return nil, false, nil
	}
	if err == nil {
		rows, err = pages.all(ctx, &first)
	}
	err = c.listFailure(ctx, err)
	return rows, err == nil, err
}

// listIfOftenAsked reads the whole list once the filtered looks that it would have spared have cost as much.
// It returns nil before that, and after a failure, which is left for the filtered look to report.
func (c collection[T]) listIfOftenAsked(ctx context.Context, wanted freshness) *snapshot[T] {
	s := c.listCache()
	s.loading.Lock()
	defer s.loading.Unlock()
	if whole := c.usable(&s.whole, wanted); whole != nil {
		return whole
	}
	if !c.Client.serves(s.asksFrom, freshness{rows: wanted.rows}) {
		s.asks, s.asksFrom = 0, c.Client.date(c.Client.tick())
	}
	if wanted.additions > s.asksFrom.additions {
		return nil // No listing that was made for the others would have answered this one.
	}
	worthIt := func() bool { return s.asks > max(fewReads, (s.pages-1)*batchSize) }
	if s.asks++; !worthIt() {
		return nil
	}
	began, pages := c.Client.tick(), c.pager(c.Routes.ListRoute)
	first, err := pages.page(ctx, 0)
	if s.pages = first.pages(); err == nil && !worthIt() {
		return nil
	}
	s.asks = 0
	if err != nil {
		return nil
	}
	rows, err := pages.all(ctx, &first)
	if err != nil {
		return nil
	}
	return c.cacheAll(rows, c.Client.date(began))
}

func (c collection[T]) fullSnapshot(ctx context.Context, wanted freshness) (*snapshot[T], error) {
	s := c.listCache()
	if whole := c.usable(&s.whole, wanted); whole != nil {
		return whole, nil
	}
	s.loading.Lock()
	defer s.loading.Unlock()
	if whole := c.usable(&s.whole, wanted); whole != nil {
		return whole, nil
	}
	if old := c.usable(&s.whole, freshness{rows: wanted.rows}); old != nil && len(old.rows) > pageSize {
		if whole := c.extend(ctx, old); whole != nil {
			return whole, nil
		}
	}
	return c.readAll(ctx)
}

func (c collection[T]) readAll(ctx context.Context) (*snapshot[T], error) {
	began := c.Client.tick()
	rows, err := c.pager(c.Routes.ListRoute).all(ctx, nil)
	if err = c.listFailure(ctx, err); err != nil {
		return nil, err
	}
	return c.cacheAll(rows, c.Client.date(began)), nil
}

// extend reads only the end of a long list, where most servers put new rows. It
// returns nil unless that page joins on to the old rows and reaches the end.
func (c collection[T]) extend(ctx context.Context, old *snapshot[T]) *snapshot[T] {
	// The page starts among the old rows. Those deleted meanwhile move its first row later, and any put in before it move it earlier.
	const overlap = pageSize / 4
	began, skip := c.Client.tick(), len(old.rows)-overlap
	last, err := c.pager(c.Routes.ListRoute).page(ctx, skip)
	if err != nil || len(last.rows) == 0 || last.total != skip+len(last.rows) {
		return nil
	}
	joint := slices.IndexFunc(old.rows[skip:], func(row T) bool { return strings.EqualFold(c.KeyOf(row), last.keys[0]) })
	if joint < 0 {
		return nil
	}
	seen := c.Client.date(began)
	seen.rows = old.seen.rows
	return c.cacheAll(slices.Concat(old.rows[:skip+joint], last.rows), seen)
}

// dropRow takes a deleted object out of what was seen, so that reusing its name costs no new listing.
func (c collection[T]) dropRow(key string) {
	for whole := &c.listCache().whole; ; {
		old := whole.Load()
		if old == nil {
			return
		}
		rows := slices.DeleteFunc(slices.Clone(old.rows), func(row T) bool { return strings.EqualFold(c.KeyOf(row), key) })
		if whole.CompareAndSwap(old, c.newSnapshot(rows, old.seen)) {
			return
		}
	}
}
