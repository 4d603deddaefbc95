package consequence

import (
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var inOrganization = []string{"organization_id"}

var Organization = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Path: []string{"full_ref", "ref"},
		Includes: []effect.Included{
			{Type: "machine_group", ID: "default_machine_group_id", Name: "default_machine_group_name"},
			{Type: "department", ID: "default_department_id", Name: "default_department_name"},
		},
		Alike:           [][]string{{"ref", "parent_id"}, {"name", "parent_id"}, {"ref"}, {"name"}, {"website"}, {"contact"}},
		AlikeInContents: []string{"machine_group", "department", "staff"},
		NotDrift:        []string{"full_ref", "default_machine_group_id", "default_department_id"},
	},
	Find:  findIn((*vsaapi.Client).Organizations, foundOrganization),
	Lines: describeOrganizations,
}

var MachineGroup = &rules{
	Traits: effect.Traits{
		Name: []string{"full_name", "name"}, Owners: inOrganization,
		Alike:    [][]string{{"organization_id", "parent_id", "name"}, {"organization_id", "name"}, {"organization_id", "parent_id"}, {"organization_id"}},
		NotDrift: []string{"full_name"},
	},
	Find:  findIn((*vsaapi.Client).MachineGroups, foundGroup),
	Lines: describeMachineGroups,
}

var Department = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Owners: inOrganization,
		Alike: [][]string{{"organization_id", "parent_id", "name"}, {"organization_id", "name"}, {"organization_id", "parent_id"}},
	},
	Find:  findIn((*vsaapi.Client).Departments, foundDepartment),
	Lines: describeDepartments,
}

var Staff = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Owners: inOrganization,
		Alike: [][]string{{"organization_id", "name"}, {"contact"}, {"user_id"}},
	},
	Find:  findIn((*vsaapi.Client).Staff, foundStaff),
	Lines: effect.Plain[vsaapi.Client](""),
}

var DepartmentManager = &rules{
	Traits: effect.Traits{
		Owners: []string{"department_id"},
		Label:  func(s effect.Side) string { return "the manager's post of " + s.Ref("department_id").String() },
	},
	Lines: effect.Plain[vsaapi.Client](""),
}
