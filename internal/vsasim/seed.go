package vsasim

import (
	"fmt"
	"strings"
	"time"
)

const (
	seededTenantID = "1"
	seededUserID   = "41000001"
)

// seededAt dates the seed, so that replies repeat from run to run.
var seededAt = time.Date(2026, time.January, 5, 9, 30, 0, 0, time.UTC)

// seed fills the console with a small service provider's data.
func (c *Console) seed() {
	c.Tenants.insert(Tenant{ID: seededTenantID, Ref: "simulator", Type: "Standard"})
	c.seedOrganizations()
	c.seedAccess()
	c.seedAgents()
	c.seedAudit()
	c.seedAutomation()
	c.seedServiceDesk()
}

func (c *Console) seedOrganizations() {
	provider := c.Organizations.insert(Organization{Ref: "myOrg", Name: "My Organization", Type: "Internal", BuiltIn: true})
	c.Organizations.insert(Organization{Ref: "Kserver", Name: "Kserver", BuiltIn: true})
	c.Organizations.insert(Organization{Ref: "Unnamed", Name: "Unnamed", BuiltIn: true})
	clinic := c.Organizations.insert(Organization{
		Ref: "harborlight", Name: "Harborlight Dental", Type: "Customer", Website: "https://harborlight.example.com",
		EmployeeCount: 42, AnnualRevenue: "3500000",
		Contact: Contact{
			PreferredContactMethod: "Email", PrimaryEmail: "office@harborlight.example.com", PrimaryPhone: "555-0100",
			Street: "1 Quay Road", City: "Portland", State: "ME", ZipCode: "04101", Country: "US",
		},
		CustomFields: []FieldValue{{"Service Tier", "Gold"}},
	})
	c.Organizations.insert(Organization{Ref: "east", Name: "Harborlight Dental East", Type: "Customer", ParentID: clinic.ID})
	freight := c.Organizations.insert(Organization{
		Ref: "pinecrest", Name: "Pinecrest Freight", Type: "Customer", Website: "https://pinecrest.example.com",
		EmployeeCount: 120, Contact: Contact{PrimaryEmail: "dispatch@pinecrest.example.com"},
	})
	c.Organizations.insert(Organization{Ref: "quillstone", Name: "Quillstone & Partners", Type: "Customer"})

	c.MachineGroups.insert(MachineGroup{OrgID: clinic.ID, ParentID: clinic.DefaultMachineGroupID, Name: "servers"})
	c.MachineGroups.insert(MachineGroup{OrgID: clinic.ID, ParentID: clinic.DefaultMachineGroupID, Name: "workstations"})
	c.MachineGroups.insert(MachineGroup{OrgID: freight.ID, ParentID: freight.DefaultMachineGroupID, Name: "warehouse"})

	support := c.Departments.insert(Department{OrgID: provider.ID, Name: "support"})
	operations := c.Departments.insert(Department{OrgID: clinic.ID, Name: "operations"})
	reception := c.Departments.insert(Department{OrgID: clinic.ID, Name: "reception", ParentID: operations.ID})
	c.Staff.insert(StaffMember{DepartmentID: support.ID, FullName: "Service Desk", Function: "Support", ViewAllTickets: true})
	manager := c.Staff.insert(StaffMember{
		DepartmentID: operations.ID, FullName: "Practice Manager", Title: "Manager", Function: "Operations",
		Contact: Contact{PrimaryEmail: "manager@harborlight.example.com", PrimaryPhone: "555-0101"},
	})
	operations.ManagerID = manager.ID
	c.Staff.insert(StaffMember{DepartmentID: reception.ID, FullName: "Front Desk", SupervisorID: manager.ID})
	c.Staff.insert(StaffMember{DepartmentID: freight.DefaultDepartmentID, FullName: "Dispatch Office", Function: "Dispatch"})
}

