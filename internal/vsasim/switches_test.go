package vsasim_test

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// contrast is a question to the server, and what its answer holds with a switch off and on.
type contrast struct {
	ask     func(*client) string
	off, on string
}

func reads(path string) func(*client) string {
	return func(c *client) string { return c.get(path).body }
}

func (c *client) orgPath(fullRef string) string {
	c.t.Helper()
	return "/system/orgs/" + named(c.t, c.Organizations, fullRef).ID
}

func (c *client) updatedClinic(body string) string {
	c.t.Helper()
	c.put(c.orgPath("harborlight"), "%s", body).has()
	return c.get(c.orgPath("harborlight")).body
}

func (c *client) newTokens() tokenPair {
	c.t.Helper()
	return parse[tokenPair](c.exchange(c.consent().Get("code")).is(200))
}

func (r response) statusText() string { return http.StatusText(r.status) }

var contrasts = map[string]contrast{
	"filter-ignored":        {reads(filtered("/system/orgs", "OrgRef eq 'myOrg'")), `"TotalRecords":1`, `"TotalRecords":7`},
	"filter-case-sensitive": {reads(filtered("/system/orgs", "OrgRef eq 'myorg'")), `"TotalRecords":1`, `"TotalRecords":0`},
	"ids-as-numbers":        {reads("/system/roletypes"), `:"52361412952525411214415725"`, `:52361412952525411214415725`},
	"single-as-array":       {reads("/system/roletypes/4"), `"Result":{`, `"Result":[{`},
	"unset-as-zero":         {reads("/system/orgs"), `"ParentOrgId":null,"Website":null`, `"ParentOrgId":"0","Website":""`},
	"zoneless-timestamps":   {reads("/system/users"), `"2026-01-05T09:30:00.000Z"`, `"2026-01-05T04:30:00.000"`},
	"only-attested-fields":  {reads("/assetmgmt/agents/packages"), `workstations","PackageDescription"`, `workstations"}`},
	"thin-list-rows":        {reads("/system/orgs"), `"NoOfEmployees":42,"AnnualRevenue"`, `"NoOfEmployees":42,"Attributes"`},
	"null-list-details":     {reads("/system/users?$top=1"), `"AdminRoleIds":[2]`, `"AdminRoleIds":null`},
	"byte-order-mark":       {func(c *client) string { return ">" + c.get("/echo").body }, ">{", ">\uFEFF{"},
	"errors-inside-200": {func(c *client) string {
		c.as("").get("/system/orgs").is(401)
		reply := c.get("/system/orgs/5")
		return reply.is(reply.status, `"ResponseCode":404`).statusText()
	}, "Not Found", "OK"},
	"put-replaces": {func(c *client) string {
		return c.updatedClinic(`{"OrgRef":"harborlight","OrgName":"Clinic"}`)
	}, `"City":"Portland"`, `"ContactInfo":null,"CustomFields":null`},
	"trims-text": {func(c *client) string {
		c.put(c.orgPath("harborlight"), `{"OrgRef":"harborlight","OrgName":" Harbor\n"}`)
		return c.get(c.orgPath("harborlight")).body
	}, `" Harbor\n"`, `"Harbor"`},
	"ref-is-fixed": {func(c *client) string {
		path := c.orgPath("quillstone")
		c.put(path, `{"OrgRef":"quill","OrgName":"Q"}`)
		return c.get(path).body
	}, `"OrgRef":"quill"`, `"OrgRef":"quillstone"`},
	"null-read-backs": {func(c *client) string { return c.get("/assetmgmt/assets/customfields").body }, `"FieldType":"string"`, `"FieldType":null`},
	"put-ignores-clearing": {func(c *client) string {
		return c.updatedClinic(`{"OrgRef":"harborlight","Website":""}`)
	}, `"Website":null`, `"Website":"https:`},
	"lower-case-names": {func(c *client) string {
		return c.get("/system/orgs/" + c.post("/system/orgs", acme).id()).body
	}, `"OrgName":"Acme","OrgRef":"Acme"`, `"OrgName":"Acme","OrgRef":"acme"`},
	"put-wants-full-ref": {func(c *client) string {
		path := c.orgPath("harborlight.east")
		return c.put(path, `{"OrgRef":"east"}`).statusText() + ", " + c.put(path, `{"OrgRef":"harborlight.east"}`).statusText()
	}, "OK, Bad Request", "Bad Request, OK"},
	"groups-under-default": {func(c *client) string {
		id := c.post(c.orgPath("myOrg")+"/machinegroups", `{"MachineGroupName":"lab"}`).id()
		return c.get("/system/machinegroups/" + id).body
	}, `"myOrg.lab"`, `"myOrg.root.lab"`},
	"org-delete-takes-agents": {func(c *client) string {
		agent := named(c.t, c.Agents, "erp01.root.pinecrest")
		return c.delete(c.orgPath("pinecrest")).statusText() + ", " + c.get("/assetmgmt/agents/"+agent.ID).statusText()
	}, "Bad Request, OK", "No Content, Not Found"},
	"create-returns-no-id": {func(c *client) string {
		return c.post("/system/scopes", `{"ScopeName":"new"}`).has().body
	}, `{"Result":"`, `{"ResponseCode"`},
	"dotted-department-names": {func(c *client) string {
		return c.get(c.orgPath("harborlight") + "/departments").body
	}, `"DepartmentName":"reception"`, `"DepartmentName":"harborlight.operations.reception"`},
	"no-custom-fields-error": {func(c *client) string {
		return c.get("/assetmgmt/assets/" + c.Agents.All()[0].ID + "/customfields").body
	}, `"Result":[]`, "No custom fields exist for specified agent."},
	"user-put-merges-lists": {func(c *client) string {
		id := named(c.t, c.Users, "servicedesk").ID
		c.put("/system/users/"+id, `{"UserId":%s,"AdminRoleIds":["5"]}`, id).has()
		return c.get("/system/users/" + id).body
	}, `"AdminRoleIds":[5]`, `"AdminRoleIds":[4,5]`},
	"hardened": {func(c *client) string {
		user := "/system/users/" + named(c.t, c.Users, "servicedesk").ID
		c.get(user).has()
		if _, err := c.try(http.MethodPut, "/api/v1.0"+user+"/disable", "", c.headers()); err != nil {
			return "reset"
		}
		return "answered"
	}, "answered", "reset"},
	"schedule-put-adds-row": {func(c *client) string {
		agent := "/automation/agentprocs/" + c.Agents.All()[0].ID
		for range 2 {
			c.put(agent+"/630000001/schedule", `{}`).is(204)
		}
		return c.get(agent + "/scheduledprocs").body
	}, `"TotalRecords":1`, `"TotalRecords":2`},
	"state-not-echoed":  {func(c *client) string { return "state=" + c.consent().Get("state") + "." }, "state=a b.", "state=."},
	"bare-token-errors": {func(c *client) string { return "<" + c.refresh("spent").is(400).body + ">" }, "invalid_grant", "<>"},
	"refresh-ends-access-tokens": {func(c *client) string {
		first, bystander := c.newTokens(), c.newTokens()
		c.refresh(first.Refresh).is(200)
		c.as(bystander.Access).get("/tenant").has()
		return c.as(first.Access).get("/tenant").statusText()
	}, "OK", "Unauthorized"},
	"consent-ends-earlier-tokens": {func(c *client) string {
		first := c.newTokens()
		c.newTokens()
		return c.as(first.Access).get("/tenant").statusText() + ", " + c.refresh(first.Refresh).statusText()
	}, "OK, OK", "Unauthorized, Bad Request"},
	"replay-ends-chain": {func(c *client) string {
		first, bystander := c.newTokens(), c.newTokens()
		second := parse[tokenPair](c.refresh(first.Refresh).is(200))
		c.refresh(first.Refresh).is(400, "invalid_grant")
		equal(c.t, c.Replays(), 1)
		c.refresh(bystander.Refresh).is(200)
		return c.as(second.Access).get("/tenant").statusText() + ", " + c.refresh(second.Refresh).statusText()
	}, "OK, OK", "Unauthorized, Bad Request"},
	"grant-errors-401": {func(c *client) string { return c.refresh("spent").statusText() }, "Bad Request", "Unauthorized"},
	"token-routes-moved": {func(c *client) string {
		var answers []string
		for _, route := range []string{"/token", "/acme/oauth/token"} {
			answers = append(answers, c.postForm("/api/v1.0"+route, grant("refresh_token", "refresh_token", c.IssueRefreshToken())).statusText())
		}
		return strings.Join(answers, ", ")
	}, "OK, Unauthorized", "Unauthorized, OK"},
	"http2-loses-headers": {func(c *client) string {
		c.get("/tenant").has()
		c.Client().Transport = &http.Transport{
			TLSClientConfig:   c.Client().Transport.(*http.Transport).TLSClientConfig.Clone(),
			ForceAttemptHTTP2: true,
		}
		return c.get("/tenant").statusText()
	}, "OK", "Unauthorized"},
}

