package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// The most requests that some work may take, plan and apply together. The tests hold a small size to these, and the benchmarks the full one.

func organizationsCost(count int) int { return count * 33 / 10 }
func packagesCost(count int) int      { return count * 3 }
func onboardingCost(count int) int    { return count*32 + 50 }
func customerPlanCost(count int) int  { return count*3 + 60 }
func offboardingCost(count int) int   { return count*23 + 50 }

const (
	thousandOrganizationsPlanCost = 14
	// largeServerCost is for a plan or an apply of one customer. 51 pages are packages, which VSA can neither filter nor read by id.
	largeServerCost = 51 + 45
)

var idInPath = regexp.MustCompile(`/\d+`)

// routes counts the logged requests by route, to show where a cost went.
func (p *project) routes() string {
	counts := map[string]int{}
	for _, request := range p.sim.Requests() {
		route := request.Method + " " + idInPath.ReplaceAllString(request.Path, "/{}")
		if strings.Contains(request.RawQuery, "$filter") {
			route += "?$filter"
		}
		counts[route]++
	}
	var lines strings.Builder
	for _, route := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(&lines, "%6d %s\n", counts[route], route)
	}
	return lines.String()
}

func (p *project) costsAtMost(most int, what string, work func()) {
	p.t.Helper()
	if got := p.requests(work); got > most {
		p.t.Fatalf("%s took %d requests, and may take %d:\n%s", what, got, most, p.routes())
	}
}

// signIn takes the first access token, which is no part of any measure.
func (p *project) signIn() {
	p.t.Helper()
	p.sibling(`data "vsa_environment" "it" {}`).run("plan")
}

func (p *project) spareGroup() string { return named(p, p.sim.MachineGroups, "Unnamed.root").ID }

func (p *project) configureCustomers(count int) {
	p.t.Helper()
	config, err := os.ReadFile("testdata/workloads/customers.tf")
	must(p.t, err)
	p.configure(string(config))
	p.Env["TF_VAR_size"] = fmt.Sprint(count)
	p.sim.AddAgents(p.spareGroup(), count)
}

func (p *project) configurePackages(count int) {
	p.configure(fmt.Sprintf(`
resource "vsa_agent_package" "many" {
  count            = %d
  name             = "new ${count.index}"
  machine_group_id = %q
}`, count, p.spareGroup()))
}

func (p *project) addPackages(count int) {
	group := p.spareGroup()
	for i := range count {
		p.sim.Packages.Add(vsasim.Package{Name: fmt.Sprint("old ", i), MachineGroupID: group, AgentType: "auto"})
	}
}

func TestCostOfCreatingOrganizations(t *testing.T) {
	const count = 100
	p := start(t, vsasim.Switches{}, organizations(count))
	before := p.sim.Organizations.Len()
	p.costsAtMost(organizationsCost(count), "the apply", func() { p.apply() })
	equal(t, "organizations", p.sim.Organizations.Len(), before+count)
	p.planIsEmpty()
}

// The last 40 of 800 are the dearest, if the cost grows with the list.
func TestCostOfCreatingPackages(t *testing.T) {
	const count = 40
	p := start(t, vsasim.Switches{}, "")
	p.addPackages(800 - count)
	p.configurePackages(count)
	before := p.sim.Packages.Len()
	p.costsAtMost(packagesCost(count), "the apply", func() { p.apply() })
	equal(t, "packages", p.sim.Packages.Len(), before+count)
	p.planIsEmpty()
}

func TestCostOfCustomers(t *testing.T) {
	const count = 15
	p := start(t, vsasim.Switches{}, "")
	p.configureCustomers(count)
	before := p.sim.Organizations.Len()
	p.costsAtMost(onboardingCost(count), "onboarding", func() { p.apply().says(fmt.Sprint(count*12+1, " added")) })
	p.costsAtMost(customerPlanCost(count), "the plan", func() { p.planIsEmpty() })
	p.costsAtMost(offboardingCost(count), "the destroy", func() { p.destroy() })
	equal(t, "organizations", p.sim.Organizations.Len(), before)
}

func TestFurtherDepartmentsCostAPlanNothing(t *testing.T) {
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, acme+`
resource "vsa_department" "many" {
  count           = 6
  organization_id = vsa_organization.acme.id
  name            = "d${count.index}"
}
resource "vsa_staff" "lead" {
  organization_id = vsa_organization.acme.id
  department_id   = vsa_department.many[0].id
  name            = "Lead"
}
resource "vsa_department_manager" "many" {
  count         = 6
  department_id = vsa_department.many[count.index].id
  staff_id      = vsa_staff.lead.id
}`)
			p.apply()
			p.costsAtMost(3, "the plan", func() { p.planIsEmpty() })

			p.sim.Departments.Edit(named(p, p.sim.Departments, "acme.d1").ID, func(d *vsasim.Department) { d.ManagerID = "" })
			p.sim.Departments.Edit(named(p, p.sim.Departments, "acme.d2").ID, func(d *vsasim.Department) { d.Name = "other" })
			parent := named(p, p.sim.Departments, "acme.d0").ID
			p.sim.Departments.Edit(named(p, p.sim.Departments, "acme.d3").ID, func(d *vsasim.Department) { d.ParentID = parent })
			p.planHasChanges().says("1 to add, 2 to change")
		})
	}
}

// fillServer makes every list that onboarding touches a long one.
func (p *project) fillServer() {
	p.sim.AddOrganizations(20_000)
	p.addPackages(5000)
	for i := range 1000 {
		p.sim.Scopes.Add(vsasim.Scope{Name: fmt.Sprint("old ", i)})
	}
}

// listings counts how often a list was read from its start, with no filter.
func (p *project) listings(route string) (count int) {
	for _, request := range p.sim.Requests() {
		if request.Method == http.MethodGet && request.Path == route && request.RawQuery == "$top=100" {
			count++
		}
	}
	return count
}

func TestOneCustomerListsALargeServerOnceAtMost(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.fillServer()
	p.configureCustomers(1)
	for _, command := range [][]string{{"plan", "-out=saved"}, {"apply", "saved"}} {
		p.costsAtMost(largeServerCost, command[0], func() { p.run(command...) })
		atMost(t, "listings of packages", p.listings("/assetmgmt/agents/packages"), 1)
		for _, route := range []string{"/system/orgs", "/system/machinegroups", "/system/staff", "/system/scopes"} {
			equal(t, "listings of "+route, p.listings(route), 0)
		}
	}
}

func TestUpdatesShareTheirReadBacksOnlyWhereAListConfirmsThem(t *testing.T) {
	const count = 20
	p := start(t, vsasim.Switches{}, organizations(count))
	p.apply()
	p.configure(strings.Replace(organizations(count), "Duluth", "Fargo", 1))
	p.run("plan", "-out=saved")
	p.sim.ResetRequests()
	p.run("apply", "saved")
	// Each has its own read before the write, and the first few their own after it.
	atMost(t, "reads by id", p.sim.Count(http.MethodGet, "/system/orgs/"), count+5)
	p.planIsEmpty()

	p.sim.SetSwitches(vsasim.Switches{ThinListRows: true, PutIgnoresClearing: true})
	p.configure(strings.Replace(organizations(count), `"Duluth"`, "null", 1))
	equal(t, "updates that fail", strings.Count(unwrapped(p.applyFails().text), "kept another value for contact.city"), count)
}
