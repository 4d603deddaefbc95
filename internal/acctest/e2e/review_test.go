package e2e

import (
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const (
	gateHit   = 3
	gateBlind = 1
)

// hits reviews the saved plan under every gate, and checks that it hits just these.
func (p *project) hits(gates string) output {
	p.t.Helper()
	every := "--fail-on=customers-deleted,agents-deleted,objects-deleted,access-lost,access-gained,jobs,missing-moved,will-fail,drift"
	if gates == "" {
		return p.review(0, every)
	}
	printed := p.review(gateHit, every)
	if !strings.HasSuffix(printed.text, "hits --fail-on "+gates+"\n") {
		p.t.Fatalf("the plan should hit %s:\n%s", gates, printed.text)
	}
	return printed
}

// addMovedBlocks pastes those of a review into the configuration.
func (p *project) addMovedBlocks(printed output) {
	p.t.Helper()
	must(p.t, p.Write("moved.tf", strings.Join(regexp.MustCompile(`(?s)moved \{.*?\n *\}\n`).FindAllString(printed.text, -1), "")))
}

const (
	reviewedAcme = `
acme:
  name: Acme
  sites: [plant]
  technicians: [servicedesk]
  departments:
    Operations: { manager: Boss, staff: { Boss: {} } }
`
	reviewedGlobex = "globex:\n  name: Globex\n  sites: [office]\n  technicians: [nightshift]\n"
)

func TestReviewOfACustomersLife(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	p.fromExample("onboarding")
	plan := func(customers string, wantExit int) {
		must(t, p.Write("customers.yaml", customers))
		p.savePlan(wantExit)
	}
	plan(reviewedAcme+reviewedGlobex, 0)
	p.sim.ResetRequests()
	p.hits("access-gained").says(`"Acme" ("acme") - User "servicedesk" gains scope "acme", which shows "Acme".`, `Adds machine group "plant".`).lacks("Possible", "(id ")
	equal(t, "a review writes", slices.ContainsFunc(p.sim.Requests(), func(r vsasim.Request) bool { return r.Method != http.MethodGet }), false)
	p.review(0, "--offline", "--fail-on", "any-loss").says(`User "nightshift" gains scope "globex"`)
	p.applyAsReviewed()

	// An offboarding that is bound to stop, with what the console has added.
	organization := named(p, p.sim.Organizations, "acme")
	lab := p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: organization.ID, ParentID: organization.DefaultMachineGroupID, Name: "lab"})
	p.sim.Agents.Add(vsasim.Agent{MachineGroupID: lab.ID, ComputerName: "bench1"})
	p.sim.Agents.Add(vsasim.Agent{MachineGroupID: named(p, p.sim.MachineGroups, "acme.root.plant").ID, ComputerName: "line1"})
	p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: organization.DefaultDepartmentID, FullName: "Temp"})
	p.giveInConsole("acme", "nightshift")
	plan(reviewedGlobex, 0)
	p.hits("customers-deleted,objects-deleted,access-lost,will-fail").says(
		`Organization "Acme" holds 1 agent, so the apply will stop`, `agent "bench1.lab.root.acme"`, `Machine group "acme.root.plant" holds 1 agent`, `agent "line1.plant.root.acme"`, "force_destroy = true")
	p.review(gateBlind, "--offline", "--fail-on", "will-fail").says("Not seen, with the plan alone - The agents in", "without --offline")

	// The steps that it gives.
	plan(reviewedAcme+"  force_destroy: true\n"+reviewedGlobex, 0)
	p.hits("").says("Changes force_destroy of organization")
	p.applyAsReviewed()
	plan(reviewedGlobex, 0)
	p.hits("customers-deleted,agents-deleted,objects-deleted,access-lost").says(
		`Organization "Acme" is deleted.`, `agent "bench1.lab.root.acme"`, `agent "line1.plant.root.acme"`, `machine group "acme.root.lab"`, `staff member "Temp"`,
		`User "nightshift" loses scope "acme", which shows "Acme".`, "Its download link stops working").lacks("Globex", "Possible")
	atMost(t, "requests", p.requests(func() { p.review(0) }), 10)
	p.review(gateBlind, "--offline", "--fail-on", "agents-deleted")
	p.review(gateHit, "--offline", "--fail-on", "any-loss")

	// A gate never passes unseen.
	p.sim.Deny(http.MethodGet, "/assetmgmt/agents")
	p.review(gateBlind, "--fail-on", "agents-deleted").says(`Organization "Acme" is deleted.`, "agents-deleted cannot be judged")
	p.review(0, "--fail-on", "jobs")
	p.sim.ClearFaults()
	elsewhere := newProject(t, vsasim.Options{}, "").reviewed()
	must(t, elsewhere.Write(planJSON, p.read(planJSON)))
	elsewhere.review(gateBlind, "--fail-on", "jobs").says("the plan has another url")
	must(t, elsewhere.Write(planJSON, strings.ReplaceAll(p.read(planJSON), p.sim.URL(), elsewhere.sim.URL())))
	elsewhere.review(gateBlind, "--fail-on", "jobs").says(`it has no organization with the id of "Acme"`)
	p.applyAsReviewed()

	// With a new key, ref and name, only its sites tell that it is the same customer. One moved block takes all of the module along.
	plan(strings.NewReplacer("globex", "initech", "Globex", "Initech").Replace(reviewedGlobex), 0)
	printed := p.review(0).says(`from = module.customer["globex"] to = module.customer["initech"]`)
	equal(t, "moved blocks", strings.Count(printed.text, "moved {"), 1)
	p.addMovedBlocks(printed)
	p.savePlan(0)
	p.hits("")

	plan("broken: [", 1)
	p.review(gateBlind, "--fail-on", "jobs").says("Planning failed")
}

