package vsaauth_test

import (
	"context"
	"net/http"
	"net/url"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (w *world) code() string {
	w.Helper()
	landing, err := w.sim.Consent(w.oauth().ConsentURL("a state"))
	must(w, err)
	parsed, err := url.Parse(landing)
	must(w, err)
	authtest.Equal(w, "state", parsed.Query().Get("state"), "a state")
	return parsed.Query().Get("code")
}

func TestEachGrantGoesOnceToItsOwnRoute(t *testing.T) {
	w := newWorld(t)
	code := w.code()
	w.sim.ResetRequests()
	first, err := w.chain(noBootstrap).Login(t.Context(), code)
	must(t, err)
	second := w.rotate(w.chain(noBootstrap), nil)

	requests := w.sim.Requests()
	if len(requests) != 2 {
		t.Fatalf("got %d requests, want 2", len(requests))
	}
	for i, want := range []struct{ path, grant, field, value string }{
		{"/authorize", "authorization_code", "code", code},
		{"/token", "refresh_token", "refresh_token", first.RefreshToken},
	} {
		form := url.Values{
			"grant_type": {want.grant}, want.field: {want.value},
			"redirect_uri": {vsasim.RedirectURI}, "client_id": {vsasim.ClientID}, "client_secret": {vsasim.ClientSecret},
		}
		authtest.Equal(t, "path", requests[i].Path, want.path)
		authtest.Equal(t, "body", requests[i].Body, form.Encode())
		authtest.Equal(t, "query and Authorization", requests[i].RawQuery+requests[i].Header.Get("Authorization"), "")
	}
	authtest.Equal(t, "key", second.Key, first.Key)
	authtest.Equal(t, "generation", second.Generation, 2)
	authtest.Equal(t, "access token's life", second.AccessTokenExpiresAt.Sub(second.RotatedAt), 30*time.Minute)
	authtest.Equal(t, "refresh token's life", second.RefreshTokenExpiresAt.Sub(second.RotatedAt), 60*day)
	w.accepted(second.AccessToken)
}

func TestTokenRoutesCanBeOverridden(t *testing.T) {
	w := newWorld(t)
	for _, route := range []string{"token", "code"} {
		w.sim.Inject(vsasim.Fault{Path: "/tenant/" + route, Status: http.StatusOK, Body: `{"access_token":"a","refresh_token":"from ` + route + `"}`})
	}
	chain := w.chain(func(o *vsaauth.ChainOptions) {
		o.OAuth.TokenURL, o.OAuth.CodeExchangeURL = w.sim.URL()+"/tenant/token", w.sim.URL()+"/tenant/code"
	})
	authtest.Equal(t, "refresh", w.rotate(chain, nil).RefreshToken, "from token")
	login, err := chain.Login(t.Context(), "any")
	must(t, err)
	authtest.Equal(t, "exchange", login.RefreshToken, "from code")
}

func TestNoReplyWithTokensIsTurnedAway(t *testing.T) {
	for name, test := range map[string]struct {
		body, contentType string
		life              time.Duration
	}{
		"a number for a token":    {body: `{"access_token":12345678,"refresh_token":"next","expires_in":600}`, life: 10 * time.Minute},
		"a string for a lifetime": {body: `{"access_token":"12345678","refresh_token":"next","expires_in":"600"}`, life: 10 * time.Minute},
		"no lifetime":             {body: `{"access_token":"12345678","refresh_token":"next"}`, life: 30 * time.Minute},
		"an absurd lifetime":      {body: `{"access_token":"12345678","refresh_token":"next","expires_in":1e30}`, life: 30 * time.Minute},
		"a byte-order mark":       {body: "\uFEFF" + `{"access_token":"12345678","refresh_token":"next"}`, life: 30 * time.Minute},
		"a wrong content type":    {body: `{"access_token":"12345678","refresh_token":"next"}`, contentType: "text/plain", life: 30 * time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.fault(vsasim.Fault{Status: http.StatusOK, Body: test.body, ContentType: test.contentType})
			record := w.rotate(w.chain(), nil)
			authtest.Equal(t, "tokens", record.AccessToken+" "+record.RefreshToken, "12345678 next")
			authtest.Equal(t, "life", record.AccessTokenExpiresAt.Sub(record.RotatedAt), test.life)
		})
	}
}

func TestReplyWithoutRefreshToken(t *testing.T) {
	w := newWorld(t)
	w.sim.Inject(vsasim.Fault{Method: http.MethodPost, Status: http.StatusOK, Body: `{"access_token":"12345678"}`})
	authtest.Equal(t, "the token that a refresh keeps", w.rotate(w.chain(), nil).RefreshToken, w.bootstrap)
	_, err := w.oauth().ExchangeCode(t.Context(), "any")
	mentions(t, err, "gave no refresh token", "login")
}

func TestLoginStartsTheChainInUse(t *testing.T) {
	w := newWorld(t)
	old := w.rotate(w.chain(), nil)
	login, err := w.chain(noBootstrap).Login(t.Context(), w.code())
	must(t, err)
	authtest.Equal(t, "token without refresh_token", w.token(w.chain(noBootstrap)), login.AccessToken)
	authtest.Equal(t, "token with refresh_token", w.token(w.chain()), old.AccessToken)
	w.spent(1)
}

func TestUsedCodeIsExplained(t *testing.T) {
	w := newWorld(t)
	code := w.code()
	_, err := w.oauth().ExchangeCode(t.Context(), code)
	must(t, err)
	_, err = w.chain().Login(t.Context(), code)
	mentions(t, err, "rejected the code", "5 minutes", "terraform-provider-vsa login")
	authtest.NoSecrets(t, err.Error(), w.sim.Secrets())
}

func TestLoginKeepsItsCodeUntilTheStoreWorks(t *testing.T) {
	w := newWorld(t)
	code := w.code()
	for _, step := range []storetest.Step{storetest.Lock, storetest.MarkAttempt} {
		_, err := w.chain(through(storetest.Failing(step, 0))).Login(t.Context(), code)
		mentions(t, err, "the code was not used", storetest.ErrInjected.Error())
	}
	login, err := w.chain(through(storetest.Failing(storetest.Save, 1)), through(storetest.Failing(storetest.MarkLogin, 1))).Login(t.Context(), code)
	must(t, err)
	latest, err := w.store.LatestLogin(t.Context(), login.Account)
	must(t, err)
	authtest.Equal(t, "latest login", latest, login.Chain)
}

func TestInterruptedLoginIsSaved(t *testing.T) {
	w := newWorld(t)
	ctx, interrupt := context.WithCancel(t.Context())
	w.sim.Inject(vsasim.Fault{Path: "/authorize", When: vsasim.After, Hook: interrupt, Delay: 20 * time.Millisecond})
	login, err := w.chain().Login(ctx, w.code())
	must(t, err)
	authtest.Equal(t, "next run's token", w.token(w.chain(noBootstrap)), login.AccessToken)
}
