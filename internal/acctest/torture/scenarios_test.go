//go:build unix

package torture

import (
	"fmt"
	"math"
	"net/http"
	"strings"
	"sync/atomic"
	"syscall"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const racers = 16

// window says where a fault falls, against the span from VSA's rotation to the first durable write.
type window int

const (
	outside window = iota
	inside
	// astride is a kill during that very write.
	astride
)

type scenario struct {
	kind, name string
	window     window
	play       func(r *trial)
}

// renewalSteps are a renewal's calls to the store, in order. VSA is asked between MarkAttempt and Save.
var renewalSteps = []stepFault{
	{Step: storetest.Load}, {Step: storetest.Lock}, {Step: storetest.Load, Skip: 1}, {Step: storetest.LastAttempt},
	{Step: storetest.MarkAttempt}, {Step: storetest.Save}, {Step: storetest.Unlock},
}

func (f stepFault) String() string { return fmt.Sprintf("%s %s %d", f.When, f.Step, f.Skip+1) }

func scenarios(onBucket bool) []scenario {
	var all []scenario
	for _, fault := range renewalSteps {
		for _, fault.When = range []moment{before, during, after} {
			all = append(all, killed(fault), interrupted(fault))
		}
	}
	all = append(all, atVSA()...)
	all = append(all, storeFailures()...)
	all = append(all, races()...)
	if onBucket {
		all = append(all, bucketFailures()...)
	}
	return all
}

func killed(fault stepFault) scenario {
	fault.Signal = syscall.SIGKILL
	s := scenario{kind: "kill", name: fault.String(), play: func(r *trial) { r.start(r.job(fault)).finish(exitKilled) }}
	if fault.Step == storetest.Save {
		s.window = map[moment]window{before: inside, during: astride, after: outside}[fault.When]
	}
	return s
}

func interrupted(fault stepFault) scenario {
	fault.Signal = syscall.SIGINT
	return scenario{kind: "interrupt", name: fault.String(), play: func(r *trial) { r.start(r.job(fault)).finish(exitInterrupted) }}
}

// atVSA strikes while the request or its reply is on the way.
func atVSA() []scenario {
	signalled := func(sig syscall.Signal, fault vsasim.Fault, want int) func(*trial) {
		return func(r *trial) {
			w := r.start(r.job(stepFault{}))
			fault := fault
			fault.Path, fault.Times = authtest.TokenRoute, 1
			fault.Hook = func() { w.signal(sig) }
			r.sim.Inject(fault)
			w.finish(want)
		}
	}
	dropped := func(when vsasim.Moment, times, want int) func(*trial) {
		return func(r *trial) {
			r.sim.Inject(vsasim.Fault{Path: authtest.TokenRoute, When: when, Times: times, Drop: true})
			r.start(r.job(stepFault{})).finish(want)
		}
	}
	return []scenario{
		{"kill", "with a request that never arrives", outside, signalled(syscall.SIGKILL, vsasim.Fault{Drop: true}, exitKilled)},
		{"kill", "with the reply on its way", inside, signalled(syscall.SIGKILL, vsasim.Fault{When: vsasim.After}, exitKilled)},
		{"interrupt", "with the request on its way", outside, signalled(syscall.SIGINT, vsasim.Fault{}, exitInterrupted)},
		{"interrupt", "with the reply on its way", outside, signalled(syscall.SIGINT, vsasim.Fault{When: vsasim.After}, exitInterrupted)},
		{"connection", "dropped twice before VSA spends", outside, dropped(vsasim.Before, 2, exitDone)},
		{"connection", "always dropped before VSA spends", outside, dropped(vsasim.Before, 0, exitFailed)},
		{"connection", "dropped after VSA spends", inside, dropped(vsasim.After, 1, exitReplyLost)},
	}
}

func storeFailures() []scenario {
	failing := func(name string, fault stepFault, want int, phrase string) scenario {
		return scenario{kind: "store", name: fault.String() + " " + name, play: func(r *trial) {
			spent := r.sim.Rotations()
			if said := r.start(r.job(fault)).finish(want); !strings.Contains(said, phrase) {
				r.fail("the worker did not say %q:\n%s", phrase, said)
			}
			if want == exitFailed && r.sim.Rotations() != spent {
				r.fail("a token was spent although the store had failed")
			}
		}}
	}
	all := []scenario{
		failing("fails, and the retry is killed", stepFault{Step: storetest.Save, When: before, Times: 1, KillAtRetry: true}, exitKilled, ""),
		failing("always fails", stepFault{Step: storetest.Save, When: before, Times: math.MaxInt}, exitDone, "is in a rescue file"),
		failing("fails twice", stepFault{Step: storetest.Save, When: before, Times: 2}, exitDone, ""),
		failing("fails once", stepFault{Step: storetest.Save, When: after, Times: 1}, exitDone, ""),
		failing("fails once", stepFault{Step: storetest.MarkAttempt, When: after, Times: 1}, exitFailed, "no token was spent"),
	}
	for _, fault := range renewalSteps {
		if fault.Step != storetest.Save && fault.Step != storetest.Unlock {
			fault.When, fault.Times = before, 1
			all = append(all, failing("fails once", fault, exitFailed, storetest.ErrInjected.Error()))
		}
	}
	return all
}

// bucketFailures strike below the Store, so they reach each request of the lease and of pruning too.
func bucketFailures() []scenario {
	const requestsPerRenewal = 24
	from := func(span int64, fault testbuckets.Interceptor) func(*trial) {
		return func(r *trial) {
			var requests atomic.Int64
			first := r.random.Int64N(requestsPerRenewal)
			r.bucket.Intercept(func(w http.ResponseWriter, request *http.Request, service http.Handler) {
				if n := requests.Add(1) - 1; n >= first && n-first < span {
					fault(w, request, service)
				} else {
					service.ServeHTTP(w, request)
				}
			})
			defer r.bucket.Intercept(nil)
			r.start(r.job(stepFault{})).finish(exitDone, exitFailed)
		}
	}
	refuse := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		testbuckets.Refuse(w, http.StatusForbidden, "ExpiredToken", "The provided token has expired.")
	}
	return []scenario{
		{"store", "the bucket refuses one request", outside, from(1, refuse)},
		{"store", "the bucket refuses from some request on", outside, from(math.MaxInt64, refuse)},
		{"store", "one reply of the bucket is lost", outside, from(1, testbuckets.LoseReply)},
	}
}