func TestReviewOfAccess(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	servicedesk, nightshift := p.userID("servicedesk"), p.userID("nightshift")
	shared := func(name, organizations string) string {
		return acme + globex + scopeBlock("shared", name, "organization_ids = ["+organizations+"]")
	}
	both := "vsa_organization.acme.id, vsa_organization.globex.id"
	p.configure(shared("shared", "vsa_organization.acme.id") + p.newUser("pat") + p.newUser("leaver", "scope_ids = ["+p.scopeID("harborlight")+"]") +
		memberBlock("pat", "vsa_scope.shared.id", "user_id = vsa_user.pat.id") + memberBlock("desk", "vsa_scope.shared.id", "user_id = "+servicedesk) +
		memberBlock("had", p.scopeID("harborlight"), "user_id = "+servicedesk))
	p.savePlan(0)
	p.hits("access-gained").says(`User "pat" gains scope "shared", which shows "ACME".`, `User "pat" gains role "auditor".`,
		`User "leaver" gains scope "harborlight" (VSA does not list what it shows).`).lacks(`"servicedesk" gains scope "harborlight"`, "Possible")
	p.review(0, "--offline").says("whose name was not seen", "The names that the plan does not hold")
	p.applyAsReviewed()

	// The user's state lacks what its member gave, until this refresh. That is no drift.
	rest := p.newUser("pat", "enabled = false") + memberBlock("pat", "vsa_scope.shared.id", "user_id = vsa_user.pat.id") +
		memberBlock("had", p.scopeID("harborlight"), "user_id = "+servicedesk) + memberBlock("all", p.scopeID("Master"), "user_id = "+nightshift)
	p.configure(shared("shared", both) + rest)
	p.savePlan(0)
	p.hits("objects-deleted,access-lost,access-gained").says(`User "pat" is disabled.`, `User "leaver" is deleted.`, `User "leaver" loses role "auditor".`,
		`User "servicedesk" loses scope "shared", which shows "ACME".`, `Scope "shared" now shows organization "GLOBEX" to`,
		`User "nightshift" gains scope "Master", which shows every customer.`).lacks("Possible")
	p.Env["VSA_ALLOW_LEFTOVER_ACCESS"] = "true"
	p.review(0).says(`Possible: User "servicedesk" may lose scope "shared"`, "will keep this one")
	delete(p.Env, "VSA_ALLOW_LEFTOVER_ACCESS")
	p.applyAsReviewed()

	// A scope that is renamed and loses a customer keeps its users.
	p.giveInConsole("shared", "nightshift")
	p.configure(shared("renamed", "vsa_organization.globex.id") + rest)
	p.savePlan(0)
	p.hits("objects-deleted,access-lost").says(`Scope "renamed" no longer shows organization "ACME" to`, `"nightshift"`, "whatever the console added").lacks("loses scope")
	p.applyAsReviewed()
	p.savePlan(0)
	p.hits("")

	p.savePlan(0, "-destroy")
	p.applyAsReviewed()
}

