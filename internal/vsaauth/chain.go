package vsaauth

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// ErrNoChain means that nothing says which chain to use: no bootstrap token, no login and no record.
var ErrNoChain = errors.New("there is no refresh token")

// renewBelow is the share of an access token's life at which it is renewed: 5 of VSA's 30 minutes.
const renewBelow = 1.0 / 6

// ChainOptions say where a chain starts and where it is kept.
type ChainOptions struct {
	OAuth *OAuth
	// Bootstrap is the configured refresh token, spent or not. It may be empty.
	Bootstrap string
	Store     Store
	// Rescue lists local stores, in order, for a record that Store will not take.
	Rescue []Store
	// InState makes Terraform's state the durable place and Store a journal:
	// only Rotate spends a token.
	InState bool
	// Unnamed means that no token_store is set, so that Store is the default store.
	Unnamed bool
	// Journal and Default are this machine's journal and default store, whatever the set-up. Either may be nil.
	Journal, Default Store
	// Workspace tells the Terraform workspaces on this machine apart.
	Workspace string
	// Outlook is nil outside Terraform, where no vsa_credential can turn up.
	Outlook func() Outlook
	// Forbid, when set, is returned in place of spending a token.
	Forbid error
	// Warn hears of trouble that did not stop the work. It may be nil.
	Warn func(error)
	// Patience may be zero, for the defaults.
	Patience Patience
}

// Chain is a Source that keeps one line of refresh tokens alive in a Store.
type Chain struct {
	oauth     *OAuth
	bootstrap string
	store     Store
	rescue    []Store
	inState   bool
	forbid    error
	warn      func(error)
	patience  Patience

	unnamed               bool
	journal, defaultStore Store
	workspace             string
	outlook               func() Outlook

	// stateHeard is set once vsa_credential has shown what it holds.
	stateHeard atomic.Bool
	credential *credentialTurn
	// visited is the last checkpoint that turned out to be another set-up's.
	visited atomic.Pointer[visit]
	// takingOver is the chain that an apply is moving to this set-up.
	takingOver atomic.Pointer[Key]

	// turn admits one renewal at a time, and guards failure, outage and stateAwaited.
	turn turnstile
	// failure spares VSA a repeat of a request that is sure to fail, once for each resource.
	failure      *failedRenewal
	outage       outage
	stateAwaited bool
	// newest is the highest generation that this process has seen.
	newest atomic.Pointer[Record]
}

// NewChain returns a Chain. It touches neither the store nor the network.
func NewChain(options ChainOptions) *Chain {
	chain := &Chain{
		oauth: options.OAuth, bootstrap: options.Bootstrap, store: options.Store, rescue: options.Rescue,
		inState: options.InState, forbid: options.Forbid, warn: options.Warn,
		unnamed: options.Unnamed, journal: options.Journal, defaultStore: options.Default, workspace: options.Workspace, outlook: options.Outlook,
		patience: options.Patience.withDefaults(), turn: newTurnstile(),
	}
	chain.credential = newCredentialTurn(chain.patience.Winner)
	if chain.warn == nil {
		chain.warn = func(error) {}
	}
	return chain
}

// Account returns the server and client that the chain belongs to.
func (c *Chain) Account() Account { return c.oauth.Account }

// InState reports whether Terraform's state is the durable place.
func (c *Chain) InState() bool { return c.inState }

// Forbidden returns the reason why no token may be spent here, or nil.
func (c *Chain) Forbidden() error { return c.forbid }

// Location says where the store keeps a chain.
func (c *Chain) Location(key Key) string { return c.store.Location(key) }

// Resolve returns the key of the chain in use: the bootstrap token's, else the latest login's, else the one
// that the caller holds, else the store's only live one. Where the state keeps the chain, no login outranks the held one.
func (c *Chain) Resolve(ctx context.Context, held Key) (Key, error) {
	account := c.oauth.Account
	switch {
	case c.bootstrap != "":
		return account.KeyFor(c.bootstrap), nil
	case c.inState && held.Account == account:
		return held, nil
	case c.inState:
		return c.resolveInState(ctx)
	}
	login, err := c.store.LatestLogin(ctx, account)
	switch {
	case login != "" || err != nil:
		return Key{Account: account, Chain: login}, err
	case held.Account == account:
		return held, nil
	}
	chains, err := c.store.Chains(ctx, account)
	if err != nil {
		return Key{}, err
	}
	switch seen := c.visited.Load(); {
	case seen != nil && seen.otherDisk:
		return Key{}, c.keptOnAnotherDisk()
	case seen != nil && len(chains) == 0:
		return Key{}, KeptBy(seen.Owner)
	}
	// A rejection may be a wrong secret's doing, so it only settles a choice: a lone chain is still tried.
	if len(chains) > 1 {
		live := slices.DeleteFunc(slices.Clone(chains), func(id ChainID) bool { return c.wasRejected(ctx, Key{account, id}) })
		if len(live) > 0 {
			chains = live
		}
	}
	return c.onlyChain(chains)
}

