package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/inprocess"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// later declares terraform_data.later, whose output is the value. It is unknown in each plan in which the value or the round is new.
func later(round int, value string) string {
	return resourceBlock("terraform_data.later", "input = "+value, fmt.Sprint("triggers_replace = ", round))
}

// flatState is a state whose resources are all in the root module.
type flatState struct {
	Version   int `json:"version"`
	Resources []struct {
		Mode      string `json:"mode"`
		Type      string `json:"type"`
		Name      string `json:"name"`
		Provider  string `json:"provider"`
		Instances []struct {
			Attributes map[string]json.RawMessage `json:"attributes"`
			Private    string                     `json:"private,omitempty"`
		} `json:"instances"`
	} `json:"resources"`
}

// Every type has an example, so a new type is covered. Each apply makes one more argument of every resource unknown.
func TestAnUnknownArgumentThatHasNotChangedWritesNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.asModules("resources"))
	p.run("get")
	p.apply()
	var state flatState
	must(t, json.Unmarshal([]byte(p.read(stateFile)), &state))
	all, values := state.Resources, map[string]map[string]json.RawMessage{}
	state.Resources = nil
	for i, each := range all {
		if each.Mode == "managed" && strings.HasPrefix(each.Type, "vsa_") && len(each.Instances) > 0 {
			each.Name, each.Instances = fmt.Sprint("r", i), each.Instances[:1]
			state.Resources, values[each.Name] = append(state.Resources, each), each.Instances[0].Attributes
		}
	}
	writeJSON(p, stateFile, state)
	writeJSON(p, "values.json", values)

	schemas := map[string]resource.SchemaResponse{}
	for _, build := range provider.Catalog.Resources(t.Context()) {
		var described resource.SchemaResponse
		build().Schema(t.Context(), resource.SchemaRequest{}, &described)
		name := inprocess.TypeName(t.Context(), build())
		schemas[name] = described
		equal(t, name+" has an example", strings.Contains(p.read(stateFile), `"`+name+`"`), true)
	}
	for round, more := 0, true; more; round++ {
		more = false
		config, unknown := `locals { values = jsondecode(file("values.json")) }`+later(round, "local.values"), []string(nil)
		for _, each := range state.Resources {
			var lines []string
			attributes, turn := schemas[each.Type].Schema.Attributes, 0
			for _, name := range slices.Sorted(maps.Keys(attributes)) {
				attribute, from := attributes[name], "local.values"
				if attribute.IsComputed() && !attribute.IsOptional() {
					continue
				}
				if name != "triggers" && name != "keepers" {
					if turn++; turn == round+1 {
						from, more, unknown = "terraform_data.later.output", true, append(unknown, each.Type+"."+name)
					}
				}
				if attribute.IsWriteOnly() {
					lines = append(lines, fmt.Sprintf(`%s = "a-Password-1${length(%s)}"`, name, from))
				} else if name != "scope_ids" || from != "local.values" { // The examples' members give the same scopes.
					lines = append(lines, fmt.Sprintf("%s = %s.%s.%s", name, from, each.Name, name))
				}
			}
			config += resourceBlock(each.Type+"."+each.Name, lines...)
		}
		p.configure(config)
		writes := p.writesOf(func() { p.apply().says("1 added") })
		equal(t, fmt.Sprint("writes with ", unknown, " unknown"), strings.Join(writes, "; "), "")
	}
}

func writeJSON[T any](p *project, name string, value T) {
	p.t.Helper()
	data, err := json.Marshal(value)
	must(p.t, err)
	must(p.t, p.Write(name, string(data)))
}

func TestRenamingASiteLeavesItsAgentAlone(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	site := p.withSeededIDs(resourceBlock("vsa_machine_group.site", `organization_id = "@harborlight"`, `name = "depot"`))
	p.configure(site)
	p.apply()
	agent := p.sim.Agents.Add(vsasim.Agent{MachineGroupID: p.idOf("vsa_machine_group.site"), ComputerName: "TILL01", Online: 1})
	p.appendConfig(`data "vsa_machine_group" "site" { id = vsa_machine_group.site.id }` +
		resourceBlock("vsa_agent.it", `computer_name = "till01"`, "organization_id = data.vsa_machine_group.site.organization_id", `timeouts = { create = "5s" }`))
	p.apply()
	p.edit("main.tf", `"depot"`, `"yard"`)
	p.apply().says("vsa_agent.it will be updated in-place")
	equal(t, "the account", named(p, p.sim.Agents, "till01.yard.harborlight").ID, agent.ID)
}

