package vsasim_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (c *client) agentID() string {
	c.t.Helper()
	return named(c.t, c.Agents, domainController).ID
}

func (c *client) download(link string) response {
	c.t.Helper()
	return c.send(http.MethodGet, "/mkDefault.asp?id="+link, "", http.Header{})
}

// boot starts a machine in quillstone, which has no other.
func (c *client) boot(name string) vsasim.Machine {
	c.t.Helper()
	machine := c.Machines.Add(vsasim.Machine{ComputerName: name, MachineGroupID: named(c.t, c.MachineGroups, "quillstone.root").ID})
	c.get("/echo")
	machine, _ = c.Machines.Get(machine.ID)
	return machine
}

func (c *client) accounts() string {
	c.t.Helper()
	return fmt.Sprint(c.get(filtered("/assetmgmt/agents", "MachineGroup eq 'root.quillstone'")).column("AgentName"))
}

func (c *client) procedurePath(suffix string) string {
	c.t.Helper()
	return "/automation/agentprocs/" + c.agentID() + suffix
}

func schedules(body string) func(*client) string {
	return func(c *client) string { return c.put(c.procedurePath("/630000001/schedule"), "%s", body).statusText() }
}

func (c *client) createUser() (response, error) {
	return c.try(http.MethodPost, "/api/v1.0/system/users", `{"AdminName":"new","AdminPassword":"x"}`, c.headers())
}

var machineContrasts = map[string]contrast{
	"download-redirects":      {func(c *client) string { return c.download("52000001").statusText() }, "OK", "Found"},
	"unknown-link-gives-page": {func(c *client) string { return c.download("5").statusText() }, "Not Found", "OK"},
	"link-id-differs": {func(c *client) string {
		c.download(c.LinkID("52000001")).is(200, "MZ")
		return c.download("52000001").statusText()
	}, "OK", "Not Found"},
	"mac-zip-holds-pkg": {func(c *client) string {
		return c.download(c.Packages.Add(vsasim.Package{AgentType: "mac"}).ID).body
	}, "Agent/KcsSetup.app/", "Agent/agentsetup.pkg"},
	"no-automatic-accounts": {func(c *client) string { c.boot("web"); return c.accounts() }, "[web.root.quillstone]", "[]"},
	"reinstall-reuses-account": {func(c *client) string {
		c.Machines.Delete(c.boot("web").ID)
		c.boot("web")
		return c.accounts()
	}, "[web.root.quillstone web-1.root.quillstone]", "[web.root.quillstone]"},
	"deleted-agents-register-again": {func(c *client) string {
		c.delete("/assetmgmt/agents/" + c.boot("web").AgentID + "/False").is(204)
		return c.accounts()
	}, "[]", "[web.root.quillstone]"},
	"deleted-agents-stay-listed": {func(c *client) string {
		agent := "/assetmgmt/agents/" + c.boot("web").AgentID
		c.delete(agent + "/False").is(204)
		shown := c.accounts() + c.get(agent).statusText()
		c.Advance(25 * time.Hour)
		c.token = c.IssueAccessToken()
		return shown + c.accounts()
	}, "[]Not Found[]", "[web.root.quillstone]OK[]"},
	"history-keeps-last-run": {func(c *client) string {
		for range 2 {
			c.put(c.procedurePath("/630000001/runnow"), "").is(204)
		}
		return c.get(c.procedurePath("/history")).body
	}, `"TotalRecords":2`, `"TotalRecords":1`},
	"run-now-is-listed": {func(c *client) string {
		c.Procedures.Edit("630000001", func(p *vsasim.Procedure) { p.Duration = time.Hour })
		c.put(c.procedurePath("/630000001/runnow"), "").is(204)
		return c.get(c.procedurePath("/scheduledprocs")).body
	}, `"TotalRecords":0`, `"TotalRecords":1`},
	"no-run-now-get-id": {func(c *client) string {
		return c.put(c.procedurePath("/630000001/runnowgetid"), "{}").statusText()
	}, "OK", "Forbidden"},
	"run-now-erases-schedule": {func(c *client) string {
		audit := "/assetmgmt/audit/latest/" + c.agentID()
		c.put(audit+"/schedule", `{"Recurrence":{"Repeat":"Days"}}`).is(204)
		c.put(audit+"/runnow", "").is(204)
		c.put("/assetmgmt/patch/"+c.agentID()+"/scannow", "").is(204)
		return fmt.Sprint(c.AuditSchedules.Len(), named(c.t, c.Agents, domainController).NextPatchScan.IsZero())
	}, "1 false", "0 true"},
	"closing-twice-refused": {func(c *client) string {
		c.put("/assetmgmt/alarms/7001/close", `[{"key":"notes","value":"done"}]`).has()
		return c.put("/assetmgmt/alarms/7001/close", "").statusText()
	}, "OK", "Bad Request"},
	"short-patch-fields": {func(c *client) string {
		return c.get("/assetmgmt/patch/" + c.agentID() + "/machineupdate").body
	}, `"KBArticleId":"KB9000002"`, `"KBArticle":"KB9000002"`},
	"patch-schedule-scans": {func(c *client) string {
		c.put("/assetmgmt/patch/"+c.agentID()+"/schedule", `{"PatchIds":[190]}`).is(204)
		return c.get("/assetmgmt/patch/" + c.agentID() + "/history").body
	}, `"TotalRecords":2`, `"TotalRecords":1`},
	"schedule-needs-end": {schedules(`{"Recurrence":{"Repeat":"Days"}}`), "No Content", "Bad Request"},
	"end-at-wants-t":     {schedules(`{"Recurrence":{"EndAt":"T1345"}}`), "Bad Request", "No Content"},
	"temp-dir-key-named": {func(c *client) string {
		c.put("/assetmgmt/agents/"+c.agentID()+"/settings/tempdir", `[{"key":"TempDirectory","value":"/work"}]`).has()
		return c.get("/assetmgmt/agent/" + c.agentID() + "/settings").body
	}, "kworking", `"/work"`},
	"null-ids-refused": {func(c *client) string {
		return c.put(c.orgPath("pinecrest"), `{"OrgRef":"pinecrest","ParentOrgId":null}`).statusText()
	}, "OK", "Bad Request"},
	"strict-path-characters": {func(c *client) string {
		c.post("/assetmgmt/assets/customfields", `[{"key":"FieldName","value":"R&D"}]`).has()
		return c.delete("/assetmgmt/assets/customfields/R%26D").statusText()
	}, "No Content", "Bad Request"},
	"user-create-needs-staff": {func(c *client) string {
		answer, _ := c.createUser()
		return answer.statusText()
	}, "OK", "Bad Request"},
	"hardened-allows-user-create": {func(c *client) string {
		switches := c.Switches()
		switches.Hardened = true
		c.SetSwitches(switches)
		_, err := c.createUser()
		return fmt.Sprint("reset: ", err != nil)
	}, "reset: true", "reset: false"},
}

