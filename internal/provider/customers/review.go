package customers

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var inOrganization = []string{"organization_id"}

var organizationReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "organization", Name: []string{"name"}, Path: []string{"full_ref", "ref"},
		Includes: []effect.Included{
			{Type: "machine_group", ID: "default_machine_group_id", Name: "default_machine_group_name"},
			{Type: "department", ID: "default_department_id", Name: "default_department_name"},
		},
		Unique:          []string{"ref", "parent_id"},
		Alike:           [][]string{{"ref", "parent_id"}, {"name", "parent_id"}, {"ref"}, {"name"}, {"website"}, {"contact"}},
		AlikeInContents: []string{"machine_group", "department", "staff"},
		NotDrift:        []string{"full_ref", "default_machine_group_id", "default_department_id"},
	},
	Find:  vsa.FindIn((*vsaapi.Client).Organizations, consequence.FoundOrganization),
	Lines: consequence.OfOrganizations,
}

var machineGroupReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "machine group", Name: []string{"full_name", "name"}, Owners: inOrganization,
		Unique:   []string{"organization_id", "parent_id", "name"},
		Alike:    [][]string{{"organization_id", "parent_id", "name"}, {"organization_id", "name"}, {"organization_id", "parent_id"}, {"organization_id"}},
		NotDrift: []string{"full_name"},
	},
	Find:  vsa.FindIn((*vsaapi.Client).MachineGroups, consequence.FoundGroup),
	Lines: consequence.OfMachineGroups,
}

var departmentReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "department", Name: []string{"name"}, Owners: inOrganization,
		Unique: []string{"organization_id", "parent_id", "name"},
		Alike:  [][]string{{"organization_id", "parent_id", "name"}, {"organization_id", "name"}, {"organization_id", "parent_id"}},
	},
	Find:  vsa.FindIn((*vsaapi.Client).Departments, consequence.FoundDepartment),
	Lines: consequence.OfDepartments,
}

var staffReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "staff member", Name: []string{"name"}, Owners: inOrganization,
		Alike: [][]string{{"organization_id", "name"}, {"contact"}, {"user_id"}},
	},
	Find:  vsa.FindIn((*vsaapi.Client).Staff, consequence.FoundStaff),
	Lines: effect.Plain[vsaapi.Client](""),
}

var departmentManagerReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "department manager", Owners: []string{"department_id"},
		Label:  func(s effect.Side) string { return "the manager's post of " + s.Ref("department_id").String() },
		Unique: []string{"department_id"}, Overwrites: true,
	},
	Lines: effect.Plain[vsaapi.Client](""),
}
