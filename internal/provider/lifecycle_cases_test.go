package provider_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// awkward holds what a filter, a path or a query could take for syntax.
const awkward = `O'Neil & Søn #1 50% "東京"`

const replace = plancheck.ResourceActionReplace

var lifeCycles = map[string]func(*server) lifeCycle{
	"vsa_organization":             organizationCycle,
	"vsa_machine_group":            machineGroupCycle,
	"vsa_department":               departmentCycle,
	"vsa_department_manager":       departmentManagerCycle,
	"vsa_staff":                    staffCycle,
	"vsa_role":                     roleCycle,
	"vsa_scope":                    scopeCycle,
	"vsa_user":                     userCycle,
	"vsa_custom_field":             customFieldCycle,
	"vsa_agent_custom_field":       agentCustomFieldCycle,
	"vsa_agent_settings":           agentSettingsCycle,
	"vsa_agent_package":            agentPackageCycle,
	"vsa_agent_procedure_schedule": scheduleCycle,
	"vsa_remote_control_service":   remoteControlServiceCycle,
}

// stored gives a name as this server keeps it.
func (s *server) stored(name string) string {
	if s.Switches().LowerCaseNames {
		return strings.ToLower(name)
	}
	return name
}

// hcl quotes each value, and fills it in.
func hcl(format string, values ...string) string {
	quoted := make([]any, len(values))
	for i, value := range values {
		quoted[i] = fmt.Sprintf("%q", value)
	}
	return fmt.Sprintf(format, quoted...)
}

func sorted(ids ...string) []string { return slices.Sorted(slices.Values(ids)) }

func organizationCycle(s *server) lifeCycle {
	parent, other := named(s, s.Organizations, "pinecrest").ID, named(s, s.Organizations, "quillstone").ID
	it := watch[vsasim.Organization]{s.Organizations, func(o vsasim.Organization) bool { return strings.EqualFold(o.Ref, awkward) }, func(o vsasim.Organization) string { return o.ID }}
	return lifeCycle{
		observe: it.as(func(o vsasim.Organization) string {
			fields := slices.DeleteFunc(o.CustomFields, func(f vsasim.FieldValue) bool { return f.FieldValue == "" })
			return summary(o.FullRef, o.Name, o.Type, o.Website, o.EmployeeCount, o.AnnualRevenue, o.Contact.City, o.Contact.PrimaryPhone, fields,
				o.DefaultMachineGroupName, o.DefaultDepartmentName)
		}),
		created: stage{
			arguments: hcl(`ref = %s
				name = "A/B"
				parent_id = %s
				website = "https://a.example.com"
				contact = { city = "Oslo" }
				default_machine_group_name = "Main"`, awkward, parent),
			want: summary("pinecrest."+s.stored(awkward), "A/B", "", "https://a.example.com", 0, "", "Oslo", "", "[]", s.stored("Main"), "root"),
		},
		updated: stage{
			importID: "quillstone." + awkward,
			arguments: hcl(`ref = %s
				name = %[1]s
				parent_id = %s
				type = "Customer"
				website = "https://b.example.com"
				employee_count = 7
				annual_revenue = 1234567.89
				contact = { city = "Bergen", phone = "555-0199" }
				custom_fields = { "Service Tier" = "Gold", "Région" = "Nord" }
				default_machine_group_name = "Hub"
				default_department_name = "Office"`, awkward, other),
			want: summary("quillstone."+s.stored(awkward), awkward, "Customer", "https://b.example.com", 7, "1234567.89", "Bergen", "555-0199",
				"[{Région Nord} {Service Tier Gold}]", s.stored("Hub"), s.stored("Office")),
		},
		meddle: func() {
			it.edit(func(o *vsasim.Organization) {
				o.Name, o.Website, o.Contact, o.CustomFields, o.ParentID = "x", "", vsasim.Contact{}, nil, ""
			})()
			s.MachineGroups.Edit(named(s, s.MachineGroups, awkward+".hub").ID, func(g *vsasim.MachineGroup) { g.Name = "renamed" })
		},
		cleared: stage{
			arguments: hcl("ref = %s\nname = \"A\"", awkward),
			want:      summary(s.stored(awkward), "A", "", "", 0, "", "", "", "[]", "root", "root"),
		},
		remove: it.remove,
	}
}

