package check

import (
	"context"
	"flag"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var everyFault = flag.Bool("every-fault", false, "try every kind of fault at every request of a rehearsal, and not a sample")

// faults are the ways in which one request goes wrong. An outage takes every later request too.
var faults = []struct {
	name string
	arm  func(sim *vsasim.Server, skip int, interrupt func())
}{
	{"interrupt", func(sim *vsasim.Server, skip int, interrupt func()) {
		sim.Inject(vsasim.Fault{Skip: skip, Times: 1, Hook: interrupt})
	}},
	{"lost reply", func(sim *vsasim.Server, skip int, _ func()) {
		sim.Inject(vsasim.Fault{Skip: skip, Times: 1, When: vsasim.After, Drop: true})
	}},
	{"refusal", func(sim *vsasim.Server, skip int, _ func()) {
		sim.Inject(vsasim.Fault{Skip: skip, Times: 1, Status: http.StatusInternalServerError, Body: `{"ResponseCode":500,"Error":"Deadlock"}`})
	}},
	{"outage", func(sim *vsasim.Server, skip int, _ func()) {
		sim.Inject(vsasim.Fault{Skip: skip, Times: 1, When: vsasim.After, Status: http.StatusGatewayTimeout, Hook: func() {
			sim.Inject(vsasim.Fault{Status: http.StatusNotFound, ContentType: "text/html", Body: "<title>Gateway</title>"})
		}})
	}},
}

// By default every third write and every fortieth read gets one kind of fault, in turn.
func TestAFaultAtAnyRequestLeavesNothingUnnamed(t *testing.T) {
	t.Parallel()
	undisturbed := newSite(t, vsasim.Options{})
	undisturbed.rehearse(t.Context(), nil)
	sampled, writes := 0, 0
	for i, request := range undisturbed.sim.Requests() {
		inSample := i%40 == 0
		if request.Method != http.MethodGet {
			writes++
			inSample = writes%3 == 0
		}
		if !inSample && !*everyFault {
			continue
		}
		sampled++
		for kind, fault := range faults {
			if kind != sampled%len(faults) && !*everyFault {
				continue
			}
			t.Run(fmt.Sprintf("%s at %d, %s", fault.name, i, request.Method), func(t *testing.T) {
				t.Parallel()
				s := newSite(t, vsasim.Options{})
				ctx, interrupt := context.WithCancel(t.Context())
				defer interrupt()
				fault.arm(s.sim, i, interrupt)
				report := s.rehearse(ctx, nil)
				if switches := report.Switches(); len(switches) > 0 {
					t.Errorf("the fault was taken for a habit: %v", switches)
				}
				s.sim.ClearFaults()
				if len(report.Leftovers) > 0 {
					authtest.Equal(t, fmt.Sprintf("the fault that leaves %q", report.Leftovers), fault.name, "outage")
					s.assertNamed(report.Leftovers)
					authtest.Equal(t, "leftovers of the next run", len(s.rehearseUntilTidy().Leftovers), 0)
				}
				s.assertAsItBegan()
			})
		}
	}
	authtest.Equal(t, "a whole rehearsal was sampled", sampled > 40, true)
}

// assertNamed finds the kind of each changed row among the leftovers.
func (s *site) assertNamed(leftovers []Leftover) {
	s.t.Helper()
	for _, row := range s.began.lacking(s.snapshot()) {
		var kind string
		switch row.(type) {
		case vsasim.Organization, vsasim.MachineGroup, vsasim.Department, vsasim.StaffMember:
			kind = "organization"
		case vsasim.Package:
			kind = "package"
		case vsasim.Role:
			kind = "role"
		case vsasim.Scope:
			kind = "scope"
		case vsasim.User:
			kind = "user"
		case vsasim.CustomField:
			kind = "field"
		case vsasim.RemoteControlService:
			kind = "service"
		case vsasim.Schedule:
			kind = "schedule"
		case vsasim.Agent:
			kind = "agent"
		}
		if kind == "" || !strings.Contains(fmt.Sprint(leftovers), kind) {
			s.t.Errorf("%+v is not among the leftovers: %q", row, leftovers)
		}
	}
}

func TestWhatCannotBeDeletedIsNamedAndGoesNextTime(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{})
	s.sim.Deny(http.MethodDelete, "/system/roles")
	s.sim.Deny(http.MethodDelete, "/automation/agentprocs")
	report := s.rehearse(t.Context(), nil)
	authtest.Equal(t, "the role's outcome", finding(t, report.Writes, "vsa_role").Outcome, Blocked)
	left := fmt.Sprint(report.Leftovers)
	for _, role := range s.sim.Roles.Where(func(r vsasim.Role) bool { return rehearsal.IsThrowaway(r.Name) }) {
		authtest.Equal(t, role.Name+" is named, with the cause", strings.Contains(left, fmt.Sprintf("role %q: DELETE", role.Name)), true)
	}
	authtest.Equal(t, "the schedule is named", strings.Contains(left, "the schedule of procedure"), true)

	s.sim.ClearFaults()
	authtest.Equal(t, "leftovers of the next run", len(s.rehearseUntilTidy().Leftovers), 0)
	s.assertAsItBegan()
}

