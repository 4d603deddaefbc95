package rest

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

// limiter bounds the requests in flight. A 429 halves the bound, and each run
// of successes as long as the bound raises it by one. It lowers the bound by
// keeping idle permits, and those of finished requests.
type limiter struct {
	permits *semaphore.Weighted
	most    int

	mu        sync.Mutex
	bound     int
	withheld  int
	successes int
}

func newLimiter(most int) *limiter {
	return &limiter{permits: semaphore.NewWeighted(int64(most)), most: most, bound: most}
}

func (l *limiter) acquire(ctx context.Context) error { return l.permits.Acquire(ctx, 1) }

// hasRoom reports whether a request could be sent without waiting.
func (l *limiter) hasRoom() bool {
	if !l.permits.TryAcquire(1) {
		return false
	}
	l.permits.Release(1)
	return true
}

func (l *limiter) release(throttled bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.successes++; throttled {
		l.bound, l.successes = max(1, l.bound/2), 0
	} else if l.successes >= l.bound {
		l.bound, l.successes = min(l.most, l.bound+1), 0
	}
	l.withheld++
	for l.withheld < l.most-l.bound && l.permits.TryAcquire(1) {
		l.withheld++
	}
	if spare := l.withheld - (l.most - l.bound); spare > 0 {
		l.withheld -= spare
		l.permits.Release(int64(spare))
	}
}