func TestEachSwitch(t *testing.T) {
	equal(t, len(vsasim.SwitchNames()), reflect.TypeFor[vsasim.Switches]().NumField())
	for _, name := range vsasim.SwitchNames() {
		t.Run(name, func(t *testing.T) {
			test, found := contrasts[name]
			if !found {
				test, found = machineContrasts[name]
			}
			if !found {
				t.Fatal("this switch has no test")
			}
			for _, side := range []struct {
				on             bool
				want, unwanted string
			}{{false, test.off, test.on}, {true, test.on, test.off}} {
				var switches vsasim.Switches
				equal(t, switches.Set(name, side.on), nil)
				if got := test.ask(start(t, switches)); !strings.Contains(got, side.want) || strings.Contains(got, side.unwanted) {
					t.Errorf("on=%t: want %s and no %s in %s", side.on, side.want, side.unwanted, got)
				}
			}
		})
	}
}

func TestRecordedShapesSurviveAllSwitches(t *testing.T) {
	c := start(t, vsasim.AllSwitches())
	agent := named(t, c.Agents, domainController).ID
	c.signIn(vsasim.PersonalAccessToken).has(`"Result":{`, `"OffSetInMinutes":300`)
	c.get("/assetmgmt/agents/" + agent).has(`"Result":{"AgentId":` + agent)
	c.get("/assetmgmt/agent/"+agent+"/settings").has("CheckInControl", "TempDirectory").lacks("UserProfile")
	c.get("/assetmgmt/assets/customfields").has("Asset Tag").lacks("FieldType")
	c.get(c.orgPath("myOrg") + "/departments").has("myOrg.support").lacks("OrgId")
	c.put("/automation/agentprocs/"+agent+"/630000001/schedule", `{"Recurrence":{"Repeat":"Days","EndOn":"2099-12-31T00:00:00Z","EndAt":"T0000"}}`).is(204)
	c.get("/automation/agentprocs/"+agent+"/scheduledprocs").has("Disk Cleanup", `"Recurrence":null`).lacks("Distribution")
	equal(t, len(c.post("/system/orgs", acme).id()), 26)
}

func TestThinRowsAreWholeByID(t *testing.T) {
	c := start(t, vsasim.Switches{ThinListRows: true})
	c.get(c.orgPath("harborlight")).has("Portland")
	c.get("/system/users/" + named(t, c.Users, vsasim.Username).ID).has("AdminRoleIds")
}

func TestParseSwitches(t *testing.T) {
	want := vsasim.AllSwitches()
	equal(t, want.Hardened, false)
	want.Hardened = true
	got, err := vsasim.ParseSwitches("hardened, all")
	equal(t, err, nil)
	equal(t, got, want)
	_, err = vsasim.ParseSwitches("hard")
	failsWith(t, err, "hardened")
}