func TestReviewOfDriftJobsAndSecrets(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	const prompt, hiddenRef = "licence-key-93f1", "projectx"
	agent, install := named(p, p.sim.Agents, "dc01.servers.root.harborlight").ID, named(p, p.sim.Procedures, "Install Software").ID
	config := func(wave int) string {
		return credential + acme + p.newUser("pat") + fmt.Sprintf(`
resource "vsa_organization" "hidden" {
  ref  = sensitive(%[4]q)
  name = "A *bold* @name <b>"
}
resource "vsa_machine_group" "site" {
  organization_id = vsa_organization.hidden.id
  name            = "site"
}
resource "vsa_agent_package" "site" {
  machine_group_id = vsa_machine_group.site.id
  name             = "installer"
}
resource "vsa_agent_procedure_run" "install" {
  agent_id     = %[1]q
  procedure_id = %[2]q
  prompts      = { package = %[3]q }
  triggers     = { wave = %[5]d }
}
resource "vsa_agent_task" "patch" { install_patches = { agent_id = %[1]q, patches = ["KB9000002"] } }
resource "vsa_agent_procedure_schedule" "daily" {
  agent_id     = %[1]q
  procedure_id = %[6]q
  start        = { date = "2020-01-01", time = "01:00" }
  recurrence   = { unit = "days" }
}
resource "terraform_data" "other" { input = %[5]d }
`, agent, install, prompt, hiddenRef, wave, named(p, p.sim.Procedures, "Reboot").ID)
	}
	showsNoSecret := func() {
		for _, format := range []string{"--markdown", "--json", "--offline", "--json=false"} {
			p.review(0, format).lacks(prompt, hiddenRef, "mkDefault")
		}
	}
	p.configure(config(1))
	p.savePlan(0)
	p.hits("access-gained,jobs").says(`"Harborlight Dental" ("harborlight")`, `Sends the job to run procedure "Install Software" on agent "dc01.servers.root.harborlight".`,
		`install "KB9000002" on agent "dc01.`, `Possible: The schedule of procedure "Reboot" on agent "dc01.servers.root.harborlight" may start at once`, "Other providers have 1 change")
	showsNoSecret()
	p.applyAsReviewed()

	p.expire()
	p.run("plan") // It renews the token, which the next refresh finds.
	for _, args := range [][]string{nil, {"-refresh-only"}} {
		p.savePlan(0, args...)
		p.hits("").says("This plan changes nothing in VSA.")
	}
	p.savePlan(0, "-target=vsa_user.pat")
	p.review(gateBlind, "--fail-on", "drift").says("-target")

	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "acme").ID, func(o *vsasim.Organization) { o.Name = "Meddled" })
	p.sim.Packages.Delete(named(p, p.sim.Packages, "installer").ID)
	p.api(http.MethodPut, "/system/users/@pat/disable", "")
	p.giveInConsole("Master", "pat")
	p.configure(config(2))
	p.savePlan(0)
	p.hits("jobs,drift").says(`Organization "ACME" was changed in the console: name (now "Meddled"). The apply undoes that.`,
		`Agent package "installer" was removed in the console. The apply brings it back.`,
		`User "pat" was changed in the console: enabled and scope_ids (now "Master"). The apply leaves that as it is.`).lacks("KB9000002", "at once")
	p.applyAsReviewed()

	p.savePlan(0, "-destroy")
	p.review(0).says(`Machine group "(sensitive)" is deleted.`)
	showsNoSecret()
	p.applyAsReviewed()
}

