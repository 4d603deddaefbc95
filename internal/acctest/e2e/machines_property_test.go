//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// untidyFleet is one organization whose sites use the same few names, for old servers and for Terraform's machines.
type untidyFleet struct {
	*project
	draws  *rapid.T
	groups []string
	// strangers are the machines that Terraform did not make, and managed those that it did.
	strangers []vsasim.Machine
	managed   []*managedMachine
	made      int
}

type managedMachine struct {
	vsasim.Machine
	label, onDestroy string
	// byName is set if nothing but its name and organization say which agent is meant.
	byName   bool
	lookedUp string
}

// The two long names are the same to Windows.
var sharedNames = []string{"dc01", "files", "accounting-server-1", "accounting-server-2"}

// The rule: no account is deleted but that of a machine that was destroyed.
func TestNoAccountIsDeletedButTheDestroyedMachines(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		var switches vsasim.Switches
		if rapid.Bool().Draw(t, "all switches") {
			switches = vsasim.AllSwitches()
		}
		f := &untidyFleet{project: newProject(t, vsasim.Options{Switches: switches}, "").hurried(), draws: t}
		f.openSites()
		for range 3 {
			f.step()
		}
		retired := f.managed
		f.managed = nil
		f.applyAndCheck(retired, nil)
	})
}

func (f *untidyFleet) openSites() {
	for _, site := range []string{"north", "south", "cloud"} {
		f.groups = append(f.groups, f.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: named(f.project, f.sim.Organizations, "quillstone").ID, Name: site}).ID)
	}
	for _, group := range f.groups[:2] {
		for _, name := range rapid.Permutation(sharedNames).Draw(f.draws, "old servers")[:1] {
			f.strangers = append(f.strangers, f.sim.Machines.Add(f.hardware(name, group)))
		}
	}
	f.checkIn()
	f.sim.Advance(30 * day)
}

// checkIn lets the machines that are due check in.
func (f *untidyFleet) checkIn() {
	_, err := f.sim.API(http.MethodGet, "/environment", "")
	must(f.t, err)
}

func (f *untidyFleet) hardware(name, group string) vsasim.Machine {
	f.made++
	return vsasim.Machine{
		ComputerName: name, MachineGroupID: group,
		IPAddress: fmt.Sprint("192.0.2.", f.made), MACAddress: fmt.Sprintf("02-AB-00-00-00-%02d", f.made), SerialNumber: fmt.Sprint("VMware-42 ", f.made),
	}
}

// namesakes returns the other running machines that Windows calls the same.
func (f *untidyFleet) namesakes(m *managedMachine) (others []vsasim.Machine) {
	all := slices.Clone(f.strangers)
	for _, other := range f.managed {
		if other != m {
			all = append(all, other.Machine)
		}
	}
	cut := func(name string) string { return name[:min(len(name), 15)] }
	return slices.DeleteFunc(all, func(other vsasim.Machine) bool { return cut(other.ComputerName) != cut(m.ComputerName) })
}

// build gives a machine new hardware, and says how its resource finds it. Only new namesakes must be told apart.
func (f *untidyFleet) build(m *managedMachine, name, group string) {
	m.Machine = f.hardware(name, group)
	ways := []string{
		fmt.Sprintf("match_ip_address = %q", m.IPAddress), fmt.Sprintf("match_serial_number = %q", fmt.Sprint("42-", f.made)),
		fmt.Sprintf("match_mac_address = %q", strings.ToLower(strings.ReplaceAll(m.MACAddress, "-", ":"))),
	}
	namesakes := f.namesakes(m)
	if !slices.ContainsFunc(namesakes, func(other vsasim.Machine) bool { return other.MachineGroupID == group }) {
		ways = append(ways, fmt.Sprintf("machine_group_id = %q", group))
	}
	// Beside two live namesakes, a wait by name alone stops.
	if len(namesakes) == 0 || len(namesakes) == 1 && slices.Contains(f.strangers, namesakes[0]) {
		ways = append(ways, "", "", "")
	}
	m.lookedUp = rapid.Permutation(ways).Draw(f.draws, "found by")[0]
	m.byName = m.lookedUp == ""
}

