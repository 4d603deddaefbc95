//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const agentList = "/assetmgmt/agents$"

// boot starts a machine in quillstone, which has no agents.
func (p *project) boot(name string) vsasim.Machine {
	p.t.Helper()
	return p.sim.Machines.Add(vsasim.Machine{ComputerName: name, MachineGroupID: named(p, p.sim.MachineGroups, "quillstone.root").ID, IPAddress: "192.0.2.7"})
}

// accounts names the agents in quillstone.
func (p *project) accounts() string {
	var names []string
	for _, agent := range p.sim.Agents.All() {
		if strings.HasSuffix(agent.Name, ".quillstone") {
			names = append(names, agent.Name)
		}
	}
	return strings.Join(names, " ")
}

func (p *project) agent(label, computerName, arguments string) string {
	if !strings.Contains(arguments, "machine_group_id") {
		arguments += fmt.Sprintf("\norganization_id = %q", named(p, p.sim.Organizations, "quillstone").ID)
	}
	return fmt.Sprintf("resource \"vsa_agent\" %q {\ncomputer_name = %q\n%s\n}\n", label, computerName, arguments)
}

// interruptAt presses Ctrl-C in an apply, at its second request to a path.
func (p *project) interruptAt(path string) output {
	p.t.Helper()
	var printed strings.Builder
	command, waiting := p.terraform("apply", "-auto-approve"), make(chan struct{})
	command.Stdout, command.Stderr, command.SysProcAttr = &printed, &printed, &syscall.SysProcAttr{Setpgid: true}
	p.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: path, Skip: 1, Times: 1, Hook: func() { close(waiting) }})
	must(p.t, command.Start())
	ended := make(chan error, 1)
	go func() { ended <- command.Wait() }()
	select {
	case <-waiting:
		must(p.t, syscall.Kill(-command.Process.Pid, syscall.SIGINT))
	case <-ended: //nolint:errcheck // That it ended is the failure.
		p.t.Fatalf("the apply did not wait:\n%s", &printed)
	}
	equal(p.t, "the apply failed", <-ended != nil, true)
	return output{p.t, printed.String()}
}

func TestARebuiltMachineBesideItsDeadNamesake(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		switches vsasim.Switches
		accounts string
	}{
		"second account": {vsasim.Switches{}, "web.root.quillstone web-1.root.quillstone"},
		"same account":   {vsasim.AllSwitches(), "web.root.quillstone"},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, test.switches, "")
			old := p.boot("web")
			p.configure(p.agent("web", "web", "triggers = { vm = 1 }\non_destroy = \"keep\""))
			p.apply()

			p.sim.Machines.Delete(old.ID)
			p.sim.Inject(vsasim.Fault{Path: agentList, When: vsasim.After, Skip: 1, Times: 1, Hook: func() { p.boot("web") }}) // The retirement lists them first.
			p.configure(p.agent("web", "web", "triggers = { vm = 2 }"))
			p.apply().says("This plan leaves agent web.root.quillstone in VSA")
			equal(t, "accounts", p.accounts(), test.accounts)
			equal(t, "agent", p.inState()["vsa_agent.web"].Attributes.ID, p.sim.Machines.All()[0].AgentID)

			p.destroy().says("This plan deletes agent web")
			equal(t, "accounts", p.accounts(), strings.Join(strings.Fields(test.accounts)[:strings.Count(test.accounts, " ")], " "))
		})
	}
}

func TestAMachineThatNeverChecksIn(t *testing.T) {
	p := start(t, vsasim.Switches{NoAutomaticAccounts: true}, "")
	p.boot("web")
	p.configure(p.agent("web", "web", `timeouts = { create = "1s" }`))
	p.applyFails().says(`before an agent with the computer name "web" checked in`, "Agents in that place: 0.", "automatic account creation")

	p.configure(p.agent("web", "web", ""))
	p.interruptAt(agentList).says("interrupted", "Nothing was changed in VSA")
	equal(t, "resources in state", len(p.inState()), 0)

	p.sim.SetSwitches(vsasim.Switches{})
	p.apply()
	equal(t, "agent", p.inState()["vsa_agent.web"].Attributes.ID, p.sim.Machines.All()[0].AgentID)
}