// Each apply that a review says will stop is then seen to.
func TestReviewOfAppliesThatStop(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	staff := func(department string) string {
		return acme + resourceBlock("vsa_staff.sam", `name = "Sam"`, "organization_id = vsa_organization.acme.id", "department_id = "+department)
	}
	child := func(parent string) string {
		return resourceBlock("vsa_organization.child", `ref = "child"`, `name = "Child"`, "parent_id = "+parent)
	}
	user := func(role string) string {
		return strings.Replace(p.newUser("pat"), p.roleID("auditor"), role, 1)
	}
	holders := globex + resourceBlock("vsa_department.sales", `name = "sales"`, "organization_id = vsa_organization.acme.id") +
		resourceBlock("vsa_role.old", `name = "old"`, `role_type_ids = ["6"]`)
	p.configure(staff("vsa_department.sales.id") + child("vsa_organization.globex.id") + user("vsa_role.old.id") + holders)
	p.apply()

	emptied := staff("vsa_organization.acme.default_department_id") + child("null") + user(p.roleID("auditor"))
	p.configure(emptied)
	p.savePlan(0)
	p.review(gateHit, "--fail-on", "will-fail").says(
		`will stop at department "sales", since Terraform deletes it before it moves what is in it. Take two applies: first keep it and move these, then remove it: staff member "Sam"`,
		`will stop at organization "GLOBEX"`, `organization "Child"`, `will stop at role "old"`, `user "pat"`)
	p.review(gateHit, "--offline", "--fail-on", "will-fail").says(`will stop at department "sales"`, `will stop at role "old"`)
	p.exits(1, "apply", savedPlan).says("Cannot delete department", "Cannot delete organization", "Cannot delete role")

	// The steps that it gives.
	for _, config := range []string{emptied + holders, emptied} {
		p.configure(config)
		p.savePlan(0)
		p.applyAsReviewed()
	}
}

func TestReviewOfCreateBeforeDestroyUnderOneName(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	inOrganization := "organization_id = " + strconv.Quote(named(p, p.sim.Organizations, "quillstone").ID)
	config, replace := strings.Replace(p.newUser("it"), "{", "{\n"+createFirst, 1), []string{"-replace=vsa_user.it"}
	for typeName, arguments := range map[string][]string{
		"organization": {`ref = "it"`}, "machine_group": {inOrganization}, "department": {inOrganization}, "scope": nil, "custom_field": nil,
		"role": {`role_type_ids = ["6"]`}, "remote_control_service": {"port = 22", `client_app = "ssh"`}, "agent_package": {"machine_group_id = " + strconv.Quote(p.spareGroup())},
	} {
		config += resourceBlock("vsa_"+typeName+".it", append(arguments, `name = "it"`, createFirst)...)
		replace = append(replace, "-replace=vsa_"+typeName+".it")
	}
	p.configure(config)
	p.apply()

	p.savePlan(0, replace...)
	var foretold []string
	for _, e := range p.forecastOfSaved().report.Effects {
		if e.Kind == effect.WillFail {
			foretold = append(foretold, e.Address)
		}
	}
	var failed []string
	for _, match := range regexp.MustCompile(`(?s)Error: .*?with (\S+),`).FindAllStringSubmatch(p.exits(1, "apply", savedPlan).text, -1) {
		failed = append(failed, match[1])
	}
	equal(t, "the steps that it said would fail", fmt.Sprint(slices.Sorted(slices.Values(foretold))), fmt.Sprint(slices.Sorted(slices.Values(failed))))
}

