package storetest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Contract runs the tests that every store must pass, each on a new place.
func Contract(t *testing.T, newPlace func(*testing.T) *Place) {
	for name, test := range map[string]func(*Place){
		"EmptyStore":                              emptyStore,
		"HighestGenerationWinsAndOldOnesGo":       highestGenerationWinsAndOldOnesGo,
		"OneWriterOfAGenerationWins":              oneWriterOfAGenerationWins,
		"ReaderNeverFallsBehindAWriter":           readerNeverFallsBehindAWriter,
		"UnreadableRecordIsNeverReplacedOrPruned": unreadableRecordIsNeverReplacedOrPruned,
		"RecordThatCouldNotBeOpenedIsNotSaved":    recordThatCouldNotBeOpenedIsNotSaved,
		"NotesAndChains":                          notesAndChains,
		"LockAdmitsOneHolder":                     lockAdmitsOneHolder,
		"WaitForTheLockEnds":                      waitForTheLockEnds,
		"ProcessesShareOneRenewal":                processesShareOneRenewal,
		"CopiedRecordMovesTheChain":               copiedRecordMovesTheChain,
		"NamedLocksExcludeOnlyTheirNamesakes":     namedLocksExcludeOnlyTheirNamesakes,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(newPlace(t))
		})
	}
}

func emptyStore(p *Place) {
	_, err := p.Store.Load(p.Context(), Key)
	authtest.Equal(p, "Load", err, vsaauth.ErrNoRecord)
	attempt, err := p.Store.LastAttempt(p.Context(), Key)
	authtest.Must(p, err)
	authtest.Equal(p, "attempt", attempt, vsaauth.Attempt{})
	login, err := p.Store.LatestLogin(p.Context(), Account)
	authtest.Must(p, err)
	authtest.Equal(p, "login", login, "")
	chains, err := p.Store.Chains(p.Context(), Account)
	authtest.Must(p, err)
	authtest.Equal(p, "chains", len(chains), 0)
}

func highestGenerationWinsAndOldOnesGo(p *Place) {
	p.Put("notes.txt", "not the store's")
	p.Save(8, 9, 10, 11, 11, 9, 2)
	p.Loads(11)
	authtest.Equal(p, "records", fmt.Sprint(p.Names("generation-")), fmt.Sprint([]string{RecordName(9), RecordName(10), RecordName(11)}))
	authtest.Equal(p, "another's file", p.Get("notes.txt"), "not the store's")
	p.Save(1e10) // It sorts first by name.
	p.Loads(1e10)
}

func oneWriterOfAGenerationWins(p *Place) {
	errs := make([]error, 6)
	rival := func(i int) vsaauth.Record {
		record := Generation(1)
		record.RefreshToken += fmt.Sprint("-rival-", i)
		return record
	}
	authtest.Must(p, together(len(errs), func(i int) error {
		errs[i] = p.Open(tokenstore.Timing{}).Save(p.Context(), rival(i))
		return nil
	}))
	stored, err := p.Store.Load(p.Context(), Key)
	authtest.Must(p, err)
	for i, err := range errs {
		if stored == rival(i) {
			authtest.Must(p, err)
		} else {
			authtest.Mentions(p, err, "already holds another token")
		}
	}
}

func readerNeverFallsBehindAWriter(p *Place) {
	const last = 10
	p.Save(1)
	var saved atomic.Int64
	authtest.Must(p, together(2, func(i int) error {
		for n := saved.Load(); n < last && i == 0; n = saved.Load() {
			if record, err := p.Store.Load(p.Context(), Key); err != nil || record.Generation < n {
				return errors.Join(err, fmt.Errorf("loaded %v after generation %d was saved", record, n))
			}
		}
		for n := int64(2); n <= last && i == 1; n++ {
			if err := p.Store.Save(p.Context(), Generation(n)); err != nil {
				saved.Store(last)
				return err
			}
			saved.Store(n)
		}
		return nil
	}))
}

func unreadableRecordIsNeverReplacedOrPruned(p *Place) {
	whole, err := Generation(2).Encode()
	authtest.Must(p, err)
	another, err := Generation(1).Encode()
	authtest.Must(p, err)
	p.Save(1)
	const newer = `{"format":2}`
	for _, content := range []string{"", string(whole[:len(whole)/2]), string(another), newer} {
		want := vsaauth.ErrDamagedRecord
		if content == newer {
			want = vsaauth.ErrNewerRecord
		}
		p.Put(RecordName(2), content)
		_, err := p.Store.Load(p.Context(), Key)
		for _, err := range []error{err, p.Store.Save(p.Context(), Generation(2))} {
			authtest.Mentions(p, err, want.Error(), string(Key.Chain), RecordName(2), "left as it is")
		}
		authtest.Equal(p, "the record", p.Get(RecordName(2)), content)
	}
	p.Save(3, 4, 5)
	authtest.Equal(p, "the record after pruning", p.Get(RecordName(2)), newer)
}