func TestEditingAWebsiteSendsNoJob(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(with(acme, `website = "https://a.example.com"`))
	p.apply()
	p.addAgent(named(p, p.sim.Organizations, "acme").DefaultMachineGroupID)
	p.appendConfig("data \"vsa_agent\" \"it\" {\ncomputer_name = \"till01\"\norganization_id = vsa_organization.acme.id\n}" +
		resourceBlock("vsa_agent_procedure_run.it", "agent_id = data.vsa_agent.it.id", `procedure_id = "@cleanup"`) +
		resourceBlock("vsa_agent_task.it", "upgrade_agent = { agent_id = data.vsa_agent.it.id }"))
	p.apply()
	p.edit("main.tf", "a.example", "b.example")
	equal(t, "writes", strings.Join(p.writesOf(func() { p.apply() }), "; "), "PUT /system/orgs/"+p.idOf("vsa_organization.acme"))
	p.planIsEmpty()
}

func TestAModulesDependsOnReplacesNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	must(t, os.Mkdir(filepath.Join(p.Dir, "team"), 0o700))
	must(t, p.Write("team/main.tf", provider.Requirements+`
data "vsa_role" "auditor" { name = "auditor" }
data "vsa_machine_group" "it" { full_name = "harborlight.root.servers" }
data "vsa_department" "it" {
  organization_id = data.vsa_machine_group.it.organization_id
  name            = "operations"
}`+resourceBlock("vsa_role.it", `name = "lab"`, "role_type_ids = data.vsa_role.auditor.role_type_ids")+
		resourceBlock("vsa_staff.it", `name = "Ann"`, "organization_id = data.vsa_machine_group.it.organization_id", "department_id = data.vsa_department.it.id")+
		resourceBlock("vsa_agent_package.it", `name = "Lab"`, "machine_group_id = data.vsa_machine_group.it.id")))
	const module = "module \"team\" {\nsource = \"./team\"\ndepends_on = [terraform_data.later]\n}"
	p.configure(module + later(1, "1"))
	p.run("get")
	p.apply()
	p.configure(module + later(2, "1"))
	p.writesNothing(func() { p.apply().says(`This plan may replace agent package "Lab"`, "download link") })
	p.edit("team/main.tf", `"Lab"`, `"Lab 2"`)
	p.planHasChanges().says(`This plan replaces agent package "Lab"`, "download link")
}

func TestARotationKeepsAMemberWhoseUserIsLookedUp(t *testing.T) {
	p := start(t, vsasim.Switches{}, resourceBlock("vsa_credential.this", `keepers = { quarter = "one" }`)+
		"data \"vsa_user\" \"it\" {\nname = \"servicedesk\"\ndepends_on = [vsa_credential.this]\n}"+
		scopeBlock("it", "it")+memberBlock("it", "vsa_scope.it.id", "user_id = data.vsa_user.it.id"))
	p.apply()
	p.edit("main.tf", `"one"`, `"two"`)
	equal(t, "writes", strings.Join(p.writesOf(func() { p.apply() }), "; "), "POST /token")
	p.accessIs(seededAccess, "it: servicedesk")
}

func TestAnyOrderAScopesUnknownListIsJudgedInTheApply(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(round int, second string) string {
			return s.withSeededIDs(later(round, second) + scopeBlock("it", "it", `organization_ids = ["@harborlight", terraform_data.later.output]`))
		}
		s.configure(config(1, `"@pinecrest"`))
		s.apply()
		s.giveInConsole("it", "nightshift")
		id := s.scopeID("it")
		s.configure(config(2, `"@pinecrest"`) + acme)
		s.applies(0)
		equal(s.t, "the scope", s.scopeID("it"), id)
		s.configure(config(3, "vsa_organization.acme.id") + acme)
		s.applies(0).says(`This plan may replace scope "it"`)
		s.accessIs(seededAccess, "it: acme harborlight nightshift")
		s.planIsEmpty()
	})
}

