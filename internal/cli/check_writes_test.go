package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/check"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// writes counts the requests that could change something, but for those to the token routes.
func (m *machine) writes() int {
	return len(m.sim.Requests()) - m.sim.Count(http.MethodGet, "") - m.sim.Count("", authtest.TokenRoute) - m.sim.Count("", "/authorize")
}

func (m *machine) withPersonalToken() {
	m.env["VSA_CLIENT_ID"], m.env["VSA_USERNAME"], m.env["VSA_PERSONAL_ACCESS_TOKEN"] = "", vsasim.Username, vsasim.PersonalAccessToken
}

func lastLine(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return lines[len(lines)-1]
}

func TestPlainCheckSaysThatItTestedNoWrites(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	m.run("check").exits(0).prints("writes skipped no writes were tested", "check --writes")
	m.run("check", "--json").exits(0).prints(`"name": "writes", "outcome": "skipped"`)
	authtest.Equal(t, "writes", m.writes(), 0)
}

func TestCheckTestsADownloadLinkWithoutShowingIt(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{DownloadRedirects: true})
	m.run("check").exits(0).prints("download link ok")
	m.sim.SetSwitches(vsasim.Switches{LinkIDDiffers: true, UnknownLinkGivesPage: true})
	got := m.run("check").exits(exitFailure).prints("download link FAILED", "status 200 and no installer", "download_url")
	authtest.NoSecrets(t, got.stdout, []string{m.sim.Packages.All()[0].ID})
	m.sim.Packages.Delete(m.sim.Packages.All()[0].ID)
	m.run("check").exits(0).prints("download link skipped")
}

func TestCheckWritesNothingUntilItIsAllowedTo(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	for _, typed := range []string{"", "no\n", "y\n"} {
		m.runWith(t.Context(), Options{Stdin: strings.NewReader(typed)}, "check", "--writes", "--agent", "DC01").exits(exitFailure).
			says("two organizations", "under the name tfcheck-", `On the agent "dc01.servers.root.harborlight"`, `The procedure is "Disk Cleanup"`, "nothing was written", "--yes")
	}
	m.run("check", "--yes").exits(exitUsage).says("--yes needs --writes")
	m.run("check", "--writes", "--yes", "--agent=").exits(exitUsage).says("--agent is empty")
	m.run("check", "--writes", "--yes", "--procedure=Reboot").exits(exitUsage).says("--procedure needs --agent")
	m.run("check", "--writes", "--yes", "--agent=nobody").exits(exitFailure).says("--agent: no agent")
	m.run("check", "--writes", "--yes", "--agent=dc01", "--procedure=Nothing").exits(exitFailure).says("--procedure: no agent procedure")
	m.run("check", "--writes", "--yes", "--spare-client-id=7").exits(exitFailure).says("Set " + spareSecretVariable)
	m.run("check", "--writes", "--yes", "--spare-client-id", vsasim.ClientID).exits(exitFailure).says("the provider's own client_id")
	m.answer("/environment", `{"SystemVersion":"10.4"}`)
	m.run("check", "--writes", "--yes").exits(exitFailure).prints("version FAILED", "no writes were tested")
	authtest.Equal(t, "writes", m.writes(), 0)
}

func TestCheckWritesEndsWithTheSimulatorsLineAndSparesTheChain(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{LowerCaseNames: true, ReplayEndsChain: true, ConsentEndsEarlierTokens: true, BareTokenErrors: true})
	got := m.runWith(t.Context(), Options{Stdin: strings.NewReader(" YES\r\n")}, "check", "--writes").exits(0).says("It changes no agent").
		prints("vsa_organization works create, read, update, clear, delete", "vsa_agent_settings skipped it needs --agent",
			"end its successor? unknown: it needs --spare-client-id")
	authtest.Equal(t, "the last line", lastLine(got.stdout), "vsasim --switches bare-token-errors,lower-case-names")
	authtest.Equal(t, "replays", m.sim.Replays(), 0)
	authtest.Equal(t, "requests about an agent's settings or schedules", m.sim.Count(http.MethodPut, "/assetmgmt/agent")+m.sim.Count(http.MethodPut, "/automation"), 0)
	m.run("check", "--renew").exits(0)
}

