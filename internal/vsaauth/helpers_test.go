package vsaauth_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const (
	pastExpiry = 31 * time.Minute
	day        = 24 * time.Hour
	// forever is patience that no test exhausts.
	forever = time.Hour
)

var (
	must     = authtest.Must
	mentions = authtest.Mentions
)

// world is one server, one store and one machine. Each of its chains stands for a process.
type world struct {
	*testing.T
	sim           *vsasim.Server
	folder        string
	store, rescue vsaauth.Store
	bootstrap     string

	mu       sync.Mutex
	warnings []error
}

func newWorld(t *testing.T) *world {
	t.Helper()
	t.Parallel()
	w := &world{T: t, sim: authtest.Simulator(t), folder: t.TempDir(), rescue: tokenstore.Folder(t.TempDir())}
	w.sim.SetSwitches(vsasim.Switches{ReplayEndsChain: true})
	w.store, w.bootstrap = tokenstore.Folder(w.folder), w.sim.IssueRefreshToken()
	t.Cleanup(func() { authtest.NoSecrets(t, fmt.Sprint(w.warned()), w.sim.Secrets()) })
	return w
}

// tolerateReplays is for a test of what follows one.
func (w *world) tolerateReplays() { w.sim.SetSwitches(vsasim.Switches{}) }

type option = func(*vsaauth.ChainOptions)

func inState(o *vsaauth.ChainOptions) { o.InState = true }

func noBootstrap(o *vsaauth.ChainOptions) { o.Bootstrap = "" }

func noRescue(o *vsaauth.ChainOptions) { o.Rescue = nil }

func through(around storetest.Interceptor) option {
	return func(o *vsaauth.ChainOptions) { o.Store = storetest.Intercept(o.Store, around) }
}

func (w *world) emptyStore() option {
	store := tokenstore.Folder(w.TempDir())
	return func(o *vsaauth.ChainOptions) { o.Store = store }
}

func (w *world) oauth() *vsaauth.OAuth {
	oauth, err := authtest.OAuth(w.sim.URL(), w.sim.CACertificate(), w.sim.Now)
	must(w, err)
	return oauth
}

func (w *world) chain(options ...option) *vsaauth.Chain {
	settings := vsaauth.ChainOptions{
		OAuth: w.oauth(), Bootstrap: w.bootstrap, Store: w.store, Rescue: []vsaauth.Store{w.rescue},
		Patience: vsaauth.Patience{Retry: time.Millisecond, Winner: time.Nanosecond, Save: forever, Attempt: forever, Outage: time.Nanosecond},
		Warn: func(err error) {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.warnings = append(w.warnings, err)
		},
	}
	for _, change := range options {
		change(&settings)
	}
	return vsaauth.NewChain(settings)
}

func (w *world) warned() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return errors.Join(w.warnings...)
}

func (w *world) key() vsaauth.Key { return authtest.Account(w.sim.URL()).KeyFor(w.bootstrap) }

// token returns an access token that VSA has been seen to accept.
func (w *world) token(source vsaauth.Source) string {
	w.Helper()
	token, err := source.Token(w.Context())
	must(w, err)
	w.accepted(token.Value)
	return token.Value
}

func (w *world) accepted(token string) {
	w.Helper()
	request, err := http.NewRequestWithContext(w.Context(), http.MethodGet, w.sim.URL()+"/api/v1.0/environment", nil)
	must(w, err)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := w.sim.Client().Do(request)
	must(w, err)
	must(w, response.Body.Close())
	authtest.Equal(w, "VSA's answer to the access token", response.StatusCode, http.StatusOK)
}

// failure returns the error of a Token that must fail, and that must hold no secret.
func (w *world) failure(source vsaauth.Source) error {
	w.Helper()
	_, err := source.Token(w.Context())
	if err == nil {
		w.Fatal("got a token, want an error")
	}
	authtest.NoSecrets(w, err.Error(), w.sim.Secrets())
	return err
}

func (w *world) rotate(chain *vsaauth.Chain, checkpoint *vsaauth.Record) vsaauth.Record {
	w.Helper()
	var held *vsaauth.Checkpoint
	if checkpoint != nil {
		held = own(chain, *checkpoint)
	}
	record, err := chain.Rotate(w.Context(), held)
	must(w, err)
	return record
}

// own is the checkpoint that a run of the same set-up left in state.
func own(chain *vsaauth.Chain, record vsaauth.Record) *vsaauth.Checkpoint {
	return &vsaauth.Checkpoint{Record: record, Owner: chain.Owner()}
}

func (w *world) reconcile(chain *vsaauth.Chain, checkpoint vsaauth.Record) vsaauth.Record {
	w.Helper()
	held, standing, err := chain.Reconcile(w.Context(), *own(chain, checkpoint))
	must(w, err)
	authtest.Equal(w, "standing", standing, vsaauth.Own)
	return held.Record
}

// expired starts the chain, and lets its access token run out.
func (w *world) expired() vsaauth.Record {
	w.Helper()
	record := w.rotate(w.chain(), nil)
	w.sim.Advance(pastExpiry)
	return record
}

func (w *world) spent(want int) {
	w.Helper()
	authtest.Equal(w, "tokens spent", w.sim.Rotations(), want)
}

func (w *world) asked(want int) {
	w.Helper()
	authtest.Equal(w, "token requests", w.sim.Count(http.MethodPost, authtest.TokenRoute), want)
}

// liveIn fails the test unless store holds the chain's live token.
func (w *world) liveIn(store vsaauth.Store) {
	w.Helper()
	record, err := store.Load(w.Context(), w.key())
	must(w, err)
	if !w.sim.IsLiveRefreshToken(record.RefreshToken) {
		w.Errorf("%s holds a spent token", store.Location(w.key()))
	}
}

func (w *world) fault(fault vsasim.Fault) {
	fault.Path = authtest.TokenRoute
	w.sim.Inject(fault)
}

// keepsRecords returns a check that no record has been added, changed or removed since.
func (w *world) keepsRecords() func() {
	read := func() map[string]string {
		files := os.DirFS(w.folder)
		names, err := fs.Glob(files, "*/*/generation-*")
		must(w, err)
		records := map[string]string{}
		for _, name := range names {
			data, err := fs.ReadFile(files, name)
			must(w, err)
			records[name] = string(data)
		}
		return records
	}
	was := read()
	return func() {
		w.Helper()
		if len(was) == 0 || !maps.Equal(was, read()) {
			w.Errorf("the store had %d records, and they did not stay as they were", len(was))
		}
	}
}

func recordFile(store vsaauth.Store, record vsaauth.Record) string {
	return filepath.Join(store.Location(record.Key), fmt.Sprintf("generation-%010d.json", record.Generation))
}

// at runs do before each call of a step.
func at(wanted storetest.Step, do func()) option {
	return through(func(_ context.Context, step storetest.Step, perform func() error) error {
		if step == wanted {
			do()
		}
		return perform()
	})
}

func is(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}
