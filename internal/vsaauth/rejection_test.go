package vsaauth_test

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func wrongSecret(o *vsaauth.ChainOptions) { o.OAuth.ClientSecret = "mistyped-secret" }

func wrongRedirect(o *vsaauth.ChainOptions) { o.OAuth.RedirectURI = "https://localhost:1003/" }

func TestRefusalsGiveCauseAndNextStep(t *testing.T) {
	const login = "terraform-provider-vsa login"
	for name, test := range map[string]struct {
		// arrange runs once the chain has begun and its access token has expired.
		arrange     func(w *world) option
		cause, next string
	}{
		"a wrong secret":       {func(*world) option { return wrongSecret }, "secret", "client_secret"},
		"a wrong redirect URI": {func(*world) option { return wrongRedirect }, `last worked with "` + vsasim.RedirectURI, "Set redirect_uri"},
		"a spent bootstrap token": {
			func(w *world) option { return w.emptyStore() }, "refresh_token is spent", "use that token_store",
		},
		"a 61-day-old token": {
			func(w *world) option { w.sim.Advance(61 * day); return noRescue }, "after 60 days without use", login,
		},
		"a revoked token": {
			func(w *world) option { w.sim.RevokeRefreshTokens(); return noRescue }, "revoked", login,
		},
		"a lost reply": {
			func(w *world) option {
				w.fault(vsasim.Fault{When: vsasim.After, Drop: true, Times: 1})
				return noRescue
			},
			vsaauth.ErrReplyLost.Error(), login,
		},
	} {
		for _, bare := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, bare errors %t", name, bare), func(t *testing.T) {
				w := newWorld(t)
				w.sim.SetSwitches(vsasim.Switches{BareTokenErrors: bare, ReplayEndsChain: true})
				w.expired()
				defer w.keepsRecords()()
				setting := test.arrange(w)
				chain := w.chain(setting)
				err := w.failure(chain)
				mentions(t, err, test.cause)
				mentions(t, errors.New(advice.NextStep(err)), test.next)

				w.sim.ResetRequests()
				mentions(t, w.failure(chain), test.cause)
				w.asked(0)
				mentions(t, w.failure(w.chain(setting)), test.cause)
				w.asked(1)
			})
		}
	}
}

func TestMendedSettingsCarryOn(t *testing.T) {
	w := newWorld(t)
	mentions(t, w.failure(w.chain(wrongSecret)), "does not accept this client ID and secret", "No token was spent")
	mentions(t, w.failure(w.chain(wrongRedirect)), "redirect_uri, letter for letter", "Unset refresh_token (VSA_REFRESH_TOKEN)")
	w.token(w.chain())
	w.spent(1)
}

func TestOnlyADoubtfulExchangeIsCalledALostReply(t *testing.T) {
	for status, doubtful := range map[int]bool{
		http.StatusTooManyRequests: false, http.StatusServiceUnavailable: false, http.StatusForbidden: false,
		http.StatusInternalServerError: true, http.StatusGatewayTimeout: true, http.StatusOK: true,
	} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			w := newWorld(t)
			w.expired()
			w.fault(vsasim.Fault{Status: status})
			mentions(t, w.failure(w.chain()), fmt.Sprint(status))
			w.sim.ClearFaults()
			w.sim.RevokeRefreshTokens()
			err := w.failure(w.chain())
			is(t, err, vsaauth.ErrRejected)
			authtest.Equal(t, "called a lost reply", errors.Is(err, vsaauth.ErrReplyLost), doubtful)
		})
	}
}

func TestLooksAgainAfterInvalidGrant(t *testing.T) {
	for name, newLogin := range map[string]bool{"for the winner": false, "for a new login": true} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.tolerateReplays()
			checkpoint := w.expired()
			winner := w.rotate(w.chain(w.emptyStore()), &checkpoint)
			// The winner's record turns up only after the loser has let go and looked twice.
			looks := math.MinInt
			loser := w.chain(noBootstrap, at(storetest.Unlock, func() { looks = 0 }), at(storetest.Load, func() {
				if looks++; looks != 3 {
					return
				}
				var err error
				if newLogin {
					winner, err = w.chain().Login(t.Context(), w.code())
				} else {
					err = w.store.Save(t.Context(), winner)
				}
				must(t, err)
			}), func(o *vsaauth.ChainOptions) { o.Patience.Winner = time.Minute })
			token := w.token(loser)
			authtest.Equal(t, "token", token, winner.AccessToken)
			w.asked(3)
		})
	}
}

func TestRejectedChainRecoversWhenItsSuccessorArrives(t *testing.T) {
	w := newWorld(t)
	w.tolerateReplays()
	elsewhere := w.rotate(w.chain(w.emptyStore()), nil)
	chain := w.chain()
	is(t, w.failure(chain), vsaauth.ErrRejected)
	must(t, w.store.Save(t.Context(), elsewhere))
	authtest.Equal(t, "token", w.token(chain), elsewhere.AccessToken)
}

func TestNoRedirectIsFollowed(t *testing.T) {
	for _, status := range []int{http.StatusMovedPermanently, http.StatusFound, http.StatusTemporaryRedirect, http.StatusPermanentRedirect} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			w := newWorld(t)
			w.sim.Inject(vsasim.Fault{Times: 2, Status: status, Header: http.Header{"Location": {w.sim.URL() + "/elsewhere?token=" + w.bootstrap}}})
			mentions(t, w.failure(w.chain()), "never follow a redirect")
			_, err := w.oauth().ExchangeCode(t.Context(), "any")
			mentions(t, err, "never follow a redirect")
			authtest.Equal(t, "requests", len(w.sim.Requests()), 2)
		})
	}
}

func TestEchoedSecretsStayOutOfErrors(t *testing.T) {
	w := newWorld(t)
	echo := w.bootstrap + " " + vsasim.ClientSecret
	for _, status := range []int{http.StatusOK, http.StatusBadRequest, http.StatusUnauthorized, http.StatusNotFound, http.StatusInternalServerError} {
		for _, form := range []string{`{"error":"invalid_grant","error_description":%q}`, `{"Error":%q}`, `<title>%s</title>`} {
			w.sim.ClearFaults()
			w.fault(vsasim.Fault{Status: status, Body: fmt.Sprintf(form, echo)})
			mentions(t, w.failure(w.chain()), fmt.Sprint("HTTP ", status))
		}
	}
}

func TestUnknownCertificateSpendsNothing(t *testing.T) {
	w := newWorld(t)
	distrustful, err := authtest.OAuth(w.sim.URL(), "", w.sim.Now)
	must(t, err)
	mentions(t, w.failure(w.chain(func(o *vsaauth.ChainOptions) { o.OAuth = distrustful })), "ca_certificate")
	w.asked(0)
}