const littleAtStake = `
locals { to = terraform_data.later.output }
resource "vsa_machine_group" "it" {
  organization_id = local.to.organization
  name            = "lab"
}
resource "vsa_agent_package" "it" {
  name             = "Lab"
  machine_group_id = vsa_machine_group.it.id
}
resource "vsa_department" "empty" {
  organization_id = local.to.organization
  name            = "lab"
}
data "vsa_departments" "it" { organization_id = local.to.organization }
resource "vsa_staff" "it" {
  organization_id = local.to.organization
  department_id   = one([for d in data.vsa_departments.it.departments : d.id if d.name == "root"])
  name            = "Ann"
}
resource "vsa_department_manager" "it" {
  department_id = vsa_staff.it.department_id
  staff_id      = vsa_staff.it.id
}
resource "vsa_agent_custom_field" "it" {
  agent_id = local.to.agent
  name     = "Asset Tag"
  value    = "moved"
}
resource "vsa_agent_settings" "it" {
  agent_id = local.to.agent
  notes    = "moved"
}
resource "vsa_agent_procedure_schedule" "it" {
  agent_id     = local.to.agent
  procedure_id = "@cleanup"
  start        = { date = "2090-01-01", time = "02:00" }
  recurrence   = { unit = "days" }
}
resource "vsa_agent_task" "it" {
  upgrade_agent = { agent_id = local.to.agent }
}
resource "vsa_agent_procedure_run" "it" {
  agent_id     = local.to.agent
  procedure_id = "@cleanup"
}
resource "vsa_scope" "it" { name = local.to.scope }
resource "vsa_scope_member" "it" {
  scope_id = vsa_scope.it.id
  user_id  = local.to.user
}
`

func TestAnyOrderAnUnknownValueThatChangesMakesSmallThingsAnew(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		add := func(name string) string {
			return s.sim.Agents.Add(vsasim.Agent{MachineGroupID: s.withSeededIDs("@servers"), ComputerName: name, Online: 1}).ID
		}
		config := func(organization, agent, scope, user string) string {
			return s.withSeededIDs(littleAtStake + later(1, fmt.Sprintf("{ organization = %q, agent = %q, scope = %q, user = %s }", organization, agent, scope, s.userID(user))))
		}
		first, second := add("ONE"), add("TWO")
		s.configure(config("@harborlight", first, "day", "servicedesk"))
		s.apply()
		s.configure(config("@pinecrest", second, "night", "nightshift"))
		writes := strings.Join(s.writesOf(func() { s.applies(0).says("0 to add", "0 to destroy") }), "; ")
		s.planIsEmpty()

		held, group := observe(s.sim), named(s.project, s.sim.MachineGroups, "pinecrest.lab").ID
		equal(s.t, "the package's group", named(s.project, s.sim.Packages, "Lab").MachineGroupID, group)
		equal(s.t, "the manager", named(s.project, s.sim.Departments, "pinecrest.root").ManagerID, named(s.project, s.sim.Staff, "Ann").ID)
		output{s.t, describeByName(s.sim)}.says("pinecrest.lab of pinecrest").lacks("harborlight.lab")
		for agent, want := range map[string]bool{first: false, second: true} {
			equal(s.t, "a value", held.has(valueFact, agent, "Asset Tag", "moved"), want)
			equal(s.t, "a schedule", held.has(scheduleFact, agent, 1, s.withSeededIDs("@cleanup")), want)
			equal(s.t, "a run", strings.Contains(writes, agent+"/"+s.withSeededIDs("@cleanup")+"/runnow"), want)
			equal(s.t, "an upgrade", strings.Contains(writes, "upgrade/"+agent), want)
		}
		s.accessIs(seededAccess, "night: nightshift")
	})
}