func machineGroupCycle(s *server) lifeCycle {
	org, parent := named(s, s.Organizations, "pinecrest").ID, named(s, s.MachineGroups, "pinecrest.root.warehouse").ID
	it := watch[vsasim.MachineGroup]{s.MachineGroups, func(g vsasim.MachineGroup) bool { return strings.HasPrefix(strings.ToLower(g.Name), "site") }, func(g vsasim.MachineGroup) string { return g.ID }}
	top := "pinecrest."
	if s.Switches().GroupsUnderDefault {
		top += "root."
	}
	const renamed = "Site a/b " + awkward
	return lifeCycle{
		observe: it.as(func(g vsasim.MachineGroup) string { return g.FullName }),
		created: stage{arguments: hcl("organization_id = %s\nparent_id = %s\nname = \"Site\"", org, parent), want: "pinecrest.root.warehouse." + s.stored("Site")},
		updated: stage{importID: "pinecrest.root.warehouse." + renamed, arguments: hcl("organization_id = %s\nparent_id = %s\nname = %s", org, parent, renamed), want: "pinecrest.root.warehouse." + s.stored(renamed)},
		meddle:  it.edit(func(g *vsasim.MachineGroup) { g.Name = "site 9" }),
		cleared: stage{arguments: hcl("organization_id = %s\nname = \"site\"", org), want: top + "site", action: replace},
		remove:  it.remove,
	}
}

func departmentCycle(s *server) lifeCycle {
	org := named(s, s.Organizations, "harborlight").ID
	operations, reception := named(s, s.Departments, "harborlight.operations").ID, named(s, s.Departments, "harborlight.operations.reception").ID
	it := watch[vsasim.Department]{s.Departments, func(d vsasim.Department) bool { return strings.HasPrefix(strings.ToLower(d.Name), "lab") }, func(d vsasim.Department) string { return d.ID }}
	const renamed = "Lab a/b " + awkward
	return lifeCycle{
		observe: it.as(func(d vsasim.Department) string { return d.FullName }),
		created: stage{arguments: hcl("organization_id = %s\nparent_id = %s\nname = \"Lab\"", org, operations), want: "harborlight.operations." + s.stored("Lab")},
		updated: stage{importID: "harborlight/" + renamed, arguments: hcl("organization_id = %s\nparent_id = %s\nname = %s", org, reception, renamed), want: "harborlight.operations.reception." + s.stored(renamed)},
		meddle:  it.edit(func(d *vsasim.Department) { d.Name, d.ParentID = "lab 9", "" }),
		cleared: stage{arguments: hcl("organization_id = %s\nname = \"lab\"", org), want: "harborlight.lab", importDiffers: s.Switches().OnlyAttestedFields},
		remove:  it.remove,
	}
}

func departmentManagerCycle(s *server) lifeCycle {
	department := named(s, s.Departments, "harborlight.operations.reception").ID
	first, second := named(s, s.Staff, "Front Desk").ID, s.Staff.Add(vsasim.StaffMember{DepartmentID: department, FullName: "Deputy"}).ID
	it := watch[vsasim.Department]{s.Departments, func(d vsasim.Department) bool { return d.ID == department }, func(d vsasim.Department) string { return d.ID }}
	managedBy := func(staff string) stage {
		return stage{arguments: hcl("department_id = %s\nstaff_id = %s", department, staff), want: staff}
	}
	return lifeCycle{
		observe: it.as(func(d vsasim.Department) string { return d.ManagerID }),
		created: managedBy(first), updated: managedBy(second), cleared: managedBy(first),
		meddle: it.edit(func(d *vsasim.Department) { d.ManagerID = first }),
		remove: it.edit(func(d *vsasim.Department) { d.ManagerID = "" }),
	}
}

