package vsaauth

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// This file is the set-up in which Terraform's state keeps the chain. Its store is
// only a journal: a local copy, for a run that dies before the state is saved.

// judgeInState lets no login on this machine displace the state's chain, which has no other home.
func (c *Chain) judgeInState(ctx context.Context, held Checkpoint) Standing {
	switch {
	case held.Account != c.oauth.Account:
		return Foreign
	case held.Owner == OwnerState || held.Owner == "":
		return Own
	}
	if login, found := c.latestLogin(ctx); c.bootstrap == "" && found && login.Key != held.Key {
		return Foreign
	}
	return Movable
}

// resolveInState finds a chain when the state shows none: the one that this workspace
// last had, as in the middle of a replacement, else the latest login's, else the only one.
func (c *Chain) resolveInState(ctx context.Context) (Key, error) {
	account := c.oauth.Account
	chains, err := c.store.Chains(ctx, account)
	if c.tolerate(err) != nil {
		return Key{}, err
	}
	var bound []Key
	for _, chain := range chains {
		if key := (Key{account, chain}); c.workspace != "" && c.boundTo(ctx, key) == c.workspace {
			bound = append(bound, key)
		}
	}
	if record, found := c.lastRotated(ctx, bound); found {
		return record.Key, nil
	}
	if login, found := c.latestLogin(ctx); found {
		return login.Key, nil
	}
	if len(chains) == 0 && c.defaultStore != nil {
		chains, _ = c.defaultStore.Chains(ctx, account)
	}
	return c.onlyChain(chains)
}

// rotateInState turns to this machine's login only once VSA has rejected the state's chain.
func (c *Chain) rotateInState(ctx context.Context, newToState bool) (Record, error) {
	old, err := c.Current(ctx)
	if err == nil && newToState {
		err = c.takeUp(ctx, old)
	}
	if err != nil {
		return Record{}, err
	}
	record, err := c.renew(ctx, never)
	if !errors.Is(err, ErrRejected) {
		return record, err
	}
	login, found := c.Standby(ctx, old)
	if !found || c.takeUp(ctx, login) != nil {
		return Record{}, err
	}
	c.remember(login)
	record, failure := c.renew(ctx, never)
	if failure != nil {
		c.remember(old)
		return Record{}, fmt.Errorf("%w\nThis machine's login did no better: %w", err, failure)
	}
	c.warn(fmt.Errorf("VSA rejected chain %s, so the state now holds chain %s, from this machine's login", old.Chain, record.Chain))
	return record, nil
}

// Standby returns the login that would replace the state's chain if VSA rejected that.
func (c *Chain) Standby(ctx context.Context, held Record) (Record, bool) {
	if !c.inState || c.bootstrap != "" {
		return Record{}, false
	}
	login, found := c.latestLogin(ctx)
	return login, found && login.Key != held.Key && slices.Contains([]string{"", c.workspace}, c.boundTo(ctx, login.Key))
}

// takeUp binds a chain that the state does not hold to this workspace, unless it is a copy of somebody else's.
func (c *Chain) takeUp(ctx context.Context, record Record) error {
	workspace := c.boundTo(ctx, record.Key)
	login, _ := c.latestLogin(ctx)
	_, kept := c.newestAmong(ctx, c.homes(), Record{Key: record.Key})
	named := c.bootstrap != "" && (record.Generation == 0 || kept != nil)
	if workspace != c.workspace && record.Generation > 0 && (workspace != "" || !named && login.Key != record.Key) {
		return advice.Errorf("%w: this machine has only a copy of %s, which another workspace keeps", ErrOtherOwner, record).
			Next("Give this workspace a chain of its own: unset refresh_token and run `terraform-provider-vsa login`. "+
				"If the chain is this workspace's after all, run `terraform import vsa_credential.this %s`.", record.Chain)
	}
	c.bindToWorkspace(ctx, record.Key)
	return nil
}

func (c *Chain) boundTo(ctx context.Context, key Key) string {
	note, _ := c.store.LastAttempt(ctx, key)
	return note.Workspace
}

func (c *Chain) bindToWorkspace(ctx context.Context, key Key) {
	c.amend(ctx, key, func(note *Attempt) { note.Workspace = c.workspace })
}

// homes are the stores that a login goes to. One that does not know the provider block goes to the default store.
func (c *Chain) homes() []Store { return present(c.store, c.defaultStore) }

// otherJournals are the other places on this machine that may hold a later generation.
// Earlier releases kept their journal in the default store.
func (c *Chain) otherJournals() []Store {
	if c.inState {
		return append(present(c.journal, c.defaultStore), c.rescue...)
	}
	return append(present(c.journal), c.rescue...)
}

func present(stores ...Store) []Store {
	return slices.DeleteFunc(stores, func(store Store) bool { return store == nil })
}

func (c *Chain) latestLogin(ctx context.Context) (Record, bool) {
	var logins []Key
	for _, store := range c.homes() {
		if chain, _ := store.LatestLogin(ctx, c.oauth.Account); chain != "" {
			logins = append(logins, Key{c.oauth.Account, chain})
		}
	}
	return c.lastRotated(ctx, logins)
}

func (c *Chain) lastRotated(ctx context.Context, keys []Key) (last Record, found bool) {
	for _, key := range keys {
		if record, place := c.newestAmong(ctx, c.homes(), Record{Key: key}); place != nil && (!found || record.RotatedAt.After(last.RotatedAt)) {
			last, found = record, true
		}
	}
	return last, found
}

// tolerate turns a journal's failure into a warning, since state is the durable
// place. A record that cannot be opened may be the live one, and stays an error.
func (c *Chain) tolerate(err error) error {
	if err == nil || !c.inState || Unreadable(err) || errors.Is(err, context.Canceled) {
		return err
	}
	c.warn(fmt.Errorf("the local journal is not available, so only the state holds the token: %w", err))
	return nil
}
