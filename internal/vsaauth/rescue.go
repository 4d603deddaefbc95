package vsaauth

import (
	"context"
	"fmt"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// keep makes a new generation durable. The old token is gone by now, so it cannot fail, only warn.
// ifRescued is the note that stops other machines from sending that token again.
func (c *Chain) keep(ctx context.Context, record Record, ifRescued Attempt) {
	defer c.remember(record)
	refusal := c.saveOnce(ctx, c.store, record)
	if refusal == nil {
		return
	}
	// The rescue file comes before the long wait, in which a runner may be killed.
	rescuedAt := c.saveRescue(ctx, record)
	if c.inState {
		if rescuedAt == "" && c.tolerate(refusal) != nil {
			c.warn(refusal)
		}
		return
	}
	if rescuedAt != "" {
		brief, cancel := context.WithTimeout(ctx, c.patience.Attempt)
		_ = c.store.MarkAttempt(brief, record.Key, ifRescued) // The store may well refuse this too.
		cancel()
	}
	err := c.persist(ctx, func(ctx context.Context) error { return c.store.Save(ctx, record) })
	switch {
	case err == nil:
	case rescuedAt != "":
		c.warn(advice.Errorf("the new token (%s) is in a rescue file in %s, because the token store did not take it (%w)", record, rescuedAt, err).
			Next("Mend the store and run Terraform on this machine again, which moves the token into %s. If this machine is thrown away, keep that folder first, and restore it on another. "+
				"Until then, runs on other machines will fail.", c.store.Location(record.Key)))
	default:
		c.warn(advice.Errorf("the new token (%s) could be saved neither in the token store (%w) nor in a rescue file", record, err).
			Next("Unless this run records it in vsa_credential's state, the chain ends with this run. %s", signInAgain))
	}
}

// persist repeats a write until it works or patience ends, and returns the store's own last answer.
func (c *Chain) persist(ctx context.Context, write func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, c.patience.Save)
	defer cancel()
	pacer := vsahttp.NewPacer(c.patience.Retry, c.patience.Save/6+time.Millisecond)
	var cause error
	for {
		err := write(ctx)
		if err == nil {
			return nil
		}
		if cause == nil || ctx.Err() == nil {
			cause = err
		}
		if pacer.Wait(ctx, 0) != nil {
			return cause
		}
	}
}

// saveOnce has a time limit, so that a store that hangs leaves time for the next.
func (c *Chain) saveOnce(ctx context.Context, store Store, record Record) error {
	ctx, cancel := context.WithTimeout(ctx, c.patience.Attempt)
	defer cancel()
	return store.Save(ctx, record)
}

// saveRescue returns where the record went, or "".
func (c *Chain) saveRescue(ctx context.Context, record Record) string {
	for _, rescue := range c.rescue {
		if c.saveOnce(ctx, rescue, record) == nil {
			return rescue.Location(record.Key)
		}
	}
	return ""
}

// unstored returns a later record than known, if this process or a local file
// has one that the store missed, and offers it to the store again.
func (c *Chain) unstored(ctx context.Context, key Key, known Record) Record {
	known.Key = key
	var place string
	if c.inState {
		// It is not journaled here: a login that a command only reads must stay with the default store.
		known, _ = c.newestAmong(ctx, c.otherJournals(), known)
	} else if rescued, rescue := c.newestAmong(ctx, c.rescue, known); rescue != nil && c.lostSuccessorOf(ctx, known) {
		known, place = rescued, "a rescue file in "+rescue.Location(key)
	}
	if newest := c.newest.Load(); newest != nil && newest.Key == key && newest.follows(known) {
		known, place = *newest, "this run's memory"
	}
	if place == "" || c.inState {
		return known
	}
	if err := c.store.Save(ctx, known); err != nil {
		c.warn(fmt.Errorf("the live token is still only in %s: %w", place, err))
	}
	return known
}

// lostSuccessorOf reports whether a run with this store sent the newest token that
// it holds. Only then is a later one in a rescue file this store's, and not another's.
func (c *Chain) lostSuccessorOf(ctx context.Context, stored Record) bool {
	note, _ := c.store.LastAttempt(ctx, stored.Key)
	return !note.SentAt.IsZero() && note.Generation >= stored.Generation
}

// newestAmong returns the highest generation in stores and its place, or known and nil if none is higher.
func (c *Chain) newestAmong(ctx context.Context, stores []Store, known Record) (newest Record, place Store) {
	for _, store := range stores {
		switch record, err := store.Load(ctx, known.Key); {
		case Unreadable(err):
			c.warn(fmt.Errorf("a file that may hold the live token was passed over: %w", err))
		case err == nil && record.follows(known):
			known, place = record, store
		}
	}
	return known, place
}
