// Package consequence holds each type's rules for a review, which its declaration names. They work out what a
// change does beyond its own object: to access, to what the object holds, and to machines.
package consequence

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type rules = effect.Rules[vsaapi.Client]

var nameArgument = []string{"name"}

// findIn returns Rules.Find for a collection.
func findIn[T any](all func(*vsaapi.Client) rest.Collection[T], describe func(T) effect.Found) func(context.Context, *vsaapi.Client, string) (effect.Found, error) {
	return func(ctx context.Context, api *vsaapi.Client, id string) (effect.Found, error) {
		row, err := all(api).GetCached(ctx, id, func(row T) bool { return describe(row).Name != "" })
		return describe(row), err
	}
}

func foundOrganization(o vsaapi.Organization) effect.Found {
	return effect.Found{Name: string(o.Name.Value), Path: string(o.Ref.Value)}
}

func foundGroup(g vsaapi.MachineGroup) effect.Found {
	return effect.Found{Name: string(g.Name.Value), CustomerID: string(g.OrganizationID.Value)}
}

func foundDepartment(d vsaapi.Department) effect.Found {
	return effect.Found{Name: string(d.Name.Value), CustomerID: string(d.OrganizationID.Value)}
}

func foundStaff(s vsaapi.Staff) effect.Found {
	return effect.Found{Name: string(s.Name.Value), CustomerID: string(s.OrganizationID.Value)}
}

func foundAgent(a vsaapi.Agent) effect.Found {
	return effect.Found{Name: string(a.Name), CustomerID: string(a.OrganizationID)}
}
