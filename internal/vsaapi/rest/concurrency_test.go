package rest

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
)

// These run in a bubble, whose Wait returns once every goroutine is blocked.

func TestIdenticalRequestsInFlightAreSentOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, release := New(Options{}), make(chan struct{})
		var sent atomic.Int64
		var readers sync.WaitGroup
		read := func(ctx context.Context, name string) {
			readers.Go(func() {
				got, err := shared(ctx, c, name, func() (string, error) {
					sent.Add(1)
					select {
					case <-release:
						return name, nil
					case <-ctx.Done():
						return "", ctx.Err()
					}
				})
				if ctx.Err() == nil && (err != nil || got != name) {
					t.Errorf("asked for %s, got %q and %v", name, got, err)
				}
			})
			synctest.Wait()
		}

		impatient, giveUp := context.WithCancel(t.Context())
		read(impatient, "/a")
		for range 9 {
			read(t.Context(), "/a")
		}
		authtest.Equal(t, "sent for ten readers", sent.Load(), 1)
		read(t.Context(), "/b")
		authtest.Equal(t, "sent with another route", sent.Load(), 2)
		giveUp()
		synctest.Wait()
		authtest.Equal(t, "sent after the first reader gave up", sent.Load(), 3)
		close(release)
		readers.Wait()
	})
}

func TestTheLimitHalvesWhenThrottledAndGrowsBack(t *testing.T) {
	l := newLimiter(8)
	finish := func(count int, throttled bool) {
		for range count {
			authtest.Must(t, l.acquire(t.Context()))
			l.release(throttled)
		}
	}
	free := func() (permits int64) {
		for l.permits.TryAcquire(1) {
			permits++
		}
		l.permits.Release(permits)
		return permits
	}
	for _, want := range []int64{4, 2, 1, 1} {
		finish(1, true)
		authtest.Equal(t, "permits after a 429", free(), want)
	}
	finish(1+2+3, false)
	authtest.Equal(t, "permits after three runs of successes", free(), 4)
	finish(100, false)
	authtest.Equal(t, "permits in the end", free(), 8)
}
