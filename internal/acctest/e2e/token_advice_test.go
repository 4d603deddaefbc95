package e2e

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const (
	heldBack  = "refresh_token was held back"
	tookChain = "This run took chain"
	oneBlock  = `token_store = "state" is set for more than vsa_credential`
	agents    = `data "vsa_agents" "all" {}` + "\n"
)

var quotedCommand = regexp.MustCompile("`([^`]+)`")

// follow runs the first command that a message quotes with that beginning. It answers a prompt with yes.
func (p *project) follow(message output, beginning string) output {
	p.t.Helper()
	for _, quoted := range quotedCommand.FindAllStringSubmatch(unwrapped(message.text), -1) {
		if !strings.HasPrefix(quoted[1], beginning) {
			continue
		}
		words := strings.Fields(quoted[1])
		command := p.terraform(words[1:]...)
		command.Stdin = strings.NewReader("yes\n")
		if words[0] == tfcli.ProviderName && words[1] == "login" {
			command = p.command(append(words[1:], "--no-browser")...)
		} else if words[0] == tfcli.ProviderName {
			command = p.command(words[1:]...)
		}
		var stderr strings.Builder
		command.Stderr = &stderr
		printed, err := command.Output()
		if err != nil {
			p.t.Fatalf("%s: %v\n%s%s", quoted[1], err, printed, &stderr)
		}
		return output{p.t, string(printed)}
	}
	p.t.Fatalf("the message quotes no command like %q:\n%s", beginning, message.text)
	return output{}
}

// goesOn shows that the set-up can still renew and write, and that no spent token was sent.
func (p *project) goesOn(replays int) {
	p.t.Helper()
	p.expire()
	must(p.t, p.Write("next.tf", organization("next")))
	p.apply()
	equal(p.t, "the next change was made", p.hasOrganization("next"), true)
	equal(p.t, "replays", p.sim.Replays(), replays)
}

func TestAnyOrderNewBootstrapTokenWithNoCredential(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		config string
		exit   int
	}{
		"commented out": {"/*" + credential + "*/", 0},
		"count = 0":     {`resource "vsa_credential" "this" { count = 0 }`, eitherExit},
	} {
		t.Run(name, func(t *testing.T) {
			inAnyOrder(t, vsasim.Switches{ReplayEndsChain: true}, func(s *shuffled) {
				s.configure(acme + test.config)
				s.apply()
				s.changeMachine()
				s.reseed()
				s.sim.Organizations.Edit(named(s.project, s.sim.Organizations, "acme").ID, func(o *vsasim.Organization) { o.Name = "Drifted" })
				if !s.refreshes {
					s.configure(acme + globex + test.config)
				}
				if printed := s.applies(test.exit).lacks("No changes", driftUnchecked); s.exited == 1 {
					s.follow(printed.says(heldBack), "terraform-provider-vsa check")
					s.applies(0)
				}
				equal(s.t, "the drift was mended", named(s.project, s.sim.Organizations, "acme").Name == "ACME", s.refreshes)
				equal(s.t, "globex exists", s.hasOrganization("globex"), !s.refreshes)
				s.configure(acme + globex + test.config)
				s.apply()
			})
		})
	}
}

func TestACredentialThatLeavesTheConfigurationStillSparesTheSpentToken(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.apply()
	p.changeMachine()
	p.configure(acme)
	p.goesOn(0)
}

func TestOneBlockWithStateAlone(t *testing.T) {
	p := startStrict(t, vsasim.AllSwitches(), acme)
	p.Env["CI"], p.throwaway = "true", true
	p.rotations(0, func() {
		p.exits(1, "plan").says("this is a CI runner", `"state"`)
		p.Env["VSA_TOKEN_STORE"] = "state"
		p.exits(1, "plan").says(`Add resource "vsa_credential" "this" {}`)
	})
	// A slow rotation lets every resource ask first.
	p.sim.Inject(vsasim.Fault{Path: "/token", Delay: time.Second})
	p.configure(credential + acme + globex)
	p.rotations(1, func() { p.apply().says(oneBlock) })
	equal(t, "globex exists", p.hasOrganization("globex"), true)
	p.planIsEmpty().lacks(driftUnchecked)

	t.Log("the rotation ends the token that a resource has in hand")
	p.sim.Advance(20 * time.Minute)
	p.configure(credential + acme)
	p.applyRotatesOnce()
	equal(t, "globex exists", p.hasOrganization("globex"), false)

	t.Log("each of the two ways out for a data source")
	p.configure(credential + acme + agents)
	p.expire()
	var stop output
	p.rotations(0, func() { stop = p.applyFails().says("depends_on = [vsa_credential.this]") })
	p.follow(stop, "terraform apply")
	p.planIsEmpty()
	p.configure(credential + acme + `data "vsa_agents" "all" { depends_on = [vsa_credential.this] }`)
	p.goesOn(0)
}

func TestOneBlockNeverCallsAnUnreadStateUnchanged(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.Env["VSA_TOKEN_STORE"], p.throwaway = "state", true
	p.apply()
	// This puts vsa_credential last, as many resources may.
	p.configure(acme + `resource "vsa_credential" "this" { depends_on = [vsa_organization.acme] }`)
	p.exits(1, "plan").says("it has not had its turn", "depends_on = [vsa_credential.this]")
	p.configure(credential + strings.Replace(acme, "{", "{\n  depends_on = [vsa_credential.this]", 1))
	p.planIsEmpty().says(oneBlock).lacks(driftUnchecked)
}

