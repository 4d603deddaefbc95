//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const auditScheduleFact = "agent %s has a %s audit that repeats in %s"

// fleet is the virtual machines whose agents the configuration owns, each with an audit schedule and two one-off jobs.
type fleet struct {
	*year
	machines []*fleetMachine
}

type fleetMachine struct {
	// key labels its resources, and movedFrom is an earlier key.
	key, movedFrom string
	// configuredName lags behind computerName after a rename in the console.
	configuredName, computerName string
	machineID, agentID, groupID  string
	auditUnit, onDestroy         string
	// wave is the jobs' trigger. sentWave is its value at the last apply, and jobs is how often they had run by then.
	wave, sentWave int
	jobs           [2]int
}

func init() {
	observers = append(observers, func(sim *vsasim.Server, held facts) {
		for _, schedule := range sim.AuditSchedules.All() {
			held.add(auditScheduleFact, schedule.AgentID, schedule.Kind, schedule.Recurrence.Repeat)
		}
	})
	yearParts = append(yearParts, func(y *year) yearPart {
		f := &fleet{year: y}
		f.add()
		return f
	})
}

func (f *fleet) add() {
	name := f.newName("vm")
	m := &fleetMachine{key: name, auditUnit: "days", onDestroy: []string{"delete", "uninstall"}[f.choose("on_destroy", 2)]}
	f.install(m, name)
	f.machines = append(f.machines, m)
}

// install starts a machine, and lets it check in.
func (f *fleet) install(m *fleetMachine, name string) {
	machine := f.boot(name)
	request, err := http.NewRequestWithContext(f.t.Context(), http.MethodGet, f.sim.URL()+"/api/v1.0/echo", nil)
	must(f.t, err)
	reply, err := f.sim.Client().Do(request)
	must(f.t, err)
	must(f.t, reply.Body.Close())
	machine, _ = f.sim.Machines.Get(machine.ID)
	m.configuredName, m.computerName, m.machineID, m.agentID, m.groupID = name, name, machine.ID, machine.AgentID, machine.MachineGroupID
	m.wave, m.sentWave, m.jobs = m.wave+1, 0, [2]int{}
}

func (f *fleet) edits() []yearEdit {
	withMachine := func(act func(*fleetMachine)) func() {
		return func() { withOne(f.year, f.machines, func(m *fleetMachine) bool { return m.sentWave > 0 }, act) }
	}
	return []yearEdit{
		{"a machine is created", f.add},
		{"a machine is retired", withMachine(func(m *fleetMachine) {
			f.machines = slices.DeleteFunc(f.machines, func(other *fleetMachine) bool { return other == m })
			f.goesWith(m.agentID)
		})},
		{"a machine is rebuilt", withMachine(func(m *fleetMachine) {
			f.sim.Machines.Delete(m.machineID)
			f.goesWith(m.agentID)
			// This machine starts before the apply, so on such a server it would get the account that the apply deletes.
			if f.sim.Switches().ReinstallReusesAccount {
				m.computerName = f.newName("vm")
			}
			f.install(m, m.computerName)
		})},
		{"re-key a machine, with moved blocks", withMachine(func(m *fleetMachine) {
			if m.movedFrom == "" {
				m.movedFrom, m.key = m.key, f.newName("key")
			}
		})},
		{"send a machine's jobs again", withMachine(func(m *fleetMachine) { m.wave++ })},
		{"change a machine's audit schedule", withMachine(func(m *fleetMachine) { m.auditUnit = "weeks" })},
		{"follow a machine's new name", withMachine(func(m *fleetMachine) { m.configuredName = m.computerName })},
		{"console: rename a machine", withMachine(func(m *fleetMachine) {
			if m.configuredName == m.computerName && !strings.HasPrefix(m.computerName, "renamed") {
				m.computerName = f.newName("renamed")
				f.sim.Agents.Edit(m.agentID, func(a *vsasim.Agent) { a.ComputerName = m.computerName })
			}
		})},
		{"a machine is switched off", withMachine(func(m *fleetMachine) { f.sim.Machines.Delete(m.machineID) })},
	}
}

func (f *fleet) configure() {
	var text strings.Builder
	for _, m := range f.machines {
		// A rebuilt machine starts beside its predecessor, so its name alone would leave it unconfirmed.
		text.WriteString(f.agent(m.key, m.configuredName, fmt.Sprintf("machine_group_id = %q\ntriggers = { vm = %q }\non_destroy = %q\ntimeouts = { create = \"1m\" }",
			m.groupID, m.machineID, m.onDestroy)))
		fmt.Fprintf(&text, `resource "vsa_agent_audit_schedule" %[1]q {
  agent_id   = vsa_agent.%[1]s.id
  kind       = "latest"
  recurrence = { unit = %[2]q }
}
resource "vsa_agent_task" %[1]q {
  upgrade_agent = { agent_id = vsa_agent.%[1]s.id }
  triggers      = { wave = %[3]d }
}
resource "vsa_agent_procedure_run" %[1]q {
  agent_id     = vsa_agent.%[1]s.id
  procedure_id = %[4]q
  triggers     = { wave = %[3]d }
}
`, m.key, m.auditUnit, m.wave, named(f.project, f.sim.Procedures, "Reboot").ID)
		for _, resourceType := range []string{"vsa_agent", "vsa_agent_audit_schedule", "vsa_agent_task", "vsa_agent_procedure_run"} {
			if m.movedFrom != "" {
				fmt.Fprintf(&text, "moved {\nfrom = %[1]s.%[2]s\nto = %[1]s.%[3]s\n}\n", resourceType, m.movedFrom, m.key)
			}
		}
	}
	f.writeWithUnknowns("fleet.tf", text.String())
}

// applied checks that each job ran once if its trigger changed, and else not at all. One whose request failed may not have run.
func (f *fleet) applied() {
	for _, m := range f.machines {
		due := min(1, m.wave-m.sentWave)
		for i, count := range []int{
			len(f.sim.Jobs.Where(func(j vsasim.Job) bool { return j.AgentID == m.agentID })),
			len(f.sim.ProcedureRuns.Where(func(r vsasim.ProcedureRun) bool { return r.AgentID == m.agentID })),
		} {
			if ran := count - m.jobs[i]; ran > due || ran < due && !strings.Contains(f.read(stateFile), `"confirmed": false`) {
				f.t.Fatalf("job %d of machine %s ran %d times, and was due %d times", i+1, m.key, ran, due)
			}
			m.jobs[i] = count
		}
		m.sentWave = m.wave
	}
}

func (f *fleet) expect(held facts) {
	for _, m := range f.machines {
		held.add(agentFact, m.agentID, m.groupID, m.computerName)
		held.add(auditScheduleFact, m.agentID, "latest", m.auditUnit)
	}
}