func (c *Console) seedAccess() {
	for _, roleType := range []RoleType{
		{"4", "VSA Admin", "Administers the server"},
		{"6", "End User", "Uses the portal"},
		{"8", "Basic Machine", "Is a managed machine"},
		{"100", "Service Desk Admin", "Administers service desks"},
		{"101", "Service Desk Technician", "Works on tickets"},
		{"52361412952525411214415725", "Multi-Tenant", "Manages tenants"},
	} {
		c.RoleTypes.insert(roleType)
	}
	master := c.Roles.insert(Role{Name: "Master", RoleTypeIDs: []string{"4"}, BuiltIn: true})
	c.Roles.insert(Role{Name: "System", RoleTypeIDs: []string{"4"}, BuiltIn: true})
	technician := c.Roles.insert(Role{Name: "technician", RoleTypeIDs: []string{"4", "101"}})
	c.Roles.insert(Role{Name: "auditor", RoleTypeIDs: []string{"6"}})

	everything := c.Scopes.insert(Scope{Name: "Master", BuiltIn: true})
	clinic := c.Scopes.insert(Scope{Name: "harborlight", OrgIDs: []string{c.Organizations.named("harborlight").ID}})

	support := c.Departments.named("myOrg.support")
	addUser := func(id, name, firstName, lastName string, role *Role, scope *Scope) *User {
		return c.Users.insert(User{
			ID: id, Name: name, Password: Password, FirstName: firstName, LastName: lastName, Email: name + "@example.com",
			AdminType: defaultAdminType, RoleIDs: []string{role.ID}, ScopeIDs: []string{scope.ID},
			DefaultStaffOrgID: support.OrgID, DefaultStaffDepartmentID: support.ID, CreatedAt: seededAt,
		})
	}
	addUser(seededUserID, Username, "Terraform", "Automation", master, everything)
	c.Staff.named("Service Desk").UserID = addUser("", "servicedesk", "Service", "Desk", technician, clinic).ID
	addUser("", "nightshift", "Night", "Shift", technician, clinic).Disabled = true
}

// workstation describes a machine, with addresses made from its serial number.
func workstation(machineGroupID, name string, online, serial int) Agent {
	high, middle, low := serial>>16&0xFF, serial>>8&0xFF, serial&0xFF
	return Agent{
		MachineGroupID: machineGroupID, ComputerName: strings.ToUpper(name), Online: online,
		OSType: "11", OSInfo: "Professional x64 Edition Build 22631", OperatingSystem: "Windows 11",
		IPAddress:    fmt.Sprintf("10.%d.%d.%d", high+1, middle, low),
		MACAddress:   fmt.Sprintf("02-00-00-%02X-%02X-%02X", high, middle, low),
		SerialNumber: fmt.Sprintf("SN%08d", serial), Manufacturer: "Example Computers",
		LastLoggedInUser: "staff", RAMMegabytes: 16384, CPUCount: 4,
		FirstCheckIn: seededAt.AddDate(-1, 0, 0), LastCheckIn: seededAt, LastReboot: seededAt.AddDate(0, 0, -3),
		Settings: AgentSettings{
			TempDir: `c:\kworking`,
			CheckIn: CheckInControl{
				PrimaryKServer: "vsa.example.com", PrimaryKServerPort: 5721,
				SecondaryKServer: "vsa.example.com", SecondaryKServerPort: 5721, QuickCheckInTimeInSeconds: 30,
			},
		},
	}
}

func (c *Console) seedAgents() {
	servers, offline := c.Views.insert(View{Name: "Windows Servers"}), c.Views.insert(View{Name: "Offline Machines"})
	for i, machine := range []struct {
		name, group string
		online      int
		server      bool
	}{
		{"vsa01", "Kserver.root", AgentOnline, true},
		{"helpdesk01", "myOrg.root", AgentUserActive, false},
		{"dc01", "harborlight.root.servers", AgentOnline, true},
		{"files01", "harborlight.root.servers", AgentIdle, true},
		{"reception01", "harborlight.root.workstations", AgentUserActive, false},
		{"reception02", "harborlight.root.workstations", AgentUserInactive, false},
		{"xray01", "harborlight.root.workstations", AgentOffline, false},
		{"east01", "harborlight.east.root", AgentOnline, false},
		{"erp01", "pinecrest.root", AgentOnline, true},
		{"dock01", "pinecrest.root.warehouse", AgentOffline, false},
		{"dock02", "pinecrest.root.warehouse", AgentSuspended, false},
		{"spare01", "Unnamed.root", AgentNeverCheckedIn, false},
	} {
		agent := c.Agents.insert(workstation(c.MachineGroups.named(machine.group).ID, machine.name, machine.online, 900001+i))
		if machine.server {
			agent.OSType, agent.OSInfo, agent.OperatingSystem = "2022", "Server Standard x64 Edition Build 20348", "Windows Server 2022"
			servers.AgentIDs = append(servers.AgentIDs, agent.ID)
		}
		switch machine.online {
		case AgentOffline:
			offline.AgentIDs = append(offline.AgentIDs, agent.ID)
		case AgentSuspended:
			agent.Online, agent.Settings.Suspended = AgentOnline, true
		case AgentNeverCheckedIn:
			agent.FirstCheckIn, agent.LastCheckIn, agent.LastReboot = time.Time{}, time.Time{}, time.Time{}
		}
		c.Assets.insert(Asset{
			Name: agent.ComputerName, TypeID: "1", MachineGroupID: agent.MachineGroupID, AgentID: agent.ID,
			OSName: agent.OperatingSystem, Manufacturer: agent.Manufacturer, LastSeen: agent.LastCheckIn,
		})
	}
	workstations := c.MachineGroups.named("harborlight.root.workstations")
	c.Assets.insert(Asset{Name: "PRINTER01", TypeID: "2", MachineGroupID: workstations.ID, LastSeen: seededAt})
	c.Packages.insert(Package{
		Name: "Harborlight workstations", Description: "Installer for the clinic's desks", MachineGroupID: workstations.ID,
		AgentType: "windows", CommandLineSwitches: "/e",
	})
	c.CustomFields.insert(CustomField{Name: "Asset Tag", Type: "string"})
	c.CustomFields.insert(CustomField{Name: "Warranty End", Type: "date"})
	c.domainController().CustomFields = map[string]string{"Asset Tag": "HL-0001", "Warranty End": "2028-06-30"}
	c.RemoteControlServices.insert(RemoteControlService{Name: "Router admin", Port: 443, ClientApp: "https", Path: "/admin"})
}