func recordThatCouldNotBeOpenedIsNotSaved(p *Place) {
	for _, spoil := range []func(*vsaauth.Record){
		func(r *vsaauth.Record) { r.RefreshToken = "" },
		func(r *vsaauth.Record) { r.Chain = "../elsewhere" },
		func(r *vsaauth.Record) { r.Generation = -1 },
		func(r *vsaauth.Record) { r.Generation = math.MaxInt64 },
	} {
		record := Generation(1)
		spoil(&record)
		authtest.Mentions(p, p.Store.Save(p.Context(), record), "was not saved")
	}
	authtest.Equal(p, "objects", len(p.Names("")), 0)
}

func notesAndChains(p *Place) {
	ctx, other := p.Context(), p.Open(tokenstore.Timing{})
	unborn, foreign := Account.KeyFor("a rejected token"), Generation(1)
	foreign.Key = authtest.Account("https://other.example.com").KeyFor("the first token")
	p.Save(1)
	authtest.Must(p, p.Store.Save(ctx, foreign))
	for n, marked := range []vsaauth.Key{Key, unborn} {
		sent := vsaauth.Attempt{Generation: int64(n), SentAt: time.Unix(1e9, 0).UTC()}
		authtest.Must(p, errors.Join(p.Store.MarkAttempt(ctx, unborn, sent), p.Store.MarkLogin(ctx, marked)))
		attempt, err := other.LastAttempt(ctx, unborn)
		authtest.Must(p, err)
		authtest.Equal(p, "attempt", attempt, sent)
		login, err := other.LatestLogin(ctx, Account)
		authtest.Must(p, err)
		authtest.Equal(p, "login", login, marked.Chain)
	}
	chains, err := other.Chains(ctx, Account)
	authtest.Must(p, err)
	authtest.Equal(p, "chains", fmt.Sprint(chains), fmt.Sprint([]vsaauth.ChainID{Key.Chain}))
}

func lockAdmitsOneHolder(p *Place) {
	const holders = 5
	p.Save(0)
	authtest.Must(p, together(holders, func(int) error {
		store := p.Open(tokenstore.Timing{})
		unlock, err := store.Lock(p.Context(), Key)
		if err != nil {
			return err
		}
		defer unlock()
		record, err := store.Load(p.Context(), Key)
		if err != nil {
			return err
		}
		return store.Save(p.Context(), Generation(record.Generation+1))
	}))
	p.Loads(holders)
}

func waitForTheLockEnds(p *Place) {
	unlock := p.Lock(p.Store)
	_, err := p.Open(tokenstore.Timing{LockWait: 200 * time.Millisecond}).Lock(p.Context(), Key)
	authtest.Mentions(p, err, "another process has held the lock", p.Store.Location(Key))

	ctx, interrupt := context.WithCancel(p.Context())
	time.AfterFunc(50*time.Millisecond, interrupt)
	_, err = p.Store.Lock(ctx, Key)
	authtest.Equal(p, "interrupted", errors.Is(err, context.Canceled), true)

	unlockOther, err := p.Store.Lock(p.Context(), Account.KeyFor("another chain"))
	authtest.Must(p, err)
	unlockOther()
	unlock()
	// With a lease this long, only a release lets it in.
	p.Lock(p.Open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}))()
}

func processesShareOneRenewal(p *Place) {
	sim := authtest.Simulator(p)
	bootstrap := sim.IssueRefreshToken()
	for round, runners := range []int{max(p.Runners, 4), 4} {
		authtest.Must(p, together(runners, func(int) error {
			_, err := p.Chain(sim, bootstrap).Token(p.Context())
			return err
		}))
		authtest.Equal(p, "token requests", sim.Count(http.MethodPost, authtest.TokenRoute), round+1)
		sim.Advance(time.Hour)
	}
}

func copiedRecordMovesTheChain(p *Place) {
	source := tokenstore.Folder(p.TempDir())
	authtest.Must(p, source.Save(p.Context(), Generation(7)))
	copied, err := os.ReadFile(filepath.Join(source.Location(Key), RecordName(7)))
	authtest.Must(p, err)
	p.Put(RecordName(7), string(copied))
	p.Loads(7)
}

func namedLocksExcludeOnlyTheirNamesakes(p *Place) {
	const name = "https://vsa.example.com user ../DOMAIN\\jo #1?"
	unlock, err := p.Store.LockNamed(p.Context(), name)
	authtest.Must(p, err)
	_, err = p.Open(tokenstore.Timing{LockWait: 200 * time.Millisecond}).LockNamed(p.Context(), name)
	authtest.Mentions(p, err, "another process has held the lock")
	p.Lock(p.Store)()
	unlockOther, err := p.Store.LockNamed(p.Context(), name+"2")
	authtest.Must(p, err)
	unlockOther()
	unlock()
	unlock, err = p.Open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}).LockNamed(p.Context(), name)
	authtest.Must(p, err)
	unlock()
}
