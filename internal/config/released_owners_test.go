package config_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// releasedWithOwners has what release 0.2.0 left on a machine, and the checkpoint in its state. No fixture may ever be edited.
func releasedWithOwners(t *testing.T, fixture string) (releasedMachine, vsaauth.Checkpoint) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "0.2.0", fixture, "state.json"))
	authtest.Must(t, err)
	var state struct {
		Resources []struct {
			Instances []struct {
				Attributes struct {
					vsaauth.Record
					KeptIn vsaauth.Owner `json:"kept_in"`
				}
			}
		}
	}
	authtest.Must(t, json.Unmarshal(data, &state))
	held := state.Resources[0].Instances[0].Attributes
	held.Key = releasedMachine{}.checkpoint().Key
	return releasedBy(t, "0.2.0", fixture), vsaauth.Checkpoint{Record: held.Record, Owner: held.KeptIn}
}

func TestReleasedOwnersGoOn(t *testing.T) {
	for fixture, store := range map[string]string{"default": "", "named": "a copy of the folder", "journal-ahead-of-state": "state"} {
		t.Run(fixture, func(t *testing.T) {
			m, held := releasedWithOwners(t, fixture)
			if fixture == "named" {
				store = tfcli.FileURL(m.store)
			}
			_, standing, err := m.chain(store, "").Reconcile(t.Context(), held)
			authtest.Must(t, err)
			authtest.Equal(t, "standing", standing, vsaauth.Own)
			record, err := m.chain(store, "").Rotate(t.Context(), &held)
			authtest.Must(t, err)
			authtest.Equal(t, "generation", record.Generation, 3)
			m.sent("refresh-2")
		})
	}
}

func TestReleasedOwnersAreLeftAlone(t *testing.T) {
	for _, fixture := range []string{"seen-elsewhere", "journal-ahead-of-state"} {
		t.Run(fixture, func(t *testing.T) {
			m, _ := releasedWithOwners(t, fixture)
			m.refuses(m.chain("", "refresh-0"))
		})
	}
}
