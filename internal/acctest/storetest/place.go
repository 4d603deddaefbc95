package storetest

import (
	"fmt"
	"path"
	"testing"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// The chain that a Place's helpers work on, and its folder in a store.
var (
	Account  = authtest.Account("https://vsa.example.com")
	Key      = Account.KeyFor("the first token")
	ChainDir = path.Join(Key.Digest(), string(Key.Chain))
)

// Files is the folder of Key as any other tool sees it.
type Files interface {
	Put(name, content string)
	Get(name string) string
	// Names lists those with a prefix, in order.
	Names(prefix string) []string
}

// Place is an empty store of one test's own.
type Place struct {
	*testing.T
	Files
	Address string
	Store   vsaauth.Store
	// Runners is how many processes the contract races for one renewal, if more than a few.
	Runners int
}

// NewPlace opens the store at address.
func NewPlace(t *testing.T, address string, files Files) *Place {
	p := &Place{T: t, Files: files, Address: address}
	p.Store = p.Open(tokenstore.Timing{})
	return p
}

// Open returns the store as another process has it.
func (p *Place) Open(timing tokenstore.Timing) vsaauth.Store {
	store, err := tokenstore.OpenWith(p.Address, timing)
	authtest.Must(p, err)
	return store
}

// Generation returns a record of Key.
func Generation(n int64) vsaauth.Record {
	return vsaauth.Record{Key: Key, Generation: n, RefreshToken: fmt.Sprint("refresh-token-", n), AccessToken: fmt.Sprint("access-token-", n)}
}

// RecordName returns the name of a generation's file.
func RecordName(n int64) string { return fmt.Sprintf("generation-%010d.json", n) }

// Save saves generations of Key.
func (p *Place) Save(generations ...int64) {
	p.Helper()
	for _, n := range generations {
		authtest.Must(p, p.Store.Save(p.Context(), Generation(n)))
	}
}

// Loads checks which generation of Key another process finds.
func (p *Place) Loads(want int64) {
	p.Helper()
	record, err := p.Open(tokenstore.Timing{}).Load(p.Context(), Key)
	authtest.Must(p, err)
	authtest.Equal(p, "the record", record, Generation(want))
}

// Lock locks Key.
func (p *Place) Lock(store vsaauth.Store) (unlock func()) {
	p.Helper()
	unlock, err := store.Lock(p.Context(), Key)
	authtest.Must(p, err)
	return unlock
}

// Chain returns a process's chain on the place, which starts at bootstrap.
func (p *Place) Chain(sim *vsasim.Server, bootstrap string) *vsaauth.Chain {
	oauth, err := authtest.OAuth(sim.URL(), sim.CACertificate(), sim.Now)
	authtest.Must(p, err)
	return vsaauth.NewChain(vsaauth.ChainOptions{OAuth: oauth, Bootstrap: bootstrap, Store: p.Open(tokenstore.Timing{})})
}

// Renews takes a new chain through a renewal, and loads the result as another process would.
func (p *Place) Renews() {
	p.Helper()
	sim := authtest.Simulator(p)
	bootstrap := sim.IssueRefreshToken()
	_, err := p.Chain(sim, bootstrap).Token(p.Context())
	authtest.Must(p, err)
	stored, err := p.Open(tokenstore.Timing{}).Load(p.Context(), authtest.Account(sim.URL()).KeyFor(bootstrap))
	authtest.Must(p, err)
	authtest.Equal(p, "the store holds the live token", sim.IsLiveRefreshToken(stored.RefreshToken), true)
}

// RefusesToSpend returns the error of a renewal that must not reach VSA.
func (p *Place) RefusesToSpend() error {
	p.Helper()
	sim := authtest.Simulator(p)
	_, err := p.Chain(sim, sim.IssueRefreshToken()).Token(p.Context())
	authtest.Equal(p, "requests to VSA", len(sim.Requests()), 0)
	return err
}

func together(n int, call func(i int) error) error {
	var group errgroup.Group
	for i := range n {
		group.Go(func() error { return call(i) })
	}
	return group.Wait()
}