func TestCheckWritesExperimentsOnSpareLogins(t *testing.T) {
	on := vsasim.Switches{StateNotEchoed: true, RefreshEndsAccessTokens: true, ReplayEndsChain: true, ConsentEndsEarlierTokens: true, GrantErrors401: true}
	m := newMachine(t, vsasim.Options{Switches: on})
	m.withPersonalToken()
	m.env["VSA_CLIENT_SECRET"], m.env[spareSecretVariable] = "", vsasim.ClientSecret
	stdin, keyboard := io.Pipe()
	defer func() { _ = stdin.Close() }()
	go func() { _, _ = fmt.Fprintln(keyboard, "yes") }()
	got := m.runWith(t.Context(), Options{Stdin: stdin, OpenBrowser: func(consentURL string) error {
		landing, err := m.sim.Consent(consentURL)
		_, _ = fmt.Fprintln(keyboard, landing)
		return err
	}}, "check", "--writes", "--spare-client-id", vsasim.ClientID).exits(0)
	authtest.NoSecrets(t, got.stdout, m.sim.Secrets())
	found, err := vsasim.ParseSwitches(strings.TrimPrefix(lastLine(got.stdout), "vsasim --switches "))
	authtest.Must(t, err)
	authtest.Equal(t, "switches", found, on)
}

func TestReportOfWritesHoldsAnswersAndNoValues(t *testing.T) {
	m := bootstrapped(t, vsasim.AllSwitches())
	m.sim.Inject(vsasim.Fault{Method: http.MethodPut, Path: "/system/staff", Status: http.StatusBadRequest, Body: `{"Error":"Zebra is locked"}`})
	got := m.run("check", "--writes", "--yes", "--json", "--agent", "dc01").exits(0).prints(
		`"name": "vsa_staff", "outcome": "differs", "cause": "refused_by_vsa", "http_status": 400, "step": "update"`,
		`"method": "POST", "route": "/system/orgs", "http_status": 200, "result": "number"`,
		`"route": "/assetmgmt/assets/{id}/customfields/{id}"`)
	authtest.NoSecrets(t, strings.ToLower(got.stdout), []string{"tfcheck", "zebra"})
	m.assertNoValuesIn(got.stdout)
	var report checkReport
	authtest.Must(t, json.Unmarshal([]byte(got.stdout), &report))
	authtest.Equal(t, "an answer", slices.Contains(report.Switches(), "schedule-put-adds-row"), true)
	authtest.Equal(t, "the simulator's line", report.Simulator, report.Report.Simulator())
}

func TestCheckWritesCleansUpAfterCtrlC(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	organizations, roles := m.sim.Organizations.Len(), m.sim.Roles.Len()
	interruptAt := func(route string) outcome {
		ctx, interrupt := context.WithCancel(t.Context())
		m.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: route, Times: 1, Hook: interrupt})
		return m.runWith(ctx, Options{}, "check", "--writes", "--yes").exits(exitInterrupted)
	}
	m.sim.Deny(http.MethodDelete, "/system/roles")
	got := interruptAt("/system/roles").says("could not be removed", `role "tfcheck-`, "Run `check --writes` again")
	authtest.Equal(t, "the table", got.stdout, "")
	authtest.Equal(t, "organizations", m.sim.Organizations.Len(), organizations)

	m.sim.ClearFaults()
	interruptAt("/system/orgs").says("remove what an earlier run left", `role "tfcheck-`)
	authtest.Equal(t, "roles", m.sim.Roles.Len(), roles)
}

func TestCheckWritesStillWritesItsReportAfterCtrlC(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	interruptAt := func(method, route string) (report checkReport) {
		ctx, interrupt := context.WithCancel(t.Context())
		m.sim.Inject(vsasim.Fault{Method: method, Path: route, Times: 1, Hook: interrupt})
		got := m.runWith(ctx, Options{}, "check", "--writes", "--yes", "--json").exits(exitInterrupted)
		m.assertNoValuesIn(got.stdout)
		authtest.Must(t, json.Unmarshal([]byte(got.stdout), &report))
		authtest.Equal(t, "interrupted, failures and the simulator's line", fmt.Sprintln(report.Interrupted, report.Failures, report.Simulator), "true 0 \n")
		return report
	}
	authtest.Equal(t, "leftovers before the first write", interruptAt(http.MethodGet, "/environment").Leftovers, 0)

	m.sim.Deny(http.MethodDelete, "/system/roles")
	report := interruptAt(http.MethodPost, "/system/roles")
	authtest.Equal(t, "leftovers", report.Leftovers, 1)
	authtest.Equal(t, "what was left", report.Report.Leftovers[0].Type, "vsa_role")
	organization := report.Writes[slices.IndexFunc(report.Writes, func(f check.Finding) bool { return f.Name == "vsa_organization" })]
	authtest.Equal(t, "a type that was cut short", fmt.Sprint(organization.Outcome, organization.Steps), "skipped[create read]")
}
