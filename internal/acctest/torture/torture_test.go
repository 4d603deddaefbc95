//go:build unix

package torture

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var (
	renewals = flag.Int("renewals", 0, "keep dealing faults until VSA has rotated this many tokens for each store")
	seed     = flag.Uint64("seed", 1, "seed for the order and the timing of the faults")
)

const shortLease = 150 * time.Millisecond

func TestFolder(t *testing.T) {
	t.Parallel()
	torture(t, &trial{address: "file://" + t.TempDir(), slowestStep: 3 * time.Millisecond})
}

func TestBucket(t *testing.T) {
	t.Parallel()
	bucket := testbuckets.S3(t)
	authtest.Must(t, testbuckets.Export(bucket.Env))
	torture(t, &trial{address: bucket.URL, env: bucket.Env, bucket: bucket, slowestStep: 6 * time.Millisecond})
}

func TestEveryStoreInADocument(t *testing.T) {
	t.Parallel()
	for _, kind := range teststores.Distinct {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			store := kind.New(t)
			r := &trial{address: store.URL, env: store.Env, slowestStep: 6 * time.Millisecond}
			if kind.HTTP {
				r.bucket = store
			}
			torture(t, r)
		})
	}
}

// trial is one store under test, with its simulator.
type trial struct {
	address string
	env     []string
	// bucket is nil unless the store's requests can be intercepted.
	bucket *testbuckets.Bucket
	// slowestStep bounds the delay of a signal that is to fall inside a step.
	slowestStep time.Duration

	t         *testing.T
	sim       *vsasim.Server
	random    *rand.Rand
	home      string
	store     vsaauth.Store
	bootstrap string
	playing   scenario
	tally     tally
}

type tally struct {
	rounds, processes, raceReplays int
	faults, losses                 map[string]int
}

func torture(t *testing.T, r *trial) {
	var err error
	r.store, err = tokenstore.Open(r.address)
	authtest.Must(t, err)
	r.t, r.sim, r.home = t, authtest.Simulator(t), t.TempDir()
	r.random = rand.New(rand.NewPCG(*seed, 0))
	r.bootstrap = r.sim.IssueRefreshToken()
	r.tally = tally{faults: map[string]int{}, losses: map[string]int{}}

	deck := scenarios(r.bucket != nil)
	for r.tally.rounds == 0 || r.sim.Rotations() < *renewals {
		r.random.Shuffle(len(deck), func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
		for _, r.playing = range deck {
			r.round()
		}
	}
	t.Logf("seed %d: %d renewals, %d processes, %d faults (%s)", *seed, r.sim.Rotations(), r.tally.processes, r.tally.rounds, list(r.tally.faults))
	t.Logf("chains lost between VSA's rotation and the first durable write: %s", list(r.tally.losses))
	t.Logf("spent tokens sent again after a lost lease: %d", r.tally.raceReplays)
}

// round plays one fault on an expired token, then has a new process carry on.
func (r *trial) round() {
	r.tally.rounds++
	r.tally.faults[r.playing.kind]++
	r.sim.Advance(31 * time.Minute)
	// A stalled racer can lose a lease, and the next holder then replays its token. The manual lists that.
	mayReplay := !strings.HasPrefix(r.address, "file:") && r.playing.kind == "race"
	r.sim.SetSwitches(vsasim.Switches{ReplayEndsChain: !mayReplay})
	replays := r.sim.Replays()
	r.playing.play(r)
	if mayReplay {
		r.tally.raceReplays += r.sim.Replays() - replays
	}
	r.sim.ClearFaults()
	r.sim.ResetRequests()

	if r.playing.window == outside && !r.holdsLiveToken(r.store) && !r.holdsLiveToken(tokenstore.Folder(r.rescueFolder())) {
		r.fail("the chain is lost")
	}
	next := r.start(r.job(stepFault{}))
	said := next.finish(map[window][]int{outside: {exitDone}, inside: {exitReplyLost}, astride: {exitDone, exitReplyLost}}[r.playing.window]...)
	if next.cmd.ProcessState.ExitCode() == exitReplyLost {
		r.recoverFromLoss(said)
	} else if !r.holdsLiveToken(r.store) {
		r.fail("after the next run, the store lacks the live token")
	}
}

// recoverFromLoss checks that the next run explained the loss, and follows its advice.
func (r *trial) recoverFromLoss(said string) {
	r.tally.losses[r.playing.kind+" "+r.playing.name]++
	for _, phrase := range []string{"killed or cut off", "its reply never reached the token store", "terraform-provider-vsa login", "set refresh_token"} {
		if !strings.Contains(said, phrase) {
			r.fail("the next run did not say %q:\n%s", phrase, said)
		}
	}
	r.bootstrap = r.sim.IssueRefreshToken()
}

// holdsLiveToken reports whether a process that finds only this store can renew.
func (r *trial) holdsLiveToken(store vsaauth.Store) bool {
	record, err := store.Load(r.t.Context(), authtest.Account(r.sim.URL()).KeyFor(r.bootstrap))
	if errors.Is(err, vsaauth.ErrNoRecord) {
		record.RefreshToken = r.bootstrap
	} else if err != nil {
		r.fail("the store cannot be read: %v", err)
	}
	return r.sim.IsLiveRefreshToken(record.RefreshToken)
}

func (r *trial) job(fault stepFault) job {
	fault.Delay = time.Duration(r.random.Int64N(int64(r.slowestStep)))
	return job{
		Server: r.sim.URL(), CACertificate: r.sim.CACertificate(), ClockOffset: r.sim.Offset(),
		Store: r.address, RescueFolder: r.rescueFolder(), Bootstrap: r.bootstrap,
		Rotate: r.random.IntN(2) == 0, Lease: shortLease, Winner: time.Millisecond, Fault: fault,
	}
}

func (r *trial) rescueFolder() string { return filepath.Join(r.home, "rescue") }

func (r *trial) fail(format string, args ...any) {
	r.t.Helper()
	r.t.Fatalf("-seed=%d, round %d, %s %s: %s", *seed, r.tally.rounds, r.playing.kind, r.playing.name, fmt.Sprintf(format, args...))
}

func list(counts map[string]int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%s: %d", name, counts[name]))
	}
	return strings.Join(parts, ", ")
}
