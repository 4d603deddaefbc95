package vsaauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Patience says how long a renewal waits for others. A zero field stands for its default.
type Patience struct {
	// Retry is the first pause between tries of anything.
	Retry time.Duration
	// Winner is how long to watch the store after a rejection, for the process
	// that redeemed the token first or for vsa_credential restoring the chain.
	Winner time.Duration
	// Attempt is how long a store may take over one save before the next place is tried.
	Attempt time.Duration
	// Save is how long to keep offering a record to a store that fails.
	Save time.Duration
	// Outage is how long one failure of VSA or the store answers for all callers.
	Outage time.Duration
}

func (p Patience) withDefaults() Patience {
	return Patience{
		Retry:   cmp.Or(p.Retry, 250*time.Millisecond),
		Winner:  cmp.Or(p.Winner, 5*time.Second),
		Attempt: cmp.Or(p.Attempt, 10*time.Second),
		Save:    cmp.Or(p.Save, 30*time.Second),
		Outage:  cmp.Or(p.Outage, 5*time.Second),
	}
}

const exchangeTries = 4

// unsaved is read-locked from sending a refresh token until its successor is durable.
var unsaved sync.RWMutex

// PleaseWait is for a user who interrupts while Renewing.
const PleaseWait = "VSA is replacing the refresh token. Please wait for its reply: stopping by force now would lose the token, and take a new login."

// Renewing reports whether ending the process now could lose a chain.
func Renewing() bool {
	if !unsaved.TryLock() {
		return true
	}
	unsaved.Unlock()
	return false
}

// Settle waits for every renewal under way to be saved, and lets no other
// begin. A process calls it just before it exits.
func Settle() { unsaved.Lock() }

type failedRenewal struct {
	of  Record
	err error
}

type outage struct {
	err   error
	until time.Time
}

// renew returns a record that suffices, spending a token only if the newest one does not.
func (c *Chain) renew(ctx context.Context, suffices func(Record) bool) (Record, error) {
	if err := c.turn.enter(ctx); err != nil {
		return Record{}, err
	}
	defer c.turn.leave()
	if newest := c.newest.Load(); newest != nil && suffices(*newest) {
		return *newest, nil
	}
	if time.Now().Before(c.outage.until) {
		return Record{}, c.outage.err
	}
	record, err := c.renewInTurn(ctx, suffices)
	// These are looked into each time: the state may restore the chain, or hand it over, at any moment.
	curable := slices.ContainsFunc([]error{ErrNoChain, ErrRejected, ErrHeldBack, ErrOtherOwner}, func(kind error) bool { return errors.Is(err, kind) })
	if err != nil && ctx.Err() == nil && !curable {
		c.outage = outage{err: err, until: time.Now().Add(c.patience.Outage)}
	}
	return record, err
}

func (c *Chain) renewInTurn(ctx context.Context, suffices func(Record) bool) (Record, error) {
	record, err := c.Current(ctx)
	if errors.Is(err, ErrNoChain) && !c.inState && c.failure == nil {
		c.failure = &failedRenewal{err: err}
		c.watch(ctx, c.patience.Winner, func() bool {
			record, err = c.Current(ctx)
			return !errors.Is(err, ErrNoChain)
		})
	}
	if err == nil && !suffices(record) && c.forbid == nil {
		record, err = c.awaitState(ctx, record)
	}
	for err == nil && !suffices(record) {
		if c.forbid != nil {
			return Record{}, c.forbid
		}
		if c.failure != nil && c.failure.of.RefreshToken == record.RefreshToken {
			return Record{}, c.failure.err
		}
		var next Record
		if next, err = c.renewLocked(ctx, record.Key, suffices); err == nil {
			return next, nil
		}
		if errors.Is(err, ErrRejected) {
			// The lock is free again, so that the winner can finish.
			if successor, ok := c.awaitSuccessor(ctx, c.failure.of); ok {
				record, err = successor, nil
			}
		}
	}
	if err != nil {
		return Record{}, err
	}
	return record, nil
}