func races() []scenario {
	// The victims die holding the lock, before they have sent anything.
	race := func(rotate bool, victims, wantSpent int) func(*trial) {
		return func(r *trial) {
			spent := r.sim.Rotations()
			workers := make([]*worker, racers)
			for i := range workers {
				j := r.job(stepFault{})
				// On a busy machine a live holder can lose its lease, and the loser must outwait the winner.
				j.Rotate, j.Lease, j.Winner = rotate, 3*shortLease, hangLimit
				if i < victims {
					j.Fault = stepFault{Step: storetest.MarkAttempt, When: after, Signal: syscall.SIGKILL}
				}
				workers[i] = r.start(j)
			}
			for _, w := range workers {
				w.release()
			}
			for _, w := range workers[:victims] {
				w.finish(exitKilled, exitDone)
			}
			for _, w := range workers[victims:] {
				w.finish(exitDone)
			}
			if got := r.sim.Rotations() - spent; got != wantSpent {
				r.fail("%d tokens were spent, want %d", got, wantSpent)
			}
		}
	}
	return []scenario{
		{"race", "for an access token", outside, race(false, 0, 1)},
		{"race", "for an access token, with holders killed", outside, race(false, 4, 1)},
		{"race", "to rotate, with a holder killed", outside, race(true, 1, racers-1)},
	}
}