func TestAnAgentThatIsMovedRenamedAndImportedIsKept(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), "")
	root := named(p, p.sim.MachineGroups, "quillstone.root")
	branch := p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: root.OrgID, Name: "branch"})
	p.sim.NamingPolicies.Add(vsasim.NamingPolicy{IPPrefix: "192.0.2.", MachineGroupID: branch.ID})
	machine := p.boot("web")
	p.configure(p.agent("web", "web", fmt.Sprintf("machine_group_id = %q\ntimeouts = { create = \"1s\" }", root.ID)))
	p.applyFails().says("Elsewhere with that name: web.branch.quillstone", "naming policy")
	p.configure(p.agent("web", "web", ""))
	p.apply()

	id := p.inState()["vsa_agent.web"].Attributes.ID
	p.sim.Machines.Delete(machine.ID)
	p.sim.Agents.Edit(id, func(a *vsasim.Agent) { a.ComputerName, a.AccountName, a.MachineGroupID = "SHOP", "", root.ID })
	p.planIsEmpty()
	followed := p.agent("web", "shop", fmt.Sprintf("machine_group_id = %q\ntriggers = { vm = 1 }\non_destroy = \"uninstall\"", root.ID))
	p.configure(followed)
	p.apply().says("0 added, 1 changed, 0 destroyed")

	p.configure(strings.Replace(followed, `"web"`, `"rekeyed"`, 1))
	p.exits(1, "plan").says("add a moved block")

	p.run("state", "rm", "vsa_agent.web")
	p.configure(followed + "import {\nto = vsa_agent.web\nid = \"shop.root.quillstone\"\n}\n")
	p.apply().says("1 imported, 0 added, 1 changed, 0 destroyed")
	p.planIsEmpty()
	equal(t, "agent", p.inState()["vsa_agent.web"].Attributes.ID, id)
	p.destroy().says("This plan uninstalls agent shop.root.quillstone", "It was not online")
	equal(t, "accounts", p.accounts(), "")
}

func TestTheMachineExampleLeavesNoAccountOnAnAwkwardServer(t *testing.T) {
	switches := vsasim.AllSwitches()
	switches.DeletedAgentsRegisterAgain, switches.DeletedAgentsStayListed = true, true
	p := start(t, switches, "")
	p.fromExample("machine")
	seeded := p.sim.Agents.Len()
	p.apply().says(`backup_client = "Success THEN"`).lacks("mkDefault")
	first := p.inState()["vsa_agent.web"].Attributes.ID
	p.apply("-replace=terraform_data.machine")
	rebuilt := p.sim.Agents.All()[seeded]
	equal(t, "a new agent, its field and all runs", fmt.Sprint(rebuilt.ID != first, " ", rebuilt.CustomFields["Asset Tag"], " ", p.sim.ProcedureRuns.Len()), "true IN-0001 2")
	p.sim.Advance(25 * time.Hour) // The first account is purged.
	p.planIsEmpty()
	p.destroy()
	equal(t, "agents and machines left", fmt.Sprint(p.sim.Agents.Len()-seeded, p.sim.Machines.Len()), "0 0")
}

// waitingRuns are the two resources that can wait for a procedure, with %s for their further arguments.
var waitingRuns = map[string]string{
	"vsa_agent_procedure_run": "agent_id = %q\nprocedure_id = %q\nwait_for_completion = true\n%s\n%s",
	"vsa_agent_task":          "run_procedure = {\nagent_id = %q\nprocedure_id = %q\nwait_for_completion = true\n%s\n}\n%s",
}