func (c *Console) domainController() *Agent { return c.Agents.named("dc01.servers.root.harborlight") }

func (c *Console) seedAudit() {
	for _, agent := range c.Agents.rows {
		if agent.Online == AgentNeverCheckedIn {
			continue
		}
		c.seedInventory(agent)
		c.Disks.insert(Disk{AgentID: agent.ID, Drive: "C", Type: "Fixed", Format: "NTFS", Label: "System", UsedMegabytes: 81920, TotalMegabytes: 262144})
		for _, product := range []string{"Browser", "Backup"} {
			c.Applications.insert(Application{
				AgentID: agent.ID, Name: strings.ToLower(product) + ".exe", Description: product, Version: "4.2.0",
				Manufacturer: "Example Software", ProductName: "Example " + product,
				Directory: `C:\Program Files\Example ` + product, Size: 2048000, ModifiedAt: seededAt.AddDate(0, -2, 0),
			})
		}
	}
	agent := c.domainController()
	agent.LastPatchScan, agent.NextPatchScan = seededAt, seededAt.AddDate(0, 0, 7)
	c.Disks.insert(Disk{AgentID: agent.ID, Drive: "D", Type: "Fixed", Format: "NTFS", Label: "Data", UsedMegabytes: 409600, TotalMegabytes: 1048576})
	for _, patch := range []Patch{
		{KBArticleID: "KB9000001", Title: "Servicing stack update", Classification: 210, InstalledAt: seededAt.AddDate(0, 0, -3)},
		{KBArticleID: "KB9000002", Title: "Cumulative security update", Classification: 100},
		{KBArticleID: "KB9000003", Title: "Preview of monthly update", Classification: 120, Denied: true},
	} {
		patch.AgentID, patch.ProductName, patch.PublishedAt = agent.ID, agent.OperatingSystem, seededAt.AddDate(0, -1, 0)
		c.Patches.insert(patch)
	}
	c.Alarms.insert(Alarm{AgentID: agent.ID})
	c.Alarms.insert(Alarm{AgentID: c.Agents.named("xray01.workstations.root.harborlight").ID})
}

func (c *Console) seedAutomation() {
	c.Procedures.insert(Procedure{Name: "Disk Cleanup", Path: "Shared/Maintenance", Description: "Empties temporary folders"})
	c.Procedures.insert(Procedure{Name: "Reboot", Path: "Shared/Maintenance"})
	c.Procedures.insert(Procedure{
		Name: "Install Software", Path: "Shared/Deployment", Description: "Installs one package",
		Prompts: []Prompt{{Caption: "Package to install", Name: "package"}, {Caption: "Version", Name: "version", Value: "latest"}},
	})
}

func (c *Console) seedServiceDesk() {
	desk := c.ServiceDesks.insert(ServiceDesk{Name: "Support", Prefix: "SUP", Description: "Requests from customers"})
	for i, ticket := range []Ticket{
		{Summary: "Disk nearly full", Status: "Open", Stage: "Identified", Priority: "High", AgentID: c.domainController().ID, DueAt: seededAt.AddDate(0, 0, 2)},
		{Summary: "New starter needs a laptop", Status: "Open", Stage: "Tier 1", Priority: "Medium"},
		{Summary: "Printer offline", Status: "Closed", Stage: "Closed", Priority: "Low", ClosedAt: seededAt},
	} {
		ticket.ServiceDeskID, ticket.Ref = desk.ID, fmt.Sprintf("SUP%06d", i+1)
		ticket.Severity, ticket.Category, ticket.Assignee, ticket.Organization = "Normal", "Hardware", "servicedesk", "Harborlight Dental"
		ticket.Submitter, ticket.SubmitterEmail = "Practice Manager", "manager@harborlight.example.com"
		ticket.CreatedAt, ticket.ModifiedAt = seededAt.AddDate(0, 0, -i-1), seededAt
		c.Tickets.insert(ticket)
	}
}
