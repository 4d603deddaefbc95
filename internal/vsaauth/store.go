package vsaauth

import (
	"context"
	"errors"
	"time"
)

// ErrNoRecord means that a store holds nothing of a chain.
var ErrNoRecord = errors.New("the token store has no record of this chain")

// Store keeps chains durably, for every process that shares it.
type Store interface {
	// Load returns the highest generation, or ErrNoRecord. A record that cannot
	// be opened is an error, never a reason to fall back on an older one.
	Load(ctx context.Context, key Key) (Record, error)
	// Save adds a generation, durably, and never replaces one. It needs no lock:
	// saving a generation that is there or is outdated changes nothing.
	Save(ctx context.Context, record Record) error
	// Lock waits until no other holder is renewing the chain. A holder that has
	// died blocks nobody for long.
	Lock(ctx context.Context, key Key) (unlock func(), err error)
	// LockNamed is Lock for anything else that the store's users must do one at a time. The name may be any text.
	LockNamed(ctx context.Context, name string) (unlock func(), err error)

	// LastAttempt returns what MarkAttempt last wrote, or the zero Attempt.
	LastAttempt(ctx context.Context, key Key) (Attempt, error)
	// MarkAttempt writes to the store, and so proves that Save can.
	MarkAttempt(ctx context.Context, key Key, attempt Attempt) error

	// Chains lists the account's chains that have a record.
	Chains(ctx context.Context, account Account) ([]ChainID, error)
	// LatestLogin returns the chain that MarkLogin last named, or "".
	LatestLogin(ctx context.Context, account Account) (ChainID, error)
	MarkLogin(ctx context.Context, key Key) error

	// Location says where a chain is kept, for people to read. With no chain in
	// the key it names the account's place.
	Location(key Key) string
}

// Attempt is a chain's note in a store. It starts with the generation whose refresh token was last sent
// to VSA with an outcome that is not known. If VSA later rejects that token, this is the reason.
type Attempt struct {
	Generation int64     `json:"generation"`
	SentAt     time.Time `json:"sent_at"`
	// Rescued means that the token is spent, and that its successor went to a rescue file.
	Rescued   bool      `json:"rescued,omitzero"`
	Rejection Rejection `json:"rejection,omitzero"`

	// Confirmed means that vsa_credential has been heard, and leaves the chain to this store.
	Confirmed bool `json:"confirmed,omitzero"`
	// Elsewhere keeps this store from spending that generation, or an earlier one.
	Elsewhere Sighting `json:"elsewhere,omitzero"`
	// Workspace, in a journal, is the one whose state keeps the chain.
	Workspace string `json:"workspace,omitzero"`
}

func (a Attempt) concerns(record Record) bool {
	return !a.SentAt.IsZero() && a.Generation == record.Generation
}

// Rejection is VSA's last refusal of a generation's refresh token.
type Rejection struct {
	Generation int64     `json:"generation"`
	At         time.Time `json:"at"`
}

func (r Rejection) concerns(record Record) bool {
	return !r.At.IsZero() && r.Generation == record.Generation
}

// Sighting is a generation that the state showed to be in another set-up's hands.
type Sighting struct {
	Owner      Owner `json:"owner"`
	Generation int64 `json:"generation"`
}
