package e2e

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// inRoundTrips applies a saved plan, and demands that its requests come in these round trips, each a list of
// "METHOD path" in any order. The simulator answers none of a round trip until all of it has come.
func (p *project) inRoundTrips(plan []string, trips ...[]string) {
	p.t.Helper()
	p.run(append([]string{"plan", "-out=saved"}, plan...)...)
	defer p.sim.ClearFaults()
	var late atomic.Bool
	total := 0
	for _, trip := range trips {
		total += len(trip)
		var arrived atomic.Int32
		all := make(chan struct{})
		for _, request := range trip {
			method, path, _ := strings.Cut(request, " ")
			p.sim.Inject(vsasim.Fault{Method: method, Path: path + "$", Times: 1, Hook: func() {
				if int(arrived.Add(1)) == len(trip) {
					close(all)
				}
				select {
				case <-all:
				case <-time.After(30 * time.Second):
					late.Store(true)
				}
			}})
		}
	}
	if got := p.requests(func() { p.run("apply", "saved") }); got != total || late.Load() {
		p.t.Fatalf("want the round trips %q, got these requests:\n%s", trips, p.routes())
	}
}

func together(requests ...string) []string { return requests }

func TestRoundTripsOfAnOrganization(t *testing.T) {
	p := start(t, vsasim.Switches{}, organizations(1))
	p.inRoundTrips(nil,
		together("GET /system/orgs"), // Only the first few creates look for their names themselves.
		together("POST /system/orgs"),
		together("GET /system/orgs/*", "GET /system/orgs/*/machinegroups", "GET /system/orgs/*/departments"))
	p.configure(strings.Replace(organizations(1), "Duluth", "Fargo", 1))
	p.inRoundTrips(nil, together("GET /system/orgs/*"), together("PUT /system/orgs/*"), together("GET /system/orgs/*"))
	p.inRoundTrips([]string{"-destroy"}, together("GET /system/orgs", "GET /assetmgmt/agents"), together("DELETE /system/orgs/*"))
	equal(t, "the organization stands", p.hasOrganization("org-0"), false)
}

func TestWhatGoesInANewOrganizationNeedsNoLookForItsName(t *testing.T) {
	p := start(t, vsasim.Switches{}, acme+
		resourceBlock("vsa_machine_group.it", "organization_id = vsa_organization.acme.id", `name = "site"`)+
		resourceBlock("vsa_department.it", "organization_id = vsa_organization.acme.id", `name = "desk"`)+
		resourceBlock("vsa_staff.it", "organization_id = vsa_organization.acme.id", "department_id = vsa_department.it.id", `name = "Pat"`))
	p.run("plan", "-out=saved")
	p.costsAtMost(5+3*2, "the apply", func() { p.run("apply", "saved") })
	p.planIsEmpty()
	p.inRoundTrips([]string{"-destroy", "-target=vsa_machine_group.it"},
		together("GET /system/orgs/*/machinegroups", "GET /assetmgmt/agents"),
		together("DELETE /system/machinegroups/*"))
	p.inRoundTrips([]string{"-destroy", "-target=vsa_department.it"},
		together("DELETE /system/staff/*"),
		together("GET /system/departments/*/staff", "GET /system/orgs/*/departments"),
		together("DELETE /system/departments/*"))
}

func TestRoundTripsOfAgentSettings(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.signIn()
	p.configure(resourceBlock("vsa_agent_settings.it", fmt.Sprintf("agent_id = %q", p.sim.Agents.All()[0].ID), `notes = "N"`))
	read := together("GET /assetmgmt/agents/*", "GET /assetmgmt/agent/*/settings", "GET /assetmgmt/agent/*/settings/userprofile")
	p.inRoundTrips(nil, read, together("PUT /assetmgmt/agent/*/settings/userprofile"), read)
}

func TestAScopesMembersAreAddedTogether(t *testing.T) {
	p := start(t, vsasim.Switches{}, resourceBlock("vsa_scope.it", `name = "it"`))
	p.apply()
	organizations := p.sim.AddOrganizations(2)
	p.configure(resourceBlock("vsa_scope.it", `name = "it"`,
		fmt.Sprintf("organization_ids = [%q, %q]", organizations[0], organizations[1]), fmt.Sprintf("machine_group_ids = [%q]", p.spareGroup())))
	p.inRoundTrips(nil,
		together("PUT /system/scopes/*/orgs/"+organizations[0], "PUT /system/scopes/*/orgs/"+organizations[1], "PUT /system/scopes/*/machinegroups/*"),
		together("GET /system/scopes/*"))
}
