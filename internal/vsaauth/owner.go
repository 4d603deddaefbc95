package vsaauth

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// ErrOtherOwner means that a run has come across a chain that another set-up keeps, and has left it alone.
var ErrOtherOwner = errors.New("no token was spent, because the chain belongs to another set-up")

// ErrInNamedStore is ErrOtherOwner where that set-up has a token_store, and so is not the state.
var ErrInNamedStore = fmt.Errorf("%w: it is kept", ErrOtherOwner)

// Owner names the set-up that keeps a chain, and that alone may spend its token: one of the
// constants, or the address of a named store. States from before owners were recorded have "".
type Owner string

const (
	// OwnerState is Terraform's state.
	OwnerState Owner = "state"
	// OwnerDefault is the default store, on any machine: that is how the state starts a new one.
	OwnerDefault Owner = "default"
)

// Describe names the owner within a sentence.
func (o Owner) Describe() string {
	switch o {
	case OwnerState:
		return `Terraform's state (token_store = "state")`
	case OwnerDefault:
		return "a machine's default token store"
	case "":
		return "another place"
	}
	return string(o)
}

const joinOrMove = "Give this run the owner's token_store, or a chain of its own: unset refresh_token and run `terraform-provider-vsa login`. " +
	"To move the chain here for good, which stops the owner, run `terraform apply -refresh-only -target=vsa_credential.this` there, " +
	"and then `terraform apply -target=vsa_credential.this` here."

// KeptBy is the error for a run that has come across another set-up's chain.
func KeptBy(owner Owner) error {
	if owner == OwnerState || owner == OwnerDefault || owner == "" {
		return advice.Errorf("%w: it is kept in %s", ErrOtherOwner, owner.Describe()).Next(joinOrMove)
	}
	return advice.Errorf("%w in %s", ErrInNamedStore, owner).Next(joinOrMove)
}

