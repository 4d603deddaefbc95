package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/go-version"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const server = `
data "vsa_agent" "server" { name = "dc01.servers.root.harborlight" }
locals { agent = data.vsa_agent.server.id }
`

// everyJob holds the arguments of each job, which an action and a task take alike.
var everyJob = map[string]string{
	"run_procedure":   "agent_id = local.agent\nprocedure_id = \"630000003\"\nprompts = { package = \"zip\" }",
	"run_audit":       "agent_id = local.agent\nkind = \"latest\"",
	"scan_patches":    "agent_id = local.agent",
	"install_patches": "agent_id = local.agent\npatches = [\"KB9000002\"]",
	"upgrade_agent":   "agent_id = local.agent",
	"close_alarm":     "alarm_id = \"7001\"\nnotes = \"Done\"",
}

// sentEveryJobOnce looks at what the server did.
func (p *project) sentEveryJobOnce() {
	p.t.Helper()
	var done []string
	for _, job := range p.sim.Jobs.All() {
		done = append(done, fmt.Sprint(job.Kind, job.PatchIDs))
	}
	for _, run := range p.sim.ProcedureRuns.All() {
		done = append(done, fmt.Sprint("run", run.Prompts))
	}
	slices.Sort(done)
	equal(p.t, "jobs", strings.Join(done, ", "), "latest[], patch install[190], patch scan[], run[{Package to install package zip}], upgrade[]")
	equal(p.t, "alarm", fmt.Sprint(p.sim.Alarms.All()[0].Notes, p.sim.Count(http.MethodPut, "/assetmgmt/alarms")), "Done1")
}

func TestNoTaskIsSentTwiceWhenItsReplyIsLost(t *testing.T) {
	config := server
	for name, arguments := range everyJob {
		config += fmt.Sprintf("resource \"vsa_agent_task\" %[1]q {\n%[1]s = {\n%s\n}\n}\n", name, arguments)
	}
	p := start(t, vsasim.Switches{}, config)
	p.sim.Inject(vsasim.Fault{Method: http.MethodPut, When: vsasim.After, Drop: true})
	p.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: "/assetmgmt", When: vsasim.After, Status: http.StatusServiceUnavailable})
	p.apply().says("may erase a recurring audit", "may erase a recurring scan", "may or may not have started")
	p.apply().says("0 added").lacks("may erase")
	p.sentEveryJobOnce()
	equal(t, "unconfirmed tasks", strings.Count(p.read(stateFile), `"confirmed": false`), len(everyJob))
}

func TestActionsThroughTheCLI(t *testing.T) {
	config, addresses := server, []string{}
	for name, arguments := range everyJob {
		config += fmt.Sprintf("action \"vsa_%s\" \"it\" {\nconfig {\n%s\n}\n}\n", name, arguments)
		addresses = append(addresses, "action.vsa_"+name+".it")
	}
	p := start(t, vsasim.AllSwitches(), "")
	product, number, _ := strings.Cut(strings.Fields(strings.Replace(p.run("version").text, " v", "/", 1))[0], "/")
	if product != "Terraform" || version.Must(version.NewVersion(number)).Core().LessThan(version.Must(version.NewVersion("1.14.0"))) {
		t.Skip("actions need Terraform 1.14; TestActions in internal/provider tests them through the plugin protocol")
	}
	p.configure(config + fmt.Sprintf("resource \"terraform_data\" \"it\" {\nlifecycle {\naction_trigger {\nevents = [after_create]\nactions = [%s]\n}\n}\n}\n", strings.Join(addresses, ", ")))
	// As text, Terraform shows only the first of several actions' warnings.
	p.run("plan", "-json").says("may erase a recurring audit", "may erase a recurring scan")
	p.apply()
	p.planIsEmpty()
	p.sentEveryJobOnce()

	p.sim.SetSwitches(vsasim.Switches{})
	p.configure(p.asModules("actions"))
	p.run("get")
	p.apply("-invoke=module.vsa_run_procedure.action.vsa_run_procedure.cleanup")
	equal(t, "status", named(p, p.sim.ProcedureRuns, "Disk Cleanup").Status, "Success THEN")
}

func TestAnAuditScheduleBesideAOneOffAudit(t *testing.T) {
	config := func(unit string, wave int) string {
		return server + fmt.Sprintf(`
