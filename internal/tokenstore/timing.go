package tokenstore

import (
	"cmp"
	"time"
)

// Timing holds a store's time limits. A zero field stands for its default.
type Timing struct {
	// Lease is how long a lock that is not a folder's must stand still before a waiter takes
	// it over. The holder moves it on five times as often.
	Lease time.Duration
	// Operation bounds one read, write, listing or removal over the network, with its retries.
	Operation time.Duration
	// LockWait bounds the wait for a holder that is alive. The default outlasts the slowest renewal.
	LockWait time.Duration
}

func (t Timing) withDefaults() Timing {
	return Timing{
		Lease:     cmp.Or(t.Lease, 15*time.Second),
		Operation: cmp.Or(t.Operation, 20*time.Second),
		LockWait:  cmp.Or(t.LockWait, 12*time.Minute),
	}
}