// renewLocked is the renewal itself: lock, re-read, prove the store writable, exchange, save, unlock.
func (c *Chain) renewLocked(ctx context.Context, key Key, suffices func(Record) bool) (Record, error) {
	unlock := func() {}
	if release, err := c.store.Lock(ctx, key); err == nil {
		unlock = sync.OnceFunc(release)
	} else if c.tolerate(err) != nil {
		return Record{}, err
	}
	defer unlock()
	record, err := c.load(ctx, key)
	if err != nil || suffices(record) {
		return record, err
	}
	doubt, err := c.store.LastAttempt(ctx, key)
	if c.tolerate(err) != nil {
		return Record{}, err
	}
	if err := c.objection(ctx, record, doubt); err != nil {
		return Record{}, err
	}
	attempt := doubt
	if !attempt.concerns(record) {
		attempt.Generation, attempt.SentAt, attempt.Rescued = record.Generation, c.oauth.Now(), false
	}

	unsaved.RLock()
	defer unsaved.RUnlock()
	defer unlock() // Before Settle lets the process exit, or a bucket's lease would outlive it.
	if err := c.store.MarkAttempt(ctx, key, attempt); c.tolerate(err) != nil {
		return Record{}, fmt.Errorf("no token was spent, because its successor could not be saved: %w", err)
	}
	next, inDoubt, failure := c.exchange(ctx, record)
	ctx = context.WithoutCancel(ctx)
	if failure == nil {
		// A server that keeps the refresh token has spent nothing.
		attempt.Rescued = next.RefreshToken != record.RefreshToken
		c.keep(ctx, next, attempt)
		c.warnOfUnnamedStore(record)
		return next, nil
	}

	if inDoubt {
		doubt = attempt
	}
	if failure.rejected && !c.redirectChanged(record) {
		doubt.Rejection = Rejection{Generation: record.Generation, At: c.oauth.Now()}
	}
	if doubt != attempt {
		_ = c.store.MarkAttempt(ctx, key, doubt) // A stale note costs only a less exact message.
	}
	err = failure
	if failure.rejected {
		err = c.explainRejection(record, doubt, failure)
	}
	if failure.rejected || failure.lasting {
		c.failure = &failedRenewal{of: record, err: err}
	}
	return Record{}, err
}

// exchange sends the token until VSA gives an answer. Sending it again does no
// harm: if the first try spent it, its successor is lost either way. A try that
// has begun is not cancelled.
func (c *Chain) exchange(ctx context.Context, spent Record) (next Record, inDoubt bool, failure *exchangeError) {
	if err := ctx.Err(); err != nil {
		return Record{}, false, &exchangeError{error: err}
	}
	pacer := vsahttp.NewPacer(c.patience.Retry, time.Minute)
	for try := 1; ; try++ {
		if next, failure = c.oauth.refresh(context.WithoutCancel(ctx), spent); failure == nil {
			return next, false, nil
		}
		inDoubt = inDoubt || failure.inDoubt
		again := failure.transient
		if failure.vague {
			// A login is about to replace the chain, which one stray reply must not bring about.
			_, again = c.Standby(ctx, spent)
		}
		if !again || try == exchangeTries || pacer.Wait(ctx, failure.retryAfter) != nil {
			return Record{}, inDoubt, failure
		}
	}
}

// awaitSuccessor watches the store for a later generation than refused, or a new login's chain.
func (c *Chain) awaitSuccessor(ctx context.Context, refused Record) (successor Record, found bool) {
	c.watch(ctx, c.patience.Winner, func() bool {
		record, err := c.Current(ctx)
		successor, found = record, err == nil && (record.Key != refused.Key || record.follows(refused))
		// No other process shares a journal's chain: Terraform's state lock sees to that.
		return found || c.inState
	})
	return successor, found
}

// watch reports whether another process, or vsa_credential, brings something about in time.
func (c *Chain) watch(ctx context.Context, patience time.Duration, happened func() bool) bool {
	deadline := time.Now().Add(patience)
	pacer := vsahttp.NewPacer(c.patience.Retry/4, 2*c.patience.Retry)
	for !happened() {
		if time.Now().After(deadline) || pacer.Wait(ctx, 0) != nil {
			return false
		}
	}
	return true
}

// awaitRenewals returns the newest record once no renewal is under way.
func (c *Chain) awaitRenewals(ctx context.Context) (Record, error) {
	record, err := c.Current(ctx)
	if err != nil {
		return Record{}, err
	}
	unlock, err := c.store.Lock(ctx, record.Key)
	if err != nil {
		return Record{}, err
	}
	defer unlock()
	return c.load(ctx, record.Key)
}
