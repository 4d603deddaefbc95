package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// WaitFor calls done until it says so or the context ends. A wait of minutes outlasts a server that is restarting,
// so only an error that would come again ends it early.
func (c *Client) WaitFor(ctx context.Context, done func() (bool, error)) error {
	pacer := vsahttp.NewPacer(c.options.Pause/4, 5*c.options.Pause)
	return pollThroughFailures(ctx, done, func() { _ = pacer.Wait(ctx, 0) })
}

func pollThroughFailures(ctx context.Context, done func() (bool, error), pause func()) error {
	var passing error
	for ctx.Err() == nil {
		finished, err := done()
		switch {
		case err == nil && finished:
			return nil
		case ctx.Err() != nil:
		case err != nil && !mayPass(err):
			return err
		default:
			passing = err
			pause()
		}
	}
	if passing != nil {
		return fmt.Errorf("%w, and the last request failed (%s)", ctx.Err(), passing.Error())
	}
	return ctx.Err()
}

func mayPass(err error) bool {
	refusal, byVSA := errors.AsType[*Error](err)
	return errors.As(err, new(transientError)) || byVSA && refusal.Status >= http.StatusInternalServerError
}

// Watch lets all who wait for rows of one collection share its listings. The zero value is ready.
type Watch[T any] struct {
	mu sync.Mutex
	// open is the poll that callers can still join, and last the one before it.
	open, last *poll[T]
}

// poll is one listing, for all who joined before it began.
type poll[T any] struct {
	wanted [][]Where[T]
	done   chan struct{}
	rows   []T
	err    error
	// abandoned is set if its caller's context ended, which says nothing to the others.
	abandoned bool
	// restsUntil is when the next poll may begin.
	restsUntil time.Time
}

// Until hands done each fresh listing, as WaitFor does. Each of the filters covers all the rows that the
// caller wants, the narrowest first. The listing may hold other rows too, and must not be changed.
func (w *Watch[T]) Until(ctx context.Context, all Collection[T], filters []Where[T], done func([]T) (bool, error)) error {
	return pollThroughFailures(ctx, func() (bool, error) {
		r := w.join(ctx, all, filters)
		select {
		case <-ctx.Done():
			return false, ctx.Err()
		case <-r.done:
		}
		if r.abandoned {
			return false, nil
		} else if r.err != nil {
			return false, r.err
		}
		return done(r.rows)
	}, func() {})
}

// join adds the caller to the open poll. Whoever opens one also carries it out.
func (w *Watch[T]) join(ctx context.Context, all Collection[T], filters []Where[T]) *poll[T] {
	w.mu.Lock()
	if r := w.open; r != nil {
		r.wanted = append(r.wanted, filters)
		w.mu.Unlock()
		return r
	}
	r, last := &poll[T]{wanted: [][]Where[T]{filters}, done: make(chan struct{})}, w.last
	w.open = r
	w.mu.Unlock()
	defer close(r.done)

	pause := all.client().options.Pause
	delay := pause / 10 // Terraform starts its resources a moment apart.
	if last != nil {
		select {
		case <-last.done:
			delay = max(delay, time.Until(last.restsUntil))
		case <-ctx.Done():
		}
	}
	select {
	case <-time.After(delay):
	case <-ctx.Done():
	}
	w.mu.Lock()
	w.open, w.last = nil, r
	w.mu.Unlock()

	began := time.Now()
	if r.abandoned = ctx.Err() != nil; !r.abandoned {
		r.rows, r.err = all.List(ctx, covering(r.wanted))
		r.abandoned = r.err != nil && ctx.Err() != nil
	}
	// A slow listing keeps the server busy for a quarter of the time at most.
	r.restsUntil = time.Now().Add(max(pause, 3*time.Since(began)))
	return r
}

// covering returns the narrowest filter that serves every caller, and is short enough for a server to take.
func covering[T any](wanted [][]Where[T]) Where[T] {
	const mostTerms = 12 // ASP.NET's OData takes 100 nodes by default.
	for level := range wanted[0] {
		var terms []string
		for _, filters := range wanted {
			terms = append(terms, filters[level].odata)
		}
		slices.Sort(terms)
		if terms = slices.Compact(terms); len(terms) <= mostTerms && terms[0] != "" {
			return Where[T]{odata: strings.Join(terms, " or ")}
		}
	}
	return Where[T]{}
}

// NotLongBefore asks the server to leave out rows from well before a time. It allows a day for the server's zone.
func NotLongBefore[T any](field string, at time.Time) Where[T] {
	if at.IsZero() {
		return Where[T]{}
	}
	return Where[T]{odata: field + " ge DATETIME'" + at.UTC().AddDate(0, 0, -1).Format("2006-01-02T15:04:05.000Z") + "'"}
}
