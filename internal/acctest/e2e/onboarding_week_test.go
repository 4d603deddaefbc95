package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// takesOneApply also demands that the module warns of nothing.
func (p *project) takesOneApply() {
	p.t.Helper()
	p.apply().lacks("Check block")
	p.planIsEmpty().lacks("Check block")
}

func TestATechnicianIsHiredRenamedAndLetGo(t *testing.T) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "keeps scopes": {UserPutMergesLists: true}} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, "")
			p.fromExample("onboarding")
			must(t, p.Write("customers.yaml", "acme: { name: Acme, technicians: [servicedesk] }\nglobex: { name: Globex, technicians: [nightshift] }\n"))
			p.apply()

			// Someone has just left, and is still in the file.
			p.api(http.MethodDelete, "/system/users/@nightshift", "")
			p.Env["TF_VAR_initial_password"] = "a-first-Password-1"
			p.edit("main.tf", "# sam =", "sam =")
			p.edit("customers.yaml", "[servicedesk", "[servicedesk, sam", "[nightshift", "[nightshift, sam")
			p.apply().says(`Customer globex: VSA has no technician "nightshift"`).lacks(`technician "sam"`)
			p.planIsEmpty()
			p.accessIs("acme: acme sam.baker servicedesk", "globex: globex sam.baker", "harborlight: harborlight servicedesk")

			delete(p.Env, "TF_VAR_initial_password")
			p.edit("customers.yaml", "nightshift, ", "")
			p.edit("main.tf", `"sam.baker"`, `"sam.cole"`)
			p.changesOnly(p.takesOneApply, "has name sam.baker")
			p.accessIs("acme: acme sam.cole servicedesk", "globex: globex sam.cole", "harborlight: harborlight servicedesk")

			p.edit("main.tf", "sam =", "# sam =")
			p.edit("customers.yaml", ", sam", "", "[sam]", "[]")
			p.takesOneApply()
			p.accessIs("acme: acme servicedesk", "globex: globex", "harborlight: harborlight servicedesk")
		})
	}
}

func TestOneLeaverGivesOneWarning(t *testing.T) {
	p := startOnboarding(t)
	customers, keys := "", []string{}
	for i := 10; i < 40; i++ {
		keys = append(keys, fmt.Sprint("c", i))
		customers += fmt.Sprintf("c%d: { name: C%[1]d, technicians: [leaver] }\n", i)
	}
	must(t, p.Write("customers.yaml", customers))
	printed := p.run("plan").says("Customers " + strings.Join(keys, ", ") + `: VSA has no technician "leaver"`).text
	equal(t, "warnings, and mentions of the leaver", fmt.Sprint(strings.Count(printed, "Warning: Check block"), strings.Count(unwrapped(printed), "no technician")), "1 1")
}

func TestAVirtualMachineIsListedRenamedAndRebuilt(t *testing.T) {
	p := startOnboarding(t)
	guide, err := os.ReadFile(filepath.Join(repository, "templates/guides/onboarding.md.tmpl"))
	must(t, err)
	agent := regexp.MustCompile(`(?s)resource "vsa_agent".*?\n}\n`).Find(guide)
	must(t, p.Write("machine.tf", strings.ReplaceAll(string(agent), "aws_instance", "terraform_data")+`
data "vsa_agent_installer" "web" {
  package_id       = module.customer["acme"].package_ids["plant"]
  operating_system = "linux"
}

resource "terraform_data" "web" {
  triggers_replace = "first image"
  provisioner "local-exec" {
    command     = data.vsa_agent_installer.web.script
    interpreter = ["/bin/sh", "-c"]
    environment = { VSA_INSTALL_ROOT = abspath("machines/${self.id}"), VSASIM_COMPUTER_NAME = "web01" }
  }
}
`))
	p.edit("main.tf", "agent_ids_by_key = {}", "agent_ids_by_key = { web = vsa_agent.web.id }")
	p.edit("customers.yaml", "  machines:\n", "  machines:\n    web: { cost_centre: 0700 }\n")
	isManaged := func(name string) string {
		id, held := named(p, p.sim.Agents, name).ID, observe(p.sim)
		equal(t, name+" has its value and its schedule", held.has(valueFact, id, "Cost Centre", "0700") && held.has(scheduleFact, id, 1, named(p, p.sim.Procedures, "Disk Cleanup").ID), true)
		return id
	}
	p.takesOneApply()
	first := isManaged("web01.plant.root.acme")

	p.sim.AddAgents(named(p, p.sim.MachineGroups, "acme.root.office").ID, 1)
	p.edit("customers.yaml", "  machines:\n", "  machines:\n    desk: { name: pc000001.office.root.acme, cost_centre: 0700 }\n")
	p.edit("machine.tf", "first image", "second image")
	p.takesOneApply()
	equal(t, "the rebuilt machine has a new agent", isManaged("web01.plant.root.acme") != first, true)

	t.Log("the customer is renamed together with its machines")
	p.edit("customers.yaml", "acme:\n", "acme:\n  ref: apex\n", "root.acme", "root.apex")
	p.changesOnly(p.takesOneApply, "has ref acme")
	isManaged("web01.plant.root.apex")
	isManaged("pc000001.office.root.apex")

	t.Log("a name that the plan did not make true is pointed out by the next")
	p.edit("customers.yaml", "office.root.apex", "ofice.root.apex")
	p.changesOnly(func() { p.apply() })
	time.Sleep(time.Second) // The module tells two plans apart by their times, which are in whole seconds.
	p.planIsEmpty().says(`"pc000001.ofice.root.apex" is now called "pc000001.office.root.apex"`)
}

// testdata/onboarding/0.2.0 is the example and the modules as that release had them, and may never be edited.
func TestCallersOfTheReleasedModulePlanNothing(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	must(t, os.Remove(filepath.Join(p.Dir, "main.tf")))
	must(t, os.CopyFS(p.Dir, os.DirFS("testdata/onboarding/0.2.0")))
	for _, name := range []string{"main.tf", "modules/customer/versions.tf"} {
		must(t, p.Write(name, strings.ReplaceAll(releasedAddress.ReplaceAllString(p.read(name), provider.Address), "../../modules", "./modules")))
	}
	p.run("get")
	p.apply()

	must(t, os.RemoveAll(filepath.Join(p.Dir, "modules")))
	must(t, os.CopyFS(filepath.Join(p.Dir, "modules"), os.DirFS(filepath.Join(repository, "modules"))))
	p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.Name = "helpdesk" })
	p.planIsEmpty().says(`Customer acme: The technician "servicedesk" is now called "helpdesk"`).lacks("moved to")
}

func TestANameThatOnlyLooksRightIsPointedOut(t *testing.T) {
	p := startOnboarding(t)
	must(t, p.Write("customers.yaml", "acme: { name: Acme, technicians: [\u200eservicedesk] }\n"))
	p.run("plan").says("The name holds an invisible character")
}
