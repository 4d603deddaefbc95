package e2e

import (
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// Each of these starts on one machine with an applied configuration and an expired access token.
var survivals = map[string]func(*project){
	"repeated plans": func(p *project) {
		for range 3 {
			p.rotations(1, func() { p.planIsEmpty() })
			p.expire()
		}
	},
	"a valid access token is reused": func(p *project) {
		p.rotations(1, func() { p.planIsEmpty(); p.planIsEmpty() })
	},
	"a declined apply": func(p *project) {
		p.configure(credential + acme + globex)
		p.rotations(1, func() {
			command := p.terraform("apply")
			command.Stdin = strings.NewReader("no\n")
			printed, _ := command.CombinedOutput()
			output{p.t, string(printed)}.says("Apply cancelled")
		})
	},
	"a saved plan applied after later rotations": func(p *project) {
		p.configure(credential + acme + globex)
		p.run("plan", "-out=saved")
		for range 2 {
			p.expire()
			p.rotations(1, func() { p.planHasChanges() })
		}
		p.expire()
		p.run("apply", "saved")
		equal(p.t, "globex exists", p.hasOrganization("globex"), true)
	},
	"expiry in the middle of an apply": func(p *project) {
		p.configure(credential + acme + globex)
		p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", When: vsasim.After, Hook: p.sim.ExpireAccessTokens})
		p.rotations(2, func() { p.apply() })
	},
	"destroy": func(p *project) {
		p.destroy().says("The refresh token was not revoked", "OAuth Clients")
		equal(p.t, "acme exists", p.hasOrganization("acme"), false)
		// One renewal lets the plan look whether the name is free, and the new credential makes the other.
		p.expire()
		p.rotations(2, func() { p.apply() })
	},
	"-target": func(p *project) {
		p.configure(credential + acme + globex)
		p.rotations(1, func() { p.apply("-target=vsa_organization.globex") })
	},
	"-refresh-only": func(p *project) {
		p.rotations(1, func() { p.apply("-refresh-only") })
	},
	"two aliases": func(p *project) {
		p.configure(credential + acme + `
provider "vsa" { alias = "second" }
data "vsa_agents" "all" { provider = vsa.second }
resource "vsa_organization" "globex" {
  provider = vsa.second
  ref      = "globex"
  name     = "Globex"
}`)
		p.rotations(1, func() { p.apply() })
	},
	"eight processes at once": func(p *project) {
		// Slow enough that the others reach the lock while the first holds it.
		p.sim.Inject(vsasim.Fault{Path: "/token", Delay: time.Second})
		p.rotations(1, func() {
			var all errgroup.Group
			for range 8 {
				all.Go(p.terraform("plan", "-lock=false", "-detailed-exitcode").Run)
			}
			must(p.t, all.Wait())
		})
		p.sim.ClearFaults()
	},
}

func TestTokenSurvives(t *testing.T) {
	t.Parallel()
	for name, scenario := range survivals {
		t.Run(name, func(t *testing.T) {
			// The harsher server: each rotation ends the access tokens before it.
			p := startStrict(t, vsasim.AllSwitches(), credential+acme)
			p.apply()
			p.expire()
			scenario(p)
			p.homeHasLiveToken()
			p.expire()
			p.rotations(1, func() { p.apply() })
		})
	}
}

func TestOtherWaysToSignIn(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, "")
	// The block outranks the OAuth variables, which stay set.
	p.configure(acme + `provider "vsa" {
  username              = "` + vsasim.Username + `"
  personal_access_token = "` + vsasim.PersonalAccessToken + `\n"
}`)
	p.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", When: vsasim.After, Hook: p.sim.ExpireAccessTokens})
	p.apply()
	p.configure(acme + `provider "vsa" { access_token = "` + p.sim.IssueAccessToken() + `" }`)
	p.planIsEmpty()
	p.expire()
	p.exits(1, "plan").says("VSA rejected access_token", "Give a fresh one")
	p.configure(credential + `provider "vsa" { access_token = "` + p.sim.IssueAccessToken() + `" }`)
	p.exits(1, "plan").says("vsa_credential rotates an OAuth refresh token")
	equal(t, "tokens spent", p.sim.Rotations(), 0)
}

func TestUnknownProviderArgument(t *testing.T) {
	config := func(trigger string) string {
		return credential + acme + `
resource "terraform_data" "secret" {
  input            = "` + vsasim.ClientSecret + `"
  triggers_replace = "` + trigger + `"
}
provider "vsa" { client_secret = terraform_data.secret.output }`
	}
	p := startStrict(t, vsasim.Switches{}, config("first"))
	p.Env["VSA_CLIENT_SECRET"] = "the-environment-must-not-stand-in"
	p.apply()
	p.expire()
	p.configure(config("second"))
	p.rotations(0, func() { p.apply().says("Drift in VSA was not checked", "client_secret will not be known until apply") })
	p.planIsEmpty()
}
