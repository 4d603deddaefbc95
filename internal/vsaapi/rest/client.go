// Package rest is the machinery under VSA's REST API: envelope, ids, paging, retries and batched reads. It knows no VSA type.
package rest

import (
	"cmp"
	"context"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// DefaultConcurrency is where a hosted VSA was measured to stop getting faster.
const DefaultConcurrency = 8

// Options configure a Client.
type Options struct {
	Server    vsahttp.Server
	Transport *vsahttp.Transport
	Tokens    vsaauth.Source
	// MaxConcurrency bounds the requests in flight; zero means DefaultConcurrency.
	MaxConcurrency int
	// Now tells how old a look at a list is; nil means time.Now.
	Now func() time.Time
	// NoBatching makes every read a request of its own.
	NoBatching bool
	// Pause is the first wait before a retry, and the measure of all other waits; zero means one second.
	Pause time.Duration
	// Lock takes a lock that other processes see too. It may be nil.
	Lock func(ctx context.Context, name string) (unlock func(), err error)
	// Log hears one line for each request, with no secret in it. It may be nil.
	Log func(ctx context.Context, line string)
}

// Client is safe for concurrent use. It remembers nothing beyond its own life.
type Client struct {
	options Options
	limiter *limiter
	// refusedToken got a 401 straight after its renewal, so another renewal would not help.
	refusedToken atomic.Value

	// epoch rises when a write begins and when it ends. What was read in one
	// epoch never answers for another.
	epoch       atomic.Int64
	inFlight    singleflight.Group
	getCaches   registry[getCache]
	objectLocks registry[objectLock]
	writers     registry[sync.Mutex]

	ticks, lastWrite atomic.Int64
	neverExpires     atomic.Bool
	// renames holds, for each noun, the tick of the last write that may have renamed or moved one.
	renames registry[atomic.Int64]
	// listCaches holds a *listCache for each list, and owners the list in which each object with no server-wide list was seen.
	listCaches, owners sync.Map
	// clearsWithZero holds, for each noun, whether to clear a reference with 0 rather than null.
	clearsWithZero registry[atomic.Bool]
	// lastReads holds a lastRead for each key.
	lastReads sync.Map
}

// New returns a Client.
func New(options Options) *Client {
	options.MaxConcurrency = cmp.Or(options.MaxConcurrency, DefaultConcurrency)
	options.Pause = cmp.Or(options.Pause, time.Second)
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Lock == nil {
		options.Lock = func(context.Context, string) (func(), error) { return func() {}, nil }
	}
	if options.Log == nil {
		options.Log = func(context.Context, string) {}
	}
	return &Client{options: options, limiter: newLimiter(options.MaxConcurrency)}
}

// Concurrency returns the most requests that the client has in flight.
func (c *Client) Concurrency() int { return c.options.MaxConcurrency }

// noteWrite is called when a write begins and when it ends.
func (c *Client) noteWrite(r Request) {
	c.epoch.Add(1)
	c.mark(&c.lastWrite)
	c.dropReadsIn(r.Route)
}

// registry holds one T for each name, made on first use.
type registry[T any] struct {
	mu      sync.Mutex
	entries map[string]*T
}

func (r *registry[T]) of(name string) *T {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.entries == nil {
		r.entries = map[string]*T{}
	}
	if r.entries[name] == nil {
		r.entries[name] = new(T)
	}
	return r.entries[name]
}

// shared runs work once for all who ask for the same thing at the same time,
// with no write between their asking.
func shared[T any](ctx context.Context, c *Client, name string, work func() (T, error)) (T, error) {
	type outcome struct {
		value     T
		abandoned bool
	}
	for {
		// Do, not DoChan: a caller must not return while its request may be renewing a token.
		got, err, _ := c.inFlight.Do(strconv.FormatInt(c.epoch.Load(), 10)+" "+name, func() (any, error) {
			value, err := work()
			return outcome{value, err != nil && ctx.Err() != nil}, err
		})
		// One caller's timeout is not another's.
		if done, _ := got.(outcome); !done.abandoned || ctx.Err() != nil {
			return done.value, err
		}
	}
}