func TestWaitingForAProcedure(t *testing.T) {
	t.Parallel()
	for resourceType, form := range waitingRuns {
		t.Run(resourceType, func(t *testing.T) {
			p := start(t, vsasim.AllSwitches(), "")
			agent, procedure := named(p, p.sim.Agents, "erp01.root.pinecrest").ID, named(p, p.sim.Procedures, "Reboot").ID
			configure := func(ofJob, ofResource string) {
				p.configure(fmt.Sprintf("resource %q \"it\" {\n%s\n}\n", resourceType, fmt.Sprintf(form, agent, procedure, ofJob, ofResource)))
			}
			behave := func(takes time.Duration, fails bool) {
				p.sim.Procedures.Edit(procedure, func(p *vsasim.Procedure) { p.Duration, p.Fails = takes, fails })
			}
			behave(0, true)
			configure("", "")
			p.applyFails().says(`Procedure "Reboot" ended on agent`, "Failed THEN in step 1", "An action runs again only with terraform apply -invoke")
			equal(t, "runs", p.sim.ProcedureRuns.Len(), 1)

			// Neither Ctrl-C nor a timeout has the run sent again.
			behave(time.Hour, false)
			p.interruptAt("/automation/agentprocs/*/scheduledprocs").says("goes on waiting for this run")
			configure("", `timeouts = { create = "1s" }`)
			p.applyFails().says("Stopped waiting for procedure")
			behave(0, true)
			configure("fail_on_error = false", "")
			p.apply()
			equal(t, "runs", p.sim.ProcedureRuns.Len(), 2)
			if resourceType == "vsa_agent_procedure_run" {
				output{t, p.read(stateFile)}.says(`"outcome": "failed"`, `"status": "Failed THEN in step 1"`)
			}

			configure("", "")
			p.apply().says("0 added, 1 changed")
			equal(t, "runs", p.sim.ProcedureRuns.Len(), 2)
		})
	}
}

func TestAGroupThatGoesWithItsMachineIsNotSaidToHoldIt(t *testing.T) {
	p := start(t, vsasim.Switches{}, acme+site)
	p.apply()
	p.sim.Machines.Add(vsasim.Machine{ComputerName: "web", MachineGroupID: p.inState()["vsa_machine_group.site"].Attributes.ID})
	for onDestroy, warns := range map[string]bool{"keep": true, "delete": false} {
		p.configure(acme + site + p.agent("web", "web", fmt.Sprintf("machine_group_id = vsa_machine_group.site.id\non_destroy = %q", onDestroy)))
		p.apply()
		equal(t, "a warning with on_destroy = "+onDestroy, strings.Contains(p.run("plan", "-destroy").text, "will stop at agents"), warns)
	}
}

func TestARebuildWarnsOnlyOfAuditsThatItTouches(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), "")
	config := func(generation int, onDestroy, kind string) string {
		return p.agent("web", "web", fmt.Sprintf("triggers = { vm = %d }\non_destroy = %q", generation, onDestroy)) + fmt.Sprintf(`
resource "vsa_agent_audit_schedule" "it" {
  agent_id   = vsa_agent.web.id
  kind       = "latest"
  recurrence = { unit = "days" }
}
resource "vsa_agent_task" "it" {
  run_audit  = { agent_id = vsa_agent.web.id, kind = %q }
  depends_on = [vsa_agent_audit_schedule.it]
}`, kind)
	}
	p.boot("web")
	p.configure(config(1, "delete", "baseline"))
	p.apply().lacks("recurring")

	p.boot("web")
	p.configure(config(2, "keep", "baseline"))
	p.apply().says("3 added, 0 changed, 3 destroyed").lacks("recurring")
	equal(t, "audits", p.sim.Jobs.Len(), 2)

	p.boot("web")
	p.configure(config(3, "keep", "latest"))
	p.apply().says("leaves a recurring latest audit", "may erase a recurring audit")
}
