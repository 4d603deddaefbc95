package vsaauth_test

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var setUps = []string{"default", "named", "state"}

// machine returns the set-ups of one more machine, by name, as package config builds them.
func (w *world) machine() map[string]option {
	folder := func() vsaauth.Store { return tokenstore.Folder(w.TempDir()) }
	unnamed, named, journal, rescue := folder(), folder(), folder(), []vsaauth.Store{folder()}
	return map[string]option{
		"default": func(o *vsaauth.ChainOptions) {
			o.Store, o.Journal, o.Rescue, o.Unnamed = unnamed, journal, rescue, true
		},
		"named": func(o *vsaauth.ChainOptions) { o.Store, o.Journal, o.Rescue = named, journal, rescue },
		"state": func(o *vsaauth.ChainOptions) {
			o.Store, o.Journal, o.Rescue, o.Default, o.InState, o.Workspace = journal, journal, rescue, unnamed, true, "first"
		},
	}
}

// applied rotates as an apply does, and returns the state that it leaves.
func (w *world) applied(state *vsaauth.Checkpoint, options ...option) *vsaauth.Checkpoint {
	w.Helper()
	chain := w.chain(options...)
	record, err := chain.Rotate(w.Context(), state)
	must(w, err)
	return own(chain, record)
}

func (w *world) standing(chain *vsaauth.Chain, state *vsaauth.Checkpoint) vsaauth.Standing {
	w.Helper()
	_, standing, err := chain.Reconcile(w.Context(), *state)
	must(w, err)
	return standing
}

func (w *world) login(setUp option) vsaauth.Record {
	w.Helper()
	record, err := w.chain(setUp, noBootstrap).Login(w.Context(), w.code())
	must(w, err)
	return record
}

func eachPair(t *testing.T, test func(w *world, owner, other string)) {
	for _, owner := range setUps {
		for _, other := range setUps {
			// Two default stores are one set-up, so that the state can start a new machine.
			if owner != other || owner == "named" {
				t.Run(owner+" and "+other, func(t *testing.T) { test(newWorld(t), owner, other) })
			}
		}
	}
}

func TestNoOtherSetUpSpendsAfterSeeingTheState(t *testing.T) {
	eachPair(t, func(w *world, owner, other string) {
		pipeline, laptop := w.machine()[owner], w.machine()
		state := w.applied(nil, pipeline)
		w.sim.Advance(pastExpiry)
		for _, bootstrap := range []option{func(*vsaauth.ChainOptions) {}, noBootstrap} {
			plan := w.chain(laptop[other], bootstrap)
			authtest.Equal(w, "standing", w.standing(plan, state), vsaauth.Movable)
			mentions(w, w.failure(plan), "vsa_credential.this")
			mentions(w, w.failure(w.chain(laptop[other], bootstrap)), "vsa_credential.this")
			mentions(w, plan.NoCheckpoint(w.Context()), "may not use")
		}
		w.asked(1)
		w.applied(state, pipeline)
	})
}

func TestALaptopsOwnLoginLeavesTheStatesChainAlone(t *testing.T) {
	eachPair(t, func(w *world, owner, other string) {
		pipeline, laptop := w.machine()[owner], w.machine()[other]
		state, login := w.applied(nil, pipeline), w.login(laptop)
		chain := w.chain(laptop, noBootstrap)
		authtest.Equal(w, "standing", w.standing(chain, state), vsaauth.Foreign)
		authtest.Equal(w, "token", w.token(chain), login.AccessToken)
		_, err := chain.Rotate(w.Context(), state)
		is(w, err, vsaauth.ErrOtherOwner)
		authtest.Equal(w, "removing it is refused", chain.Guard(*state, vsaauth.Foreign) != nil, owner == "state" || other == "state")
		w.asked(1)
	})
}

