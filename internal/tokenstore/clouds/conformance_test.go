package clouds_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// The tests in this file are the conformance suite: every store passes each of them.

func TestEmptyStore(t *testing.T) {
	on(t, kinds, func(p *place) {
		_, err := p.store.Load(p.Context(), key)
		authtest.Equal(p, "Load", err, vsaauth.ErrNoRecord)
		attempt, err := p.store.LastAttempt(p.Context(), key)
		must(p, err)
		authtest.Equal(p, "attempt", attempt, vsaauth.Attempt{})
		login, err := p.store.LatestLogin(p.Context(), account)
		must(p, err)
		authtest.Equal(p, "login", login, "")
		chains, err := p.store.Chains(p.Context(), account)
		must(p, err)
		authtest.Equal(p, "chains", len(chains), 0)
	})
}

func TestHighestGenerationWinsAndOldOnesGo(t *testing.T) {
	on(t, kinds, func(p *place) {
		p.put("notes.txt", "not the store's")
		p.save(8, 9, 10, 11, 11, 9, 2)
		p.loads(11)
		authtest.Equal(p, "records", fmt.Sprint(p.names("generation-")), fmt.Sprint([]string{recordName(9), recordName(10), recordName(11)}))
		authtest.Equal(p, "another's file", p.get("notes.txt"), "not the store's")
		p.save(1e10) // It sorts first by name.
		p.loads(1e10)
	})
}

func TestOneWriterOfAGenerationWins(t *testing.T) {
	on(t, kinds, func(p *place) {
		errs := make([]error, 6)
		rival := func(i int) vsaauth.Record {
			record := generation(1)
			record.RefreshToken += fmt.Sprint("-rival-", i)
			return record
		}
		must(p, together(len(errs), func(i int) error {
			errs[i] = p.open(tokenstore.Timing{}).Save(p.Context(), rival(i))
			return nil
		}))
		stored, err := p.store.Load(p.Context(), key)
		must(p, err)
		for i, err := range errs {
			if stored == rival(i) {
				must(p, err)
			} else {
				mentions(p, err, "already holds another token")
			}
		}
	})
}

func TestReaderNeverFallsBehindAWriter(t *testing.T) {
	on(t, kinds, func(p *place) {
		const last = 10
		p.save(1)
		var saved atomic.Int64
		must(p, together(2, func(i int) error {
			for n := saved.Load(); n < last && i == 0; n = saved.Load() {
				if record, err := p.store.Load(p.Context(), key); err != nil || record.Generation < n {
					return errors.Join(err, fmt.Errorf("loaded %v after generation %d was saved", record, n))
				}
			}
			for n := int64(2); n <= last && i == 1; n++ {
				if err := p.store.Save(p.Context(), generation(n)); err != nil {
					saved.Store(last)
					return err
				}
				saved.Store(n)
			}
			return nil
		}))
	})
}

func TestUnreadableRecordIsNeverReplacedOrPruned(t *testing.T) {
	whole, err := generation(2).Encode()
	must(t, err)
	another, err := generation(1).Encode()
	must(t, err)
	on(t, kinds, func(p *place) {
		p.save(1)
		const newer = `{"format":2}`
		for _, content := range []string{"", string(whole[:len(whole)/2]), string(another), newer} {
			want := vsaauth.ErrDamagedRecord
			if content == newer {
				want = vsaauth.ErrNewerRecord
			}
			p.put(recordName(2), content)
			_, err := p.store.Load(p.Context(), key)
			for _, err := range []error{err, p.store.Save(p.Context(), generation(2))} {
				mentions(p, err, want.Error(), p.store.Location(key), recordName(2), "left as it is")
			}
			authtest.Equal(p, "the record", p.get(recordName(2)), content)
		}
		p.save(3, 4, 5)
		authtest.Equal(p, "the record after pruning", p.get(recordName(2)), newer)
	})
}

