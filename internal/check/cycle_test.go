package check

import (
	"net/http"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/inprocess"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestEveryResourceIsRehearsedOrSaysWhyNot(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{})
	report := s.rehearse(t.Context(), nil)
	for _, newResource := range provider.Catalog.Resources(t.Context()) {
		name := inprocess.TypeName(t.Context(), newResource())
		switch f := finding(t, report.Writes, name); {
		case f.Outcome == Skipped && !strings.HasPrefix(f.Detail, "it needs"):
		case f.Outcome != Works || !strings.HasPrefix(f.Detail, "create, read") || !strings.HasSuffix(f.Detail, "delete"):
			t.Errorf("%s needs a Rehearsal that works, or that says why it is omitted: %s, %s", name, f.Outcome, f.Detail)
		}
	}
	authtest.Equal(t, "the organization's steps", finding(t, report.Writes, "vsa_organization").Detail, "create, read, update, clear, delete")
	s.assertAsItBegan()

	// Each write names what the run made, or the one agent.
	theirs := map[string]bool{}
	for _, organization := range s.sim.Organizations.All() {
		theirs[organization.ID], theirs[organization.DefaultMachineGroupID], theirs[organization.DefaultDepartmentID] = true, true, true
	}
	for _, agent := range s.sim.Agents.All() {
		theirs[agent.ID] = agent.Name != spareAgent
	}
	for _, user := range s.sim.Users.All() {
		theirs[user.ID] = true
	}
	for _, request := range s.sim.Requests() {
		for id, foreign := range theirs {
			if foreign && request.Method != http.MethodGet && strings.Contains(request.Path+request.Body, id) {
				t.Errorf("%s %s touches %s", request.Method, request.Path, id)
			}
		}
		if strings.HasSuffix(request.Path, "/schedule") && !strings.Contains(request.Body, `"StartOn":"`+rehearsal.ScheduleDate) {
			t.Errorf("a schedule could run: %s", request.Body)
		}
	}
}

func TestEachTypeWorksIsBlockedOrDiffers(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		switches vsasim.Switches
		arrange  func(*vsasim.Server)
		want     map[string]Outcome
	}{
		"hardened": {
			switches: vsasim.Switches{Hardened: true, HardenedAllowsUserCreate: true},
			want:     map[string]Outcome{"vsa_user": Blocked, "vsa_scope_member": Skipped, "vsa_staff": Works},
		},
		"no clearing": {
			switches: vsasim.Switches{PutIgnoresClearing: true},
			want:     map[string]Outcome{"vsa_organization": Differs, "vsa_staff": Differs, "vsa_role": Works, "vsa_agent_settings": Works},
		},
		"no right": {
			arrange: func(sim *vsasim.Server) { sim.Deny(http.MethodPost, "/system/orgs$") },
			want:    map[string]Outcome{"vsa_organization": Blocked, "vsa_department": Skipped, "vsa_role": Works},
		},
		"a refused create": {
			arrange: func(sim *vsasim.Server) {
				sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: "/system/roles", Status: http.StatusBadRequest, Body: `{"Error":"No"}`})
			},
			want: map[string]Outcome{"vsa_role": Failed, "vsa_user": Skipped, "vsa_scope": Works},
		},
		"an update and a delete that do nothing": {
			arrange: func(sim *vsasim.Server) {
				sim.Inject(vsasim.Fault{Method: http.MethodPut, Path: "/system/machinegroups", Status: http.StatusNoContent})
				sim.Inject(vsasim.Fault{Method: http.MethodDelete, Path: "/system/staff", Times: 1, Status: http.StatusNoContent})
			},
			want: map[string]Outcome{"vsa_machine_group": Differs, "vsa_staff": Differs},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t, vsasim.Options{Switches: c.switches})
			if c.arrange != nil {
				c.arrange(s.sim)
			}
			report := s.rehearse(t.Context(), nil)
			for name, want := range c.want {
				if f := finding(t, report.Writes, name); f.Outcome != want {
					t.Errorf("%s: %s, want %s. %s", name, f.Outcome, want, f.Detail)
				}
			}
			s.assertAsItBegan()
		})
	}
}
