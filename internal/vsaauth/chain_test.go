package vsaauth_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestWhichChainIsInUse(t *testing.T) {
	w := newWorld(t)
	err := w.failure(w.chain(noBootstrap))
	is(t, err, vsaauth.ErrNoChain)
	mentions(t, err, "terraform-provider-vsa login", "VSA_REFRESH_TOKEN")

	first := w.token(w.chain())
	authtest.Equal(t, "the only chain's token", w.token(w.chain(noBootstrap)), first)

	second := w.rotate(w.chain(func(o *vsaauth.ChainOptions) { o.Bootstrap = w.sim.IssueRefreshToken() }), nil)
	authtest.Equal(t, "the first chain's token", w.token(w.chain()), first)
	mentions(t, w.failure(w.chain(noBootstrap)), "several chains", string(w.key().Chain), string(second.Chain))

	held := w.chain(noBootstrap)
	w.reconcile(held, second)
	authtest.Equal(t, "the token of the chain in state", w.token(held), second.AccessToken)
	w.spent(2)
}

func TestARejectedChainIsPassedOver(t *testing.T) {
	w := newWorld(t)
	w.tolerateReplays()
	reseed := func() option {
		token := w.sim.IssueRefreshToken()
		return func(o *vsaauth.ChainOptions) { o.Bootstrap = token }
	}
	w.expired()
	w.sim.RevokeRefreshTokens()
	is(t, w.failure(w.chain()), vsaauth.ErrRejected)
	is(t, w.failure(w.chain(noBootstrap)), vsaauth.ErrRejected)

	pipeline := reseed()
	second := w.token(w.chain(pipeline))
	authtest.Equal(t, "the laptop's token", w.token(w.chain(noBootstrap)), second)

	t.Log("with both rejected, neither is chosen")
	w.sim.Advance(pastExpiry)
	w.sim.SetSwitches(vsasim.Switches{BareTokenErrors: true})
	is(t, w.failure(w.chain(pipeline, wrongSecret)), vsaauth.ErrRejected)
	mentions(t, w.failure(w.chain(noBootstrap)), "several chains")

	t.Log("a renewal clears a rejection")
	renewed := w.token(w.chain(pipeline))
	authtest.Equal(t, "the laptop's token", w.token(w.chain(noBootstrap)), renewed)

	w.token(w.chain(reseed()))
	mentions(t, w.failure(w.chain(noBootstrap)), "several chains", "VSA_REFRESH_TOKEN")
}

func TestHigherGenerationWins(t *testing.T) {
	w := newWorld(t)
	older := w.rotate(w.chain(), nil)
	newer := w.rotate(w.chain(), nil)
	reconciled := func(checkpoint vsaauth.Record, options ...option) vsaauth.Record {
		return w.reconcile(w.chain(options...), checkpoint)
	}
	authtest.Equal(t, "after a rollback of state", reconciled(older), newer)

	newMachine := w.emptyStore()
	authtest.Equal(t, "on an empty store", reconciled(older, newMachine), older)
	authtest.Equal(t, "on a store that is behind", reconciled(newer, newMachine), newer)
	authtest.Equal(t, "the seeded store's token", w.token(w.chain(newMachine, noBootstrap)), newer.AccessToken)
	w.spent(2)
	authtest.Equal(t, "a rotation from old state", w.rotate(w.chain(), &older).Generation, 3)
}

func TestConfiguredLifetimeCorrectsAStoredRecord(t *testing.T) {
	w := newWorld(t)
	w.expired()
	record, err := w.chain(func(o *vsaauth.ChainOptions) { o.OAuth.RefreshTokenLifetime = 7 * day }).Current(t.Context())
	must(t, err)
	authtest.Equal(t, "days left", record.DaysLeft(w.sim.Now()), 6)
}

func TestStateModeSpendsOnlyInRotate(t *testing.T) {
	w := newWorld(t)
	spendsNothing := func(chain *vsaauth.Chain, rejected string) {
		for _, renew := range []bool{false, true} {
			_, err := chain.Replace(t.Context(), rejected, renew)
			is(t, err, vsaauth.ErrNoUsableToken)
			mentions(t, err, "-target=vsa_credential.this")
		}
	}
	is(t, w.failure(w.chain(inState)), vsaauth.ErrNoUsableToken)
	spendsNothing(w.chain(inState), "any")
	w.asked(0)

	state := w.rotate(w.chain(inState), nil)
	w.liveIn(w.store)
	w.sim.Advance(26 * time.Minute)
	chain := w.chain(inState, w.emptyStore())
	w.reconcile(chain, state)
	authtest.Equal(t, "token", w.token(chain), state.AccessToken)
	spendsNothing(chain, state.AccessToken)
	w.sim.Advance(30 * day)
	is(t, w.failure(chain), vsaauth.ErrNoUsableToken)
	w.asked(1)

	authtest.Equal(t, "generation on a new runner", w.rotate(w.chain(inState, w.emptyStore()), &state).Generation, 2)
}

func TestJournalCoversALostState(t *testing.T) {
	w := newWorld(t)
	state := w.rotate(w.chain(inState), nil)
	w.rotate(w.chain(inState), &state)
	authtest.Equal(t, "generation", w.rotate(w.chain(inState), &state).Generation, 3)
}

func TestStateModeNeedsNoJournal(t *testing.T) {
	w := newWorld(t)
	notAFolder := filepath.Join(w.folder, "file")
	must(t, os.WriteFile(notAFolder, nil, 0o600))
	w.store = tokenstore.Folder(notAFolder)
	state := w.rotate(w.chain(inState), nil)
	state = w.rotate(w.chain(inState, noBootstrap), &state)
	authtest.Equal(t, "the state's token is live", w.sim.IsLiveRefreshToken(state.RefreshToken), true)
	mentions(t, w.warned(), "only the state holds the token")
}

func TestUnreadableRecordStopsEverythingAndStays(t *testing.T) {
	for name, test := range spoilings {
		for mode, setting := range map[string]option{"store": noRescue, "state": inState} {
			t.Run(name+", "+mode, func(t *testing.T) {
				w := newWorld(t)
				w.expired()
				newest := w.expired()
				data, err := newest.Encode()
				must(t, err)
				file := recordFile(w.store, newest)
				must(t, os.WriteFile(file, []byte(test.spoil(string(data))), 0o600))
				defer w.keepsRecords()()

				held := own(w.chain(setting), newest)
				_, _, reconciling := w.chain(setting).Reconcile(t.Context(), *held)
				_, rotating := w.chain(setting).Rotate(t.Context(), held)
				for _, err := range []error{w.failure(w.chain(setting)), reconciling, rotating} {
					is(t, err, test.want)
					mentions(t, err, file, "left as it is")
				}
				w.asked(2)
			})
		}
	}
}

func TestDamagedChainDoesNotBlockANewOne(t *testing.T) {
	w := newWorld(t)
	old := w.expired()
	must(t, os.Truncate(recordFile(w.store, old), 0))
	w.bootstrap = w.sim.IssueRefreshToken()
	authtest.Equal(t, "chain", w.rotate(w.chain(), &old).Key, w.key())
}
