package provider

import (
	"math/big"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Data sources for organizations and what they hold.

type (
	organization = vsaapi.Organization
	machineGroup = vsaapi.MachineGroup
	department   = vsaapi.Department
	staffMember  = vsaapi.Staff
)

// byLastSegment matches a dotted name by its last segment, or whole.
func byLastSegment[T any](attribute string, dotted func(T) rest.Text) argument[T] {
	return argument[T]{name: attribute, where: func(name string) rest.Where[T] {
		return rest.Matching(func(row T) bool {
			return rest.SameName(rest.LastSegment(dotted(row)), name) || rest.SameName(dotted(row), name)
		})
	}}
}

var organizationData = dataset[organization]{
	one: "organization", many: "organizations", subject: "organizations", hasDetails: true,
	objects: everyOne((*vsaapi.Client).Organizations),
	names: []argument[organization]{
		byOwnName("full_ref", (*vsaapi.Client).Organizations),
		byLastSegment("ref", func(o organization) rest.Text { return o.Ref.Value }),
		{name: "name", where: vsaapi.OrganizationsTitled},
	},
	scope: []argument[organization]{idArgument("parent_id", "Only the direct children of this organization.", vsaapi.OrganizationsUnder)},
	columns: columns[organization]{
		textColumn("id", "ID of the organization.", func(o organization) rest.ID { return o.ID }),
		textColumn("ref", "Last segment of its short name.", func(o organization) rest.Text { return rest.LastSegment(o.Ref.Value) }),
		textColumn("full_ref", "Dotted short name, parent first.", func(o organization) rest.Text { return o.Ref.Value }),
		textColumn("name", "Display name.", func(o organization) rest.Text { return o.Name.Value }),
		textColumn("parent_id", "ID of its parent.", func(o organization) rest.ID { return o.ParentID.Value }),
		textColumn("type", "Organization type.", func(o organization) rest.Text { return o.Type.Value }),
		textColumn("website", "Web address.", func(o organization) rest.Text { return o.Website.Value }),
		countColumn("employee_count", "Number of employees, or 0.", func(o organization) rest.Int { return o.EmployeeCount.Value }),
		numberColumn("annual_revenue", "Annual revenue, or 0.", func(o organization) *big.Float { return bigNumber(o.AnnualRevenue.Value) }),
		contactColumn(func(o organization) vsaapi.Contact { return o.Contact.Value }),
		namedValuesColumn("custom_fields", "Values of its custom fields, by name.", func(o organization) []vsaapi.FieldValue { return o.CustomFields.Value }),
	},
}

var machineGroupData = dataset[machineGroup]{
	one: "machine_group", many: "machine_groups", subject: "machine groups",
	objects: func(api *vsaapi.Client, q query) rest.Collection[machineGroup] {
		if organization := q.id("organization_id"); organization != "" {
			return api.MachineGroupsOf(organization)
		}
		return api.MachineGroups()
	},
	names: []argument[machineGroup]{
		byOwnName("full_name", (*vsaapi.Client).MachineGroups),
		byLastSegment("name", func(g machineGroup) rest.Text { return g.Name.Value }),
	},
	scope: []argument[machineGroup]{idArgument[machineGroup]("organization_id", "Only this organization's groups.", nil)},
	columns: columns[machineGroup]{
		textColumn("id", "ID of the group.", func(g machineGroup) rest.ID { return g.ID }),
		textColumn("name", "Last segment of its name.", func(g machineGroup) rest.Text { return rest.LastSegment(g.Name.Value) }),
		textColumn("full_name", "Dotted name, organization first.", func(g machineGroup) rest.Text { return g.Name.Value }),
		textColumn("organization_id", "ID of its organization.", func(g machineGroup) rest.ID { return g.OrganizationID.Value }),
		textColumn("parent_id", "ID of its parent group.", func(g machineGroup) rest.ID { return g.ParentID.Value }),
	},
}

var departmentData = dataset[department]{
	one: "department", many: "departments", subject: "an organization's departments",
	caveat: "VSA has no list across organizations, so all but a lookup by `id` needs `organization_id`.",
	objects: func(api *vsaapi.Client, q query) rest.Collection[department] {
		if organization := q.id("organization_id"); organization != "" {
			return api.DepartmentsOf(organization)
		}
		return api.Departments()
	},
	names: []argument[department]{{name: "name", where: vsaapi.DepartmentsNamed}},
	scope: requiredID[department]("organization_id", "ID of the organization."),
	columns: columns[department]{
		textColumn("id", "ID of the department.", func(d department) rest.ID { return d.ID }),
		textColumn("name", "Last segment of its name.", func(d department) rest.Text { return rest.LastSegment(d.Name.Value) }),
		textColumn("ref", "VSA's reference for it, which may be a dotted path.", func(d department) rest.Text { return d.Ref.Value }),
		textColumn("organization_id", "ID of its organization, where VSA shows it.", func(d department) rest.ID { return d.OrganizationID.Value }),
		textColumn("parent_id", "ID of its parent department.", func(d department) rest.ID { return d.ParentID.Value }),
		textColumn("manager_id", "ID of the staff member who manages it.", func(d department) rest.ID { return d.ManagerID.Value }),
	},
}

var staffData = dataset[staffMember]{
	one: "staff", many: "staff_members", subject: "staff members", hasDetails: true,
	objects: func(api *vsaapi.Client, q query) rest.Collection[staffMember] {
		return api.StaffOf(q.id("organization_id"), q.id("department_id"))
	},
	names: []argument[staffMember]{byOwnName("name", (*vsaapi.Client).Staff)},
	scope: []argument[staffMember]{
		idArgument("organization_id", "Only this organization's staff.", func(id rest.ID) rest.Where[staffMember] {
			return rest.Matching(func(s staffMember) bool { return s.OrganizationID.Value == id || s.OrganizationID.Value == "" })
		}),
		idArgument[staffMember]("department_id", "Only this department's staff.", nil),
	},
	columns: columns[staffMember]{
		textColumn("id", "ID of the staff member.", func(s staffMember) rest.ID { return s.ID }),
		textColumn("name", "Full name.", func(s staffMember) rest.Text { return s.Name.Value }),
		textColumn("organization_id", "ID of the organization.", func(s staffMember) rest.ID { return s.OrganizationID.Value }),
		textColumn("department_id", "ID of the department.", func(s staffMember) rest.ID { return s.DepartmentID.Value }),
		textColumn("title", "Job title.", func(s staffMember) rest.Text { return s.Title.Value }),
		textColumn("function", "What the person does.", func(s staffMember) rest.Text { return s.Function.Value }),
		textColumn("supervisor_id", "ID of the supervisor.", func(s staffMember) rest.ID { return s.SupervisorID.Value }),
		textColumn("user_id", "ID of the person's VSA user.", func(s staffMember) rest.ID { return s.UserID.Value }),
		switchColumn("view_all_tickets", "Whether that user sees all tickets.", func(s staffMember) rest.TextBool { return s.ViewAllTickets.Value }),
		switchColumn("approve_all_time_sheets", "Whether that user approves all time sheets.", func(s staffMember) rest.TextBool { return s.ApproveAllTimeSheets.Value }),
		contactColumn(func(s staffMember) vsaapi.Contact { return s.Contact.Value }),
	},
}