func staffCycle(s *server) lifeCycle {
	org := named(s, s.Organizations, "harborlight").ID
	operations, reception := named(s, s.Departments, "harborlight.operations").ID, named(s, s.Departments, "harborlight.operations.reception").ID
	supervisor, user := named(s, s.Staff, "Practice Manager").ID, named(s, s.Users, "nightshift").ID
	it := watch[vsasim.StaffMember]{s.Staff, func(m vsasim.StaffMember) bool { return strings.HasPrefix(m.FullName, "Desk") }, func(m vsasim.StaffMember) string { return m.ID }}
	const renamed = "Desk a/b. " + awkward
	return lifeCycle{
		observe: it.as(func(m vsasim.StaffMember) string {
			return summary(m.FullName, m.DepartmentID, m.Title, m.Function, m.SupervisorID, m.UserID, m.ViewAllTickets, m.ApproveAllTimeSheets, m.Contact.PrimaryEmail)
		}),
		created: stage{
			arguments: hcl("organization_id = %s\ndepartment_id = %s\nname = \"Desk\"\napprove_all_time_sheets = true", org, operations),
			want:      summary("Desk", operations, "", "", "", "", false, true, ""),
		},
		updated: stage{
			importID: renamed,
			arguments: hcl(`organization_id = %s
				department_id = %s
				name = %s
				supervisor_id = %s
				user_id = %s
				title = "Lead"
				function = "Billing"
				view_all_tickets = true
				contact = { email = "desk@example.com" }`, org, reception, renamed, supervisor, user),
			want: summary(renamed, reception, "Lead", "Billing", supervisor, user, true, false, "desk@example.com"),
		},
		meddle: it.edit(func(m *vsasim.StaffMember) { m.Title, m.SupervisorID, m.ViewAllTickets = "Chief", "", false }),
		cleared: stage{
			arguments: hcl("organization_id = %s\ndepartment_id = %s\nname = \"Desk\"", org, reception),
			want:      summary("Desk", reception, "", "", "", "", false, false, ""),
		},
		remove: it.remove,
	}
}

func roleCycle(s *server) lifeCycle {
	const name, longID = "Help a/b " + awkward, "52361412952525411214415725"
	it := watch[vsasim.Role]{s.Roles, func(r vsasim.Role) bool { return strings.EqualFold(r.Name, name) }, func(r vsasim.Role) string { return r.ID }}
	ofTypes := func(ids ...string) stage {
		return stage{arguments: hcl("name = %s\nrole_type_ids = [", name) + strings.Join(ids, ", ") + "]", want: summary(s.stored(name), sorted(ids...)), action: replace}
	}
	cycle := lifeCycle{
		observe: it.as(func(r vsasim.Role) string { return summary(r.Name, sorted(r.RoleTypeIDs...)) }),
		created: ofTypes("4"), updated: ofTypes("4", longID), cleared: ofTypes(longID),
		remove: it.remove,
	}
	cycle.updated.importID = name
	return cycle
}

func scopeCycle(s *server) lifeCycle {
	const name = "Clinics a/b " + awkward
	first, second := named(s, s.Organizations, "harborlight").ID, named(s, s.Organizations, "pinecrest").ID
	group, user := named(s, s.MachineGroups, "pinecrest.root.warehouse").ID, named(s, s.Users, "servicedesk")
	it := watch[vsasim.Scope]{s.Scopes, func(c vsasim.Scope) bool { return strings.EqualFold(c.Name, name) }, func(c vsasim.Scope) string { return c.ID }}
	return lifeCycle{
		observe: it.as(func(c vsasim.Scope) string { return summary(c.Name, sorted(c.OrgIDs...), c.MachineGroupIDs, c.UserIDs) }),
		created: stage{arguments: hcl("name = %s\norganization_ids = [%s]", name, first), want: summary(s.stored(name), sorted(first), "[]", "[]")},
		updated: stage{
			importID:      name,
			arguments:     hcl("name = %s\norganization_ids = [%s, %s]\nmachine_group_ids = [%s]\nuser_ids = [%s]", name, first, second, group, user.ID),
			want:          summary(s.stored(name), sorted(first, second), sorted(group), sorted(user.ID)),
			importDiffers: true,
		},
		meddle: func() { s.Users.Edit(user.ID, func(u *vsasim.User) { u.ScopeIDs = user.ScopeIDs }) },
		cleared: stage{
			arguments: hcl("name = %s\norganization_ids = []\nmachine_group_ids = []\nuser_ids = []", name),
			want:      summary(s.stored(name), "[]", "[]", "[]"), importDiffers: true,
		},
		remove: it.remove,
	}
}

