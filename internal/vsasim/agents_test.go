package vsasim_test

import (
	"net/url"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestSeededReads(t *testing.T) {
	c := start(t, vsasim.Switches{})
	agent := named(t, c.Agents, domainController).ID
	for path, want := range map[string]string{
		"/system/orgs/types":                             `"OrgType":"Customer"`,
		"/system/machinegroups":                          `"MachineGroupName":"harborlight.east.root"`,
		"/system/roletypes/4":                            `"RoleTypeName":"VSA Admin"`,
		"/system/views":                                  `"ViewDefName":"Windows Servers"`,
		"/assetmgmt/agents":                              `"Online":199`,
		"/assetmgmt/assets":                              `"IsComputerAgent":false`,
		"/assetmgmt/audit":                               `"NumberOfDrives":2`,
		"/automation/agentprocs":                         `"AgentProcedureId":630000001`,
		"/automation/servicedesks":                       `"ServiceDeskName":"Support"`,
		"/assetmgmt/audit/" + agent + "/credentials":     `"Password":"`,
		"/assetmgmt/patch/" + agent + "/history":         `"KB9000001"`,
		"/assetmgmt/assets/" + c.Assets.All()[0].ID:      `"DeviceName":"VSA01"`,
		"/assetmgmt/agentsinview/" + c.Views.All()[0].ID: `"TotalRecords":4`,

		"/assetmgmt/patch/" + agent + "/machineupdate/False":                  `"TotalRecords":2`,
		"/assetmgmt/patch/" + agent + "/machineupdate/true":                   `"TotalRecords":1`,
		"/assetmgmt/audit/" + agent + "/hardware/diskvolumes":                 `"FreeMBytes":180224`,
		"/assetmgmt/audit/" + agent + "/software/installedapplications":       `"C:\\Program Files\\Example Backup"`,
		"/automation/agentprocs/630000003/prompts":                            `"Name":"package"`,
		"/automation/servicedesks/" + c.ServiceDesks.All()[0].ID + "/tickets": `"TotalRecords":3`,
		"/automation/servicedesktickets/" + c.Tickets.All()[0].ID:             `"TicketRef":"SUP000001"`,
	} {
		c.get(path).has(want)
	}
}

func TestRepliesOutsideThePattern(t *testing.T) {
	c := start(t, vsasim.Switches{})
	statuses := parse[map[string]string](c.get("/kcb/servers").is(200))
	equal(t, statuses[named(t, c.Agents, domainController).ID], "KCB_BackupStatus_Ok")
	c.get("/automation/agentProcs/proclist?$top=1&$skip=1").is(200,
		`<ScExport xmlns="http://www.kaseya.com/vsa/2008/12/Scripting">`, `totalRecords="3"`, `currentNumRecords="1"`,
		`name="Reboot" treeFullPath="Shared\Maintenance"`)

	c.get("/assetmgmt/alarms/false").has(`"TotalRecords":2`)
	c.get("/assetmgmt/alarms/false").has(`"TotalRecords":0`)
	c.get("/assetmgmt/alarms/true").has(`"TotalRecords":2`)
}

func TestCustomFields(t *testing.T) {
	c := start(t, vsasim.Switches{})
	const fields, name = "/assetmgmt/assets/customfields", `Rack/Größe 100% #1 & "2"`
	values := "/assetmgmt/assets/" + named(t, c.Agents, "vsa01.root.Kserver").ID + "/customfields"
	c.post(fields, `[{"key":"FieldName","value":"asset tag"}]`).is(400, "already exists")
	c.post(fields, `[{"key":"FieldName","value":"x"},{"key":"FieldType","value":"blob"}]`).is(400, "FieldType")
	c.post(fields, `{"FieldName":"x"}`).is(400)
	c.post(fields, `[{"key":"FieldName","value":%q},{"key":"FieldType","value":"number"}]`, name).has()

	c.put(values+"/"+url.PathEscape(name), `[{"key":"FieldValue","value":"4"}]`).has()
	c.put(fields+"/"+url.PathEscape(name), `[{"key":"NewFieldName","value":"Rack"}]`).has()
	c.get(values).has(`[{"FieldName":"Rack","FieldValue":"4"}]`)
	c.put(values+"/Rack", `[{"key":"FieldValue","value":""}]`).has()
	c.get(values).has(`"Result":[]`)

	c.delete(fields + "/Asset%20Tag").is(204)
	c.delete(fields + "/Asset%20Tag").is(404)
	equal(t, named(t, c.Agents, domainController).CustomFields, map[string]string{"Warranty End": "2028-06-30"})
}

func TestAgentSettings(t *testing.T) {
	c := start(t, vsasim.Switches{})
	id := named(t, c.Agents, domainController).ID
	settings := "/assetmgmt/agent/" + id + "/settings"
	c.put(settings+"/userprofile", `{"Notes":"In the attic","ShowToolTip":"1","AutoAssignTickets":"True"}`).has()
	c.put(settings+"/checkincontrol", `{"QuickCheckInTimeInSeconds":"60"}`).has()
	c.put("/assetmgmt/agents/"+id+"/settings/tempdir", `[{"key":"d:\\work","value":"d:\\work"}]`).has()
	c.get(settings).has(`"PrimaryKServerPort":5721`, `"QuickCheckInTimeInSeconds":60`, `"ShowToolTip":1`, `"TempDirectory":"d:\\work"`)
	c.get(settings+"/userprofile").has(`"Notes":"In the attic"`, `"AutoAssignTickets":true`)

	c.put("/assetmgmt/agent/suspend", `{"AgentGuids":[%q,"5"],"SuspendAgent":true}`, id).is(404)
	c.get("/assetmgmt/agents/" + id).has(`"Online":1,`)
	c.put("/assetmgmt/agent/suspend", `{"AgentGuids":[%q],"SuspendAgent":true}`, id).has()
	c.get("/assetmgmt/agents/" + id).has(`"Online":198`)
}

func TestPackages(t *testing.T) {
	c := start(t, vsasim.Switches{})
	const packages, body = "/assetmgmt/agents/packages", `{"PackageName":"Linux","MachineGroupId":%q,"AgentType":%q}`
	group := named(t, c.MachineGroups, "myOrg.root").ID
	c.post(packages, body, group, "linux").is(400, "AgentType")
	id := c.post(packages, body, group, "null").id()
	c.post(packages, body, group, "null").is(400, "already exists")
	c.get(packages).has(`"PackageId":`+id, `"AgentType":"null"`)
	c.delete(packages + "/" + id).is(204)
	c.delete(packages + "/" + id).is(404)
}

func TestSchedules(t *testing.T) {
	c := start(t, vsasim.Switches{})
	agent := "/automation/agentprocs/" + named(t, c.Agents, domainController).ID
	pair := agent + "/" + named(t, c.Procedures, "Reboot").ID
	c.put(pair+"/schedule", `{"Recurrence":{"DayOfMonth":"LastDay","SpecificDayOfMonth":0}}`).is(400, "DayOfMonth and SpecificDayOfMonth")
	c.put(pair+"/schedule", `{"Recurrence":{"EndAt":"T1345"}}`).is(400, "EndAt")
	c.put(pair+"/schedule", `{"Recurrence":{"Repeat":"Fortnights"}}`).is(400, "Repeat")
	c.put(agent+"/5/schedule", `{}`).is(404)

	const body = `{"SkipIfOffline":true,"Recurrence":{"Repeat":"Months","Times":1,"DayOfMonth":"FirstSunday","EndAt":"1345",
		"EndOn":"2030-10-30T12:00:00.000Z"},"Exclusion":{"From":"T1000","To":"T1200"},"ScriptPrompts":[{"Name":"a","value":"b"}]}`
	c.put(pair+"/schedule", body).is(204)
	equal(t, named(t, c.Schedules, "Reboot").Body, body)
	c.get(agent+"/scheduledprocs").has(`"SkipIfOffLine":true`, `"EndOn":"2030-10-30T12:00:00.000Z"`, `"From":"T1000"`, `"Value":"b"`)
	c.delete(pair).is(204)
	c.delete(pair).is(404)
}

func TestProcedureRuns(t *testing.T) {
	c := start(t, vsasim.Switches{})
	agent := "/automation/agentprocs/" + named(t, c.Agents, domainController).ID
	pair := agent + "/" + named(t, c.Procedures, "Install Software").ID
	c.put(pair+"/runnow", "").is(204)
	run, _ := c.ProcedureRuns.Get(c.put(pair+"/runnowgetid", `{"ScriptPrompts":[{"Name":"package","value":"zip"}]}`).id())
	equal(t, run.Prompts, []vsasim.Prompt{{Name: "package", Value: "zip"}})
	equal(t, c.get(agent+"/history").column("ScriptName"), []string{"Install Software", "Install Software"})
}

func TestRemoteControlServices(t *testing.T) {
	c := start(t, vsasim.Switches{})
	created := c.post("/assetmgmt/assets/rcservice", `{"ServiceName":"Shell","Port":22,"ClientApp":"ssh"}`)
	id := named(t, c.RemoteControlServices, "Shell").ID
	created.has(`"ServiceId":"` + id)
	update := "/assetmgmt/assets/updatercservice?force=false&serviceid=" + id
	c.put(update, `{"ServiceName":"Shell","Port":2222}`).is(500, "reference")
	c.put(update, `{"ServiceName":"Shell","Port":2222,"ClientApp":"ssh","Path":""}`).has()
	c.get("/assetmgmt/assets/getrcservices").has(`"Port":2222`)

	c.RemoteControlServices.Edit(id, func(s *vsasim.RemoteControlService) { s.InUse = true })
	c.delete("/assetmgmt/assets/deletercservice?force=false&serviceId="+id).is(400, "in use")
	c.delete("/assetmgmt/assets/deletercservice?force=true&serviceId=" + id).is(204)
}
