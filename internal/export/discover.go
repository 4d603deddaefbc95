package export

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// discover lists the objects to export, each with its label.
func (r *run) discover(ctx context.Context) ([]*object, error) {
	if err := r.discoverOrganizations(ctx); err != nil {
		return nil, err
	}
	var found []*object
	// Only an organization's import tells which group and department are its defaults.
	if r.wants(organizations, machineGroups, departments) {
		found = slices.Clone(r.chosen)
	}
	for _, discover := range []func(context.Context) ([]*object, error){r.discoverGroupsAndPackages, r.discoverDepartments, r.discoverStaff, r.discoverServer, r.discoverOnAgents} {
		more, err := discover(ctx)
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return found, nil
}

// listed returns an object for each row, labelled by its name. A list that is refused gives none.
func listed[T any](ctx context.Context, r *run, k *kind, all rest.Collection[T], finish func(T, *object)) ([]*object, error) {
	rows, err := all.List(ctx)
	if err != nil {
		return nil, r.skipUnlisted("every "+k.resourceType(), err)
	}
	return objectsOf(k, all, rows, finish), nil
}

func objectsOf[T any](k *kind, all rest.Collection[T], rows []T, finish func(T, *object)) []*object {
	objects := make([]*object, len(rows))
	for i, row := range rows {
		objects[i] = &object{kind: k, key: all.Key(row), importID: all.Key(row), name: all.Name(row), label: slug(all.Name(row))}
		if finish != nil {
			finish(row, objects[i])
		}
	}
	return makeUnique(objects)
}

func (r *run) discoverOrganizations(ctx context.Context) error {
	r.Progress("Listing organizations", 0, 1)
	parents := map[*object]rest.ID{}
	all, err := listed(ctx, r, organizations, r.api.Organizations(), func(row vsaapi.Organization, o *object) {
		o.label, o.organization, parents[o] = dottedSlug(o.name), o, row.ParentID.Value
	})
	if err != nil {
		return err
	}
	r.organizations = map[rest.ID]*object{}
	for _, o := range all {
		r.organizations[rest.ID(o.key)] = o
	}
	for o, id := range parents {
		// A child's name is longer than its parent's, which also rules out a circle.
		if parent := r.organizations[id]; parent != nil && len(parent.name) < len(o.name) {
			o.parent = parent
		}
	}
	var roots []string
	for _, typed := range r.Organizations {
		id, err := r.api.Organizations().Resolve(ctx, strings.TrimSpace(typed))
		if err != nil {
			return fmt.Errorf("--organization: %w", err)
		}
		roots = append(roots, id)
	}
	r.chosen = slices.DeleteFunc(all, func(o *object) bool {
		for ; o != nil; o = o.parent {
			if slices.Contains(roots, o.key) {
				return false
			}
		}
		return len(roots) > 0
	})
	return nil
}

// inChosen keeps the objects of the chosen organizations. One whose organization is not known stays only in an export of the whole server.
func (r *run) inChosen(objects []*object) []*object {
	if len(r.Organizations) == 0 {
		return objects
	}
	return slices.DeleteFunc(objects, func(o *object) bool {
		if o.organization == nil {
			r.skip(Skip{What: o.String(), Why: "VSA does not show which organization it belongs to."})
		}
		return !slices.Contains(r.chosen, o.organization)
	})
}

func (r *run) discoverGroupsAndPackages(ctx context.Context) ([]*object, error) {
	if !r.wants(machineGroups, agentPackages) {
		return nil, nil
	}
	owners := map[rest.ID]*object{}
	groups, err := listed(ctx, r, machineGroups, r.api.MachineGroups(), func(row vsaapi.MachineGroup, o *object) {
		o.label, o.organization = dottedSlug(o.name), r.organizations[row.OrganizationID.Value]
		owners[row.ID] = o.organization
	})
	if !r.wants(machineGroups) {
		groups = nil
	}
	if err != nil || !r.wants(agentPackages) {
		return r.inChosen(groups), err
	}
	packages, err := listed(ctx, r, agentPackages, r.api.AgentPackages(), func(row vsaapi.AgentPackage, o *object) {
		o.organization = owners[row.MachineGroupID.Value]
	})
	return r.inChosen(append(groups, packages...)), err
}

func (r *run) discoverDepartments(ctx context.Context) ([]*object, error) {
	if !r.wants(departments, departmentManagers) {
		return nil, nil
	}
	return each(ctx, r, "Listing departments", r.chosen, func(ctx context.Context, organization *object) ([]*object, error) {
		all := r.api.DepartmentsOf(rest.ID(organization.key))
		rows, err := all.List(ctx)
		if err != nil {
			return nil, r.skipUnlisted(fmt.Sprintf("the departments of %q", organization.name), err)
		}
		var found []*object
		for i, o := range objectsOf(departments, all, rows, func(_ vsaapi.Department, o *object) {
			o.label, o.importID, o.organization = within(organization, slug(rest.LastSegment(o.name))), organization.key+"/"+o.key, organization
		}) {
			if r.wants(departments) {
				found = append(found, o)
			}
			if r.wants(departmentManagers) && rows[i].ManagerID.Value != "" {
				found = append(found, &object{kind: departmentManagers, key: o.key, importID: o.key, name: o.name, label: o.label, organization: organization})
			}
		}
		return found, nil
	})
}

func (r *run) discoverStaff(ctx context.Context) ([]*object, error) {
	if !r.wants(staff) {
		return nil, nil
	}
	found, err := listed(ctx, r, staff, r.api.Staff(), func(row vsaapi.Staff, o *object) {
		o.organization = r.organizations[row.OrganizationID.Value]
		o.label = within(o.organization, o.label)
	})
	return r.inChosen(found), err
}

func (r *run) discoverServer(ctx context.Context) (found []*object, err error) {
	for k, list := range map[*kind]func() ([]*object, error){
		roles:        func() ([]*object, error) { return listed(ctx, r, roles, r.api.Roles(), nil) },
		scopes:       func() ([]*object, error) { return listed(ctx, r, scopes, r.api.Scopes(), nil) },
		users:        func() ([]*object, error) { return listed(ctx, r, users, r.api.Users(), nil) },
		customFields: func() ([]*object, error) { return listed(ctx, r, customFields, r.api.CustomFields(), nil) },
		services:     func() ([]*object, error) { return listed(ctx, r, services, r.api.RemoteControlServices(), nil) },
	} {
		if !r.wants(k) {
			continue
		}
		more, err := list()
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return found, nil
}

func (r *run) listAgents(ctx context.Context) ([]*object, error) {
	return listed(ctx, r, agents, r.api.Agents(), func(row vsaapi.Agent, o *object) {
		o.label, o.organization = dottedSlug(o.name), r.organizations[row.OrganizationID]
	})
}

func (r *run) discoverOnAgents(ctx context.Context) ([]*object, error) {
	if !r.wants(agentSettings, agentCustomFields, schedules) {
		return nil, nil
	}
	all, err := r.listAgents(ctx)
	if err != nil {
		return nil, err
	}
	return each(ctx, r, "Listing what agents have", r.inChosen(all), func(ctx context.Context, agent *object) ([]*object, error) {
		values, err := onOneAgent(ctx, r, agentCustomFields, agent, r.api.AgentCustomFields(rest.ID(agent.key)),
			rest.Matching(func(field vsaapi.FieldValue) bool { return field.Value != "" }))
		if err != nil {
			return nil, err
		}
		scheduled, err := onOneAgent(ctx, r, schedules, agent, r.api.Schedules(rest.ID(agent.key)))
		if r.wants(agentSettings) {
			settings := *agent
			settings.kind = agentSettings
			values = append(values, &settings)
		}
		return append(values, scheduled...), err
	})
}

func onOneAgent[T any](ctx context.Context, r *run, k *kind, agent *object, all rest.Collection[T], filters ...rest.Where[T]) ([]*object, error) {
	if !r.wants(k) {
		return nil, nil
	}
	rows, err := all.List(ctx, filters...)
	if err != nil {
		return nil, r.skipUnlisted(fmt.Sprintf("every %s of %q", k.resourceType(), agent.name), err)
	}
	return objectsOf(k, all, rows, func(_ T, o *object) {
		o.importID, o.label, o.name, o.organization = agent.key+"/"+o.key, within(agent, o.label), agent.name+"/"+o.name, agent.organization
	}), nil
}

// lookups returns a data source for each role type, procedure and agent that
// the objects refer to, and that its name finds. The rest stay ids.
func (r *run) lookups(ctx context.Context, objects []*object) (found []*object) {
	used := map[*kind]map[string]bool{roleTypes: {}, procedures: {}, agents: {}}
	for _, o := range objects {
		for target, id := range o.ids() {
			if used[target] != nil {
				used[target][id] = true
			}
		}
	}
	quiet := &run{api: r.api, organizations: r.organizations} // A list that fails here leaves nothing out.
	for k, list := range map[*kind]func() ([]*object, error){
		roleTypes:  func() ([]*object, error) { return listed(ctx, quiet, roleTypes, r.api.RoleTypes(), nil) },
		procedures: func() ([]*object, error) { return listed(ctx, quiet, procedures, r.api.Procedures(), nil) },
		agents:     func() ([]*object, error) { return quiet.listAgents(ctx) },
	} {
		if len(used[k]) == 0 {
			continue
		}
		all, _ := list()
		namesakes := map[string]int{}
		for _, o := range all {
			namesakes[strings.ToLower(o.name)]++
		}
		found = append(found, slices.DeleteFunc(all, func(o *object) bool {
			return !used[k][o.key] || namesakes[strings.ToLower(o.name)] > 1 || !isPlainName(o.name)
		})...)
	}
	return found
}