// wasRejected reports whether VSA is known to have refused a chain's newest token.
func (c *Chain) wasRejected(ctx context.Context, key Key) bool {
	record, err := c.store.Load(ctx, key)
	if err != nil {
		return false
	}
	note, err := c.store.LastAttempt(ctx, key)
	return err == nil && note.Rejection.concerns(c.unstored(ctx, key, record))
}

func (c *Chain) onlyChain(chains []ChainID) (Key, error) {
	account := c.oauth.Account
	place := c.store.Location(Key{Account: account})
	switch {
	case len(chains) == 0:
		return Key{}, advice.Errorf("%w: refresh_token is not set, and %s holds no chain for client %s on %s", ErrNoChain, place, account.ClientID, account.Server).
			Next("Run `terraform-provider-vsa login`, or set refresh_token (VSA_REFRESH_TOKEN) to a token from `terraform-provider-vsa login --print`. " +
				"If vsa_credential holds the chain in state, restore it with " + restoreFromState + ".")
	case len(chains) > 1:
		return Key{}, advice.Errorf("refresh_token is not set, and %s holds several chains: %v", place, chains).
			Next("Set refresh_token (VSA_REFRESH_TOKEN) to the token that started the right one, spent or not. " +
				"Or run `terraform-provider-vsa login`, with an OAuth client that no pipeline uses.")
	}
	return Key{Account: account, Chain: chains[0]}, nil
}

// Current returns the newest generation of the chain in use. It spends nothing.
func (c *Chain) Current(ctx context.Context) (Record, error) {
	var held Key
	if newest := c.newest.Load(); newest != nil {
		held = newest.Key
	}
	key, err := c.Resolve(ctx, held)
	if err != nil {
		return Record{}, err
	}
	return c.load(ctx, key)
}

// Token implements Source. It renews ahead of expiry, and otherwise reuses the stored token.
func (c *Chain) Token(ctx context.Context) (AccessToken, error) {
	if c.inState && c.outlook != nil {
		c.warn(errOneBlock)
	}
	fresh := func(r Record) bool { return r.AccessLeft(c.oauth.Now()) > renewBelow }
	if newest := c.newest.Load(); newest != nil && fresh(*newest) {
		return newest.Access(), nil
	}
	if c.inState {
		return c.borrow(ctx, "")
	}
	record, err := c.renew(ctx, fresh)
	// An early renewal that failed need not stop work that the old token can still do.
	if newest := c.newest.Load(); err != nil && ctx.Err() == nil && newest != nil && newest.Access().liveAt(c.oauth.Now()) {
		c.warn(fmt.Errorf("the access token still works, but could not be renewed: %w", err))
		return newest.Access(), nil
	}
	return record.Access(), err
}

// Replace implements Source.
func (c *Chain) Replace(ctx context.Context, rejected string, renew bool) (AccessToken, error) {
	if c.inState {
		return c.borrow(ctx, rejected)
	}
	differs := func(r Record) bool { return r.AccessToken != rejected && r.Access().liveAt(c.oauth.Now()) }
	if renew {
		record, err := c.renew(ctx, differs)
		return record.Access(), err
	}
	record, err := c.awaitRenewals(ctx)
	if err != nil || !differs(record) {
		return AccessToken{Value: rejected}, err
	}
	return record.Access(), nil
}

// load returns the highest generation known anywhere: the store, a rescue file,
// this process, or else the bootstrap token itself.
func (c *Chain) load(ctx context.Context, key Key) (Record, error) {
	record, err := c.store.Load(ctx, key)
	if err != nil && !errors.Is(err, ErrNoRecord) && c.tolerate(err) != nil {
		return Record{}, err
	}
	record = c.unstored(ctx, key, record)
	switch {
	case record.RefreshToken != "":
		record = c.withLifetime(record)
		c.remember(record)
		return record, nil
	case c.bootstrap != "":
		return Record{Key: key, RefreshToken: c.bootstrap}, nil
	}
	return Record{}, advice.Errorf("%w: the latest login's chain is missing from %s", ErrNoChain, c.store.Location(key)).
		Next("Run `terraform-provider-vsa login` again.")
}

func (r Record) follows(other Record) bool {
	return other.RefreshToken == "" || r.Generation > other.Generation
}

func (c *Chain) remember(record Record) {
	for {
		known := c.newest.Load()
		if known != nil && known.Key == record.Key && !record.follows(*known) || c.newest.CompareAndSwap(known, &record) {
			return
		}
	}
}

// withLifetime lets a configured lifetime correct the one assumed when the record was written.
func (c *Chain) withLifetime(record Record) Record {
	if lifetime := c.oauth.RefreshTokenLifetime; lifetime > 0 && record.Generation > 0 {
		record.RefreshTokenExpiresAt = record.RotatedAt.Add(lifetime)
	}
	return record
}