func TestARotationMovesTheChainAndTheOldSetUpLetsGo(t *testing.T) {
	for _, oneMachine := range []bool{false, true} {
		t.Run(fmt.Sprint("one machine ", oneMachine), func(t *testing.T) {
			eachPair(t, func(w *world, from, to string) {
				machine := w.machine()
				old, next := machine[from], w.machine()[to]
				if oneMachine && from != to {
					next = machine[to]
				}
				state := w.applied(w.applied(nil, old), next)
				authtest.Equal(w, "in the new set-up", w.standing(w.chain(next), state), vsaauth.Own)
				authtest.Equal(w, "in the old one", w.standing(w.chain(old), state), vsaauth.Movable)
				w.sim.Advance(pastExpiry)
				mentions(w, w.failure(w.chain(old)), "vsa_credential.this")
				w.asked(2)

				state = w.applied(state, old)
				authtest.Equal(w, "moved back", w.standing(w.chain(old), state), vsaauth.Own)
				authtest.Equal(w, "generation", w.applied(state, old).Generation, 4)
			})
		})
	}
}

func TestAStoreThatIsLevelWithTheStateNeedsNoMove(t *testing.T) {
	w := newWorld(t)
	state := w.applied(nil, w.machine()["named"])
	must(t, w.store.Save(t.Context(), state.Record))
	authtest.Equal(t, "after a copy of the files", w.standing(w.chain(), state), vsaauth.Own)
	w.applied(nil)
	authtest.Equal(t, "for a workspace that is behind", w.standing(w.chain(), state), vsaauth.Own)
}

func TestAJournalIsSpentOnlyByItsWorkspace(t *testing.T) {
	w := newWorld(t)
	laptop := w.machine()
	state := w.applied(nil, w.machine()["state"])
	w.standing(w.chain(laptop["state"]), state)
	w.sim.Advance(pastExpiry)
	second := func(o *vsaauth.ChainOptions) { o.Workspace = "second" }
	for _, bootstrap := range []option{second, noBootstrap} {
		_, err := w.chain(laptop["state"], second, bootstrap).Rotate(t.Context(), nil)
		mentions(t, err, "another workspace keeps", "terraform import vsa_credential.this "+string(state.Chain))
	}
	for _, setUp := range []string{"default", "named"} {
		mentions(t, w.failure(w.chain(laptop[setUp])), `token_store = "state"`)
		is(t, w.failure(w.chain(laptop[setUp], noBootstrap)), vsaauth.ErrNoChain)
	}
	w.asked(1)

	w.login(laptop["default"])
	authtest.Equal(t, "the chain of a replacement", w.applied(nil, laptop["state"], noBootstrap).Chain, state.Chain)
}

func TestStateKeepsItsChainUntilVSARejectsIt(t *testing.T) {
	for _, loginTo := range []string{"default", "state"} {
		t.Run(loginTo, func(t *testing.T) {
			w := newWorld(t)
			laptop := w.machine()
			first := w.applied(nil, w.machine()["state"])
			w.login(laptop[loginTo])
			state := w.applied(first, laptop["state"], noBootstrap)
			authtest.Equal(t, "chain", state.Chain, first.Chain)

			w.sim.RevokeRefreshTokens()
			_, err := w.chain(laptop["state"], noBootstrap).Rotate(t.Context(), state)
			mentions(t, err, "VSA rejected", "login did no better")

			w.sim.Advance(time.Minute)
			login := w.login(laptop[loginTo])
			_, err = w.chain(laptop["state"]).Rotate(t.Context(), state)
			is(t, err, vsaauth.ErrRejected) // refresh_token names the dead chain.
			authtest.Equal(t, "chain", w.applied(state, laptop["state"], noBootstrap).Chain, login.Chain)
			mentions(t, w.warned(), "the state now holds chain "+string(login.Chain))
		})
	}
}

