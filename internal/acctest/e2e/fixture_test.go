package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// releasedAddress is the one in the fixtures. A fork that is published has another.
var releasedAddress = regexp.MustCompile(`terraform\.local/community/vsa`)

// Each folder under testdata/state holds a configuration with every resource
// type, and the state that a release wrote for it. None may ever be edited.
func TestReleasedStatesOpenWhole(t *testing.T) {
	t.Parallel()
	states, err := filepath.Glob("testdata/state/*/state.json")
	must(t, err)
	equal(t, "there are fixtures", len(states) > 0, true)
	for _, path := range states {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			p := start(t, vsasim.Switches{}, "")
			state, err := os.ReadFile(path)
			must(t, err)
			config, err := os.ReadFile(filepath.Join(filepath.Dir(path), "main.tf"))
			must(t, err)
			must(t, p.Write("main.tf", releasedAddress.ReplaceAllString(string(config), provider.Address)))
			state = releasedAddress.ReplaceAll(state, []byte(provider.Address))
			must(t, p.Write(stateFile, regexp.MustCompile(`https://127\.0\.0\.1:\d+`).ReplaceAllString(string(state), p.sim.URL())))
			written, held := valuesIn(p, p.read(stateFile)), p.inState()[credentialAddress].Attributes

			// Back to the day of the release, when no rotation was due.
			delete(p.Env, "VSA_REFRESH_TOKEN")
			p.Env[tfcli.ClockVariable] = time.Until(held.RotatedAt).String()
			terraform := func(command string) output {
				printed, err := p.Terraform(t.Context(), strings.Fields(command)...)
				if err != nil {
					t.Fatalf("%v\n%s", err, printed)
				}
				return output{t, printed}
			}
			// The fixture's server is gone, so there is no refresh. Terraform then shows an update, with no new value,
			// for an attribute that has become sensitive since: the package's download_url.
			applied := terraform("apply -refresh=false -auto-approve").says("0 added", "0 destroyed")
			output{t, strings.Replace(applied.text, "vsa_agent_package.it will be updated", "", 1)}.lacks("will be updated")
			terraform("plan -refresh=false -detailed-exitcode")
			terraform("plan -detailed-exitcode -target=" + credentialAddress)
			rewritten := valuesIn(p, p.read(stateFile))
			for name, value := range written {
				if !reflect.DeepEqual(rewritten[name], value) {
					t.Errorf("%s was %v, and is now %v", name, value, rewritten[name])
				}
			}
			seeded := p.record(p.records(p.Env["HOME"])[0])
			equal(t, "the token that the state gave the store", seeded.RefreshToken, held.RefreshToken)
			equal(t, "requests", len(p.sim.Requests()), 0)
		})
	}
}

// valuesIn returns every attribute of a state, and each resource's private data, by address.
func valuesIn(p *project, state string) map[string]any {
	var parsed struct {
		Resources []struct {
			Type, Name string
			Instances  []struct {
				Attributes map[string]any
				Private    string
			}
		}
	}
	must(p.t, json.Unmarshal([]byte(state), &parsed))
	values := map[string]any{}
	for _, resource := range parsed.Resources {
		address := resource.Type + "." + resource.Name
		values[address] = resource.Instances[0].Private
		for name, value := range resource.Instances[0].Attributes {
			values[address+"."+name] = value
		}
	}
	return values
}

// Each folder under testdata/state-and-server holds a state that a release wrote, and the writes that give a new simulator that state's objects.
func releasedProject(t *testing.T, release string) *project {
	t.Helper()
	p := start(t, vsasim.Switches{}, "")
	fixture := func(name string) string {
		data, err := os.ReadFile(filepath.Join("testdata", "state-and-server", release, name))
		must(t, err)
		return regexp.MustCompile(`https://127\.0\.0\.1:\d+`).ReplaceAllString(releasedAddress.ReplaceAllString(string(data), provider.Address), p.sim.URL())
	}
	var writes []struct{ Method, Path, Body string }
	must(t, json.Unmarshal([]byte(fixture("writes.json")), &writes))
	for _, write := range writes {
		p.api(write.Method, write.Path, write.Body)
	}
	must(t, errors.Join(p.Write("main.tf", fixture("main.tf")), p.Write(stateFile, fixture("state.json"))))
	return p
}

func TestReleasedStatesPlanNoChangesAgainstTheirServers(t *testing.T) {
	t.Parallel()
	for _, release := range []string{"0.1.0", "0.2.0"} {
		t.Run(release, func(t *testing.T) { releasedProject(t, release).planIsEmpty() })
	}
}

// The release had left a renamed scope's users in a handover, another handover beside its scope, and an organization unfinished.
func TestWhatAReleaseLeftHalfDoneIsFinished(t *testing.T) {
	p := releasedProject(t, "0.2.0-half-done")
	id := named(p, p.sim.Organizations, "acme").ID
	p.apply().says(`This plan finishes organization "acme"`)
	equal(t, "the organization", named(p, p.sim.Organizations, "acme").ID, id)
	p.planIsEmpty()
	p.apply("-replace=vsa_scope.standing")
	p.accessIs(seededAccess, "night: servicedesk", "standing: nightshift")
}
