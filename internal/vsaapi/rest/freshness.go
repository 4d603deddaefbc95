package rest

import (
	"sync/atomic"
	"time"
)

// cacheTTL is how long a look at a list may answer for others. It bounds how far behind the console one can be.
const cacheTTL = time.Minute

// NeverExpireCache lifts cacheTTL for a command that reads the whole server once, which can take many minutes.
func (c *Client) NeverExpireCache() { c.neverExpires.Store(true) }

// tick orders a client's reads and writes. A read takes its tick before it is sent, and a write after it has ended too.
type tick = int64

func (c *Client) tick() tick { return c.ticks.Add(1) }

// Moment is a place in that order.
type Moment tick

// ThisMoment comes after every read that has been sent so far.
func (c *Client) ThisMoment() Moment { return Moment(c.tick()) }

// mark moves a record of the latest event forward, never back.
func (c *Client) mark(latest *atomic.Int64) {
	for now := c.tick(); ; {
		if old := latest.Load(); old > now || latest.CompareAndSwap(old, now) {
			return
		}
	}
}

// freshness says which earlier looks at a list will do.
type freshness struct {
	// rows must have been read after this tick.
	rows tick
	// additions to the list must have been looked for after this tick.
	additions tick
	// ageless lifts cacheTTL.
	ageless bool
}

// fromNow accepts only a look that has not begun yet.
func (c *Client) fromNow() freshness { return freshness{rows: c.tick()} }

// sinceLastWrite accepts any look that no write has followed or overlapped.
func (c *Client) sinceLastWrite() freshness { return freshness{rows: c.lastWrite.Load()} }

// dated says when rows were seen.
type dated struct {
	rows, additions tick
	// at is when the reply came, so that a slow listing is not out of date as it ends.
	at time.Time
}

func (c *Client) date(began tick) dated {
	return dated{rows: began, additions: began, at: c.options.Now()}
}

func (c *Client) serves(seen dated, wanted freshness) bool {
	return seen.rows > wanted.rows && seen.additions > wanted.additions && (wanted.ageless || c.neverExpires.Load() || c.options.Now().Sub(seen.at) < cacheTTL)
}
