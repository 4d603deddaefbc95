package vsaapi

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// MachineGroup holds agents, inside an organization.
type MachineGroup struct {
	ID rest.ID `json:"MachineGroupId,omitzero"`
	// Name is read as the full dotted name, organization first, and written as its last segment.
	Name           rest.Field[rest.Text] `json:"MachineGroupName,omitzero"`
	ParentID       rest.Field[rest.ID]   `json:"ParentMachineGroupId,omitzero"`
	OrganizationID rest.Field[rest.ID]   `json:"OrgId,omitzero"`
}

// MachineGroups is every machine group, named by its full dotted name.
func (c *Client) MachineGroups() rest.Collection[MachineGroup] {
	return rest.NewCollection(rest.Routes[MachineGroup]{
		Client: c.Client, Noun: "machine group", ListRoute: "/system/machinegroups", ItemRoute: "/system/machinegroups/{}",
		KeyField: "MachineGroupId", NameField: "MachineGroupName",
		KeyOf:  func(g MachineGroup) string { return string(g.ID) },
		NameOf: func(g MachineGroup) rest.Text { return g.Name.Value },
	})
}

// MachineGroupsOf is one organization's machine groups.
func (c *Client) MachineGroupsOf(organization rest.ID) rest.Collection[MachineGroup] {
	return c.MachineGroups().Under(rest.Route("/system/orgs/{}/machinegroups", organization))
}

// listMachineGroupsOf lists one organization's groups, in a request that other organizations may share. Unless afresh is set, an earlier look will do.
func (c *Client) listMachineGroupsOf(ctx context.Context, organization rest.ID, afresh bool) (groups []MachineGroup, err error) {
	its := rest.IDIs("OrgId", organization, func(g MachineGroup) rest.ID { return g.OrganizationID.Value })
	if afresh {
		groups, _ = c.MachineGroups().TryBatched(ctx, its)
	} else {
		groups, _ = c.MachineGroups().ListCached(ctx, its)
	}
	// Every organization has a group, so a shared answer with none is not believed.
	if len(groups) > 0 {
		return groups, nil
	}
	return c.MachineGroupsOf(organization).List(ctx)
}

// CreateMachineGroup returns the new id at once. Reads may not find it for a few seconds.
func (c *Client) CreateMachineGroup(ctx context.Context, g MachineGroup) (string, error) {
	siblings := c.MachineGroupsOf(g.OrganizationID.Value)
	sameLeaf := func(other MachineGroup) bool { return rest.SameName(rest.LastSegment(other.Name.Value), g.Name.Value) }
	made := rest.Creation[MachineGroup]{
		Request: rest.Post(siblings.ListRoute(), MachineGroup{Name: g.Name, ParentID: g.ParentID}), Name: string(g.Name.Value), ReplyHasID: true,
		Taken: func(other MachineGroup) bool { return other.ParentID.Value == g.ParentID.Value },
	}
	// Where a group with no parent lands is not documented, so any newcomer of its name is the one.
	made.Like = []rest.Where[MachineGroup]{rest.Matching(func(other MachineGroup) bool {
		return sameLeaf(other) && (g.ParentID.Value == "" || other.ParentID.Value == g.ParentID.Value)
	})}
	return siblings.Create(ctx, made)
}

// UpdateMachineGroup renames a group. VSA cannot move one.
func (c *Client) UpdateMachineGroup(ctx context.Context, id string, change rest.Change[MachineGroup]) error {
	all := c.MachineGroups()
	return all.Edit(ctx, id, change, func(d rest.Draft[MachineGroup]) error {
		if d.After.Name.Value = rest.LastSegment(d.After.Name.Value); d.After.Name.Value == rest.LastSegment(d.Before.Name.Value) {
			return nil
		}
		_, err := c.Write(ctx, all.PutRequest(d))
		return err
	})
}

// machineGroupTree picks a group's subgroups from its organization's groups, deepest first, and adds the group itself.
func machineGroupTree(groups []MachineGroup, group MachineGroup) []MachineGroup {
	prefix := strings.ToLower(string(group.Name.Value)) + "."
	subgroups := slices.DeleteFunc(groups, func(other MachineGroup) bool {
		return !strings.HasPrefix(strings.ToLower(string(other.Name.Value)), prefix)
	})
	slices.SortFunc(subgroups, func(a, b MachineGroup) int { return len(b.Name.Value) - len(a.Name.Value) })
	return append(subgroups, group)
}

func agentsInTree(agents []Agent, tree []MachineGroup) []Agent {
	return slices.DeleteFunc(agents, func(a Agent) bool {
		return !slices.ContainsFunc(tree, func(g MachineGroup) bool { return g.ID == a.MachineGroupID })
	})
}

