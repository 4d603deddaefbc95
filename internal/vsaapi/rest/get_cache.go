package rest

import (
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"
)

const (
	// fewReads is how many reads of a kind go alone before any are batched.
	fewReads = 3
	// pagesPerRead is how many pages of a listing each read so far pays for. Above one, it bets that more reads are coming.
	pagesPerRead = 3
)

// listing is a whole collection's rows, undecoded, by lower-case key.
type listing map[string]json.RawMessage

// getCache decides, for one collection, when a listing answers in place of reads by id.
//
// Nobody tells the client how many reads are coming. So it lists once the reads
// so far have cost a third of what the listing will: it then never pays more
// than four times the best choice, and a few objects never list a large server.
type getCache struct {
	mu      sync.Mutex
	current *getCacheEpoch
	// distrusted lasts for the client's life: list rows were seen to differ from by-id replies.
	distrusted atomic.Bool
}

// getCacheEpoch is what holds until the client next writes.
type getCacheEpoch struct {
	epoch int64
	reads atomic.Int64
	// firstReads is the few that always go by id, whose replies a listing is held against before it is used.
	firstReads sync.WaitGroup

	// loading is held while listing, so that other readers wait for it rather than read by id. It guards the next three.
	loading sync.Mutex
	first   *page[keyedRow]
	listed  listing
	failed  bool

	mu      sync.Mutex
	samples listing
	// checked is listed, once it has been held against the samples.
	checked listing
	// complete: every field of the by-id replies has a value in some listed row, so none is being left out.
	complete bool
}

type keyedRow struct {
	key  string
	data json.RawMessage
}

func (b *getCache) forEpoch(epoch *atomic.Int64) *getCacheEpoch {
	b.mu.Lock()
	defer b.mu.Unlock()
	if now := epoch.Load(); b.current == nil || b.current.epoch != now {
		b.current = &getCacheEpoch{epoch: now, samples: listing{}}
		b.current.firstReads.Add(fewReads)
	}
	return b.current
}

// GetCached is Get for a caller that may be one of many: it can answer from a
// listing made since the client last wrote. A list row may be thinner than the
// object, in ways that no sample shows, so unless the listing is known to be
// complete a row is used only if expected accepts it. An object that is not
// listed is always confirmed before it counts as gone.
func (c collection[T]) GetCached(ctx context.Context, key string, expected func(T) bool) (T, error) {
	if owner, known := c.Client.owners.Load(c.Routes.Noun + " " + key); known && c.Routes.ListRoute == "" {
		route, _ := owner.(string)
		c = c.under(route)
	}
	switch {
	case c.Client.options.NoBatching || c.Routes.ListRoute == "":
		return c.Get(ctx, key)
	case c.Routes.ItemRoute == "" || c.listedByOwner:
		return c.getFromList(ctx, key, expected)
	}
	b := c.Client.getCaches.of(c.Routes.ListRoute)
	r := b.forEpoch(&c.Client.epoch)
	if r.reads.Add(1) <= fewReads {
		defer r.firstReads.Done()
	} else if data, complete := c.listedRow(ctx, b, r, key); data != nil {
		if row, err := decode[T](data); err == nil && (complete || expected != nil && expected(row)) {
			return row, nil
		}
	}
	row, data, err := c.fetch(ctx, key)
	if err == nil && r.epoch == c.Client.epoch.Load() {
		b.sample(r, key, data)
	}
	return row, err
}

// getFromList serves the kinds that are worth listing for a single object.
func (c collection[T]) getFromList(ctx context.Context, key string, expected func(T) bool) (T, error) {
	wanted := c.Client.sinceLastWrite()
	wanted.ageless = true // A long plan reads each list once.
	if whole, err := c.fullSnapshot(ctx, wanted); err == nil {
		if i, found := whole.index()[FoldName(key)]; found {
			if row, accepted := c.accept(whole.rows[i], expected); accepted {
				return row, nil
			}
		}
	}
	return c.Get(ctx, key)
}

// accept says whether a list row may stand for the object.
func (c collection[T]) accept(row T, expected func(T) bool) (T, bool) {
	if c.infer != nil {
		c.infer(&row)
	}
	return row, c.Routes.ItemRoute == "" || expected != nil && expected(row)
}

// listedRow returns an object's row, if there is a listing or it is now worth making one.
func (c collection[T]) listedRow(ctx context.Context, b *getCache, r *getCacheEpoch, key string) (data json.RawMessage, complete bool) {
	r.loading.Lock()
	defer r.loading.Unlock()
	if r.listed == nil && !r.failed && !b.distrusted.Load() && r.epoch == c.Client.epoch.Load() {
		// A listing that fails, say for want of a right, leaves the reads by id to speak for themselves.
		r.failed = c.listIfCheaper(ctx, r) != nil && ctx.Err() == nil
	}
	if r.listed == nil {
		return nil, false
	}
	r.firstReads.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.checked == nil && len(r.samples) > 0 {
		for key, sample := range r.samples {
			b.distrustIfLacking(r.listed[key], sample)
		}
		r.checked, r.complete, r.samples = r.listed, coversAllFields(r.listed, r.samples), nil
	}
	if b.distrusted.Load() || r.epoch != c.Client.epoch.Load() {
		return nil, false
	}
	return r.checked[FoldName(key)], r.complete
}

func (c collection[T]) listIfCheaper(ctx context.Context, r *getCacheEpoch) (err error) {
	if r.first == nil {
		first, err := c.rawPager().page(ctx, 0)
		if err != nil {
			return err
		}
		r.first = &first
	}
	if int(r.reads.Load())*pagesPerRead >= r.first.pages() {
		r.listed, err = c.listing(ctx, r.first)
		r.first = nil
	}
	return err
}

// sample keeps a by-id reply for the listing to come, or checks the present listing against it.
func (b *getCache) sample(r *getCacheEpoch, key string, data json.RawMessage) {
	const mostSamples = 64
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.checked != nil {
		b.distrustIfLacking(r.checked[key], data)
	} else if len(r.samples) < mostSamples {
		r.samples[key] = data
	}
}

func (b *getCache) distrustIfLacking(row, whole json.RawMessage) {
	if lacksFields(row, whole) {
		b.distrusted.Store(true)
	}
}

func (c collection[T]) rawPager() pager[keyedRow] {
	return pager[keyedRow]{client: c.Client, route: c.Routes.ListRoute, size: pageSize, parse: func(data json.RawMessage) (keyedRow, string, error) {
		_, key, err := c.parse(data)
		return keyedRow{key, data}, key, err
	}}
}

func (c collection[T]) listing(ctx context.Context, first *page[keyedRow]) (listing, error) {
	rows, err := c.rawPager().all(ctx, first)
	if err = c.listFailure(ctx, err); err != nil {
		return nil, err
	}
	listed := make(listing, len(rows))
	for _, row := range rows {
		listed[row.key] = row.data
	}
	return listed, nil
}
