package e2e

import (
	"encoding/json"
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
			for _, command := range []string{"plan -refresh=false -detailed-exitcode", "apply -refresh=false -auto-approve", "plan -detailed-exitcode -target=" + credentialAddress} {
				if printed, err := p.Terraform(t.Context(), strings.Fields(command)...); err != nil {
					t.Fatalf("%v\n%s", err, printed)
				}
			}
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
