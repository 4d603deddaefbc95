package vsasim

import (
	"fmt"
	"sync"
)

// Console is the server's data. Tests use it to see and change things behind a client's back.
type Console struct {
	mu sync.Mutex

	Organizations         *Table[Organization]
	MachineGroups         *Table[MachineGroup]
	Departments           *Table[Department]
	Staff                 *Table[StaffMember]
	RoleTypes             *Table[RoleType]
	Roles                 *Table[Role]
	Scopes                *Table[Scope]
	Users                 *Table[User]
	Agents                *Table[Agent]
	Views                 *Table[View]
	Assets                *Table[Asset]
	CustomFields          *Table[CustomField]
	Packages              *Table[Package]
	Procedures            *Table[Procedure]
	Schedules             *Table[Schedule]
	ProcedureRuns         *Table[ProcedureRun]
	RemoteControlServices *Table[RemoteControlService]
	ServiceDesks          *Table[ServiceDesk]
	Tickets               *Table[Ticket]
	Applications          *Table[Application]
	Disks                 *Table[Disk]
	Patches               *Table[Patch]
	Alarms                *Table[Alarm]
	Tenants               *Table[Tenant]
	Machines              *Table[Machine]
	NamingPolicies        *Table[NamingPolicy]
	Jobs                  *Table[Job]
	AuditSchedules        *Table[AuditSchedule]
	SecurityProducts      *Table[SecurityProduct]
	Programs              *Table[Program]
	Licenses              *Table[License]
	LocalUsers            *Table[LocalUser]
	LocalGroupMembers     *Table[LocalGroupMember]

	// uninstalling holds the accounts that go at their next check-in.
	uninstalling  []*Agent
	deletedAgents []deletedAgent

	// These number what the bulk methods add, across calls.
	bulkOrganizations, bulkAgents int
}

// newTable takes a function that points at a row's id and gives its name.
func newTable[T any](c *Console, noun string, ids idScheme, identify func(*T) (*string, string)) *Table[T] {
	return &Table[T]{
		mu:     &c.mu,
		byID:   map[string]*T{},
		noun:   noun,
		nextID: ids(noun),
		id:     func(row *T) *string { id, _ := identify(row); return id },
		name:   func(row *T) string { _, name := identify(row); return name },
	}
}

func newConsole() *Console {
	c := &Console{}
	c.Organizations = newTable(c, "Org", longIDs, func(o *Organization) (*string, string) { return &o.ID, o.FullRef })
	c.MachineGroups = newTable(c, "Machine group", longIDs, func(g *MachineGroup) (*string, string) { return &g.ID, g.FullName })
	c.Departments = newTable(c, "Department", longIDs, func(d *Department) (*string, string) { return &d.ID, d.FullName })
	c.Staff = newTable(c, "Staff", longIDs, func(m *StaffMember) (*string, string) { return &m.ID, m.FullName })
	c.RoleTypes = newTable(c, "Role type", longIDs, func(t *RoleType) (*string, string) { return &t.ID, t.Name })
	c.Roles = newTable(c, "Role", intIDsFrom(2), func(r *Role) (*string, string) { return &r.ID, r.Name })
	c.Scopes = newTable(c, "Scope", longIDs, func(s *Scope) (*string, string) { return &s.ID, s.Name })
	c.Users = newTable(c, "User", intIDsFrom(41000001), func(u *User) (*string, string) { return &u.ID, u.Name })
	c.Agents = newTable(c, "Agent", agentIDs, func(a *Agent) (*string, string) { return &a.ID, a.Name })
	c.Views = newTable(c, "View", longIDs, func(v *View) (*string, string) { return &v.ID, v.Name })
	c.Assets = newTable(c, "Asset", longIDs, func(a *Asset) (*string, string) { return &a.ID, a.Name })
	c.CustomFields = newTable(c, "Custom field", intIDsFrom(1), func(f *CustomField) (*string, string) { return &f.ID, f.Name })
	c.Packages = newTable(c, "Package", intIDsFrom(52000001), func(p *Package) (*string, string) { return &p.ID, p.Name })
	c.Procedures = newTable(c, "Agent procedure", intIDsFrom(630000001), func(p *Procedure) (*string, string) { return &p.ID, p.Name })
	c.Schedules = newTable(c, "Schedule", intIDsFrom(1), func(s *Schedule) (*string, string) { return &s.ID, s.ProcedureName })
	c.ProcedureRuns = newTable(c, "Run", longIDs, func(r *ProcedureRun) (*string, string) { return &r.ID, r.ProcedureName })
	c.RemoteControlServices = newTable(c, "Service", guidIDs, func(s *RemoteControlService) (*string, string) { return &s.ID, s.Name })
	c.ServiceDesks = newTable(c, "Service desk", longIDs, func(d *ServiceDesk) (*string, string) { return &d.ID, d.Name })
	c.Tickets = newTable(c, "Ticket", longIDs, func(t *Ticket) (*string, string) { return &t.ID, t.Ref })
	c.Applications = newTable(c, "Application", intIDsFrom(1), func(a *Application) (*string, string) { return &a.ID, a.Name })
	c.Disks = newTable(c, "Disk", intIDsFrom(1), func(d *Disk) (*string, string) { return &d.ID, d.Drive })
	c.Patches = newTable(c, "Patch", intIDsFrom(189), func(p *Patch) (*string, string) { return &p.ID, p.Title })
	c.Alarms = newTable(c, "Alarm", intIDsFrom(7001), func(a *Alarm) (*string, string) { return &a.ID, a.ID })
	c.Tenants = newTable(c, "Tenant", longIDs, func(t *Tenant) (*string, string) { return &t.ID, t.Ref })
	c.addMachineTables()
	c.linkOrganizations()
	c.linkAccess()
	c.linkAgents()
	c.addInventoryTables()
	return c
}

// AddOrganizations adds n top-level organizations, with refs from bulk00001 on, and returns their ids.
func (c *Console) AddOrganizations(n int) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	ids := make([]string, n)
	for i := range ids {
		c.bulkOrganizations++
		ids[i] = c.Organizations.insert(Organization{
			Ref:  fmt.Sprintf("bulk%05d", c.bulkOrganizations),
			Name: fmt.Sprintf("Bulk Customer %05d", c.bulkOrganizations),
		}).ID
	}
	return ids
}

// AddAgents adds n online workstations, named from pc000001 on, to a machine group and returns their ids.
func (c *Console) AddAgents(machineGroupID string, n int) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	ids := make([]string, n)
	for i := range ids {
		c.bulkAgents++
		name := fmt.Sprintf("pc%06d", c.bulkAgents)
		ids[i] = c.Agents.insert(workstation(machineGroupID, name, AgentOnline, c.bulkAgents)).ID
	}
	return ids
}