// Owner returns this run's set-up.
func (c *Chain) Owner() Owner {
	switch {
	case c.inState:
		return OwnerState
	case c.unnamed:
		return OwnerDefault
	}
	account := c.oauth.Account
	return Owner(strings.NewReplacer("/"+account.Digest(), "", `\`+account.Digest(), "").Replace(c.store.Location(Key{Account: account})))
}

// isLocal reports whether the store is a folder.
func (c *Chain) isLocal() bool { return c.unnamed || filepath.IsAbs(string(c.Owner())) }

func (c *Chain) tookFromState(record Record) error {
	return advice.Errorf("this run took %s from the state, because %s lacked it", record, c.store.Location(record.Key)).
		Next("If another machine has this chain in a store of its own, a renewal here locks it out. Before it runs Terraform again, unset refresh_token " +
			"and run `terraform-provider-vsa login` on both machines, or give both one token_store. If there is no such machine, there is nothing to do.")
}

// isOnAnotherDisk tells a laptop that has the pipeline's token_store in its configuration from the owner with an emptied
// folder. The paths are the same, but the laptop has no refresh_token, and has signed in for itself in its default store.
func (c *Chain) isOnAnotherDisk(ctx context.Context, held Checkpoint) bool {
	if c.inState || c.bootstrap != "" || c.defaultStore == nil || held.Owner != c.Owner() || !filepath.IsAbs(string(held.Owner)) {
		return false
	}
	// A login in the folder itself is the chain in use, whatever the state holds.
	if login, _ := c.store.LatestLogin(ctx, held.Account); login != "" {
		return false
	}
	login, _ := c.defaultStore.LatestLogin(ctx, held.Account)
	return login != "" && login != held.Chain
}

func (c *Chain) keptOnAnotherDisk() error {
	return advice.Errorf("%w: it is kept in %s on another machine, it seems, since that folder here lacks it and this machine has a login of its own", ErrOtherOwner, c.Owner()).
		Next("To use that login, leave token_store unset here. If the chain is this machine's and the folder was lost, delete %s and run this again.",
			filepath.Join(c.defaultStore.Location(Key{Account: c.oauth.Account}), "login"))
}

// Obstacle returns what is known to stand in the way of renewing a record, or nil. It asks VSA nothing.
func (c *Chain) Obstacle(ctx context.Context, record Record) error {
	note, err := c.store.LastAttempt(ctx, record.Key)
	if c.tolerate(err) != nil {
		return err
	}
	if note.Rejection.concerns(record) {
		return advice.Errorf("%w of %s at %s", ErrRejected, record, stamp(note.Rejection.At)).
			Next("If client_secret or redirect_uri was wrong, mend it, and the next renewal clears this. Otherwise the chain has ended. %s", signInAgain)
	}
	return c.objection(ctx, record, note)
}

// objection returns the reason why this run must not send a record's token, or nil.
func (c *Chain) objection(ctx context.Context, record Record, note Attempt) error {
	if note.Rescued && note.concerns(record) {
		return advice.Errorf("the token of %s was not sent, because another run spent it at %s: %w", record, stamp(note.SentAt), ErrReplyLost).
			Next("That run named a rescue file. Run Terraform once on that machine, which moves it into %s. If it is gone, the chain has ended. %s",
				c.store.Location(record.Key), signInAgain)
	}
	if err := c.keptElsewhere(ctx, record, note); err != nil {
		return err
	}
	return c.onlyACopy(ctx, record, note)
}

// keptElsewhere looks for signs that another set-up has this generation or a later one.
func (c *Chain) keptElsewhere(ctx context.Context, record Record, note Attempt) error {
	if c.inState || c.isTakingOver(record.Key) {
		return nil
	}
	if seen := c.visited.Load(); seen != nil && seen.Key == record.Key && seen.Generation >= record.Generation {
		return KeptBy(seen.Owner)
	}
	if note.Elsewhere.Owner != "" && note.Elsewhere.Generation >= record.Generation {
		return KeptBy(note.Elsewhere.Owner)
	}
	if c.journal != nil {
		if journaled, err := c.journal.Load(ctx, record.Key); err == nil && journaled.Generation >= record.Generation {
			return KeptBy(OwnerState)
		}
	}
	// A rescue file of this store's own would have been taken up already.
	if rescued, place := c.newestAmong(ctx, c.rescue, record); place != nil {
		return advice.Errorf("%w: a run with another token store left %s in %s", ErrOtherOwner, rescued, place.Location(record.Key)).Next(joinOrMove)
	}
	return nil
}

// onlyACopy knows a journal or a checkpoint that an earlier release left in the
// default store: no login made it, and this machine has never renewed it.
func (c *Chain) onlyACopy(ctx context.Context, record Record, note Attempt) error {
	if !c.unnamed || record.Generation == 0 || note.Confirmed || !note.SentAt.IsZero() || c.isTakingOver(record.Key) {
		return nil
	}
	if login, err := c.store.LatestLogin(ctx, record.Account); err != nil || login == record.Chain {
		return err
	}
	return advice.Errorf("%w: %s holds only a copy of it, made from Terraform's state", ErrOtherOwner, c.store.Location(record.Key)).Next(joinOrMove)
}

func (c *Chain) isTakingOver(key Key) bool {
	taken := c.takingOver.Load()
	return taken != nil && *taken == key
}

// amend changes a chain's note, and writes only if that makes a difference. A
// note informs other processes, so this one can do without it.
func (c *Chain) amend(ctx context.Context, key Key, change func(*Attempt)) {
	changed := func() (Attempt, bool) {
		note, err := c.store.LastAttempt(ctx, key)
		was := note
		change(&note)
		return note, err == nil && note != was
	}
	if _, differs := changed(); !differs {
		return
	}
	unlock, err := c.store.Lock(ctx, key)
	if err != nil {
		return
	}
	defer unlock()
	if note, differs := changed(); differs {
		_ = c.store.MarkAttempt(ctx, key, note)
	}
}