func TestTwoLaptopsWithOneState(t *testing.T) {
	first := startStrict(t, vsasim.Switches{}, credential+acme)
	first.login()
	first.apply()
	second := first.laptop()
	first.expire()
	warning := second.planIsEmpty().says(tookChain, "locks it out")
	first.follow(warning, "terraform-provider-vsa login")
	second.follow(warning, "terraform-provider-vsa login")
	first.apply().says(changesChain)
	chain := first.inState()[credentialAddress].Attributes.ID
	first.expire()
	second.apply().says(leavesChain, "0 changed")
	first.planIsEmpty().lacks(leavesChain, tookChain)
	equal(t, "chain", first.inState()[credentialAddress].Attributes.ID, chain)

	t.Log("once the first laptop is gone")
	second.follow(second.planIsEmpty(), "terraform state rm")
	second.goesOn(0)
	second.stateHasLiveToken()
}

// The manual's drift job is a plain plan. One with -refresh-only would count the newer token as drift.
func TestDriftJobIsQuietAfterARenewal(t *testing.T) {
	p := startStrict(t, vsasim.Switches{}, credential+acme)
	p.Env["VSA_TOKEN_STORE"], p.throwaway = tfcli.FileURL(tempDir(t)), true
	p.apply()
	for range 3 {
		p.sim.Advance(20 * day)
		p.rotations(1, func() { p.planIsEmpty().lacks("vsa_credential.this has changed", tookChain) })
	}
}

// Each case starts from an applied configuration, brings an error about, and does what the error says.
func TestAdviceLeadsToAWorkingRun(t *testing.T) {
	t.Parallel()
	newBootstrapToken := func(p *project, stop output) {
		p.Env["VSA_REFRESH_TOKEN"] = strings.TrimSpace(p.follow(stop.says("--print"), "terraform-provider-vsa login --print").text)
	}
	signIn := func(p *project, stop output) {
		delete(p.Env, "VSA_REFRESH_TOKEN")
		p.follow(stop, "terraform-provider-vsa login")
	}
	for name, test := range map[string]struct {
		config  string
		run     func(p *project)
		replays int
	}{
		"a runner with no store": {config: acme, run: func(p *project) {
			p.reseed()
			p.Env["CI"] = "true"
			p.commandExits(1, "check").says("file:///folder")
			p.Env["VSA_TOKEN_STORE"] = tfcli.FileURL(tempDir(p.t))
			p.commandExits(0, "check")
		}},
		"no token, and a state that has one": {config: credential + acme, run: func(p *project) {
			p.changeMachine()
			delete(p.Env, "VSA_REFRESH_TOKEN")
			p.follow(p.commandExits(1, "check").says("there is no refresh token"), "terraform plan")
		}},
		"several chains": {config: acme, run: func(p *project) {
			started := p.Env["VSA_REFRESH_TOKEN"]
			p.reseed()
			p.commandExits(0, "check")
			delete(p.Env, "VSA_REFRESH_TOKEN")
			p.commandExits(1, "check").says("holds several chains", "Set refresh_token (VSA_REFRESH_TOKEN) to the token that started the right one")
			p.Env["VSA_REFRESH_TOKEN"] = started
		}},
		"a login whose records are gone": {config: acme, run: func(p *project) {
			p.login()
			for _, record := range p.records(p.Env["HOME"]) {
				must(p.t, os.Remove(record))
			}
			signIn(p, p.commandExits(1, "check").says("the latest login's chain is missing"))
		}},
		"a revoked token": {config: credential + acme, run: func(p *project) {
			p.sim.RevokeRefreshTokens()
			signIn(p, p.commandExits(1, "check", "--renew").says("VSA rejected the refresh token"))
		}},
		"a lapsing token": {config: acme, run: func(p *project) {
			p.sim.Advance(50 * day)
			p.follow(p.commandExits(0, "status").says("lapses at"), "terraform-provider-vsa check")
			p.sim.Advance(50 * day)
		}},
		"a wrong redirect_uri": {config: acme, run: func(p *project) {
			p.Env["VSA_REDIRECT_URI"] = "https://localhost:1/"
			p.commandExits(1, "check", "--renew").says(fmt.Sprintf("last worked with %q", vsasim.RedirectURI))
			p.Env["VSA_REDIRECT_URI"] = vsasim.RedirectURI
		}},
		"a lost reply": {config: credential + acme, replays: 1, run: func(p *project) {
			p.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: "/token", Times: 1, When: vsasim.After, Drop: true})
			signIn(p, p.commandExits(1, "check", "--renew").says("its reply never reached the token store"))
		}},
		"a mistyped token in state alone": {config: stateAlone + acme, run: func(p *project) {
			p.Env["VSA_REFRESH_TOKEN"] = "mistyped"
			newBootstrapToken(p, p.applyFails().says("refresh_token is spent, expired or mistyped"))
		}},
		"another set-up's chain": {config: credential + acme, run: func(p *project) {
			other := p.laptop()
			other.Env["VSA_TOKEN_STORE"] = tfcli.FileURL(tempDir(p.t))
			stop := other.applyFails("-refresh=false").says(otherOwner)
			p.follow(stop, "terraform apply -refresh-only")
			other.follow(stop, "terraform apply -target")
			p.Env = other.Env
		}},
		"a session that has run out": {config: stateAlone + acme, run: func(p *project) {
			p.configure(stateAlone + acme + agents)
			p.expire()
			p.follow(p.exits(1, "plan").says("never with -lock=false"), "terraform apply")
			p.planIsEmpty()
			p.configure(stateAlone + acme)
		}},
		"a second workspace with the first one's bootstrap token": {config: stateAlone + acme, run: func(p *project) {
			second := p.sibling(stateAlone + globex)
			signIn(second, second.applyFails().says("which another workspace keeps", "unset refresh_token"))
			second.apply()
			second.stateHasLiveToken()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			p := startStrict(t, vsasim.Switches{}, test.config)
			p.apply()
			test.run(p)
			p.goesOn(test.replays)
		})
	}
}
