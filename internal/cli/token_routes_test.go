package cli

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestMissingTokenRoutesAreNamedBeforeConsent(t *testing.T) {
	m := newMachine(t, vsasim.Options{Switches: vsasim.Switches{TokenRoutesMoved: true}})
	cures := []string{"no OAuth token route", "VSA_PERSONAL_ACCESS_TOKEN", "VSA_TOKEN_URL, VSA_CODE_EXCHANGE_URL"}
	m.run("login").exits(exitFailure).says(cures...)
	m.run("login", "--print").exits(exitFailure).says(cures...)
	m.run("check").exits(exitFailure).prints(cures...)
	m.run("check", "--json").exits(exitFailure).prints(`"cause": "no_token_route"`)
	authtest.Equal(t, "visits to the consent page", m.sim.Count("", "/vsapres"), 0)

	m.env["VSA_REFRESH_TOKEN"] = m.sim.IssueRefreshToken()
	m.run("check").exits(exitFailure).prints(cures...)
	m.env["VSA_REFRESH_TOKEN"] = ""

	// Each cure works, and half of one is noticed.
	m.env["VSA_CODE_EXCHANGE_URL"] = "/api/v1.0/acme/oauth/token"
	m.run("login").exits(exitFailure).says("at /api/v1.0/token")
	m.env["VSA_TOKEN_URL"] = m.env["VSA_CODE_EXCHANGE_URL"]
	m.login()
	m.run("check", "--renew").exits(0)
	m.env["VSA_PERSONAL_ACCESS_TOKEN"] = vsasim.PersonalAccessToken
	m.run("check", "--username", vsasim.Username).exits(0)
}

func TestTheRouteCheckCanBeLeftOut(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.sim.Inject(vsasim.Fault{Path: authtest.TokenRoute, Status: http.StatusNotFound})
	m.run("login").exits(exitFailure).says("--no-route-check")
	m.consenting(wholeAddress, "--no-route-check").exits(0)
}

// listener closes heard once its phrase is written.
type listener struct {
	phrase string
	heard  chan struct{}
}

func (l listener) Write(text []byte) (int, error) {
	if strings.Contains(string(text), l.phrase) {
		close(l.heard)
	}
	return len(text), nil
}

func TestCtrlCDuringAnExchangeSaysToWait(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	ctx, interrupt := context.WithCancel(t.Context())
	screen := listener{vsaauth.PleaseWait, make(chan struct{})}
	m.sim.Inject(vsasim.Fault{Path: authtest.TokenRoute, When: vsasim.After, Hook: func() {
		interrupt()
		select {
		case <-screen.heard:
		case <-t.Context().Done():
		}
	}})
	m.runWith(ctx, Options{Stderr: screen}, "check").exits(exitInterrupted).says("Please wait")
	m.run("status").exits(0).prints("Generation: 1")
}
