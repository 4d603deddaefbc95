package provider_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// actionCaller speaks the plugin protocol as Terraform 1.14 does.
type actionCaller struct {
	*server
	protocol plugin.Server
}

func (s *server) actions() actionCaller {
	s.t.Helper()
	options := provider.Options{Version: "test", Now: s.Now, Getenv: func(name string) string { return s.env[name] }}
	protocol := plugin.NewServer(options)
	configured, err := protocol.ConfigureProvider(s.t.Context(), &tfprotov6.ConfigureProviderRequest{Config: &tfprotov6.DynamicValue{JSON: []byte("{}")}})
	if err != nil || len(configured.Diagnostics) > 0 {
		s.t.Fatal(err, said(configured.Diagnostics))
	}
	return actionCaller{s, protocol}
}

func said(diagnostics []*tfprotov6.Diagnostic) (text string) {
	for _, d := range diagnostics {
		text += fmt.Sprintf("%s: %s: %s\n", d.Severity, d.Summary, d.Detail)
	}
	return text
}

// call validates, plans and invokes an action, and returns what each step said.
func (c actionCaller) call(name, arguments string) (text string) {
	c.t.Helper()
	must := func(err error) {
		c.t.Helper()
		if err != nil {
			c.t.Fatal(err)
		}
	}
	ctx, config := c.t.Context(), &tfprotov6.DynamicValue{JSON: []byte(arguments)}
	validated, err := c.protocol.ValidateActionConfig(ctx, &tfprotov6.ValidateActionConfigRequest{ActionType: name, Config: config})
	if must(err); len(validated.Diagnostics) > 0 {
		return "validate " + said(validated.Diagnostics)
	}
	before := len(c.Requests())
	planned, err := c.protocol.PlanAction(ctx, &tfprotov6.PlanActionRequest{ActionType: name, Config: config})
	if must(err); len(planned.Diagnostics) > 0 {
		text = "plan " + said(planned.Diagnostics)
	}
	if len(c.Requests()) != before {
		c.t.Errorf("planning %s sent a request", name)
	}
	invoked, err := c.protocol.InvokeAction(ctx, &tfprotov6.InvokeActionRequest{ActionType: name, Config: config})
	must(err)
	for event := range invoked.Events {
		if completed, ok := event.Type.(tfprotov6.CompletedInvokeActionEventType); ok {
			text += said(completed.Diagnostics)
		}
	}
	return text
}

func TestActions(t *testing.T) {
	bothWays(t, func(t *testing.T, s *server) {
		caller, agent := s.actions(), `{"agent_id":"`+named(s, s.Agents, domainController).ID+`"`
		failing := s.Procedures.Add(vsasim.Procedure{Name: "Broken", Fails: true}).ID
		s.Inject(vsasim.Fault{Method: http.MethodPost, Path: "/assetmgmt/agent/upgrade", When: vsasim.After, Drop: true})
		for _, test := range []struct{ action, arguments, says string }{
			{"vsa_run_procedure", agent + `,"procedure_id":"630000003","prompts":{"package":"zip"},"wait_for_completion":true}`, ""},
			{"vsa_run_procedure", agent + `,"procedure_id":"` + failing + `","wait_for_completion":true}`, `ERROR: Cannot run the procedure: Procedure "Broken" ended`},
			{"vsa_run_audit", agent + `,"kind":"sysinfo"}`, "plan WARNING: This sysinfo audit may erase a recurring audit"},
			{"vsa_run_audit", agent + `,"kind":"full"}`, "validate ERROR"},
			{"vsa_scan_patches", agent + "}", "plan WARNING: This patch scan may erase a recurring scan"},
			{"vsa_install_patches", agent + `,"patches":["KB9000002"]}`, ""},
			{"vsa_install_patches", agent + `,"patches":["latest"]}`, "validate ERROR"},
			{"vsa_upgrade_agent", agent + "}", "WARNING: The job may or may not have started: upgrade_agent"},
			{"vsa_close_alarm", `{"alarm_id":"7001","notes":"Done"}`, ""},
			{"vsa_close_alarm", `{"alarm_id":"5"}`, "ERROR: Cannot close the alarm"},
		} {
			if got := caller.call(test.action, test.arguments); !strings.HasPrefix(got, test.says) || strings.Count(got, "\n") != min(1, len(test.says)) {
				t.Errorf("%s %s said %q, and should say %q", test.action, test.arguments, got, test.says)
			}
		}
		var done []any
		for _, job := range s.Jobs.All() {
			done = append(done, fmt.Sprint(job.Kind, job.PatchIDs))
		}
		runs, alarm := s.ProcedureRuns.All(), s.Alarms.All()[0]
		const want = "sysinfo[]|patch scan[]|patch install[190]|upgrade[]|2|[{Package to install package zip}]|true|Done"
		if got := summary(append(done, len(runs), runs[0].Prompts, alarm.Closed, alarm.Notes)...); got != want {
			t.Errorf("the simulator has\n  %s\nand should have\n  %s", got, want)
		}
	})
}
