package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const day = 24 * time.Hour

func TestStatusFollowsAChainToItsEnd(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.run("status", "--json").exits(exitFailure).prints(`"status": "none"`).says("terraform-provider-vsa login")
	m.login()
	m.sim.ResetRequests()
	delete(m.env, "VSA_CLIENT_SECRET")
	delete(m.env, "VSA_REDIRECT_URI")

	m.sim.Advance(time.Hour)
	fresh := m.run("status").exits(0).prints("Status: ok", "Generation: 1", "Days left: 59", m.store)
	authtest.Equal(t, "warnings", fresh.stderr, "")

	m.sim.Advance(50 * day)
	var status chainStatus
	authtest.Must(t, json.Unmarshal([]byte(m.run("status", "--json").exits(0).says("Warning: the refresh token lapses").stdout), &status))
	authtest.Equal(t, "status", status.Status, lapsing)
	authtest.Equal(t, "days left", *status.DaysLeft, 9)
	fresh.prints("Chain: " + string(status.Chain))

	m.sim.Advance(10 * day)
	m.run("status").exits(exitFailure).prints("Status: lapsed").says("lapsed at", "login")
	m.run("status", "--refresh-token-lifetime", "90d").exits(0).prints("Days left: 29")
	authtest.Equal(t, "requests", len(m.sim.Requests()), 0)
}

func TestStatusOfABootstrapToken(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	m.run("status").exits(0).prints("Status: bootstrap", "Generation: 0").says("no record of this chain")
	m.onRunner()
	m.run("status").exits(exitFailure).says("this is a CI runner")
	authtest.Equal(t, "requests", len(m.sim.Requests()), 0)
}

func TestStatusWithAPersonalAccessToken(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.env = map[string]string{"VSA_URL": m.sim.URL(), "VSA_USERNAME": vsasim.Username, "VSA_PERSONAL_ACCESS_TOKEN": vsasim.PersonalAccessToken}
	m.run("status").exits(exitFailure).says("there is no refresh token to show")
}

func TestStatusOfADamagedRecord(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.login()
	records, err := filepath.Glob(filepath.Join(m.store, "*", "*", "generation-*.json"))
	authtest.Must(t, err)
	authtest.Must(t, os.Truncate(records[0], 20))
	m.run("status").exits(exitFailure).prints("Status: unreadable").says("is damaged")
}

func TestStatusKnowsOfARejection(t *testing.T) {
	for name, switches := range map[string]vsasim.Switches{"400": {}, "401": {GrantErrors401: true}, "bare": {BareTokenErrors: true}} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, vsasim.Options{Switches: switches})
			m.login()
			m.sim.RevokeRefreshTokens()
			m.run("status").exits(0).prints("Status: ok")
			m.run("check", "--renew").exits(exitFailure).prints("VSA rejected the refresh token")
			m.run("status").exits(exitFailure).prints("Status: rejected", "Generation: 1").says("VSA rejected", "terraform-provider-vsa login")
			m.login()
			m.run("status", "--json").exits(0).prints(`"status": "ok"`)
		})
	}
}

func TestARenewalClearsARejection(t *testing.T) {
	m := newMachine(t, vsasim.Options{Switches: vsasim.Switches{BareTokenErrors: true}})
	m.login()
	m.env["VSA_CLIENT_SECRET"] = "wrong-secret"
	m.run("check", "--renew").exits(exitFailure)
	m.run("status").exits(exitFailure).says("If client_secret or redirect_uri was wrong")
	m.env["VSA_CLIENT_SECRET"] = vsasim.ClientSecret
	m.run("check", "--renew").exits(0)
	m.run("status").exits(0).prints("Status: ok")
}