resource "vsa_agent_task" "audit" {
  run_audit = { agent_id = local.agent, kind = "latest" }
  triggers  = { wave = %d }
}
resource "vsa_agent_audit_schedule" "it" {
  agent_id   = local.agent
  kind       = "latest"
  recurrence = { unit = %q }
  exclusion  = { from = "08:00", to = "18:00" }
  lifecycle { replace_triggered_by = [vsa_agent_task.audit] }
}`, wave, unit)
	}
	p := start(t, vsasim.AllSwitches(), config("days", 1))
	holds := func(want string) {
		t.Helper()
		schedule := named(p, p.sim.AuditSchedules, "latest")
		equal(t, "schedules and audits", fmt.Sprint(schedule.Recurrence.Repeat, schedule.Exclusion, p.sim.AuditSchedules.Len(), p.sim.Jobs.Len()), want)
	}
	p.apply()
	p.configure(config("weeks", 1))
	p.apply().says("1 changed")
	holds("Weeks{T0800 T1800} 1 1")
	p.configure(config("weeks", 2))
	p.apply().says("may erase a recurring audit")
	holds("Weeks{T0800 T1800} 1 2")
	p.destroy().says("This plan leaves a recurring latest audit on agent")
	holds("Weeks{T0800 T1800} 1 2")
}

func TestPatchesHistoryAndInstallersAsData(t *testing.T) {
	p := start(t, vsasim.AllSwitches(), server+`
data "vsa_agent_patch_status" "it" { agent_id = local.agent }
data "vsa_agent_patches" "it" {
  agent_id = local.agent
  missing  = true
}
data "vsa_agent_procedure_history" "it" {
  agent_id       = local.agent
  procedure_name = "reboot"
}
data "vsa_agent_installer" "it" {
  package_id       = "52000001"
  download_url     = "https://agents.example.com/mkDefault.asp?id=7"
  operating_system = "windows"
}
locals {
  status = data.vsa_agent_patch_status.it
  patch  = data.vsa_agent_patches.it.agent_patches[0]
}
output "status" { value = join("|", [local.status.last_scan_at, local.status.missing_count, local.status.missing_security_count]) }
output "patch" { value = join("|", [local.patch.title, local.patch.kb_article_id, local.patch.product_name, local.patch.classification_name]) }
output "runs" { value = join("|", data.vsa_agent_procedure_history.it.runs[*].outcome) }
output "link" { value = nonsensitive(regex("https://.*", data.vsa_agent_installer.it.script)) }`)
	agent := named(p, p.sim.Agents, "dc01.servers.root.harborlight").ID
	for i, run := range []vsasim.ProcedureRun{
		{ProcedureName: "Reboot", Status: "Success THEN"}, {ProcedureName: "Other", Status: "Success"}, {ProcedureName: "Reboot", Status: "Failed ELSE in step 2"},
	} {
		run.AgentID, run.ProcedureID, run.FinishedAt = agent, fmt.Sprint(i), p.sim.Now().AddDate(0, 0, i-3)
		p.sim.ProcedureRuns.Add(run)
	}
	p.apply().says("2026-01-05T04:30:00Z|2|1", "Cumulative security update|KB9000002|Windows Server 2022|security_critical", `"failed|succeeded"`, "https://agents.example.com/mkDefault.asp?id=7'")

	p.sim.SetSwitches(vsasim.Switches{})
	p.configure("data \"vsa_agent_installer\" \"it\" {\npackage_id = \"52000001\"\noperating_system = \"linux\"\n}\n")
	p.applyFails().says(`"Harborlight workstations" is for windows, not for linux`)
}

// The released provider accepted these, so they are warned about.
func TestArgumentsThatVSAMayRefuse(t *testing.T) {
	config := func(window string) string {
		return server + fmt.Sprintf(`
resource "vsa_custom_field" "it" { name = "R&D" }
resource "vsa_agent_procedure_schedule" "it" {
  agent_id            = local.agent
  procedure_id        = "630000001"
  recurrence          = { unit = "hours", end_date = "2090-01-01", end_after = 900000 }
  distribution_window = %q
}`, window)
	}
	p := start(t, vsasim.Switches{StrictPathCharacters: true}, config("1h"))
	p.apply().says("VSA may go by either", `The name "R&D" holds a character`).lacks("longer than the time between")
	p.configure(config("2h"))
	p.applyFails().says("longer than the time between two runs", "may not exceed the recurrence interval")
	equal(t, "the schedule that was there", named(p, p.sim.Schedules, "Disk Cleanup").Distribution, vsasim.Distribution{Interval: "Hours", Magnitude: 1})
	p.applyFails("-destroy").says("Rename or delete the field in the console")
}
