package e2e

import (
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	_ "terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// Every step runs the real CLI, so the default is the same few sequences. -rapid.checks gives more, and -rapid.seed=0 random ones.
func init() { _, _ = flag.Set("rapid.checks", "3"), flag.Set("rapid.seed", "1") }

// setUp is one of the ways to keep the token.
type setUp struct {
	config string
	// prepare returns the token_store whose content is durable, or "" for the state.
	prepare func(*project) string
}

// The rule: once a bootstrap token has been spent, its live successor is in the set-up's durable place. It holds on a
// server that ends a chain at any replay, and whatever is run meanwhile on a laptop with a login of its own.
func TestLiveTokenIsAlwaysInTheDurablePlace(t *testing.T) {
	t.Parallel()
	buckets, err := testbuckets.StartS3()
	must(t, err)
	t.Cleanup(buckets.Close)
	must(t, testbuckets.Export(buckets.Env()))
	shared := func(store func(*project) string) setUp {
		return setUp{credential, func(p *project) string {
			p.Setenv(append(buckets.Env(), "VSA_TOKEN_STORE="+store(p))...)
			return p.Env["VSA_TOKEN_STORE"]
		}}
	}
	setUps := map[string]setUp{
		"folder":                       shared(func(p *project) string { return tfcli.FileURL(tempDir(p.t)) }),
		"bucket":                       shared(func(*project) string { return buckets.NewBucket(t).URL }),
		"state":                        {stateAlone, func(*project) string { return "" }},
		"state, unknown to the laptop": {stateAloneByVariable, func(p *project) string { p.Env["VSA_TOKEN_STORE"] = "state"; return "" }},
	}
	for _, kind := range teststores.Distinct {
		setUps[kind.Name] = shared(func(p *project) string { return p.store(t, kind) })
	}
	for name, chosen := range setUps {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, chosen.holdsTheRule)
		})
	}
}

// store returns the address of an empty store, and gives the project its credentials.
func (p *project) store(t *testing.T, kind teststores.Kind) string {
	t.Helper()
	store := kind.New(t)
	p.Setenv(store.Env...)
	return store.URL
}

// What the laptop runs. Of Terraform's commands only destroy is left out, which the manual lists as a loss.
var (
	laptopTerraform = []string{
		"plan", "apply -auto-approve", "apply -auto-approve -refresh-only", "apply -auto-approve -refresh=false",
		"apply -auto-approve -target=" + credentialAddress, "apply -auto-approve -replace=" + credentialAddress,
	}
	laptopCommands = []string{
		"check --renew", "check", "check --token-store=state", "status", "export --type=vsa_role --overwrite --out=exported",
		"login --no-browser", "login --no-browser --token-store=state",
	}
)

func (s setUp) holdsTheRule(t *rapid.T) {
	switches := vsasim.Switches{ReplayEndsChain: true, RefreshEndsAccessTokens: rapid.Bool().Draw(t, "harsh")}
	p := newProject(t, vsasim.Options{Switches: switches}, s.config+acme).hurried()
	store, edits := s.prepare(p), 0
	p.apply()
	laptop := p.laptop()
	laptop.login()
	// Every write needs a working token, so an apply that passes has proved the chain.
	edit := func() {
		edits++
		p.configure(s.config + fmt.Sprintf("resource \"vsa_organization\" \"acme\" {\nref = \"acme\"\nname = %q\n}", strconv.Itoa(edits)))
	}
	steps := map[string]func(){
		"plan":    func() { p.run("plan") },
		"apply":   func() { edit(); p.apply() },
		"replace": func() { edit(); p.apply("-replace=" + credentialAddress) },
		"reseed":  p.reseed,
		"expire": func() {
			p.sim.Advance(rapid.SampledFrom([]time.Duration{16 * time.Minute, 31 * time.Minute, 4 * day}).Draw(t, "wait"))
		},
		"change machine": p.changeMachine,
		// These may be refused. They may not harm the pipeline.
		"laptop's terraform": func() {
			edit()
			_ = laptop.terraform(strings.Fields(rapid.SampledFrom(laptopTerraform).Draw(t, "terraform"))...).Run()
		},
		"laptop's command": func() {
			_ = laptop.command(strings.Fields(rapid.SampledFrom(laptopCommands).Draw(t, "command"))...).Run()
		},
	}
	names := rapid.SampledFrom([]string{"expire", "laptop's terraform", "laptop's command", "plan", "change machine", "apply", "replace", "reseed"})
	for _, name := range append(rapid.SliceOfN(names, 8, 12).Draw(t, "steps"), "change machine", "expire", "apply") {
		steps[name]()
		equal(t, "after "+name+", replays", p.sim.Replays(), 0)
		bootstrap := p.Env["VSA_REFRESH_TOKEN"]
		switch {
		case store == "":
			// Even after a reseed: the old chain stays whole until an apply moves on.
			p.stateHasLiveToken()
		case !p.sim.IsLiveRefreshToken(bootstrap):
			opened, err := tokenstore.Open(store)
			must(t, err)
			record, err := opened.Load(t.Context(), vsaauth.Account{Server: vsahttp.Server(p.sim.URL()), ClientID: vsasim.ClientID}.KeyFor(bootstrap))
			must(t, err)
			equal(t, "after "+name+", the store holds the live token", p.sim.IsLiveRefreshToken(record.RefreshToken), true)
		}
	}
}
