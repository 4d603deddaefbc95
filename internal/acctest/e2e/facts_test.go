package e2e

import (
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// facts is what a server holds, as sentences that name objects by id. They are in lower case, since VSA may store names so.
type facts map[string]bool

// The forms of the facts, for those who observe them and those who expect them.
const (
	organizationFact = "organization %s has ref %s, name %q, parent %s and tier %q"
	groupFact        = "group %s of %s has name %s and parent %s"
	packageFact      = "package %s installs into %s"
	departmentFact   = "department %s of %s has name %q"
	managerFact      = "department %s has manager %s"
	staffFact        = "staff member %s of %s in %s has name %q and title %q"
	scopeFact        = "scope %s has name %q"
	showsFact        = "scope %s shows %s"
	userFact         = "user %s has name %s"
	disabledFact     = "user %s is disabled"
	roleFact         = "user %s has role %s"
	accessFact       = "user %s has scope %s"
	agentFact        = "agent %s in %s has name %s"
	fieldFact        = "agents have the field %q"
	valueFact        = "agent %s has %q = %q"
	scheduleFact     = "agent %s has %d schedule of procedure %s"
)

func worded(form string, values []any) string { return strings.ToLower(fmt.Sprintf(form, values...)) }

func (f facts) add(form string, values ...any) { f[worded(form, values)] = true }

func (f facts) has(form string, values ...any) bool { return f[worded(form, values)] }

func (f facts) without(others facts) (rest []string) {
	for fact := range f {
		if !others[fact] {
			rest = append(rest, fact)
		}
	}
	slices.Sort(rest)
	return rest
}

func mentions(fact string, ids ...string) bool {
	return slices.ContainsFunc(strings.Fields(fact), func(word string) bool { return slices.Contains(ids, word) })
}

// observers read the simulator's own tables, never Terraform's state. A file adds one for another type, in init.
var observers = []func(*vsasim.Server, facts){observeCustomers, observeAccess, observeMachines}

func observe(sim *vsasim.Server) facts {
	held := facts{}
	for _, observer := range observers {
		observer(sim, held)
	}
	return held
}

func observeCustomers(sim *vsasim.Server, held facts) {
	for _, org := range sim.Organizations.All() {
		var tier string
		for _, field := range org.CustomFields {
			if field.FieldName == "Service Tier" {
				tier = field.FieldValue
			}
		}
		held.add(organizationFact, org.ID, org.Ref, org.Name, org.ParentID, tier)
	}
	for _, group := range sim.MachineGroups.All() {
		held.add(groupFact, group.ID, group.OrgID, group.Name, group.ParentID)
	}
	for _, installer := range sim.Packages.All() {
		held.add(packageFact, installer.ID, installer.MachineGroupID)
	}
	for _, department := range sim.Departments.All() {
		held.add(departmentFact, department.ID, department.OrgID, department.Name)
		if department.ManagerID != "" {
			held.add(managerFact, department.ID, department.ManagerID)
		}
	}
	for _, person := range sim.Staff.All() {
		held.add(staffFact, person.ID, person.OrgID, person.DepartmentID, person.FullName, person.Title)
	}
}

func observeAccess(sim *vsasim.Server, held facts) {
	for _, scope := range sim.Scopes.All() {
		held.add(scopeFact, scope.ID, scope.Name)
		for _, id := range slices.Concat(scope.OrgIDs, scope.MachineGroupIDs) {
			held.add(showsFact, scope.ID, id)
		}
	}
	for _, user := range sim.Users.All() {
		held.add(userFact, user.ID, user.Name)
		if user.Disabled {
			held.add(disabledFact, user.ID)
		}
		for _, id := range user.RoleIDs {
			held.add(roleFact, user.ID, id)
		}
		for _, id := range user.ScopeIDs {
			held.add(accessFact, user.ID, id)
		}
	}
}

func observeMachines(sim *vsasim.Server, held facts) {
	for _, field := range sim.CustomFields.All() {
		held.add(fieldFact, field.Name)
	}
	for _, agent := range sim.Agents.All() {
		held.add(agentFact, agent.ID, agent.MachineGroupID, agent.ComputerName)
		for field, value := range agent.CustomFields {
			held.add(valueFact, agent.ID, field, value)
		}
	}
	copies := map[[2]string]int{}
	for _, schedule := range sim.Schedules.All() {
		copies[[2]string{schedule.AgentID, schedule.ProcedureID}]++
	}
	for pair, count := range copies {
		held.add(scheduleFact, pair[0], count, pair[1])
	}
}
