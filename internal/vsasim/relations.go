package vsasim

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// The hooks here derive dotted names and cascade deletions, for the API and the console alike.

const defaultName = "root"

func (c *Console) linkOrganizations() {
	c.Organizations.hooks = hooks[Organization]{
		detach: func(o *Organization) { o.CustomFields = slices.Clone(o.CustomFields) },
		added: func(o *Organization) {
			group := MachineGroup{OrgID: o.ID, Name: cmp.Or(o.DefaultMachineGroupName, defaultName)}
			department := Department{OrgID: o.ID, Name: cmp.Or(o.DefaultDepartmentName, defaultName)}
			o.DefaultMachineGroupID = c.MachineGroups.insert(group).ID
			o.DefaultDepartmentID = c.Departments.insert(department).ID
		},
		derive: func(o *Organization) {
			o.FullRef = c.fullRef(o.ID)
			o.DefaultMachineGroupName = orZero(c.MachineGroups.byID[o.DefaultMachineGroupID]).Name
			o.DefaultDepartmentName = orZero(c.Departments.byID[o.DefaultDepartmentID]).Name
		},
		edited: func(before, after *Organization) { c.deriveNamesIf(before.FullRef != after.FullRef) },
		removed: func(o *Organization) {
			c.Organizations.removeWhere(func(child *Organization) bool { return child.ParentID == o.ID })
			c.MachineGroups.removeWhere(func(g *MachineGroup) bool { return g.OrgID == o.ID })
			c.Departments.removeWhere(func(d *Department) bool { return d.OrgID == o.ID })
			c.Scopes.each(func(s *Scope) { s.OrgIDs = without(s.OrgIDs, o.ID) })
			c.Users.each(func(u *User) { forget(&u.DefaultStaffOrgID, o.ID) })
		},
	}
	c.MachineGroups.hooks = hooks[MachineGroup]{
		derive: func(g *MachineGroup) { g.FullName = c.groupPath(g) },
		edited: func(before, after *MachineGroup) { c.deriveNamesIf(before.FullName != after.FullName) },
		removed: func(g *MachineGroup) {
			c.MachineGroups.removeWhere(func(child *MachineGroup) bool { return child.ParentID == g.ID })
			c.Agents.removeWhere(func(a *Agent) bool { return a.MachineGroupID == g.ID })
			c.Assets.removeWhere(func(a *Asset) bool { return a.MachineGroupID == g.ID })
			c.Packages.removeWhere(func(p *Package) bool { return p.MachineGroupID == g.ID })
			c.Scopes.each(func(s *Scope) { s.MachineGroupIDs = without(s.MachineGroupIDs, g.ID) })
		},
	}
	c.Departments.hooks = hooks[Department]{
		added: func(d *Department) { d.Ref = cmp.Or(d.Ref, d.Name) },
		derive: func(d *Department) {
			d.FullName = c.departmentPath(d, func(d *Department) string { return d.Name })
			d.FullRef = c.departmentPath(d, func(d *Department) string { return d.Ref })
		},
		edited: func(before, after *Department) {
			c.deriveNamesIf(before.FullName != after.FullName || before.FullRef != after.FullRef)
		},
		removed: func(d *Department) {
			c.Departments.removeWhere(func(child *Department) bool { return child.ParentID == d.ID })
			c.Staff.removeWhere(func(m *StaffMember) bool { return m.DepartmentID == d.ID })
			c.Users.each(func(u *User) { forget(&u.DefaultStaffDepartmentID, d.ID) })
		},
	}
	c.Staff.hooks = hooks[StaffMember]{
		derive: func(m *StaffMember) { m.OrgID = orZero(c.Departments.byID[m.DepartmentID]).OrgID },
		removed: func(m *StaffMember) {
			c.Departments.each(func(d *Department) { forget(&d.ManagerID, m.ID) })
			c.Staff.each(func(other *StaffMember) { forget(&other.SupervisorID, m.ID) })
		},
	}
}

func (c *Console) linkAccess() {
	c.Roles.hooks = hooks[Role]{
		detach:  func(r *Role) { r.RoleTypeIDs = slices.Clone(r.RoleTypeIDs) },
		removed: func(r *Role) { c.Users.each(func(u *User) { u.RoleIDs = without(u.RoleIDs, r.ID) }) },
	}
	c.Scopes.hooks = hooks[Scope]{
		detach: func(s *Scope) {
			s.OrgIDs, s.MachineGroupIDs, s.UserIDs = slices.Clone(s.OrgIDs), slices.Clone(s.MachineGroupIDs), nil
			for _, user := range c.Users.rows {
				if slices.Contains(user.ScopeIDs, s.ID) {
					s.UserIDs = append(s.UserIDs, user.ID)
				}
			}
		},
		removed: func(s *Scope) { c.Users.each(func(u *User) { u.ScopeIDs = without(u.ScopeIDs, s.ID) }) },
	}
	c.Users.hooks = hooks[User]{
		detach:  func(u *User) { u.RoleIDs, u.ScopeIDs = slices.Clone(u.RoleIDs), slices.Clone(u.ScopeIDs) },
		removed: func(u *User) { c.Staff.each(func(m *StaffMember) { forget(&m.UserID, u.ID) }) },
	}
}