func TestAStrayRefusalDoesNotPutALoginInTheStatesPlace(t *testing.T) {
	for _, body := range []string{"", "<html>Bad Request</html>", `{"error":"invalid_request"}`, `{"error":"temporarily_unavailable"}`} {
		for _, times := range []int{1, 3, 0} {
			t.Run(fmt.Sprintf("%q, %d times", body, times), func(t *testing.T) {
				w := newWorld(t)
				laptop, pipeline := w.machine(), w.machine()["state"]
				state := w.applied(nil, pipeline)
				w.login(laptop["default"])
				w.fault(vsasim.Fault{Status: http.StatusBadRequest, Body: body, Times: times})
				record, err := w.chain(laptop["state"], noBootstrap).Rotate(t.Context(), state)
				authtest.Equal(t, "whether it failed", err != nil, times == 0)
				if w.sim.ClearFaults(); err == nil {
					state = &vsaauth.Checkpoint{Record: record, Owner: vsaauth.OwnerState}
				}
				authtest.Equal(t, "generation", w.applied(state, pipeline).Generation, state.Generation+1)
			})
		}
	}
}

func TestALoginReplacesAChainThatVSARejectsWithoutAReason(t *testing.T) {
	w := newWorld(t)
	w.sim.SetSwitches(vsasim.Switches{BareTokenErrors: true, ReplayEndsChain: true})
	laptop, state := w.machine(), w.applied(nil, w.machine()["state"])
	w.sim.RevokeRefreshTokens()
	login := w.login(laptop["default"])
	authtest.Equal(t, "chain", w.applied(state, laptop["state"], noBootstrap).Chain, login.Chain)
}

func TestStateKeepsItsChainFromAnotherClient(t *testing.T) {
	w := newWorld(t)
	state := w.applied(nil, w.machine()["state"])
	laptop := w.chain(w.machine()["state"], noBootstrap, func(o *vsaauth.ChainOptions) { o.OAuth.ClientID = "the laptop's" })
	authtest.Equal(t, "standing", w.standing(laptop, state), vsaauth.Foreign)
	mentions(t, laptop.Guard(*state, vsaauth.Foreign), "for client "+vsasim.ClientID)
}

func TestAJournalThatFailsFallsBackOnARescueFile(t *testing.T) {
	w := newWorld(t)
	state := w.applied(nil, inState)
	w.applied(state, inState, through(storetest.Failing(storetest.Save, 0)))
	authtest.Equal(t, "generation after the state was lost", w.applied(state, inState).Generation, 3)
}

func TestTheStateIsHeardBeforeATokenIsSent(t *testing.T) {
	expecting := func(outlook vsaauth.Outlook) option {
		return func(o *vsaauth.ChainOptions) { o.Outlook = func() vsaauth.Outlook { return outlook } }
	}
	both := expecting(vsaauth.Outlook{Credential: true, Applied: true})

	t.Run("in another process", func(t *testing.T) {
		w := newWorld(t)
		state, newMachine, looks := w.applied(nil, w.machine()["default"]), w.machine()["default"], 0
		waiting := w.chain(newMachine, both, func(o *vsaauth.ChainOptions) { o.Patience.Winner = forever }, at(storetest.LastAttempt, func() {
			if looks++; looks == 3 {
				w.standing(w.chain(newMachine), state)
			}
		}))
		authtest.Equal(t, "token", w.token(waiting), state.AccessToken)
		w.asked(1)
	})
	t.Run("while its record is being saved", func(t *testing.T) {
		w := newWorld(t)
		state, newMachine := w.applied(nil, w.machine()["default"]), w.machine()["default"]
		w.standing(w.chain(newMachine, at(storetest.Save, func() { is(t, w.failure(w.chain(newMachine, both)), vsaauth.ErrHeldBack) })), state)
		w.asked(1)
	})
	t.Run("when the store is behind", func(t *testing.T) {
		w := newWorld(t)
		first, second := w.machine()["default"], w.machine()["default"]
		state := w.applied(nil, first)
		w.sim.Advance(pastExpiry)
		state = w.applied(state, second)
		waiting := w.chain(first, both, at(storetest.LastAttempt, func() { w.standing(w.chain(first), state) }))
		authtest.Equal(t, "token", w.token(waiting), state.AccessToken)
		w.asked(2)
	})
	t.Run("when it has no turn", func(t *testing.T) {
		w := newWorld(t)
		is(t, w.failure(w.chain(both)), vsaauth.ErrHeldBack)
		w.asked(0)
		must(t, w.chain().NoCheckpoint(t.Context()))
		w.token(w.chain(both))

		must(t, os.Remove(recordFile(w.store, vsaauth.Record{Key: w.key(), Generation: 1})))
		is(t, w.failure(w.chain(both)), vsaauth.ErrHeldBack)
		w.asked(1)
	})
	for name, outlook := range map[string]vsaauth.Outlook{"a first apply": {Credential: true}, "no vsa_credential": {Applied: true}} {
		t.Run("but not for ever: "+name, func(t *testing.T) {
			w := newWorld(t)
			w.token(w.chain(expecting(outlook)))
		})
	}
}

