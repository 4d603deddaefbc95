package main

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func startHarsh(t *testing.T) *vsasim.Server {
	t.Helper()
	switches := vsasim.AllSwitches()
	switches.Hardened = true
	sim, err := vsasim.Start(vsasim.Options{Switches: switches, CreateLag: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sim.Close)
	sim.Inject(vsasim.Fault{Status: 500})
	sim.Deny("", "/")
	return sim
}

func TestAPIActsAsAnotherAdministrator(t *testing.T) {
	sim := startHarsh(t)
	api := func(args ...string) string {
		t.Helper()
		output, err := execute(t, sim.Env(), append([]string{"api"}, args...)...)
		if err != nil {
			t.Fatal(err)
		}
		return output
	}

	created := api("post", "/api/v1.0/system/orgs", `{"OrgRef": "Acme", "OrgName": "Acme & Co"}`)
	api("PUT", "system/scopes/@harborlight/orgs/@acme")
	api("PUT", "/system/users/@servicedesk/disable")
	api("PUT", "/automation/agentprocs/@spare01.root.unnamed/@Disk Cleanup/runnow")
	api("DELETE", "/system/users/@terraform")
	piped := process{environment(sim.Env()...), strings.NewReader("\uFEFF" + `[{"key": "FieldValue", "value": "A-1"}]`), io.Discard, io.Discard}
	if err := piped.run(t.Context(), []string{"api", "PUT", "/assetmgmt/assets/@spare01.root.unnamed/customfields/Asset Tag", "-"}); err != nil {
		t.Fatal(err)
	}

	org, _ := sim.Organizations.Named("acme")
	scope, _ := sim.Scopes.Named("harborlight")
	user, _ := sim.Users.Named("servicedesk")
	agent, _ := sim.Agents.Named("spare01.root.unnamed")
	_, callerStays := sim.Users.Named("terraform")
	contains(t, created, `"Result": "`+org.ID+`"`)
	contains(t, api("GET", "/system/orgs?$filter=OrgRef eq 'acme'"), `"TotalRecords": 1`, org.ID)
	for claim, holds := range map[string]bool{
		"the ref is in lower case":            org.Ref == "acme",
		"the scope has the organization":      slices.Contains(scope.OrgIDs, org.ID),
		"the user is disabled":                user.Disabled,
		"the procedure has run":               sim.ProcedureRuns.Len() == 1,
		"the provider's account is deleted":   !callerStays,
		"the agent has the piped value":       agent.CustomFields["Asset Tag"] == "A-1",
		"the provider's request log is empty": len(sim.Requests()) == 0,
	} {
		if !holds {
			t.Errorf("it is not true that %s", claim)
		}
	}
}

func TestScopesShowsWhatTheAPIHides(t *testing.T) {
	sim := startHarsh(t)
	if _, err := sim.API("PUT", "/system/scopes/@harborlight/machinegroups/@pinecrest.root.warehouse", ""); err != nil {
		t.Fatal(err)
	}
	output, err := execute(t, sim.Env(), "scopes")
	if err != nil {
		t.Fatal(err)
	}
	contains(t, strings.Join(strings.Fields(output), ""),
		`"Master":{"organizations":[],"machine_groups":[],"users":["terraform"]}`,
		`"harborlight":{"organizations":["harborlight"],"machine_groups":["pinecrest.root.warehouse"],"users":["nightshift","servicedesk"]}`)
}

func TestAPIMistakesNameTheirCause(t *testing.T) {
	sim := startHarsh(t)
	sim.Staff.Add(vsasim.StaffMember{FullName: "Front Desk"})
	for want, args := range map[string][]string{
		"no such route":                {"GET", "/system/nothing"},
		`no org is named "acme"`:       {"GET", "/system/orgs/@acme"},
		"more than one staff":          {"DELETE", "/system/staff/@Front Desk"},
		"cannot stand for an id":       {"GET", "/system/@orgs"},
		"invalid URL escape":           {"GET", "/system/orgs/100%"},
		"an org that has child orgs":   {"DELETE", "/system/orgs/@harborlight"},
		"the body is not JSON":         {"POST", "/system/orgs", "{OrgRef: acme}"},
		"vsasim api METHOD PATH [BODY": {"/system/orgs"},
	} {
		if _, err := execute(t, sim.Env(), append([]string{"api"}, args...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}
