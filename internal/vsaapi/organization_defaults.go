package vsaapi

import (
	"context"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Defaults are the machine group and the department that an organization was made with.
type Defaults struct {
	MachineGroup MachineGroup
	Department   Department
}

// organizationParts are an organization's machine groups and departments.
type organizationParts struct {
	groups      []MachineGroup
	departments []Department
}

func (p organizationParts) complete() bool { return len(p.groups) > 0 && len(p.departments) > 0 }

// listParts lists both at once. For an organization that is not new, an earlier look will do: an export has just made one.
func (c *Client) listParts(ctx context.Context, organization rest.ID, isNew bool) (parts organizationParts, err error) {
	departments := c.DepartmentsOf(organization)
	listDepartments := departments.ListCached
	if isNew {
		listDepartments = departments.List
	}
	err = concurrently(func() (err error) {
		parts.groups, err = c.listMachineGroupsOf(ctx, organization, isNew)
		return rest.IgnoreNotFound(err)
	}, func() (err error) {
		parts.departments, err = listDepartments(ctx)
		return rest.IgnoreNotFound(err)
	})
	return parts, err
}

// PrefetchOrganization makes, in one round trip, the three reads that follow a create: the organization's own
// and the two of OrganizationDefaults. It drops any failure, which those meet again.
func (c *Client) PrefetchOrganization(ctx context.Context, id string) {
	if c.prefetchFailed.Load() {
		return
	}
	var shown bool
	var parts organizationParts
	err := concurrently(func() error {
		shown = c.Organizations().Prefetch(ctx, id)
		return nil
	}, func() (err error) {
		parts, err = c.listParts(ctx, rest.ID(id), true)
		return err
	})
	if err != nil || !shown || !parts.complete() {
		c.prefetchFailed.Store(true)
	}
	if err == nil && parts.complete() {
		c.prefetchedParts.Store(rest.ID(id), parts)
	}
}

// OrganizationDefaults finds an organization's default group and department. VSA does not mark them, so each is the
// top-level one with the name that the organization states, or else the only top-level one. If the client has just
// made the organization, it allows for the create lag.
func (c *Client) OrganizationDefaults(ctx context.Context, o Organization, isNew bool) (found Defaults, err error) {
	patience := 0
	if isNew {
		patience = rest.CreateLag
	}
	prefetched, _ := c.prefetchedParts.LoadAndDelete(o.ID)
	parts, _ := prefetched.(organizationParts)
	if !isNew || !parts.complete() {
		err = c.Poll(ctx, patience, func() (_ bool, err error) {
			parts, err = c.listParts(ctx, o.ID, isNew)
			return parts.complete(), err
		})
	}
	if isNew && parts.complete() {
		c.MachineGroupsOf(o.ID).StartsWith(parts.groups...)
		c.DepartmentsOf(o.ID).StartsWith(parts.departments...)
	}
	groups := slices.DeleteFunc(slices.Clone(parts.groups), func(g MachineGroup) bool { return g.ParentID.Value != "" })
	departments := slices.DeleteFunc(slices.Clone(parts.departments), func(d Department) bool { return d.ParentID.Value != "" })
	return Defaults{
		MachineGroup: defaultAmong(groups, o.DefaultMachineGroupName.Value, c.MachineGroups().Name),
		Department:   defaultAmong(departments, o.DefaultDepartmentName.Value, c.Departments().Name),
	}, err
}

func defaultAmong[T any](rows []T, stated rest.Text, name func(T) string) (found T) {
	for _, wanted := range []rest.Text{rest.LastSegment(stated), DefaultName} {
		if i := slices.IndexFunc(rows, func(row T) bool { return rest.SameName(rest.LastSegment(name(row)), wanted) }); i >= 0 {
			return rows[i]
		}
	}
	if len(rows) == 1 {
		return rows[0]
	}
	return found
}