func TestAnOrganizationThatIsStillHiddenIsRemoved(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{CreateLag: 200 * time.Millisecond})
	s.pause(50 * time.Millisecond)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: "/system/orgs/*$", Times: 1, Hook: interrupt, Status: http.StatusForbidden, Body: `{"Error":"Denied"}`})
	authtest.Equal(t, "leftovers", len(s.rehearse(ctx, nil).Leftovers), 0)
	authtest.Equal(t, "organizations created", s.sim.Count(http.MethodPost, "/system/orgs$"), 1)
	s.assertAsItBegan()
}

func TestAnOrganizationThatVSANeverShowsIsNamed(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{CreateLag: 10 * time.Minute})
	left := fmt.Sprint(s.rehearse(t.Context(), nil).Leftovers)
	authtest.Equal(t, "it is named in "+left, strings.Contains(left, "vsa_organization of tfcheck-"), true)
	s.sim.Advance(10 * time.Minute)
	authtest.Equal(t, "leftovers of the next run", len(s.rehearseUntilTidy().Leftovers), 0)
	s.assertAsItBegan()
}

func TestAnOutageEndsTheRehearsalWithNoAnswers(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{})
	s.sim.Inject(vsasim.Fault{Skip: 60, Status: http.StatusBadGateway, ContentType: "text/html", Body: "<title>Gateway</title>"})
	report := s.rehearse(t.Context(), nil)
	authtest.Equal(t, "the outcome", finding(t, report.Checks, "writes").Outcome, Failed)
	authtest.Equal(t, "the simulator's line", report.Simulator(), "")
	s.assertNamed(report.Leftovers)
}

func TestCleaningUpSparesWhatIsNotARehearsals(t *testing.T) {
	t.Parallel()
	s := newSite(t, vsasim.Options{})
	earlier := rehearsal.NewRun()
	s.sim.Organizations.Add(vsasim.Organization{Ref: "tfcheck-abcde0000", Name: "A name with no checksum"})
	s.sim.Roles.Add(vsasim.Role{Name: "copy of " + string(earlier)})
	// An agent has joined an earlier run's organization, and someone has scheduled the procedure that its marker names.
	occupied := s.sim.Organizations.Add(vsasim.Organization{Ref: string(earlier), Name: string(earlier)})
	s.sim.AddAgents(occupied.DefaultMachineGroupID, 1)
	agent, _ := s.sim.Agents.Named(spareAgent)
	procedure := s.sim.Procedures.All()[0]
	s.sim.Schedules.Add(vsasim.Schedule{AgentID: agent.ID, ProcedureID: procedure.ID, Start: vsasim.ScheduleStart{StartOn: s.sim.Now().Add(time.Hour)}})
	s.sim.Agents.Edit(agent.ID, func(a *vsasim.Agent) { a.Settings.Profile.Notes = "Ask [reception] first " })
	s.began = s.snapshot()
	s.sim.CustomFields.Add(vsasim.CustomField{Name: earlier.With("on-" + agent.ID + "-" + procedure.ID)})

	r, err := Prepare(t.Context(), s.subject, spareAgent, procedure.Name)
	authtest.Must(t, err)
	report := r.Perform(t.Context(), nil)
	authtest.Equal(t, "leftovers", len(report.Leftovers), 1)
	authtest.Equal(t, "the cause is named", strings.Contains(report.Leftovers[0].Description, "still holds agents"), true)
	authtest.Equal(t, "the schedule's outcome", finding(t, report.Writes, "vsa_agent_procedure_schedule").Outcome, Skipped)
	s.assertAsItBegan()
}

func TestAPackageThatWentWithItsGroupIsNoLeftover(t *testing.T) {
	t.Parallel()
	const packages = "/assetmgmt/agents/packages"
	s := newSite(t, vsasim.Options{})
	s.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: packages, Times: 1, When: vsasim.After, Hook: func() {
		s.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: packages, Times: 1, Status: http.StatusInternalServerError, Body: `{"ResponseCode":500,"Error":"Deadlock"}`})
	}})
	report := s.rehearse(t.Context(), nil)
	authtest.Equal(t, "the package's outcome", finding(t, report.Writes, "vsa_agent_package").Outcome, Failed)
	authtest.Equal(t, "leftovers", fmt.Sprint(report.Leftovers), "[]")
	s.assertAsItBegan()
}
