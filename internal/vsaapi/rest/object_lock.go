package rest

import (
	"context"
	"fmt"
	"sync"
)

// objectLock orders the writes to one object, in this process and among those that share Options.Lock.
type objectLock struct {
	local sync.RWMutex

	// mu guards the lock of Options.Lock, which this process holds for as long as any of its writers does.
	mu      sync.Mutex
	holders int
	unlock  func()
}

// LockObject waits for the object. Writes that carry no earlier read need not be exclusive, and then go together.
func (c collection[T]) LockObject(ctx context.Context, key string, exclusive bool) (unlock func()) {
	name := c.Routes.Noun + " " + key
	l := c.Client.objectLocks.of(name)
	local := l.local.RLocker()
	if exclusive {
		local = &l.local
	}
	local.Lock()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.holders++; l.holders == 1 {
		var err error
		// The writer checks its result, so a lock that cannot be had only costs retries.
		if l.unlock, err = c.Client.options.Lock(ctx, name); err != nil {
			c.Client.options.Log(ctx, fmt.Sprintf("%s is written without the token store's lock: %v", name, err))
			l.unlock = func() {}
		}
		c.Client.epoch.Add(1) // A read in flight may be from before the last holder's write.
	}
	return func() {
		defer local.Unlock()
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.holders--; l.holders == 0 {
			l.unlock()
		}
	}
}
