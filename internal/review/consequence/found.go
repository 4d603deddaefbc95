package consequence

import (
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// FoundOrganization names an organization as VSA shows it.
func FoundOrganization(o vsaapi.Organization) effect.Found {
	return effect.Found{Name: string(o.Name.Value), Path: string(o.Ref.Value)}
}

// FoundGroup names a group as VSA shows it.
func FoundGroup(g vsaapi.MachineGroup) effect.Found {
	return effect.Found{Name: string(g.Name.Value), CustomerID: string(g.OrganizationID.Value)}
}

// FoundDepartment names a department as VSA shows it.
func FoundDepartment(d vsaapi.Department) effect.Found {
	return effect.Found{Name: string(d.Name.Value), CustomerID: string(d.OrganizationID.Value)}
}

// FoundStaff names a staff member as VSA shows it.
func FoundStaff(s vsaapi.Staff) effect.Found {
	return effect.Found{Name: string(s.Name.Value), CustomerID: string(s.OrganizationID.Value)}
}

// FoundAgent names an agent as VSA shows it.
func FoundAgent(a vsaapi.Agent) effect.Found {
	return effect.Found{Name: string(a.Name), CustomerID: string(a.OrganizationID)}
}
