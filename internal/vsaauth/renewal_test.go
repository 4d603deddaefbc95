package vsaauth_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestRenewsAheadOfExpiry(t *testing.T) {
	w := newWorld(t)
	chain := w.chain()
	first := w.token(chain)
	w.sim.Advance(20 * time.Minute)
	authtest.Equal(t, "this process's token", w.token(chain), first)
	authtest.Equal(t, "a new process's token", w.token(w.chain()), first)
	w.spent(1)
	w.sim.Advance(6 * time.Minute)
	w.token(chain)
	w.spent(2)
	w.liveIn(w.store)
}

func TestFailedEarlyRenewalLeavesTheLiveTokenInUse(t *testing.T) {
	w := newWorld(t)
	first := w.token(w.chain())
	w.sim.Advance(26 * time.Minute)
	w.fault(vsasim.Fault{Status: http.StatusServiceUnavailable})
	authtest.Equal(t, "token", w.token(w.chain()), first)
	mentions(t, w.warned(), "still works", "503")
}

func TestRenewsOnceAfterA401(t *testing.T) {
	w := newWorld(t)
	chain, other, looker := w.chain(), w.chain(), w.chain()
	rejected := w.token(chain)
	w.token(other)
	w.sim.ExpireAccessTokens()
	replace := func(chain *vsaauth.Chain, renew bool) string {
		token, err := chain.Replace(t.Context(), rejected, renew)
		must(t, err)
		return token.Value
	}
	authtest.Equal(t, "a look before any renewal", replace(looker, false), rejected)
	w.spent(1)
	renewed := replace(chain, true)
	w.accepted(renewed)
	authtest.Equal(t, "a late 401 in the same process", replace(chain, true), renewed)
	authtest.Equal(t, "a late 401 in another", replace(other, true), renewed)
	authtest.Equal(t, "a look after the renewal", replace(looker, false), renewed)
	w.spent(2)
}

func TestOneRenewalServesEveryGoroutine(t *testing.T) {
	w := newWorld(t)
	w.sim.SetLatency(20 * time.Millisecond)
	chains := []*vsaauth.Chain{w.chain(), w.chain(), w.chain()}
	tokens := make([]vsaauth.AccessToken, 30)
	var group errgroup.Group
	for i := range tokens {
		group.Go(func() (err error) {
			tokens[i], err = chains[i%len(chains)].Token(t.Context())
			return err
		})
	}
	must(t, group.Wait())
	w.asked(1)
	for _, token := range tokens {
		authtest.Equal(t, "token", token.Value, tokens[0].Value)
	}
}

func TestRenewalKeepsItsOrder(t *testing.T) {
	w := newWorld(t)
	var steps []string
	w.token(w.chain(through(func(_ context.Context, step storetest.Step, perform func() error) error {
		steps = append(steps, fmt.Sprint(step, w.sim.Rotations()))
		return perform()
	})))
	authtest.Equal(t, "steps, each with the tokens spent before it", strings.Join(steps, " "),
		"Load0 Lock0 Load0 LastAttempt0 MarkAttempt0 Save1 Unlock1")
}

func TestInterruptWhileTheReplyIsOnItsWayLosesNothing(t *testing.T) {
	w := newWorld(t)
	ctx, interrupt := context.WithCancel(t.Context())
	w.fault(vsasim.Fault{When: vsasim.After, Hook: interrupt, Delay: 20 * time.Millisecond})
	_, err := w.chain().Token(ctx)
	must(t, err)
	w.liveIn(w.store)
}

func TestInterruptBeforeTheExchangeSpendsNothing(t *testing.T) {
	for _, step := range []storetest.Step{storetest.Load, storetest.Lock, storetest.MarkAttempt} {
		t.Run(string(step), func(t *testing.T) {
			w := newWorld(t)
			ctx, interrupt := context.WithCancel(t.Context())
			chain := w.chain(at(step, interrupt), func(o *vsaauth.ChainOptions) { o.Patience.Outage = forever })
			_, err := chain.Token(ctx)
			is(t, err, context.Canceled)
			w.asked(0)
			w.token(chain) // One caller's interrupt is not the others' outage.
		})
	}
}

func TestPassingFailuresAreTriedAgain(t *testing.T) {
	for name, fault := range map[string]vsasim.Fault{
		"a dropped connection": {Drop: true},
		"408":                  {Status: http.StatusRequestTimeout},
		"429":                  {Status: http.StatusTooManyRequests},
		"500":                  {Status: http.StatusInternalServerError, Body: `{"Error":"oops"}`},
		"502":                  {Status: http.StatusBadGateway},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			fault.Times = 3
			w.fault(fault)
			w.token(w.chain())
			w.asked(4)
		})
	}
}

func TestOneOutageAnswersForAllCallers(t *testing.T) {
	w := newWorld(t)
	w.fault(vsasim.Fault{Status: http.StatusServiceUnavailable})
	patient, hasty := w.chain(func(o *vsaauth.ChainOptions) { o.Patience.Outage = forever }), w.chain()
	for range 3 {
		mentions(t, w.failure(patient), "503", "Try again later")
	}
	w.asked(4)
	mentions(t, w.failure(hasty), "503")
	w.sim.ClearFaults()
	w.token(hasty)
}

func TestForbiddenChainSpendsNothing(t *testing.T) {
	w := newWorld(t)
	forbidden := errors.New("not on this runner")
	chain := w.chain(func(o *vsaauth.ChainOptions) { o.Forbid = forbidden })
	is(t, w.failure(chain), forbidden)
	_, err := chain.Rotate(t.Context(), nil)
	is(t, err, forbidden)
	_, err = chain.Login(t.Context(), "any")
	is(t, err, forbidden)
	authtest.Equal(t, "requests", len(w.sim.Requests()), 0)
}