// AgentsUnderMachineGroup returns the agents of a group and of its subgroups. It serves plans, and may answer from earlier looks.
func (c *Client) AgentsUnderMachineGroup(ctx context.Context, id string) ([]Agent, error) {
	group, err := c.MachineGroups().GetCached(ctx, id, func(g MachineGroup) bool { return g.OrganizationID.Value != "" })
	if err != nil {
		return nil, err
	}
	agents, err := c.Agents().ListCached(ctx, AgentsInOrganization(group.OrganizationID.Value))
	if len(agents) == 0 {
		return nil, err
	}
	groups, err := c.MachineGroupsOf(group.OrganizationID.Value).ListCached(ctx)
	return agentsInTree(agents, machineGroupTree(groups, group)), err
}

// MachineGroupContents names the agents or the subgroups in a group, or returns "".
func (c *Client) MachineGroupContents(ctx context.Context, id string) (string, error) {
	group, err := c.MachineGroups().GetRow(ctx, id)
	if err != nil {
		return "", rest.IgnoreNotFound(err)
	}
	groups, err := c.listMachineGroupsOf(ctx, group.OrganizationID.Value, true)
	if err != nil {
		return "", err
	}
	if tree := machineGroupTree(groups, group); len(tree) > 1 {
		return "subgroups: " + rest.SomeOf(tree[:len(tree)-1], c.MachineGroups().Name), nil
	}
	agents, err := c.Agents().ListBatched(ctx, AgentsInOrganization(group.OrganizationID.Value))
	if err != nil {
		return "", cannotTell("whether it holds agents", err)
	}
	if agents = c.withoutDeleted(agentsInTree(agents, []MachineGroup{group})); len(agents) > 0 {
		return "agents: " + rest.SomeOf(agents, c.Agents().Name), nil
	}
	return "", nil
}

// DeleteMachineGroup removes a group. It refuses one that holds agents, itself
// or in a subgroup, unless force is set.
func (c *Client) DeleteMachineGroup(ctx context.Context, organization rest.ID, id string, force bool) error {
	var groups []MachineGroup
	var agents []Agent
	var agentsErr error
	err := concurrently(func() (err error) {
		groups, err = c.listMachineGroupsOf(ctx, organization, true)
		return err
	}, func() error {
		agents, agentsErr = c.Agents().ListBatched(ctx, AgentsInOrganization(organization))
		return nil
	})
	i := slices.IndexFunc(groups, func(g MachineGroup) bool { return string(g.ID) == id })
	if i < 0 {
		_, readErr := c.MachineGroups().Get(ctx, id)
		if errors.Is(readErr, rest.ErrNotFound) {
			return nil
		}
		unlisted := advice.Errorf("organization %s does not list it", organization).Next("If it was moved in the console, plan again with a refresh.")
		return cannotTell("whether it is empty", cmp.Or(err, readErr, unlisted))
	}
	group := groups[i]
	group.OrganizationID = rest.Set(organization)
	tree := machineGroupTree(groups, group)
	agents = agentsInTree(agents, tree)
	if subgroups := tree[:len(tree)-1]; agentsErr == nil && !force && len(subgroups) > 0 && len(agents) == 0 {
		return advice.Errorf("%w subgroups: %s", rest.ErrNotEmpty, rest.SomeOf(subgroups, c.MachineGroups().Name)).
			Next("Delete them first; or, to delete them with it, set force_destroy = true and apply that before destroying.")
	}
	if force && len(agents)+len(tree) > 1 {
		if err := c.refuseDefaultGroup(ctx, group); err != nil {
			return err
		}
	}
	return c.deleteHolder(ctx, force, agents, agentsErr, func() error {
		for _, g := range tree {
			if err := c.MachineGroups().Delete(ctx, string(g.ID)); err != nil {
				return err
			}
		}
		return nil
	})
}

// refuseDefaultGroup keeps force_destroy from emptying a group that VSA would then keep.
func (c *Client) refuseDefaultGroup(ctx context.Context, group MachineGroup) error {
	if group.ParentID.Value != "" {
		return nil
	}
	organization, err := c.Organizations().Get(ctx, string(group.OrganizationID.Value))
	if err != nil {
		return err
	}
	defaults, err := c.OrganizationDefaults(ctx, organization, false)
	switch {
	case err != nil:
		return err
	case defaults.MachineGroup.ID == "":
		return advice.Errorf("VSA does not show whether it is its organization's default group, which cannot be deleted").
			Next("Delete its agents and subgroups in the console, and apply again.")
	case defaults.MachineGroup.ID == group.ID:
		return advice.Errorf("it is its organization's default group, which goes only with the organization").
			Next("Let go of it with a removed block that sets destroy = false.")
	}
	return nil
}

// MachineGroupHolder returns the id of the group that has a name under a parent, or at the top if that is "".
func (c *Client) MachineGroupHolder(ctx context.Context, organization, parent rest.ID, name string) (string, error) {
	return c.MachineGroupsOf(organization).Holder(ctx, rest.Matching(func(g MachineGroup) bool {
		return g.ParentID.Value == parent && rest.SameName(rest.LastSegment(g.Name.Value), name)
	}))
}