// step retires, rebuilds and adds machines in one apply.
func (f *untidyFleet) step() {
	var retired, booting []*managedMachine
	for _, m := range slices.Clone(f.managed) {
		switch before := *m; rapid.Permutation([]string{"stays", "retired", "rebuilt"}).Draw(f.draws, m.label)[0] {
		case "retired":
			retired, f.managed = append(retired, m), slices.DeleteFunc(f.managed, func(other *managedMachine) bool { return other == m })
		case "rebuilt":
			f.build(m, m.ComputerName, m.MachineGroupID)
			retired, booting = append(retired, &before), append(booting, m)
		}
	}
	for range 2 {
		m := &managedMachine{label: fmt.Sprint("vm", f.made), onDestroy: rapid.Permutation([]string{"delete", "uninstall", "keep"}).Draw(f.draws, "on_destroy")[0]}
		m.ComputerName = rapid.Permutation(sharedNames).Draw(f.draws, "name")[0]
		group := rapid.Permutation(f.groups).Draw(f.draws, "site")[0]
		// A wait that goes by a name or a group can tell neither a namesake that starts with it, nor one that is about to go.
		if slices.ContainsFunc(slices.Concat(retired, booting), func(other *managedMachine) bool { return other.ComputerName[:4] == m.ComputerName[:4] }) {
			continue
		}
		f.build(m, m.ComputerName, group)
		f.managed, booting = append(f.managed, m), append(booting, m)
	}
	f.applyAndCheck(retired, booting)
}

func (f *untidyFleet) applyAndCheck(retired, booting []*managedMachine) {
	var config string
	for _, m := range f.managed {
		config += f.agent(m.label, m.ComputerName, fmt.Sprintf("triggers = { vm = %q }\non_destroy = %q\ntimeouts = { create = \"1m\" }\n%s", m.SerialNumber, m.onDestroy, m.lookedUp))
	}
	f.configure(config)
	mayGo := map[string]bool{}
	for _, m := range retired {
		mayGo[m.AgentID] = m.onDestroy != "keep"
	}
	before := f.sim.Agents.All()
	// The new machines check in a moment apart and in any order, while the old ones still run.
	for _, m := range booting {
		m.ChecksInAt = f.sim.Now().Add(time.Duration(rapid.IntRange(0, 3).Draw(f.draws, "check-in")) * time.Second)
		m.Machine = f.sim.Machines.Add(m.Machine)
	}
	printed, err := f.terraform("apply", "-auto-approve").CombinedOutput()
	f.draws.Logf("%s\n%s", config, printed)
	f.sim.Advance(time.Minute)
	f.checkIn()
	for _, agent := range before {
		if _, stays := f.sim.Agents.Get(agent.ID); !stays && !mayGo[agent.ID] {
			f.t.Fatalf("account %s was deleted", agent.Name)
		}
	}
	for _, m := range retired {
		f.sim.Machines.Delete(m.ID)
		if _, stays := f.sim.Agents.Get(m.AgentID); stays && mayGo[m.AgentID] && strings.HasPrefix(m.lookedUp, "match_") {
			f.t.Fatalf("the account of %s stayed", m.label)
		}
	}
	// The only stop is at a name that two live agents have. That machine is then left out of Terraform.
	if err != nil {
		output{f.t, string(printed)}.says("so none was taken")
	}
	state := f.inState()
	for _, m := range booting {
		m.Machine, _ = f.sim.Machines.Get(m.ID)
		switch held := state["vsa_agent."+m.label].Attributes.ID; {
		case held == m.AgentID:
		case !m.byName:
			f.t.Fatalf("%s holds account %q, and not its own, %s", m.label, held, m.AgentID)
		case held == "":
			f.strangers = append(f.strangers, m.Machine)
			f.managed = slices.DeleteFunc(f.managed, func(other *managedMachine) bool { return other == m })
		default:
			output{f.t, string(printed)}.says(mayBeOther)
		}
	}
	f.sim.Advance(3 * day)
}