func TestAnInstalledAgentChecksInLateAndWhereTheNamingPolicySays(t *testing.T) {
	c := startWith(t, vsasim.Options{CheckInDelay: 10 * time.Minute})
	c.NamingPolicies.Add(vsasim.NamingPolicy{IPPrefix: "192.0.2.", MachineGroupID: named(t, c.MachineGroups, "quillstone.root").ID})
	body := fmt.Sprintf(`{"ComputerName":"web","IPAddress":"192.0.2.7","MachineGroupID":%q}`, named(t, c.MachineGroups, "myOrg.root").ID)
	c.send(http.MethodPost, "/_sim/machines", body, http.Header{}).is(204)
	equal(t, c.accounts(), "[]")
	c.Advance(11 * time.Minute)
	equal(t, c.accounts(), "[web.root.quillstone]")
}

func TestUninstallingFirstWaitsForACheckIn(t *testing.T) {
	c := start(t, vsasim.Switches{DeletedAgentsRegisterAgain: true})
	running, gone := c.boot("running"), c.boot("gone")
	c.Machines.Delete(gone.ID)
	c.delete("/assetmgmt/agents/" + running.AgentID + "/True").is(204)
	c.delete("/assetmgmt/agents/" + gone.AgentID + "/True").is(204)
	equal(t, c.accounts(), "[gone.root.quillstone]")
	equal(t, c.Machines.Len(), 0)
}

func TestARunTakesItsTimeAndMayFail(t *testing.T) {
	c := start(t, vsasim.Switches{})
	c.Procedures.Edit("630000003", func(p *vsasim.Procedure) { p.Duration, p.Fails = 10*time.Minute, true })
	c.put(c.procedurePath("/630000003/runnow"), `{"ScriptPrompts":[{"Name":"package","Value":"zip"}]}`).is(204)
	equal(t, c.ProcedureRuns.All()[0].Prompts, []vsasim.Prompt{{Name: "package", Value: "zip"}})
	c.get(c.procedurePath("/history")).has(`"TotalRecords":0`)
	c.Advance(11 * time.Minute)
	c.get(c.procedurePath("/history")).has(`"Status":"Failed`)
}

func TestRecordedRulesOfSchedulesAndPatches(t *testing.T) {
	c := start(t, vsasim.Switches{})
	equal(t, schedules(`{"Recurrence":{"Repeat":"Hours"},"Distribution":{"Interval":"Minutes","Magnitude":61}}`)(c), "Bad Request")
	audit := "/assetmgmt/audit/baseline/" + c.agentID() + "/schedule"
	c.put(audit, `{"Recurrence":{"Repeat":"Days"}}`).is(204)
	c.put(audit, `{}`).is(204)
	equal(t, c.AuditSchedules.Len(), 0)
	c.get("/assetmgmt/patch/" + c.agentID() + "/status").has(`"Result":{"LastPatchScan":"2026-01-05T09:30:00",`)
}

func TestATokenRouteReadsAFormUnderAMisspeltContentType(t *testing.T) {
	c := start(t, vsasim.Switches{})
	form := url.Values{
		"grant_type": {"refresh_token"}, "refresh_token": {c.IssueRefreshToken()},
		"redirect_uri": {vsasim.RedirectURI}, "client_id": {vsasim.ClientID}, "client_secret": {vsasim.ClientSecret},
	}
	c.send(http.MethodPost, "/api/v1.0/token", form.Encode(), http.Header{"Content-Type": {"application/ x-www-form-urlencoded"}}).is(200)
}