func TestReviewOfUpdatesThatMakeAnew(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	agent := named(p, p.sim.Agents, "dc01.servers.root.harborlight").ID
	plan := func(name, kind string, args ...string) {
		p.configure(resourceBlock("terraform_data.name", `input = "second"`) + resourceBlock("terraform_data.kind", `input = "baseline"`) +
			resourceBlock("vsa_agent_package.it", "name = "+name, "machine_group_id = "+strconv.Quote(p.spareGroup())) +
			resourceBlock("vsa_agent_task.it", fmt.Sprintf("run_audit = { agent_id = %q, kind = %s }", agent, kind)))
		p.savePlan(0, args...)
	}
	plan(`"first"`, `"latest"`)
	p.applyAsReviewed()

	plan("terraform_data.name.output", "terraform_data.kind.output", "-replace=terraform_data.name", "-replace=terraform_data.kind")
	p.hits("objects-deleted,jobs").says(`Possible: Agent package "first" is deleted and made anew if name turns out to differ. Its download link stops working.`,
		`Possible: Sends the job to run the audit on agent "dc01.`)
	p.applyAsReviewed()

	plan(`"third"`, `"sysinfo"`, "-refresh=false")
	p.hits("objects-deleted,jobs").says(`Agent package "second" is deleted, and agent package "third" takes its place.`, `run the "sysinfo" audit`).lacks("Possible")
	p.applyAsReviewed()
}

func TestReviewOfAnAgentInAnotherProviderBlock(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	p.boot("web1")
	const alias = "provider \"vsa\" { alias = \"other\" }\n"
	p.configure(alias + p.agent("web", "web1", ""))
	p.apply()

	p.configure(alias + p.agent("renamed", "web1", "provider = vsa.other"))
	p.savePlan(0)
	printed := p.hits("agents-deleted,missing-moved").says(`Agent "web1.root.quillstone" is deleted`, "from = vsa_agent.web to = vsa_agent.renamed")
	p.addMovedBlocks(printed)
	p.savePlan(0)
	p.hits("")
	p.applyAsReviewed()
	equal(t, "accounts", p.accounts(), "web1.root.quillstone")
}

func TestReviewOfAnAction(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	if strings.Contains(filepath.Base(p.CLI), "tofu") {
		t.Skip("OpenTofu has no actions")
	}
	needsRelease(t, p, "1.14")
	const prompt = "licence-key-93f1"
	p.configure(fmt.Sprintf(`
action "vsa_run_procedure" "install" {
  config {
    agent_id     = %q
    procedure_id = %q
    prompts      = { package = %q }
  }
}`, named(p, p.sim.Agents, "dc01.servers.root.harborlight").ID, named(p, p.sim.Procedures, "Install Software").ID, prompt))
	p.savePlan(0, "-invoke=action.vsa_run_procedure.install")
	p.review(gateHit, "--fail-on", "jobs").says(`Sends the job to run procedure "Install Software" on agent "dc01.servers.root.harborlight".`).lacks(prompt)
	p.applyAsReviewed()
}

func TestReviewOfAnIDThatMayComeFromALocal(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	p.configure(scopeBlock("a", "a") + scopeBlock("b", "b") + "locals {\n  b = vsa_scope.b.id\n}\n" +
		memberBlock("it", "true ? local.b : vsa_scope.a.id", "user_id = "+p.userID("servicedesk")))
	p.savePlan(0)
	p.hits("access-gained").says(`Possible: User "servicedesk" may gain a scope that only the apply will know.`)
	p.applyAsReviewed()
}