func (c *Console) linkAgents() {
	c.Agents.hooks = hooks[Agent]{
		detach: func(a *Agent) {
			values := map[string]string{}
			maps.Copy(values, a.CustomFields)
			a.CustomFields = values
		},
		derive: func(a *Agent) {
			a.OrgID, a.MachineGroup = c.placeOf(a.MachineGroupID)
			a.Name = cmp.Or(a.AccountName, strings.ToLower(a.ComputerName)) + "." + a.MachineGroup
		},
		removed: func(a *Agent) {
			c.Assets.removeWhere(func(asset *Asset) bool { return asset.AgentID == a.ID })
			c.Schedules.removeWhere(func(s *Schedule) bool { return s.AgentID == a.ID })
			c.Applications.removeWhere(func(app *Application) bool { return app.AgentID == a.ID })
			c.Disks.removeWhere(func(d *Disk) bool { return d.AgentID == a.ID })
			c.Patches.removeWhere(func(p *Patch) bool { return p.AgentID == a.ID })
			c.Alarms.removeWhere(func(alarm *Alarm) bool { return alarm.AgentID == a.ID })
			c.AuditSchedules.removeWhere(func(s *AuditSchedule) bool { return s.AgentID == a.ID })
			c.Views.each(func(v *View) { v.AgentIDs = without(v.AgentIDs, a.ID) })
		},
	}
	c.Assets.derive = func(a *Asset) { a.OrgID, a.MachineGroup = c.placeOf(a.MachineGroupID) }
	c.Views.detach = func(v *View) { v.AgentIDs = slices.Clone(v.AgentIDs) }
	c.CustomFields.hooks = hooks[CustomField]{
		edited: func(before, after *CustomField) {
			c.Agents.each(func(a *Agent) {
				if value, set := a.CustomFields[before.Name]; set {
					delete(a.CustomFields, before.Name)
					a.CustomFields[after.Name] = value
				}
			})
		},
		removed: func(f *CustomField) { c.Agents.each(func(a *Agent) { delete(a.CustomFields, f.Name) }) },
	}
	c.Procedures.hooks = hooks[Procedure]{
		detach:  func(p *Procedure) { p.Prompts = slices.Clone(p.Prompts) },
		edited:  func(_, _ *Procedure) { c.Schedules.each(c.Schedules.derive) },
		removed: func(p *Procedure) { c.Schedules.removeWhere(func(s *Schedule) bool { return s.ProcedureID == p.ID }) },
	}
	c.Schedules.hooks = hooks[Schedule]{
		detach: func(s *Schedule) { s.Prompts = slices.Clone(s.Prompts) },
		derive: func(s *Schedule) { s.ProcedureName = orZero(c.Procedures.byID[s.ProcedureID]).Name },
	}
	c.ProcedureRuns.detach = func(r *ProcedureRun) { r.Prompts = slices.Clone(r.Prompts) }
	c.ServiceDesks.removed = func(d *ServiceDesk) {
		c.Tickets.removeWhere(func(t *Ticket) bool { return t.ServiceDeskID == d.ID })
	}
}

// deriveNamesIf renames everything after a rename or a move. Those are rare, and stored names keep reads cheap.
func (c *Console) deriveNamesIf(changed bool) {
	if changed {
		c.Organizations.each(c.Organizations.derive)
		c.MachineGroups.each(c.MachineGroups.derive)
		c.Departments.each(c.Departments.derive)
		c.Agents.each(c.Agents.derive)
		c.Assets.each(c.Assets.derive)
	}
}

func (c *Console) fullRef(orgID string) string {
	org := c.Organizations.byID[orgID]
	switch {
	case org == nil:
		return ""
	case org.ParentID == "":
		return org.Ref
	default:
		return c.fullRef(org.ParentID) + "." + org.Ref
	}
}

func (c *Console) groupPath(group *MachineGroup) string {
	if parent := c.MachineGroups.byID[group.ParentID]; parent != nil {
		return c.groupPath(parent) + "." + group.Name
	}
	return c.fullRef(group.OrgID) + "." + group.Name
}

func (c *Console) departmentPath(department *Department, segment func(*Department) string) string {
	if parent := c.Departments.byID[department.ParentID]; parent != nil {
		return c.departmentPath(parent, segment) + "." + segment(department)
	}
	return c.fullRef(department.OrgID) + "." + segment(department)
}

// placeOf gives a group's organization, and its name as machines carry it: reversed, organization last.
func (c *Console) placeOf(machineGroupID string) (orgID, reversedName string) {
	group := orZero(c.MachineGroups.byID[machineGroupID])
	segments := strings.Split(group.FullName, ".")
	slices.Reverse(segments)
	return group.OrgID, strings.Join(segments, ".")
}

func forget(reference *string, id string) {
	if *reference == id {
		*reference = ""
	}
}

func without(ids []string, id string) []string {
	return slices.DeleteFunc(ids, func(other string) bool { return other == id })
}

// union returns a new slice, without repeats.
func union[W ~string](ids []string, more ...W) []string {
	ids = slices.Clone(ids)
	for _, id := range more {
		if id != "" && !slices.Contains(ids, string(id)) {
			ids = append(ids, string(id))
		}
	}
	return ids
}
