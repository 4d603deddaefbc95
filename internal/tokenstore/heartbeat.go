package tokenstore

import (
	"context"
	"sync"
	"time"
)

const (
	heartbeatsPerLease = 5
	// fastestPolls and slowestPolls are how often a waiter looks, in one lease.
	fastestPolls, slowestPolls = 150, 15
)

// keepAlive beats until the lock is taken over or unlocked. A beat that fails counts as held, and the next tries again.
func keepAlive(ctx context.Context, lease time.Duration, beat func(context.Context) (held bool), release func()) (unlock func()) {
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		ticker := time.NewTicker(lease / heartbeatsPerLease)
		defer ticker.Stop()
		for held := true; held; {
			select {
			case <-stop:
				return
			case <-ticker.C:
			}
			// One request that hangs must leave time for another.
			limited, cancel := context.WithTimeout(ctx, lease/2)
			held = beat(limited)
			cancel()
		}
	}()
	return sync.OnceFunc(func() {
		close(stop)
		<-stopped
		release()
	})
}
