package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestAHostedTenantsSystemScopeIsBuiltIn(t *testing.T) {
	p := exporting(t, vsasim.Switches{Hosted: true})
	p.export(0, "--type", "vsa_scope")
	_, content := p.exported()
	content.says(`resource "vsa_scope" "harborlight"`).lacks(`resource "vsa_scope" "system"`)

	p = p.sibling(importBlock("vsa_scope.it", "System") + scopeBlock("it", "System"))
	p.apply()
	p.applyFails("-destroy").says(`built-in scope "System"`)
	named(p, p.sim.Scopes, "System")
}

func TestASystemScopeBesideMasterIsOrdinary(t *testing.T) {
	p := start(t, vsasim.Switches{}, scopeBlock("it", "System"))
	p.apply()
	p.planIsEmpty()
	p.destroy()
	_, stays := p.sim.Scopes.Named("System")
	equal(t, "the scope stays", stays, false)
}

func TestTenantsFallBackToTheCallersOwn(t *testing.T) {
	p := start(t, vsasim.Switches{}, "data \"vsa_tenants\" \"all\" {}\noutput \"refs\" { value = join(\",\", sort(data.vsa_tenants.all.tenants[*].ref)) }")
	p.sim.Tenants.Add(vsasim.Tenant{Ref: "reseller"})
	p.run("plan").says(`"reseller,simulator"`)
	p.sim.SetSwitches(vsasim.Switches{Hosted: true})
	p.run("plan").says(`"simulator"`)
}

func TestARefusedUserNameMayNeedToBeAnAddress(t *testing.T) {
	p := start(t, vsasim.Switches{UserNamesAreEmails: true}, "")
	p.configure(p.newUser("dana"))
	p.applyFails().says("a user's name is an e-mail address")
}

func TestRunsOfOneProcedureOnOneAgentTakeTurns(t *testing.T) {
	config := func(count int, more string) string {
		return server + fmt.Sprintf(`resource "vsa_agent_procedure_run" "it" {
  count        = %d
  agent_id     = local.agent
  procedure_id = "630000003"
  prompts      = { package = "p${count.index}" }
  %s
}`, count, more)
	}
	p := start(t, vsasim.Switches{OnePendingRun: true}, config(3, ""))
	takes := func(d time.Duration) {
		p.sim.Procedures.Edit("630000003", func(it *vsasim.Procedure) { it.Duration = d })
	}
	takes(time.Second / 2)
	p.apply()
	equal(t, "runs", p.sim.ProcedureRuns.Len(), 3)

	// Behind a run that does not end, the next is not sent.
	p.sim.Advance(time.Minute)
	p.planIsEmpty()
	takes(time.Hour)
	p.configure(config(5, `timeouts = { create = "5s" }`))
	p.applyFails("-parallelism=1").says("This run was not sent", "VSA may keep only one")
	equal(t, "runs", p.sim.ProcedureRuns.Len(), 4)

	p.sim.Deny(http.MethodGet, "/automation/agentprocs/*/history")
	p.configure(config(6, ""))
	p.apply().says("are not kept apart")
}