func TestAnUnknownValueThatChangesStopsWhereMuchIsAtStake(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	for _, name := range []string{"ONE", "TWO"} {
		p.sim.Agents.Add(vsasim.Agent{MachineGroupID: p.withSeededIDs("@servers"), ComputerName: name, Online: 1})
	}
	config := func(round int, values string) string {
		return p.withSeededIDs(later(round, values) +
			resourceBlock("vsa_role.it", `name = "lab"`, "role_type_ids = [terraform_data.later.output[0]]") +
			resourceBlock("vsa_custom_field.it", `name = "Rack"`, "type = terraform_data.later.output[1]") +
			resourceBlock("vsa_machine_group.it", `name = "lab"`, "force_destroy = true", "organization_id = terraform_data.later.output[2]") +
			resourceBlock("vsa_agent.it", `machine_group_id = "@servers"`, "computer_name = terraform_data.later.output[3]"))
	}
	p.configure(config(1, `["4", "string", "@harborlight", "one"]`))
	p.apply()
	p.addAgent(p.idOf("vsa_machine_group.it"))
	changed := `["52361412952525411214415725", "number", "@pinecrest", "two"]`
	p.configure(config(1, changed))
	p.writesNothing(func() {
		p.applyFails().lacks("bug in the provider").says("apply with -replace", "role_type_ids turns out", "Type turns out", "computer_name turns out", "it holds agents: till01.lab")
	})
	p.planHasChanges().says("4 to add", "4 to destroy", `This plan replaces role "lab"`, "This plan deletes agents of")

	t.Log("with a value that is unknown in every plan")
	p.configure(config(2, changed))
	p.apply("-replace=vsa_role.it", "-replace=vsa_custom_field.it", "-replace=vsa_machine_group.it", "-replace=vsa_agent.it")
	p.planIsEmpty()
	equal(t, "the field's type", named(p, p.sim.CustomFields, "Rack").Type, "number")
	named(p, p.sim.MachineGroups, "pinecrest.lab")
}

func TestARunThatFailsInAnUpdateIsSentAgain(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	config := func(agent string) string {
		return p.withSeededIDs(later(1, `"`+agent+`"`) + resourceBlock("vsa_agent_procedure_run.it", "agent_id = terraform_data.later.output", `procedure_id = "@cleanup"`) +
			resourceBlock("vsa_agent_task.it", "upgrade_agent = { agent_id = terraform_data.later.output }"))
	}
	p.configure(config("@dc01"))
	p.apply()
	p.configure(config(p.sim.Agents.Add(vsasim.Agent{MachineGroupID: p.withSeededIDs("@servers"), ComputerName: "ONE", Online: 1}).ID))
	p.sim.Inject(refusal("PUT", "/automation"))
	p.sim.Inject(refusal("POST", "/assetmgmt"))
	p.applyFails()
	p.sim.ClearFaults()
	equal(t, "jobs", len(p.writesOf(func() { p.apply() })), 2)
	p.planIsEmpty()
}

func TestAFailedUpdateSaysWhatItHasDeleted(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	config := func(group, unit string) string {
		return p.withSeededIDs(resourceBlock("terraform_data.group", `input = "`+group+`"`) +
			resourceBlock("vsa_agent_package.it", `name = "it"`, "machine_group_id = terraform_data.group.output") +
			resourceBlock("vsa_agent_procedure_schedule.it", `agent_id = "@dc01"`, `procedure_id = "@cleanup"`, `recurrence = { unit = "`+unit+`" }`))
	}
	p.configure(config("@servers", "days"))
	p.apply()
	schedules := p.sim.Schedules.Len()
	p.configure(config("@warehouse", "hours"))
	p.sim.Deny("POST", "/assetmgmt/agents/packages")
	p.sim.Deny("PUT", "/automation/agentprocs")
	p.applyFails().says("has destroyed the old one", "earlier schedule is cancelled")
	p.sim.ClearFaults()
	p.apply()
	equal(t, "the package's group", named(p, p.sim.Packages, "it").MachineGroupID, p.withSeededIDs("@warehouse"))
	equal(t, "schedules", p.sim.Schedules.Len(), schedules)
}
