package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// onboardingBothWays runs a test on a copy of the onboarding example, with no switches and with all.
func onboardingBothWays(t *testing.T, test func(*testing.T, *project)) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"no switches": {}, "all switches": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, "")
			p.fromExample("onboarding")
			test(t, p)
		})
	}
}

// api makes a call as another administrator.
func (p *project) api(method, path, body string) {
	p.t.Helper()
	_, err := p.sim.API(method, path, body)
	must(p.t, err)
}

// edit replaces text in a file, given as pairs of old and new.
func (p *project) edit(name string, pairs ...string) {
	p.t.Helper()
	text := p.read(name)
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			p.t.Fatalf("%s has no %q", name, pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	must(p.t, p.Write(name, text))
}

// changesOnly checks that work takes from the server the facts that hold one of the phrases, each at least once, and no others.
func (p *project) changesOnly(work func(), phrases ...string) {
	p.t.Helper()
	before := observe(p.sim)
	work()
	lost := before.without(observe(p.sim))
	for _, phrase := range phrases {
		count := len(lost)
		lost = slices.DeleteFunc(lost, func(fact string) bool { return strings.Contains(fact, phrase) })
		equal(p.t, "something changed that has "+phrase, len(lost) < count, true)
	}
	equal(p.t, "what else changed", strings.Join(lost, "\n"), "")
}

func TestModulesPassTheirOwnTests(t *testing.T) {
	t.Parallel()
	modules, err := os.ReadDir(filepath.Join(repository, "modules"))
	must(t, err)
	for _, module := range slices.DeleteFunc(modules, func(entry os.DirEntry) bool { return !entry.IsDir() }) {
		t.Run(module.Name(), func(t *testing.T) {
			p := start(t, vsasim.Switches{}, "")
			must(t, os.Remove(filepath.Join(p.Dir, "main.tf")))
			must(t, os.CopyFS(p.Dir, os.DirFS(filepath.Join(repository, "modules", module.Name()))))
			p.run("get")
			p.run("test").says("passed, 0 failed").lacks(" 0 passed")
		})
	}
}

func TestOnboardingReadsTheFileAsItWasMeant(t *testing.T) {
	onboardingBothWays(t, func(t *testing.T, p *project) {
		must(t, p.Write("customers.yaml", "```yaml"+`
barn:
  name: Pizza Barn #12
  sites:
    - Store #1
    - Store #2
twin: { name: One }
twin: { name: Two }
crowded:
  departments:
    Sales: { staff: { Desk: { title: One }, Desk: { title: Two } } }
`+"tabbed:\n\tname: Tabbed\npasted:\n  name:\u00A0Pasted\n  tier: Gold\n"))
		p.changesOnly(func() {
			p.applyFails().says(
				`Line 1: This is a Markdown fence`,
				`Line 3, customer barn: YAML takes "#12" for a comment, and cuts the value short there. Put the value in quotes: "Pizza Barn #12".`,
				`Line 5, customer barn:`, `Line 6, customer barn:`,
				`Line 8, customer twin: This customer is on line 7 too.`,
				`Line 11, customer crowded: The key "Desk" is on line 11 too`,
				`Line 13, customer tabbed: The line is indented with a tab`,
				`Line 15, customer pasted:`, "has a no-break space",
			).lacks("name: Tabbed")
		})

		// Each arrives as it is written. Empty settings are the same as none.
		must(t, p.Write("customers.yaml", `
usual: &usual
  name: Usual # a comment
  tier: Gold
  technicians: [servicedesk]
own:
  name: Own
  technicians: [nightshift]
  <<: *usual
007:
  name: No
  sites: [010, ON]
  technicians:
  machines:
    spare01.root.unnamed: { cost_centre: 0410 }
    erp01.root.pinecrest: { cost_centre: 4100 }
    dock01.warehouse.root.pinecrest:
bare:
  name: Bare
  tier:
  sites:
  machines:
  shared_scopes:
  departments:
    Stores:
    Sales:
      manager:
      staff:
        Desk:
`))
		p.apply().lacks("Check block")
		must(t, fitsSchema(t, p.read("customers.yaml")))
		p.planIsEmpty()
		equal(t, "name", named(p, p.sim.Organizations, "007").Name, "No")
		own := named(p, p.sim.Organizations, "own")
		equal(t, "what a merge leaves and gives", own.Name+" "+own.CustomFields[0].FieldValue, "Own Gold")
		equal(t, "its technicians", fmt.Sprint(named(p, p.sim.Scopes, "own").UserIDs), "["+named(p, p.sim.Users, "nightshift").ID+"]")
		named(p, p.sim.MachineGroups, "007.root.010")
		named(p, p.sim.MachineGroups, "007.root.ON")
		named(p, p.sim.Departments, "bare.Stores")
		equal(t, "department", named(p, p.sim.Staff, "Desk").DepartmentID, named(p, p.sim.Departments, "bare.Sales").ID)
		equal(t, "cost centres", named(p, p.sim.Agents, "spare01.root.unnamed").CustomFields["Cost Centre"]+" "+
			named(p, p.sim.Agents, "erp01.root.pinecrest").CustomFields["Cost Centre"], "0410 4100")
		equal(t, "schedules", p.sim.Schedules.Len(), 3)
	})
}

type mistake struct{ settings, message string }

// The schema finds these too.
var mistakesInOneValue = []mistake{
	{"{ name: A, technician: [servicedesk] }", `"technician" is not a setting. Choose from: name,`},
	{"{ name: A, machines: { pc: { cost_center: x } } }", `"cost_center" of machine "pc" is not a setting`},
	{"{ name: A, departments: { D: { staff: { P: { mail: x } } } } }", `"mail" of staff member "P" is not a setting`},
	{"", `"name" is missing`},
	{"Acme", `The settings must be a map`},
	{"{ name: [A] }", `"name" must be text, but was read as ["A"]`},
	{"{ name: A, technicians: servicedesk }", `"technicians" must be a list`},
	{"{ name: A, sites: [a, null] }", `An item in "sites" must be text`},
	{"{ name: A, sites: [{ a: b }] }", `An item in "sites" must be text`},
	{"{ name: A, sites: { a: b } }", `The settings of site "a" must be a map`},
	{"{ name: A, sites: [st. paul] }", `"st. paul" cannot be a ref, or the name of a site`},
	{"{ name: A, force_destroy: 'true' }", `"force_destroy" must be true or false`},
	{"{ name: A, custom_fields: [a] }", `"custom_fields" must be a map`},
	{"{ name: A, custom_fields: { Tier: [a] } }", `The custom field "Tier" must be text`},
	{"{ name: A, sites: { a: { package: yes } } }", `"package" of site "a" can only be none`},
}

func TestOnboardingNamesTheCustomerAtFault(t *testing.T) {
	mistakes := append([]mistake{
		{"{ name: A, sites: { a: { name: B }, b: } }", `The sites ["a","b"] have the same name`},
		{"{ name: A, parent: pinecrest, parent_id: 1 }", `"parent" and "parent_id" are both set`},
		{"{ name: A, scope_id: none, technicians: [servicedesk] }", `Its technicians need a scope`},
		{"{ name: A, departments: { D: { manager: Nobody } } }", `The manager of department "D" is "Nobody"`},
		{"{ name: A, departments: { D: { staff: [P] }, E: { staff: [P] } } }", `The staff key "P" is in the departments ["D","E"]`},
		{"{ name: A, parent: nowhere }", `The parent "nowhere" is not an organization in VSA`},
	}, mistakesInOneValue...)
	onboardingBothWays(t, func(t *testing.T, p *project) {
		var customers, messages []string
		for i, mistake := range mistakes {
			customers = append(customers, fmt.Sprintf("c%d: %s\n", i, mistake.settings))
			messages = append(messages, fmt.Sprintf("Customer c%d: %s", i, mistake.message))
		}
		must(t, p.Write("customers.yaml", strings.Join(customers, "")))
		printed := p.applyFails().says(messages...)
		equal(t, "errors in\n"+printed.text, strings.Count(printed.text, "Error: "), len(mistakes))
		must(t, p.Write("customers.yaml", "acme: { name: A, scope_id: none }"))
		p.applyFails().says(`Customer acme: "scope_id" needs the scope to be optional`)
		equal(t, "writes", p.sim.Count(http.MethodPost, "/system"), 0)
	})
}
