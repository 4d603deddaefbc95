package rest

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// VSA has no conditional write. So where several workspaces write one object whole, a PUT that was built
// on an earlier read undoes what came between. Writers that share a lock take turns. None can know that
// all share it, so each also checks its result for as long as such a PUT could still be on its way.

const (
	// maxContendedTries is ample: of the writes that collide, the last one stands.
	maxContendedTries = 20
	// maxIgnoredTries is how often a write may leave no trace before that is taken for the server's doing.
	maxIgnoredTries = 2
	// maxChecks ends the checks of a change that holds while others go on writing.
	maxChecks = 6
)

// ErrIgnored is a write that VSA accepted and did not carry out, or not all of it.
var ErrIgnored = errors.New("VSA accepted the request, but does not show the change")

// EditContended is Edit for an object that other workspaces write too. It returns once the change is seen to hold.
func (c collection[T]) EditContended(ctx context.Context, key string, change Change[T], send func(Draft[T]) error) error {
	ignored := 0
	for try := 1; try <= maxContendedTries; try++ {
		var sent *Draft[T]
		var roundTrip time.Duration
		unlock := c.LockObject(ctx, key, true)
		err := c.Edit(ctx, key, change, func(d Draft[T]) error {
			defer func(began time.Time) { sent, roundTrip = &d, time.Since(began) }(time.Now())
			return send(d)
		})
		unlock()
		if err != nil || sent == nil && try == 1 {
			return err
		}
		seen, err := c.watchChange(ctx, key, change, roundTrip)
		switch {
		case err != nil || seen.holds():
			return err
		case sent == nil || !sameJSON(seen.Before, sent.Before):
			ignored = 0
		case ignored+1 == maxIgnoredTries:
			return ErrIgnored
		default:
			ignored++
		}
		if err := c.Client.backOff(ctx, roundTrip, try); err != nil {
			return err
		}
	}
	return c.keptChanging(key)
}

// watchChange reads an object until it lacks the change, or has stood still for longer than a round trip.
func (c collection[T]) watchChange(ctx context.Context, key string, change Change[T], roundTrip time.Duration) (last Draft[T], err error) {
	for check := 1; ; check++ {
		began := time.Now()
		seen, err := c.draft(ctx, key, change)
		if err != nil {
			return seen, err
		}
		if !seen.holds() || check == maxChecks || check > 1 && sameJSON(seen.Before, last.Before) {
			return seen, nil
		}
		last = seen
		if err := sleep(ctx, c.Client.overlap(max(roundTrip, time.Since(began)))); err != nil {
			return seen, err
		}
	}
}

// holds reports whether the object has the change already, as far as it shows, and apart from how VSA spells and orders values.
func (d Draft[T]) holds() bool {
	wanted := looseFields(d.After)
	for name, values := range looseFields(d.Before) {
		if !slices.Equal(values, wanted[name]) {
			return false
		}
	}
	return true
}

// looseFields returns each field of an object as a set of folded values.
func looseFields[T any](object T) map[string][]string {
	data, _ := json.Marshal(object) // It was decoded from JSON.
	raw, _ := decode[map[string]json.RawMessage](data)
	fields := map[string][]string{}
	for name, value := range raw {
		items, _ := Result{data: value}.rows()
		var values []string
		for _, item := range items {
			text, err := decode[Text](item)
			if err != nil {
				text = Text(item)
			}
			if folded := FoldName(strings.TrimSpace(string(text))); folded != "" {
				values = append(values, folded)
			}
		}
		slices.Sort(values)
		fields[name] = values
	}
	return fields
}

// AddContended sends a write that carries no earlier read, to an object that other workspaces write whole.
// Such a write undoes nothing, but may be undone. One that the VSA user may not read is left unchecked.
func (c collection[T]) AddContended(ctx context.Context, key string, add func() error, shows func(T) bool) error {
	var last *T
	for try := 1; try <= maxContendedTries; try++ {
		unlock := c.LockObject(ctx, key, false)
		began := time.Now()
		err := add()
		roundTrip := time.Since(began)
		unlock()
		if err == nil {
			err = sleep(ctx, c.Client.overlap(roundTrip))
		}
		if err != nil {
			return err
		}
		seen, err := c.Get(ctx, key)
		switch {
		case errors.Is(err, ErrForbidden), err == nil && shows(seen):
			return nil
		case err != nil:
			return err
		case last != nil && sameJSON(seen, *last) && try > maxIgnoredTries:
			return ErrIgnored
		}
		last = &seen
		if err := c.Client.backOff(ctx, roundTrip, try); err != nil {
			return err
		}
	}
	return c.keptChanging(key)
}

func (c collection[T]) keptChanging(key string) error {
	return advice.Errorf("other writers undid the change to %s %s each of %d times", c.Routes.Noun, key, maxContendedTries).
		Next("Apply again when they have finished. Workspaces that have the same token_store take turns.")
}

// overlap is how long another writer is given between its read and its write.
func (c *Client) overlap(roundTrip time.Duration) time.Duration {
	return min(max(roundTrip, c.options.Pause/4), 5*c.options.Pause)
}

// backOff waits a random while, so that writers that have collided part.
func (c *Client) backOff(ctx context.Context, roundTrip time.Duration, try int) error {
	return sleep(ctx, rand.N(c.overlap(roundTrip)<<min(try, 4))) //nolint:gosec // It only spreads retries.
}

func sleep(ctx context.Context, wait time.Duration) error {
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