func userCycle(s *server) lifeCycle {
	technician, auditor := named(s, s.Roles, "technician").ID, named(s, s.Roles, "auditor").ID
	scope, department := named(s, s.Scopes, "harborlight").ID, named(s, s.Departments, "myOrg.support")
	it := watch[vsasim.User]{s.Users, func(u vsasim.User) bool { return strings.HasPrefix(strings.ToLower(u.Name), "tech") }, func(u vsasim.User) string { return u.ID }}
	const renamed, person = "Tech a/b " + awkward, "first_name = \"On\"\nlast_name = \"Call\"\n"
	// A server that merges these lists cannot take a scope away; TestUserWrites covers that.
	keptScopes, keptArgument := []string{}, "\nscope_ids = []"
	if s.Switches().UserPutMergesLists {
		keptScopes, keptArgument = []string{scope}, hcl("\nscope_ids = [%s]", scope)
	}
	return lifeCycle{
		observe: it.as(func(u vsasim.User) string {
			return summary(u.Name, u.Email, u.Password, u.Disabled, sorted(u.RoleIDs...), u.ScopeIDs, u.DefaultStaffOrgID, u.DefaultStaffDepartmentID)
		}),
		created: stage{
			arguments: person + hcl("name = \"Tech\"\nemail = \"a@example.com\"\nrole_ids = [%s]\npassword_wo = \"first/Pass#1\"\npassword_wo_version = 1", technician),
			want:      summary(s.stored("Tech"), "a@example.com", "first/Pass#1", false, sorted(technician), "[]", "", ""),
		},
		updated: stage{
			importID: renamed,
			arguments: person + hcl(`name = %s
				email = "b@example.com"
				role_ids = [%s, %s]
				scope_ids = [%s]
				default_staff_organization_id = %s
				default_staff_department_id = %s
				enabled = false
				password_wo = "second/Pass#2"
				password_wo_version = 2`, renamed, technician, auditor, scope, department.OrgID, department.ID),
			want:          summary(s.stored(renamed), "b@example.com", "second/Pass#2", true, sorted(technician, auditor), sorted(scope), department.OrgID, department.ID),
			importDiffers: true,
		},
		meddle: it.edit(func(u *vsasim.User) { u.Email, u.Disabled, u.RoleIDs = "c@example.com", false, []string{auditor} }),
		cleared: stage{
			arguments: person + hcl("name = %s\nemail = \"b@example.com\"\nrole_ids = [%s, %s]\nenabled = true\npassword_wo = \"second/Pass#2\"", renamed, technician, auditor) + keptArgument,
			want:      summary(s.stored(renamed), "b@example.com", "second/Pass#2", false, sorted(technician, auditor), keptScopes, "", ""),
		},
		remove: it.remove,
	}
}

func customFieldCycle(s *server) lifeCycle {
	const renamed = "Rack (v2.1)? +" + awkward
	it := watch[vsasim.CustomField]{s.CustomFields, func(f vsasim.CustomField) bool { return strings.HasPrefix(f.Name, "Rack") }, func(f vsasim.CustomField) string { return f.ID }}
	return lifeCycle{
		observe: it.as(func(f vsasim.CustomField) string { return summary(f.Name, f.Type) }),
		created: stage{arguments: hcl("name = %s\ntype = \"number\"", "Rack "+awkward), want: "Rack " + awkward + "|number"},
		updated: stage{arguments: hcl("name = %s\ntype = \"number\"", renamed), want: renamed + "|number", importDiffers: s.Switches().OnlyAttestedFields},
		cleared: stage{arguments: hcl("name = %s", renamed), want: renamed + "|string", action: replace},
		remove:  it.remove,
	}
}