func TestA401WithInvalidGrantIsARejection(t *testing.T) {
	w := newWorld(t)
	w.sim.SetSwitches(vsasim.Switches{GrantErrors401: true})
	elsewhere := w.rotate(w.chain(w.emptyStore()), nil)
	is(t, w.failure(w.chain()), vsaauth.ErrRejected)

	w.fault(vsasim.Fault{When: vsasim.After, Hook: func() { _ = w.store.Save(t.Context(), elsewhere) }})
	authtest.Equal(t, "the winner's token", w.token(w.chain()), elsewhere.AccessToken)
}

func TestMissingTokenRoutesAreToldFromRefusals(t *testing.T) {
	envelope := func(code int) string { return fmt.Sprintf(`{"ResponseCode":%d,"Status":"Failed","Error":"No"}`, code) }
	for name, test := range map[string]struct {
		fault   vsasim.Fault
		missing bool
	}{
		"a web server's 404":   {vsasim.Fault{Status: http.StatusNotFound, Body: "<title>Not Found</title>"}, true},
		"405":                  {vsasim.Fault{Status: http.StatusMethodNotAllowed}, true},
		"VSA's 401":            {vsasim.Fault{Status: http.StatusUnauthorized, Body: envelope(401)}, true},
		"VSA's 403":            {vsasim.Fault{Status: http.StatusForbidden, Body: envelope(4030001)}, true},
		"VSA's 403 inside 200": {vsasim.Fault{Status: http.StatusOK, Body: envelope(4030001)}, true},
		"VSA's 400":            {vsasim.Fault{Status: http.StatusBadRequest, Body: envelope(400)}, false},
		"a bare 400":           {vsasim.Fault{Status: http.StatusBadRequest}, false},
		"a bare 401":           {vsasim.Fault{Status: http.StatusUnauthorized}, false},
		"a wrong secret":       {vsasim.Fault{Status: http.StatusUnauthorized, Body: `{"error":"invalid_client"}`}, false},
		"a crash":              {vsasim.Fault{Status: http.StatusInternalServerError}, false},
		"no reply":             {vsasim.Fault{Drop: true}, false},
	} {
		for _, test.fault.Path = range []string{"/authorize", authtest.TokenRoute} {
			fault := test.fault
			t.Run(name+" at "+fault.Path, func(t *testing.T) {
				w := newWorld(t)
				w.sim.Inject(fault)
				err := w.oauth().ProbeRoutes(t.Context())
				authtest.Equal(t, "missing", errors.Is(err, vsaauth.ErrNoTokenRoute), test.missing)
				if err != nil {
					mentions(t, err, "/api/v1.0"+fault.Path, "personal_access_token", "token_url and code_exchange_url")
				}
			})
		}
	}
}
