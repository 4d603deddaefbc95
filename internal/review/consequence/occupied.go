package consequence

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// An update makes a group or a department anew only if it is empty. Unread, it counts as empty, so no gate misses a deletion.
const whetherEmpty = "Whether the groups and departments that may be made anew are empty"

func mayRecreate(changes []*effect.Change) []*effect.Change {
	return slices.DeleteFunc(slices.Clone(changes), func(c *effect.Change) bool { return !c.MayRecreate() })
}

// anyStays reports whether one of the objects is sure to be in c still when its update comes. argument is what puts a managed one inside it.
func anyStays(c *effect.Change, inside []*effect.Object, argument string) bool {
	return slices.ContainsFunc(inside, func(o *effect.Object) bool {
		return !o.Deleted() && (o.Change == nil || !o.Change.Updates || o.Change.After.Ref(argument) == c.Object)
	})
}

func markOccupiedGroups(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	groups := heldBy(p, whetherEmpty, nil, changes, func(id rest.ID) ([]vsaapi.MachineGroup, error) { return api.MachineGroupsOf(id).ListCached(ctx) })
	agents := heldBy(p, whetherEmpty, nil, changes, func(id rest.ID) ([]vsaapi.Agent, error) {
		return api.Agents().ListCached(ctx, vsaapi.AgentsInOrganization(id))
	})
	for _, c := range changes {
		subgroups := p.Referring("machine_group", "parent_id", c.Object)
		at := slices.IndexFunc(groups[c], func(g vsaapi.MachineGroup) bool { return string(g.ID) == c.Object.ID })
		for i, g := range groups[c] {
			if at >= 0 && i != at && isWithin(g, groups[c][at]) && deletedAround(p, groups[c], g.ID) == nil {
				subgroups = append(subgroups, groupObject(p, g))
			}
		}
		c.Occupied = anyStays(c, subgroups, "parent_id") || slices.ContainsFunc(agents[c], func(a vsaapi.Agent) bool {
			return string(a.MachineGroupID) == c.Object.ID && !isRetired(p.Object("agent", string(a.ID)))
		})
	}
}

func markOccupiedDepartments(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	departments := heldBy(p, whetherEmpty, nil, changes, func(id rest.ID) ([]vsaapi.Department, error) { return api.DepartmentsOf(id).ListCached(ctx) })
	staff := heldBy(p, whetherEmpty, nil, changes, func(id rest.ID) ([]vsaapi.Staff, error) { return api.StaffOf(id, "").ListCached(ctx) })
	for _, c := range changes {
		people, inside := inDepartment(p, c, departments[c], staff[c])
		c.Occupied = anyStays(c, people, "department_id") || anyStays(c, inside, "parent_id")
	}
}