func agentCustomFieldCycle(s *server) lifeCycle {
	const name = "Bay (v2.1)? +" + awkward
	agent := named(s, s.Agents, "erp01.root.pinecrest")
	it := watch[vsasim.Agent]{s.Agents, func(a vsasim.Agent) bool { return a.ID == agent.ID }, func(a vsasim.Agent) string { return a.ID }}
	valued := func(value string) stage {
		return stage{arguments: hcl("agent_id = %s\nname = vsa_custom_field.bay.name\nvalue = %s", agent.ID, value), want: value}
	}
	cycle := lifeCycle{
		needs:   hcl(`resource "vsa_custom_field" "bay" { name = %s }`, name),
		observe: it.as(func(a vsasim.Agent) string { return a.CustomFields[name] }),
		created: valued("a/b " + awkward), updated: valued("B-7"), cleared: valued(""),
		meddle: it.edit(func(a *vsasim.Agent) { a.CustomFields[name] = "C-9" }),
		remove: it.edit(func(a *vsasim.Agent) { clear(a.CustomFields) }),
	}
	cycle.updated.importID = agent.Name + "/" + name
	cycle.restored = new(valued("D-1"))
	return cycle
}

func agentSettingsCycle(s *server) lifeCycle {
	agent, hidden := named(s, s.Agents, domainController).ID, s.Switches().OnlyAttestedFields
	it := watch[vsasim.Agent]{s.Agents, func(a vsasim.Agent) bool { return a.ID == agent }, func(a vsasim.Agent) string { return a.ID }}
	it.edit(func(a *vsasim.Agent) { a.Settings.Profile.UserPhone = "555-0142" })()
	// A server that hides the profile must be given all of it.
	rest := ""
	if hidden {
		rest = "admin_email = \"\"\nuser_name = \"\"\nuser_email = \"\"\nuser_phone = \"555-0142\"\nshow_tool_tip = 0\nauto_assign_tickets = false\n"
	}
	return lifeCycle{
		observe: it.as(func(a vsasim.Agent) string {
			set := a.Settings
			return summary(set.Profile.Notes, set.Profile.UserPhone, set.CheckIn.QuickCheckInTimeInSeconds, set.CheckIn.PrimaryKServer, set.TempDir, set.Suspended)
		}),
		created: stage{arguments: hcl("agent_id = %s\nquick_check_in_seconds = 45", agent), want: `|555-0142|45|vsa.example.com|c:\kworking|false`},
		updated: stage{
			importID:      domainController,
			arguments:     rest + hcl("agent_id = %s\nnotes = %s\nquick_check_in_seconds = 60\ntemp_directory = %s\nsuspended = true", agent, awkward, `D:\work`),
			want:          awkward + `|555-0142|60|vsa.example.com|D:\work|true`,
			importDiffers: hidden,
		},
		meddle: it.edit(func(a *vsasim.Agent) { a.Settings.CheckIn.QuickCheckInTimeInSeconds, a.Settings.Suspended = 90, false }),
		cleared: stage{
			arguments: rest + hcl("agent_id = %s\nnotes = \"\"", agent), want: `|555-0142|60|vsa.example.com|D:\work|true`, importDiffers: hidden,
		},
		outlivesDestroy: true,
	}
}

func agentPackageCycle(s *server) lifeCycle {
	const name = "Setup a/b " + awkward
	group, agent, hidden := named(s, s.MachineGroups, "pinecrest.root").ID, named(s, s.Agents, domainController).ID, s.Switches().OnlyAttestedFields
	it := watch[vsasim.Package]{s.Packages, func(p vsasim.Package) bool { return strings.HasPrefix(p.Name, "Setup") }, func(p vsasim.Package) string { return p.ID }}
	return lifeCycle{
		observe: it.as(func(p vsasim.Package) string {
			return summary(p.Name, p.Description, p.MachineGroupID, p.AgentType, p.CommandLineSwitches, p.CopySettingsFromAgentID)
		}),
		created: stage{arguments: hcl("name = %s\nmachine_group_id = %s\nagent_type = \"mac\"", name, group), want: summary(name, name, group, "mac", "/e", "")},
		updated: stage{
			importID: name,
			arguments: hcl(`name = %s
				machine_group_id = %s
				copy_settings_from_agent_id = %s
				description = "For the docks"
				agent_type = "linux"
				command_line_switches = "/e /s"`, name, group, agent),
			want: summary(name, "For the docks", group, "null", "/e /s", agent), action: replace, importDiffers: hidden,
		},
		meddle:  it.edit(func(p *vsasim.Package) { p.Name = "Setup 9" }),
		cleared: stage{arguments: hcl("name = %s\nmachine_group_id = %s", name, group), want: summary(name, name, group, "auto", "/e", ""), action: replace, importDiffers: hidden},
		remove:  it.remove,
	}
}

