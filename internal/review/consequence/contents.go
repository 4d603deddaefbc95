package consequence

import (
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// What an organization, a group or a department holds either goes with it or stops its delete.

// describeOrganizations speaks of organizations, and of what they hold.
func describeOrganizations(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	for _, c := range changes {
		p.Describe(c, effect.CustomersDeleted, "")
	}
	describeOrganizationContents(ctx, api, p, deletions(changes))
}

// describeMachineGroups speaks of groups, and of what they hold.
func describeMachineGroups(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	markOccupiedGroups(ctx, api, p, mayRecreate(changes))
	for _, c := range changes {
		p.Describe(c, effect.ObjectsDeleted, "")
	}
	describeGroupContents(ctx, api, p, deletions(changes))
}

// describeDepartments speaks of departments, and of what they hold.
func describeDepartments(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
	markOccupiedDepartments(ctx, api, p, mayRecreate(changes))
	for _, c := range changes {
		p.Describe(c, effect.ObjectsDeleted, "")
	}
	describeDepartmentContents(ctx, api, p, deletions(changes))
}

func deletions(changes []*effect.Change) (deleted []*effect.Change) {
	for _, c := range changes {
		if c.Deletes {
			deleted = append(deleted, c)
		}
	}
	return deleted
}

// heldBy lists, for each change, what its organization holds of one kind. It returns nil if that could not be read.
// The client keeps each list, so the three types share their requests.
func heldBy[T any](p *effect.Plan, what string, hides []effect.Kind, changes []*effect.Change, list func(organization rest.ID) ([]T, error)) map[*effect.Change][]T {
	if len(changes) == 0 {
		return nil
	}
	owners, rows := make([]rest.ID, len(changes)), map[rest.ID]*[]T{}
	for i, c := range changes {
		if owners[i] = rest.ID(c.Before.Get("organization_id").Text()); c.Type == "organization" {
			owners[i] = rest.ID(c.Object.ID)
		}
		rows[owners[i]] = new([]T)
	}
	if !p.Read(what, hides, func() error {
		var all errgroup.Group
		all.SetLimit(rest.DefaultConcurrency)
		for organization, held := range rows {
			all.Go(func() (err error) {
				*held, err = list(organization)
				return err
			})
		}
		return all.Wait()
	}) {
		return nil
	}
	held := map[*effect.Change][]T{}
	for i, c := range changes {
		held[c] = *rows[owners[i]]
	}
	return held
}

func agentsOf(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change) map[*effect.Change][]vsaapi.Agent {
	var hides []effect.Kind
	for _, c := range changes {
		if isForced(c) {
			hides = append(hides, effect.AgentsDeleted)
		} else {
			hides = append(hides, effect.WillFail)
		}
	}
	return heldBy(p, "The agents in the organizations and groups that are deleted", hides, changes, func(id rest.ID) ([]vsaapi.Agent, error) {
		return api.Agents().ListCached(ctx, vsaapi.AgentsInOrganization(id))
	})
}

func groupsOf(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change, hides ...effect.Kind) map[*effect.Change][]vsaapi.MachineGroup {
	return heldBy(p, "The groups inside the organizations and groups that are deleted", hides, changes, func(id rest.ID) ([]vsaapi.MachineGroup, error) {
		return api.MachineGroupsOf(id).ListCached(ctx)
	})
}

func peopleOf(ctx context.Context, api *vsaapi.Client, p *effect.Plan, changes []*effect.Change, hides effect.Kind) (map[*effect.Change][]vsaapi.Department, map[*effect.Change][]vsaapi.Staff) {
	const what = "The staff and departments inside the organizations and departments that are deleted"
	return heldBy(p, what, []effect.Kind{hides}, changes, func(id rest.ID) ([]vsaapi.Department, error) { return api.DepartmentsOf(id).ListCached(ctx) }),
		heldBy(p, what, []effect.Kind{hides}, changes, func(id rest.ID) ([]vsaapi.Staff, error) { return api.StaffOf(id, "").ListCached(ctx) })
}

// isForced goes by the state, since that is all that a Delete is given.
func isForced(c *effect.Change) bool { return c.Before.Get("force_destroy").Is(true) }

func groupObject(p *effect.Plan, g vsaapi.MachineGroup) *effect.Object {
	return p.Object("machine_group", string(g.ID)).Learn(foundGroup(g))
}

// isWithin reports whether a group is another, or one of its subgroups.
func isWithin(group, outer vsaapi.MachineGroup) bool {
	return strings.HasPrefix(rest.FoldName(string(group.Name.Value))+".", rest.FoldName(string(outer.Name.Value))+".")
}

// deletedAround returns the nearest of the groups that is the one with the id, or holds it, and is deleted by its own resource.
func deletedAround(p *effect.Plan, groups []vsaapi.MachineGroup, id rest.ID) (nearest *effect.Change) {
	at, depth := slices.IndexFunc(groups, func(g vsaapi.MachineGroup) bool { return g.ID == id }), 0
	for _, g := range groups {
		if object := groupObject(p, g); at >= 0 && object.Deleted() && isWithin(groups[at], g) && len(g.Name.Value) > depth {
			nearest, depth = object.Change, len(g.Name.Value)
		}
	}
	return nearest
}

// describeAgents speaks of the agents that are still there when the delete of c comes. group is c for a group, and nil for an organization.
func describeAgents(p *effect.Plan, c, group *effect.Change, agents []vsaapi.Agent, groups []vsaapi.MachineGroup) {
	var held []*effect.Object
	for _, a := range agents {
		agent := p.Object("agent", string(a.ID)).Learn(foundAgent(a))
		if !isRetired(agent) && deletedAround(p, groups, a.MachineGroupID) == group {
			held = append(held, agent)
		}
	}
	slices.SortFunc(held, func(a, b *effect.Object) int { return strings.Compare(a.Name(), b.Name()) })
	switch count := effect.Count(len(held), "agent"); {
	case len(held) == 0:
	case isForced(c):
		p.Say(c, effect.AgentsDeleted, "%s takes %s with it, as force_destroy allows:", c.Before.Label(), count).Items = held
	default:
		p.Say(c, effect.WillFail, "%s holds %s, so the apply will stop there, after it has deleted what depends on it. "+
			"Move its agents in the console and plan again. Or, to delete them, first apply force_destroy = true with nothing removed.", c.Before.Label(), count).Items = held
	}
}

func describeOrganizationContents(ctx context.Context, api *vsaapi.Client, p *effect.Plan, deleted []*effect.Change) {
	agents, groups := agentsOf(ctx, api, p, deleted), groupsOf(ctx, api, p, deleted, effect.ObjectsDeleted)
	departments, staff := peopleOf(ctx, api, p, deleted, effect.ObjectsDeleted)
	children := heldBy(p, "The child organizations of those that are deleted", []effect.Kind{effect.WillFail}, deleted, func(id rest.ID) ([]vsaapi.Organization, error) {
		return api.Organizations().ListCached(ctx, vsaapi.OrganizationsUnder(id))
	})
	for _, c := range deleted {
		describeAgents(p, c, nil, agents[c], groups[c])
		var along, inside []*effect.Object
		for _, g := range groups[c] {
			if deletedAround(p, groups[c], g.ID) == nil {
				along = append(along, groupObject(p, g))
			}
		}
		for _, d := range departments[c] {
			along = append(along, p.Object("department", string(d.ID)).Learn(foundDepartment(d)))
		}
		for _, s := range staff[c] {
			along = append(along, p.Object("staff", string(s.ID)).Learn(foundStaff(s)))
		}
		describeTakenAlong(p, c, slices.DeleteFunc(along, (*effect.Object).Deleted))
		for _, o := range children[c] {
			inside = append(inside, p.Object("organization", string(o.ID)).Learn(foundOrganization(o)))
		}
		describeInTheWay(p, c, append(inside, p.Referring("organization", "parent_id", c.Object)...), "parent_id")
	}
}

func describeTakenAlong(p *effect.Plan, c *effect.Change, along []*effect.Object) {
	if len(along) > 0 {
		p.Say(c, effect.ObjectsDeleted, "%s takes %s with it that no resource deletes:", c.Before.Label(), effect.Count(len(along), "object")).Items = along
	}
}

// describeInTheWay speaks of the objects that keep c from being deleted. argument is what puts a managed one inside it.
func describeInTheWay(p *effect.Plan, c *effect.Change, inside []*effect.Object, argument string) {
	var staying, moving []*effect.Object
	for _, o := range inside {
		switch other := o.Change; {
		case o.Deleted() || slices.Contains(staying, o) || slices.Contains(moving, o):
		case other == nil || other.Forgets || other.After.Get(argument).Equal(other.Before.Get(argument)):
			staying = append(staying, o)
		case other.WaitsFor(c):
			moving = append(moving, o)
		}
	}
	if len(staying) > 0 {
		p.Say(c, effect.WillFail, "The apply will stop at %s, which is not empty. Move or delete these first, and plan again:", c.Before.Label()).Items = staying
	}
	if len(moving) > 0 {
		p.Say(c, effect.WillFail, "The apply will stop at %s, since Terraform deletes it before it moves what is in it. "+
			"Take two applies: first keep it and move these, then remove it:", c.Before.Label()).Items = moving
	}
}

func describeGroupContents(ctx context.Context, api *vsaapi.Client, p *effect.Plan, deleted []*effect.Change) {
	hides := []effect.Kind{effect.ObjectsDeleted, effect.WillFail}
	if slices.ContainsFunc(deleted, isForced) {
		hides = append(hides, effect.AgentsDeleted)
	}
	agents, groups := agentsOf(ctx, api, p, deleted), groupsOf(ctx, api, p, deleted, hides...)
	for _, c := range deleted {
		describeAgents(p, c, c, agents[c], groups[c])
		var subgroups []*effect.Object
		for _, g := range groups[c] {
			if string(g.ID) != c.Object.ID && deletedAround(p, groups[c], g.ID) == c {
				subgroups = append(subgroups, groupObject(p, g))
			}
		}
		if isForced(c) {
			describeTakenAlong(p, c, subgroups)
		} else {
			describeInTheWay(p, c, subgroups, "parent_id")
		}
	}
}

func describeDepartmentContents(ctx context.Context, api *vsaapi.Client, p *effect.Plan, deleted []*effect.Change) {
	departments, staff := peopleOf(ctx, api, p, deleted, effect.WillFail)
	for _, c := range deleted {
		people, inside := inDepartment(p, c, departments[c], staff[c])
		describeInTheWay(p, c, people, "department_id")
		describeInTheWay(p, c, inside, "parent_id")
	}
}

func inDepartment(p *effect.Plan, c *effect.Change, departments []vsaapi.Department, staff []vsaapi.Staff) (people, inside []*effect.Object) {
	people, inside = p.Referring("staff", "department_id", c.Object), p.Referring("department", "parent_id", c.Object)
	for _, s := range staff {
		if string(s.DepartmentID.Value) == c.Object.ID {
			people = append(people, p.Object("staff", string(s.ID)).Learn(foundStaff(s)))
		}
	}
	for _, d := range departments {
		if string(d.ParentID.Value) == c.Object.ID {
			inside = append(inside, p.Object("department", string(d.ID)).Learn(foundDepartment(d)))
		}
	}
	return people, inside
}
