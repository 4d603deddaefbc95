package vsaauth

import (
	"context"
	"errors"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// Checkpoint is what vsa_credential holds in Terraform's state.
type Checkpoint struct {
	Record
	Owner Owner
}

// Standing is what a checkpoint's chain is to this run.
type Standing int

const (
	// Own is the chain in use, and this set-up keeps it.
	Own Standing = iota
	// Superseded is a chain that a new bootstrap token or a new login replaces at the next rotation.
	Superseded
	// Movable is another set-up's chain, where this run has no other. Only a rotation takes it over.
	Movable
	// Foreign is another set-up's chain, where this run has one of its own. It is left alone.
	Foreign
)

// visit is a checkpoint that is not this run's to spend.
type visit struct {
	Checkpoint
	// otherDisk means that its folder has the same path as this run's.
	otherDisk bool
}

// Reconcile compares a checkpoint with the store. If the chain is this run's own, the store gets the higher
// generation, which is returned. Otherwise, and on an error, it returns the checkpoint. It spends nothing.
func (c *Chain) Reconcile(ctx context.Context, held Checkpoint) (Checkpoint, Standing, error) {
	defer c.stateHeard.Store(true)
	held.Record = c.withLifetime(held.Record)
	standing, err := c.judge(ctx, held)
	if err != nil {
		return held, standing, err
	}
	switch standing {
	case Own:
		held.Record, err = c.adopt(ctx, held.Record)
		held.Owner = c.Owner()
		c.remember(held.Record)
	case Superseded:
		if c.inState && held.Owner == OwnerState {
			_, _ = c.adopt(ctx, held.Record) // It leaves a way back, but must not block the new chain.
		}
		c.confirmBootstrap(ctx)
	case Movable, Foreign:
		seen := visit{held, standing == Foreign && c.isOnAnotherDisk(ctx, held)}
		if !c.inState && held.Owner == c.Owner() {
			seen.Owner = "" // The state is out of date: this machine knows that the chain has left.
		}
		c.visited.Store(&seen)
		if !c.inState && seen.Owner != "" {
			c.amend(ctx, held.Key, func(note *Attempt) { note.Elsewhere = Sighting{held.Owner, held.Generation} })
		}
	}
	return held, standing, err
}

func (c *Chain) judge(ctx context.Context, held Checkpoint) (Standing, error) {
	switch {
	case c.bootstrap != "" && c.oauth.KeyFor(c.bootstrap) != held.Key:
		return Superseded, nil
	case c.inState:
		return c.judgeInState(ctx, held), nil
	}
	stored, err := c.store.Load(ctx, held.Key)
	var note Attempt
	if err == nil || errors.Is(err, ErrNoRecord) {
		note, err = c.store.LastAttempt(ctx, held.Key)
	}
	if stored.RefreshToken == "" && err == nil && c.isOnAnotherDisk(ctx, held) {
		return Foreign, nil
	}
	// A store that is level with the state got the chain by a copy of the files, or for another workspace.
	level := stored.Generation > held.Generation || stored.RefreshToken == held.RefreshToken && held.Owner != OwnerState
	ours := held.Owner == c.Owner() || held.Owner == "" && (stored.RefreshToken != "" || Unreadable(err)) ||
		level && c.objection(ctx, stored, note) == nil

	// A chain that the store merely happens to hold outranks only a checkpoint from elsewhere.
	fallback := held.Key
	if !ours && held.Owner != "" {
		fallback = Key{}
	}
	inUse, unresolved := c.Resolve(ctx, fallback)
	// Every machine has a folder of this name, so a login replaces only a chain that this machine's has held.
	heldHere := !c.isLocal() || stored.RefreshToken != "" || err != nil
	switch another := held.Account != c.oauth.Account || unresolved == nil && inUse != held.Key; {
	case another && ours && heldHere:
		return Superseded, nil
	case another:
		return Foreign, nil
	case err != nil:
		return Own, err
	case !ours && held.Owner != "":
		return Movable, nil
	}
	if held.follows(stored) {
		stored = held.Record
	}
	if c.keptElsewhere(ctx, c.unstored(ctx, held.Key, stored), note) != nil {
		return Movable, nil
	}
	return Own, nil
}

// adopt gives a record to the store, unless that has a later one, and returns the newest.
func (c *Chain) adopt(ctx context.Context, record Record) (Record, error) {
	// The note goes first, since other processes act on the record as soon as they see it.
	if c.inState {
		c.bindToWorkspace(ctx, record.Key)
		record, _ = c.newestAmong(ctx, c.otherJournals(), record)
	} else if c.unnamed {
		c.amend(ctx, record.Key, func(note *Attempt) {
			// The generation keeps others from reading this as leave to send the bootstrap token.
			if note.Confirmed = true; note.SentAt.IsZero() {
				note.Generation = record.Generation
			}
		})
	}
	stored, err := c.store.Load(ctx, record.Key)
	switch {
	case err == nil && stored.Generation >= record.Generation:
		record = stored
	case err == nil || errors.Is(err, ErrNoRecord):
		if err = c.store.Save(ctx, record); err == nil && !c.inState && !c.isTakingOver(record.Key) {
			c.warn(c.tookFromState(record))
		}
	}
	return c.withLifetime(c.unstored(ctx, record.Key, record)), err
}

// Rotate spends the newest refresh token of the chain in use, whatever its age. held is the
// checkpoint in state, if there is one. Rotating a Movable one makes it this set-up's own.
func (c *Chain) Rotate(ctx context.Context, held *Checkpoint) (Record, error) {
	defer c.credential.beginRotation()()
	standing := Superseded // With no checkpoint, too, the chain in use is new to the state.
	if held != nil {
		var err error
		if standing, err = c.prepareToRotate(ctx, *held); err != nil {
			return Record{}, err
		}
	}
	c.stateHeard.Store(true)
	if c.inState {
		return c.rotateInState(ctx, standing == Superseded)
	}
	return c.renew(ctx, never)
}

func never(Record) bool { return false }

func (c *Chain) prepareToRotate(ctx context.Context, held Checkpoint) (Standing, error) {
	_, standing, err := c.Reconcile(ctx, held)
	switch {
	case standing == Foreign:
		return standing, KeptBy(held.Owner)
	case standing == Movable && c.forbid != nil:
		return standing, c.forbid
	case standing == Movable:
		c.takingOver.Store(&held.Key)
		record, _ := c.newestAmong(ctx, c.otherJournals(), held.Record)
		record, err = c.adopt(ctx, record)
		c.remember(record)
	}
	return standing, c.tolerate(err)
}

// NoCheckpoint tells the chain that vsa_credential is about to be created, so that nothing need wait
// for the state. It returns an error if that would replace another set-up's checkpoint.
func (c *Chain) NoCheckpoint(ctx context.Context) error {
	defer c.stateHeard.Store(true)
	if seen := c.visited.Load(); seen != nil {
		return notThisRuns(seen.Checkpoint)
	}
	c.confirmBootstrap(ctx)
	return nil
}

// Guard returns an error if taking a checkpoint out of the state could leave its owner, or this run, with no chain.
func (c *Chain) Guard(held Checkpoint, standing Standing) error {
	if standing == Movable || standing == Foreign && (held.Owner == OwnerState || held.Owner == "" || c.inState) {
		return notThisRuns(held)
	}
	return nil
}

func notThisRuns(held Checkpoint) error {
	return advice.Errorf("vsa_credential holds %s, which this run may not use: it is kept in %s, for client %s", held.Record, held.Owner.Describe(), held.ClientID).
		Next("Run this with that set-up's token_store and client_id. To give the chain up, run `terraform state rm vsa_credential.this`.")
}