func scheduleCycle(s *server) lifeCycle {
	agent, procedure, hidden := named(s, s.Agents, domainController).ID, named(s, s.Procedures, "Install Software").ID, s.Switches().OnlyAttestedFields
	it := watch[vsasim.Schedule]{s.Schedules, func(c vsasim.Schedule) bool { return c.AgentID == agent }, func(c vsasim.Schedule) string { return c.ID }}
	pair := hcl("agent_id = %s\nprocedure_id = %s\n", agent, procedure)
	// The end is sent in the barest form that the server takes.
	noEnd, mark := "0001-01-01|", ""
	if s.Switches().EndAtWantsT {
		mark = "T"
	}
	if s.Switches().ScheduleNeedsEnd {
		noEnd = "2099-12-31|" + mark + "2345"
	}
	return lifeCycle{
		observe: it.as(func(c vsasim.Schedule) string {
			r := c.Recurrence
			return summary(r.Repeat, r.Times, r.DaysOfWeek, r.DayOfMonth, r.EndOn.Format("2006-01-02"), r.EndAt, c.Start.StartOn.Format("2006-01-02"), c.Start.StartAt,
				c.Distribution, c.Exclusion, c.ServerTimeZone, c.SkipIfOffline, c.Prompts)
		}),
		created: stage{
			arguments: pair + `recurrence = { unit = "Weeks", day_of_week = "Sunday" }
				distribution_window = "120m"`,
			want: "Weeks|1|Sunday||" + noEnd + "|0001-01-01||{Hours 2}|{ }|false|false|[]",
		},
		updated: stage{
			importID: domainController + "/Install Software",
			arguments: pair + hcl(`start = { date = "2090-01-02", time = "02:15" }
				recurrence = { every = 2, unit = "months", day_of_month = "second tuesday", end_date = "2095-06-30", end_time = "04:00" }
				distribution_window = "90m"
				exclusion = { from = "08:00", to = "18:00" }
				time_zone = "server"
				skip_if_offline = true
				prompts = { package = %s }`, awkward),
			want:          "Months|2||SecondTuesday|2095-06-30|" + mark + "0400|2090-01-02|T0215|{Minutes 90}|{T0800 T1800}|true|true|[{Package to install package " + awkward + "}]",
			importDiffers: hidden,
		},
		meddle: it.edit(func(c *vsasim.Schedule) { c.Recurrence.Times, c.Exclusion = 5, vsasim.Exclusion{} }), hidden: hidden,
		cleared: stage{
			arguments: pair + `recurrence = { unit = "days" }`, want: "Days|1|||" + noEnd + "|0001-01-01||{Minutes 0}|{ }|false|false|[]", importDiffers: hidden,
		},
		remove: it.remove,
	}
}

func remoteControlServiceCycle(s *server) lifeCycle {
	const renamed = "Switch a/b " + awkward
	it := watch[vsasim.RemoteControlService]{s.RemoteControlServices,
		func(c vsasim.RemoteControlService) bool { return strings.HasPrefix(c.Name, "Switch") }, func(c vsasim.RemoteControlService) string { return c.ID }}
	return lifeCycle{
		observe: it.as(func(c vsasim.RemoteControlService) string { return summary(c.Name, c.Port, c.ClientApp, c.Path) }),
		created: stage{arguments: "name = \"Switch\"\nport = 22\nclient_app = \"ssh\"", want: "Switch|22|ssh|"},
		updated: stage{importID: renamed, arguments: hcl("name = %s\nport = 8443\nclient_app = \"https\"\npath = \"/ui?a=1&b=#\"", renamed), want: renamed + "|8443|https|/ui?a=1&b=#"},
		meddle:  it.edit(func(c *vsasim.RemoteControlService) { c.Port = 1 }),
		cleared: stage{arguments: "name = \"Switch\"\nport = 8443\nclient_app = \"https\"", want: "Switch|8443|https|"},
		remove:  it.remove,
	}
}