func TestRecordThatCouldNotBeOpenedIsNotSaved(t *testing.T) {
	on(t, kinds, func(p *place) {
		for _, spoil := range []func(*vsaauth.Record){
			func(r *vsaauth.Record) { r.RefreshToken = "" },
			func(r *vsaauth.Record) { r.Chain = "../elsewhere" },
			func(r *vsaauth.Record) { r.Generation = -1 },
			func(r *vsaauth.Record) { r.Generation = math.MaxInt64 },
		} {
			record := generation(1)
			spoil(&record)
			mentions(p, p.store.Save(p.Context(), record), "was not saved")
		}
		authtest.Equal(p, "objects", len(p.names("")), 0)
	})
}

func TestNotesAndChains(t *testing.T) {
	on(t, kinds, func(p *place) {
		ctx, other := p.Context(), p.open(tokenstore.Timing{})
		unborn, foreign := account.KeyFor("a rejected token"), generation(1)
		foreign.Key = authtest.Account("https://other.example.com").KeyFor("the first token")
		p.save(1)
		must(p, p.store.Save(ctx, foreign))
		for n, marked := range []vsaauth.Key{key, unborn} {
			sent := vsaauth.Attempt{Generation: int64(n), SentAt: time.Unix(1e9, 0).UTC()}
			must(p, errors.Join(p.store.MarkAttempt(ctx, unborn, sent), p.store.MarkLogin(ctx, marked)))
			attempt, err := other.LastAttempt(ctx, unborn)
			must(p, err)
			authtest.Equal(p, "attempt", attempt, sent)
			login, err := other.LatestLogin(ctx, account)
			must(p, err)
			authtest.Equal(p, "login", login, marked.Chain)
		}
		chains, err := other.Chains(ctx, account)
		must(p, err)
		authtest.Equal(p, "chains", fmt.Sprint(chains), fmt.Sprint([]vsaauth.ChainID{key.Chain}))
	})
}

func TestLockAdmitsOneHolder(t *testing.T) {
	on(t, kinds, func(p *place) {
		const holders = 5
		p.save(0)
		must(p, together(holders, func(int) error {
			store := p.open(tokenstore.Timing{})
			unlock, err := store.Lock(p.Context(), key)
			if err != nil {
				return err
			}
			defer unlock()
			record, err := store.Load(p.Context(), key)
			if err != nil {
				return err
			}
			return store.Save(p.Context(), generation(record.Generation+1))
		}))
		p.loads(holders)
	})
}

func TestWaitForTheLockEnds(t *testing.T) {
	on(t, kinds, func(p *place) {
		unlock := p.lock(p.store)
		_, err := p.open(tokenstore.Timing{LockWait: 200 * time.Millisecond}).Lock(p.Context(), key)
		mentions(p, err, "another process has held the lock", p.store.Location(key))

		ctx, interrupt := context.WithCancel(p.Context())
		time.AfterFunc(50*time.Millisecond, interrupt)
		_, err = p.store.Lock(ctx, key)
		authtest.Equal(p, "interrupted", errors.Is(err, context.Canceled), true)

		unlockOther, err := p.store.Lock(p.Context(), account.KeyFor("another chain"))
		must(p, err)
		unlockOther()
		unlock()
		// With a lease this long, only a release lets it in.
		p.lock(p.open(tokenstore.Timing{Lease: time.Hour, LockWait: time.Minute}))()
	})
}

func TestProcessesShareOneRenewal(t *testing.T) {
	on(t, kinds, func(p *place) {
		sim := authtest.Simulator(p)
		bootstrap := sim.IssueRefreshToken()
		for round := 1; round <= 2; round++ {
			must(p, together(4, func(int) error {
				_, err := p.chain(sim, bootstrap).Token(p.Context())
				return err
			}))
			authtest.Equal(p, "token requests", sim.Count(http.MethodPost, authtest.TokenRoute), round)
			sim.Advance(time.Hour)
		}
	})
}

func TestCopiedRecordMovesTheChain(t *testing.T) {
	on(t, kinds, func(p *place) {
		source := kind{}.newPlace(p.T)
		source.save(7)
		p.put(recordName(7), source.get(recordName(7)))
		p.loads(7)
	})
}
