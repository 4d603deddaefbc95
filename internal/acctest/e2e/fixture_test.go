package e2e

import (
	"encoding/json"
	"errors"
	"maps"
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

// With a refresh, not even that update shows. The state is today's, cut back to the attributes of the release.
func TestReleasedStatePlansNoChangesAgainstItsServer(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	config, err := os.ReadFile("testdata/state/0.1.0/main.tf")
	must(t, err)
	released, err := os.ReadFile("testdata/state/0.1.0/state.json")
	must(t, err)
	must(t, p.Write("main.tf", releasedAddress.ReplaceAllString(string(config), provider.Address)))
	p.apply()

	type resources []struct {
		Mode      string                       `json:"mode"`
		Type      string                       `json:"type"`
		Name      string                       `json:"name"`
		Provider  string                       `json:"provider"`
		Instances []map[string]json.RawMessage `json:"instances"`
	}
	var then, now struct {
		Version   int       `json:"version"`
		Resources resources `json:"resources"`
	}
	must(t, errors.Join(json.Unmarshal(released, &then), json.Unmarshal([]byte(p.read(stateFile)), &now)))
	equal(t, "resources", len(now.Resources), len(then.Resources))
	for i, resource := range now.Resources {
		var had, has map[string]json.RawMessage
		instance, old := resource.Instances[0], then.Resources[i].Instances[0]
		must(t, errors.Join(json.Unmarshal(old["attributes"], &had), json.Unmarshal(instance["attributes"], &has)))
		maps.DeleteFunc(has, func(name string, _ json.RawMessage) bool { return had[name] == nil })
		maps.DeleteFunc(instance, func(name string, _ json.RawMessage) bool { return old[name] == nil })
		instance["sensitive_attributes"] = old["sensitive_attributes"]
		instance["attributes"], err = json.Marshal(has)
		must(t, err)
	}
	state, err := json.Marshal(now)
	must(t, err)
	must(t, p.Write(stateFile, string(state)))
	p.planIsEmpty()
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
