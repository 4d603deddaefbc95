package cli

import (
	"context"
	"encoding/json"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// answer makes a route give a result of the test's choosing.
func (m *machine) answer(route, result string) {
	m.sim.Inject(vsasim.Fault{Path: route + "$", Status: http.StatusOK, Body: `{"ResponseCode":0,"Result":` + result + "}"})
}

// furnishLastAgent gives rows to a sample that is reached only after empty ones.
func (m *machine) furnishLastAgent() {
	agent := m.sim.AddAgents(m.sim.MachineGroups.All()[0].ID, 1)[0]
	m.sim.Agents.Edit(agent, func(a *vsasim.Agent) { a.CustomFields["Asset Tag"] = "tag 17" })
	m.sim.Patches.Add(vsasim.Patch{AgentID: agent, Title: "Spring update"})
	m.sim.Patches.Add(vsasim.Patch{AgentID: agent, Title: "Winter update", InstalledAt: m.sim.Now()})
	m.sim.Disks.Add(vsasim.Disk{AgentID: agent, Drive: "C"})
	m.sim.Applications.Add(vsasim.Application{AgentID: agent, Name: "Ledger Suite"})
	m.sim.ProcedureRuns.Add(vsasim.ProcedureRun{AgentID: agent, ProcedureName: "Spring clean", Status: "Success THEN", FinishedAt: m.sim.Now()})
	m.sim.Schedules.Add(vsasim.Schedule{AgentID: agent, ProcedureID: m.sim.Procedures.All()[0].ID})
}

func TestCheckPassesWithSwitchesBothWays(t *testing.T) {
	const thin = "organization note readable; list rows are thinner"
	for name, c := range map[string]struct {
		switches vsasim.Switches
		phrase   string
	}{
		"none":         {vsasim.Switches{}, "organization ok"},
		"all":          {vsasim.AllSwitches(), "custom field note readable; replies lack FieldType"},
		"thin rows":    {vsasim.Switches{ThinListRows: true, Hardened: true}, thin},
		"null details": {vsasim.Switches{NullListDetails: true, ByteOrderMark: true}, thin},
	} {
		t.Run(name, func(t *testing.T) {
			m := bootstrapped(t, c.switches)
			m.furnishLastAgent()
			got := m.run("check").exits(0).prints("TLS ok", "token store ok", "renewed just now", `version ok VSA "9.5.0.0"`, c.phrase)
			authtest.Equal(t, "an untested type", regexp.MustCompile(`.*(skipped|not tested)`).FindString(strings.TrimSuffix(got.stdout, lastLine(got.stdout)+"\n")), "")
			m.assertNoValuesIn(m.run("check", "--json").exits(0).stdout)
		})
	}
}

func TestCheckRenewsOnRequest(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	m.run("check").exits(0)
	m.run("check", "--renew").exits(0).prints("renewed just now")
	m.env["VSA_CLIENT_SECRET"] = "wrong-secret"
	m.run("check").exits(0).prints("add --renew")
	m.run("check", "--renew").exits(1).prints("sign-in FAILED", "Check client_id and client_secret")
	m.env["VSA_CLIENT_SECRET"] = vsasim.ClientSecret
	m.run("check", "--renew", "--token-store=state").exits(1)
	m.onRunner()
	m.run("check", "--renew").exits(1)
	authtest.Equal(t, "rotations", m.sim.Rotations(), 2)
}

func TestSpendingABootstrapTokenIntoAnUnnamedStoreWarns(t *testing.T) {
	for _, args := range [][]string{{"check"}, {"export", "--type=vsa_role", "--out", t.TempDir()}} {
		t.Run(args[0], func(t *testing.T) {
			m := bootstrapped(t, vsasim.Switches{})
			warns := func() bool { return strings.Contains(m.run(args...).exits(0).stderr, "meant for a pipeline") }
			authtest.Equal(t, "with a named store", warns(), false)
			m.env["VSA_TOKEN_STORE"], m.env["VSA_REFRESH_TOKEN"] = "", m.sim.IssueRefreshToken()
			authtest.Equal(t, "unspent", warns(), true)
			authtest.Equal(t, "spent", warns(), false)
		})
	}
}

func TestCheckOnlyReadsFirstPages(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.env["VSA_CLIENT_ID"], m.env["VSA_ACCESS_TOKEN"] = "", m.sim.IssueAccessToken()
	m.sim.AddOrganizations(250)
	m.run("check").exits(0).prints("none is needed with an access token")
	for _, request := range m.sim.Requests() {
		if request.Method != http.MethodGet || strings.Contains(request.RawQuery, "skip") {
			t.Errorf("it sent %s %s?%s", request.Method, request.Path, request.RawQuery)
		}
	}
}

// A collection that is added to the client must be added to the probe.
func TestCheckCoversEveryCollection(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	report := m.run("check", "--json").exits(0)
	collections := 0
	for method, call := range reflect.ValueOf(vsaapi.New(rest.Options{})).Methods() {
		if call.Type().NumOut() != 1 || !strings.HasPrefix(call.Type().Out(0).Name(), "Collection[") {
			continue
		}
		var parents []reflect.Value
		for parameter := range call.Type().Ins() {
			parents = append(parents, reflect.ValueOf("777").Convert(parameter))
		}
		collection := call.Call(parents)[0]
		for _, field := range []string{"ListRoute", "ItemRoute"} {
			route := strings.NewReplacer("777", "{id}", "{}", "{id}").Replace(collection.MethodByName(field).Call(nil)[0].String())
			if route != "" && !strings.Contains(report.stdout, `"`+route+`"`) {
				t.Errorf("%s reads %s, which is not probed", method.Name, route)
			}
		}
		collections++
	}
	authtest.Equal(t, "collections were found", collections > 20, true)
}

func TestCheckNamesEachFailureAndItsCure(t *testing.T) {
	deny := func(route string) func(*machine) { return func(m *machine) { m.sim.Deny(http.MethodGet, route) } }
	answer := func(route, result string) func(*machine) { return func(m *machine) { m.answer(route, result) } }
	set := func(variable, value string) func(*machine) { return func(m *machine) { m.env[variable] = value } }
	for name, c := range map[string]struct {
		arrange func(*machine)
		phrases []string
	}{
		"unknown CA":   {set("VSA_CA_CERTIFICATE", ""), []string{"TLS FAILED", "Next step for TLS: Set ca_certificate", "types skipped"}},
		"wrong secret": {set("VSA_CLIENT_SECRET", "wrong-secret"), []string{"sign-in FAILED", "Check client_id and client_secret"}},
		"no chain":     {set("VSA_REFRESH_TOKEN", ""), []string{"sign-in FAILED", "Run `terraform-provider-vsa login`"}},
		"VSA 10":       {answer("/environment", `{"SystemVersion":"10.4"}`), []string{"version FAILED", "VSA 10 has another API"}},
		"no right":     {deny("/system/role"), []string{"role FAILED", "user ok", "Next step for role, role type: The VSA user lacks a permission"}},
		"no parent":    {deny("/assetmgmt/agents"), []string{"agent FAILED", "disk skipped"}},
		"none by id":   {deny("/system/users/*"), []string{"user FAILED"}},
		"no version":   {deny("/environment"), []string{"sign-in ok", "version skipped", "environment FAILED"}},
		"another type": {answer("/system/views", `[{"ViewDefId":1,"ViewDefName":{}}]`), []string{"another type in ViewDefName", "check --json"}},
		"no id":        {answer("/system/views", `[{"Id":1,"ViewDefName":"x"}]`), []string{"view FAILED", "lacks ViewDefId"}},
		"no name":      {answer("/system/views", `[{"ViewDefId":1}]`), []string{"view FAILED", "lacks ViewDefName"}},
		"a dead token that /environment takes": {func(m *machine) {
			m.env["VSA_CLIENT_ID"], m.env["VSA_ACCESS_TOKEN"] = "", m.sim.IssueAccessToken()
			m.sim.SetSwitches(vsasim.Switches{EnvironmentNeedsNoSignIn: true})
			m.sim.Advance(time.Hour)
		}, []string{"sign-in FAILED"}},
		"a filter of addresses": {func(m *machine) {
			m.env["VSA_CLIENT_ID"], m.env["VSA_ACCESS_TOKEN"] = "", m.sim.IssueAccessToken()
			m.sim.Inject(vsasim.Fault{Status: http.StatusForbidden, ContentType: "text/html", Body: "<title>Forbidden</title>"})
		}, []string{"sign-in FAILED", "have this machine's address allowed"}},
		"a proxy": {func(m *machine) {
			m.env["VSA_CLIENT_ID"], m.env["VSA_ACCESS_TOKEN"] = "", m.sim.IssueAccessToken()
			m.sim.Inject(vsasim.Fault{Status: http.StatusNotFound, ContentType: "text/html", Body: "<title>Gateway</title>"})
		}, []string{"TLS ok", "sign-in FAILED", "not VSA 9"}},
	} {
		t.Run(name, func(t *testing.T) {
			m := bootstrapped(t, vsasim.Switches{})
			c.arrange(m)
			m.run("check").exits(exitFailure).prints(c.phrases...).says("checks failed")
			m.assertNoValuesIn(m.run("check", "--json").exits(exitFailure).prints(`"outcome": "FAILED"`, `"cause"`).stdout)
		})
	}
}

func TestCheckNotesWhatTheProviderCanDoWithout(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.env = map[string]string{"VSA_URL": m.sim.URL(), "VSA_PERSONAL_ACCESS_TOKEN": vsasim.PersonalAccessToken}
	m.sim.Deny(http.MethodGet, "/assetmgmt/agent/*/settings/userprofile")
	m.answer("/automation/agentprocs/*/scheduledprocs", `[{"AgentProcedureId":1,"Recurrence":{"Times":"daily"}}]`)
	m.run("check", "--username", vsasim.Username, "--insecure-skip-verify").exits(0).
		prints("TLS note", "with a personal access token", "agent profile note the provider does without it", "procedure schedule note")
}

func TestCheckSpendsNothingWhereItMayNot(t *testing.T) {
	for phrase, arrange := range map[string]func(*machine){
		"only vsa_credential may fetch one": func(m *machine) { m.env["VSA_TOKEN_STORE"] = "state" },
		"this is a CI runner":               (*machine).onRunner,
		"token store FAILED":                (*machine).breakStore,
	} {
		t.Run(phrase, func(t *testing.T) {
			m := bootstrapped(t, vsasim.Switches{})
			arrange(m)
			m.run("check").exits(exitFailure).prints("sign-in FAILED", phrase)
			authtest.Equal(t, "token requests", m.sim.Count(http.MethodPost, ""), 0)
		})
	}
}

func TestCheckBorrowsTheJournalsAccessToken(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.env["VSA_TOKEN_STORE"] = "state"
	m.login()
	m.run("check").exits(0).prints("Terraform's state")
	m.sim.ExpireAccessTokens()
	m.run("check").exits(exitFailure).prints("sign-in FAILED")
	m.sim.Advance(time.Hour)
	m.run("check").exits(exitFailure).prints("VSA_ACCESS_TOKEN")
	authtest.Equal(t, "rotations", m.sim.Rotations(), 0)
}

func TestCheckStopsOnCtrlC(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	ctx, interrupt := context.WithCancel(t.Context())
	m.sim.Inject(vsasim.Fault{Path: authtest.TokenRoute, When: vsasim.After, Hook: interrupt})
	authtest.Equal(t, "the table", m.runWith(ctx, Options{}, "check").exits(exitInterrupted).stdout, "")
	m.run("status").exits(0).prints("Generation: 1")
}

func TestReportHoldsShapesAndNoValues(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	m.answer("/assetmgmt/audit", `[{"AgentGuid":1,"NewColumn":2,"CustomFields":{"Zebra":1},"AssetTag":"Zebra","Zebra Crossing":1,"Zebra123":1}]`)
	m.answer("/assetmgmt/assets/*/customfields", `{"Zebra":"x"}`)
	m.answer("/system/orgs/*", `{"OrgId":1,"OrgRef":"x","ContactInfo":{"Zebra":1},"CustomFields":{"Zebra":1}}`)
	m.answer("/tenant", `["Zebra"]`)
	m.sim.Inject(vsasim.Fault{Path: "/system/users/*", Status: http.StatusInternalServerError, Body: `{"Error":"Zebra is locked"}`})

	got := m.run("check", "--json").exits(exitFailure).prints(
		`"route": "/assetmgmt/audit/{id}/hardware/diskvolumes"`,
		`"name": "NewColumn", "types": [ "number" ] }`,
		`"name": "CustomFields", "types": [ "object" ], "assumed": true, "unreadable": true`,
		`"name": "MacAddress", "types": [], "assumed": true`,
		`"name": "ContactInfo.PrimaryEmail", "types": [ "string" ]`,
		`"name": "(withheld)"`, `"http_status": 500`)
	authtest.NoSecrets(t, got.stdout, []string{"Zebra", "AssetTag"})
	m.assertNoValuesIn(got.stdout)
}

// assertNoValuesIn looks for every text that the simulator holds, and for anything like an id or an address.
func (m *machine) assertNoValuesIn(report string) {
	m.t.Helper()
	authtest.Must(m.t, json.Unmarshal([]byte(report), new(checkReport)))
	authtest.Equal(m.t, "an id or an address", regexp.MustCompile(`[0-9]{4}|127\.0|://`).FindString(report), "")
	authtest.NoSecrets(m.t, report, []string{m.store})

	var seeded []string
	for _, table := range reflect.ValueOf(m.sim.Console).Elem().Fields() {
		if table.CanInterface() {
			seeded = append(seeded, textsOf(table.MethodByName("All").Call(nil)[0])...)
		}
	}
	authtest.Equal(m.t, "seeded texts were found", len(seeded) > 200, true)
	// These seeded texts are also words of VSA's routes and fields, or of the report.
	coincidences := []string{"Email", "Version", "version", "Closed", "servicedesk", "simulator", "string"}
	for _, text := range seeded {
		// A short text may be part of a field's name by chance.
		distinctive := len(text) >= 10 || strings.ContainsAny(text, " .@")
		if !slices.Contains(coincidences, text) && (distinctive && strings.Contains(report, text) || strings.Contains(report, `"`+text+`"`)) {
			m.t.Errorf("the report holds %q", text)
		}
	}
}

func textsOf(value reflect.Value) (texts []string) {
	switch kind := value.Kind(); {
	case kind == reflect.String && value.Len() > 0:
		return []string{value.String()}
	case kind == reflect.Struct:
		for _, field := range value.Fields() {
			texts = append(texts, textsOf(field)...)
		}
	case kind == reflect.Slice || kind == reflect.Map:
		for _, item := range value.Seq2() {
			texts = append(texts, textsOf(item)...)
		}
	}
	return texts
}