func TestReviewOfAnUnknownValueWhereMuchIsAtStake(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	config := func(values string) string {
		const inOrganization = "organization_id = terraform_data.later.output[0]"
		return p.withSeededIDs(later(1, values) +
			resourceBlock("vsa_machine_group.full", `name = "full"`, "force_destroy = true", inOrganization) +
			resourceBlock("vsa_machine_group.empty", `name = "empty"`, inOrganization) +
			resourceBlock("vsa_department.it", `name = "sales"`, inOrganization) +
			resourceBlock("vsa_role.it", `name = "lab"`, "role_type_ids = [terraform_data.later.output[1]]") +
			resourceBlock("vsa_custom_field.it", `name = "Rack"`, "type = terraform_data.later.output[2]"))
	}
	p.configure(config(`["@harborlight", "4", "string"]`))
	p.apply()
	p.addAgent(p.idOf("vsa_machine_group.full"))
	p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: p.idOf("vsa_department.it"), FullName: "Temp"})

	p.configure(config(`["@pinecrest", "6", "number"]`))
	p.savePlan(0)
	printed := p.hits("objects-deleted").says(`empty" is deleted and made anew if`, `full", which is not empty. The apply stops there if organization_id turns out to differ.`,
		`"sales", which is not empty. The apply stops there`, `role "lab". The apply stops there`, `custom field "Rack". The apply stops there`)
	equal(t, "deletions", strings.Count(printed.text, "is deleted"), 1)
	equal(t, "steps that stop", strings.Count(p.exits(1, "apply", savedPlan).text, "Error: "), 4)
}

func TestReviewOfUsersWhoWaitInAHandover(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	for _, name := range []string{"day-terraform-handover", "other-terraform-handover"} {
		p.sim.Scopes.Add(vsasim.Scope{Name: name})
	}
	p.giveInConsole("day-terraform-handover", "nightshift")
	p.giveInConsole("other-terraform-handover", "servicedesk")
	p.configure(scopeBlock("it", "day"))
	p.savePlan(0)
	p.hits("access-gained").says(`Possible: User "nightshift" may gain scope "day".`).lacks("servicedesk")
	p.review(gateBlind, "--offline", "--fail-on", "access-gained")
	p.run("apply", savedPlan)
	p.accessIs(seededAccess, "day: nightshift", "other-terraform-handover: servicedesk")
}

func TestReviewOfATargetedScope(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	config := func(user string) string {
		return scopeBlock("it", "it", "user_ids = ["+p.userID(user)+"]") + p.withSeededIDs(memberBlock("it", "vsa_scope.it.id", `organization_id = "@pinecrest"`))
	}
	p.configure(config("servicedesk"))
	p.apply()
	p.configure(config("nightshift"))
	p.run("plan", "-target=vsa_scope.it").says(`This partial plan makes scope "it" anew`)
	p.savePlan(0, "-target=vsa_scope.it")
	p.review(gateHit, "--fail-on=access-lost").says(`Scope "it" no longer shows organization "Pinecrest Freight"`).lacks(`gains scope "it", which shows`)
	p.run("apply", savedPlan)
	p.accessIs(seededAccess, "it: nightshift")
	p.apply().lacks("partial plan")
	p.accessIs(seededAccess, "it: nightshift pinecrest")
}

func TestReviewOfWhatIsReplacedForAnother(t *testing.T) {
	p := start(t, vsasim.Switches{}, "").reviewed()
	config := func(role, customer string) string {
		return resourceBlock("vsa_role.it", `name = "`+role+`"`, `role_type_ids = ["4"]`, createFirst) +
			strings.Replace(p.newUser("pat"), p.roleID("auditor"), "vsa_role.it.id", 1) +
			p.withSeededIDs(resourceBlock("vsa_department.it", `organization_id = "@`+customer+`"`, `name = "desk"`))
	}
	p.configure(config("viewer", "pinecrest"))
	p.apply()
	p.configure(config("admins", "harborlight"))
	p.savePlan(0)
	p.hits("objects-deleted,access-lost,access-gained").says(`User "pat" may lose rights, since role "viewer" is replaced`,
		`User "pat" may gain rights with the new role "admins"`, `("pinecrest") - Department "desk" is deleted`)
	p.applyAsReviewed()
}
