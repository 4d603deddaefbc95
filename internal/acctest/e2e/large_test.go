package e2e

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func organizations(count int) string {
	return fmt.Sprintf(`
resource "vsa_organization" "many" {
  count   = %d
  ref     = "org-${count.index}"
  name    = "Customer org-${count.index}"
  website = "https://example.com"
  contact = { city = "Duluth" }
}`, count)
}

// manageOrganizations puts count organizations in the simulator and in the
// state. One is applied and the rest are copies of it, since Terraform rewrites
// its whole state after each create.
func (p *project) manageOrganizations(count int) {
	p.t.Helper()
	p.configure(organizations(1))
	p.apply()
	var state map[string]json.RawMessage
	var resources []map[string]json.RawMessage
	must(p.t, json.Unmarshal([]byte(p.read(stateFile)), &state))
	must(p.t, json.Unmarshal(state["resources"], &resources))

	first, original := named(p, p.sim.Organizations, "org-0"), strings.Trim(string(resources[0]["instances"]), "[] \n")
	instances := []string{original}
	for i := 1; i < count; i++ {
		ref := fmt.Sprint("org-", i)
		made := p.sim.Organizations.Add(vsasim.Organization{Ref: ref, Name: "Customer " + ref, Website: first.Website, Contact: first.Contact})
		instances = append(instances, strings.NewReplacer(
			`"index_key": 0`, fmt.Sprint(`"index_key": `, i), first.Ref, ref, first.ID, made.ID,
			first.DefaultMachineGroupID, made.DefaultMachineGroupID, first.DefaultDepartmentID, made.DefaultDepartmentID,
		).Replace(original))
	}
	resources[0]["instances"] = json.RawMessage("[" + strings.Join(instances, ",") + "]")
	var err error
	state["resources"], err = json.Marshal(resources)
	must(p.t, err)
	whole, err := json.Marshal(state)
	must(p.t, err)
	must(p.t, p.Write(stateFile, string(whole)))
	p.configure(organizations(count))
}

// requests runs work, and returns how many requests it made.
func (p *project) requests(work func()) int {
	p.sim.ResetRequests()
	work()
	return len(p.sim.Requests())
}

func atMost(t reporter, what string, got, most int) {
	t.Helper()
	if got > most {
		t.Fatalf("%s: got %d, want at most %d", what, got, most)
	}
}

func TestPlanOfAThousandOrganizations(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.manageOrganizations(1000)
	p.sim.Organizations.Delete(named(p, p.sim.Organizations, "org-900").ID)
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "org-800").ID, func(o *vsasim.Organization) { o.Contact.City = "Moved" })
	// Each of the two is confirmed by id, and the plan looks whether the missing one's name is free.
	p.costsAtMost(thousandOrganizationsPlanCost+3, "the plan", func() { p.planHasChanges().says("1 to add, 1 to change", "Moved") })
}

func TestPlanOfThreeOrganizationsOnALargeServer(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.manageOrganizations(3)
	p.sim.AddOrganizations(20_000)
	batched := p.requests(func() { p.planIsEmpty() })
	p.Env["VSA_BATCH_READS"] = "false"
	equal(t, "requests with batching off", p.requests(func() { p.planIsEmpty() }), 3)
	atMost(t, "requests", batched, 3)
}

func TestThinListRowsHideNoDriftAndInventNone(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.manageOrganizations(40)
	for _, ref := range []string{"org-5", "org-20", "org-39"} {
		p.sim.Organizations.Edit(named(p, p.sim.Organizations, ref).ID, func(o *vsasim.Organization) { o.Contact.City = "" })
	}
	for _, switches := range []vsasim.Switches{{ThinListRows: true}, {NullListDetails: true}} {
		p.sim.SetSwitches(switches)
		p.planHasChanges().says("0 to add, 3 to change")
	}
}
