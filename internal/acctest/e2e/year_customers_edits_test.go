//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const mostCustomers = 4

func (b *customerBook) edits() []yearEdit {
	all := []yearEdit{{"onboard a customer", func() {
		if len(b.customers) < mostCustomers {
			b.onboard()
		}
	}}}
	for _, edit := range slices.Concat(b.organizationEdits(), b.peopleEdits(), b.accessEdits(), b.machineEdits()) {
		all = append(all, yearEdit{edit.name, func() {
			withOne(b.year, b.customers, func(c *bookCustomer) bool { return c.id != "" }, edit.make)
		}})
	}
	return all
}

// customerEdit acts on a customer that has been applied.
type customerEdit struct {
	name string
	make func(*bookCustomer)
}

func (e *bookEntry) isApplied() bool { return e.id != "" }

func remove[T comparable](list *[]T, gone T) {
	*list = slices.DeleteFunc(*list, func(each T) bool { return each == gone })
}

// entries are the customer and all in it whose key needs a moved block.
func (c *bookCustomer) entries() []*bookEntry {
	all := []*bookEntry{&c.bookEntry}
	for _, site := range c.sites {
		all = append(all, &site.bookEntry)
	}
	for _, department := range c.departments {
		all = append(all, &department.bookEntry)
	}
	for _, person := range c.staff {
		all = append(all, &person.bookEntry)
	}
	return all
}

func (b *customerBook) organizationEdits() []customerEdit {
	rename := func(entry *bookEntry) { entry.name = b.newName("Renamed") }
	return []customerEdit{
		{"rename something", func(c *bookCustomer) { withOne(b.year, c.entries(), always, rename) }},
		{"rename a site", func(c *bookCustomer) {
			withOne(b.year, c.sites, always, func(site *bookSite) { rename(&site.bookEntry) })
		}},
		{"change the ref and the tier", func(c *bookCustomer) { c.ref, c.tier = b.newName("Ref"), b.newName("Tier") }},
		{"move to another parent", b.move},
		{"change a key, with a moved block", func(c *bookCustomer) { withOne(b.year, c.entries(), always, b.rekey) }},
		{"change a key, and forget the moved block at first", b.rekeyCarelessly},
		{"open a site", b.openSite},
		{"close a site", func(c *bookCustomer) {
			withOne(b.year, c.sites, (*bookSite).isApplied, func(site *bookSite) {
				b.moveAgentsAway(func(a vsasim.Agent) bool { return a.MachineGroupID == site.id })
				remove(&c.sites, site)
				b.goesWith(site.id)
			})
		}},
		{"offboard", func(c *bookCustomer) { b.offboard(c, false) }},
		{"offboard, and delete the agents", func(c *bookCustomer) { b.offboard(c, true) }},
		{"console: change the display name, which Terraform owns", func(c *bookCustomer) {
			b.sim.Organizations.Edit(c.id, func(o *vsasim.Organization) { o.Name = b.newName("Drifted") })
		}},
		{"console: change the ref, and the configuration follows", func(c *bookCustomer) {
			c.ref = b.newName("ref")
			b.sim.Organizations.Edit(c.id, func(o *vsasim.Organization) { o.Ref = c.ref })
		}},
		{"console: add a department", func(c *bookCustomer) {
			b.console(func() {
				b.api(http.MethodPost, "/system/orgs/"+c.id+"/departments", fmt.Sprintf(`{"DepartmentName": %q}`, b.newName("Extra")))
			})
		}},
	}
}

// rekey moves the entry alone. A department's manager is destroyed and created, and Terraform may stop between the two.
func (b *customerBook) rekey(entry *bookEntry) {
	entry.key = b.newName("key")
	if department, found := b.sim.Departments.Get(entry.id); found {
		b.factsInFlux = append(b.factsInFlux, fmt.Sprintf(managerFact, department.ID, department.ManagerID))
	}
}

func (b *customerBook) rekeyCarelessly(c *bookCustomer) {
	// With a new name as well, a new key would be a different object, which is no mistake.
	b.settle()
	withOne(b.year, c.entries(), always, b.rekey)
	b.forgetMoved = true
	b.configure()
	b.forgetMoved = false
	b.sim.ResetRequests()
	b.applyFails().says("moved")
	equal(b.t, "writes before the refusal", b.sim.Count(http.MethodPut, "/")+b.sim.Count(http.MethodDelete, "/")+b.sim.Count(http.MethodPost, "/system"), 0)
}

// hasChildren is true in the configuration or on the server.
func (b *customerBook) hasChildren(id string) bool {
	_, onServer := b.sim.Organizations.Find(func(o vsasim.Organization) bool { return o.ParentID == id })
	return onServer || slices.ContainsFunc(b.customers, func(c *bookCustomer) bool { return c.parentID == id })
}

func (b *customerBook) move(c *bookCustomer) {
	parents := []string{"", named(b.project, b.sim.Organizations, "quillstone").ID}
	for _, other := range b.customers {
		if other != c && other.isApplied() && !b.hasChildren(c.id) {
			parents = append(parents, other.id)
		}
	}
	withOne(b.year, parents, func(id string) bool { return id != c.parentID }, func(id string) { c.parentID = id })
}

func (b *customerBook) moveAgentsAway(matches func(vsasim.Agent) bool) {
	elsewhere := named(b.project, b.sim.MachineGroups, "Unnamed.root").ID
	b.console(func() {
		for _, agent := range b.sim.Agents.Where(matches) {
			b.sim.Agents.Edit(agent.ID, func(a *vsasim.Agent) { a.MachineGroupID = elsewhere })
		}
	})
}

func (b *customerBook) offboard(c *bookCustomer, deleteAgents bool) {
	if b.hasChildren(c.id) || len(b.customers) == 1 {
		return
	}
	inCustomer := func(a vsasim.Agent) bool { return a.OrgID == c.id }
	if deleteAgents {
		c.forceDestroy = true
		b.settle()
		for _, agent := range b.sim.Agents.Where(inCustomer) {
			b.goesWith(agent.ID)
		}
	} else {
		b.moveAgentsAway(inCustomer)
	}
	remove(&b.customers, c)
	b.goesWith(c.id)
	b.goesWith(c.scopeID)
}

func (b *customerBook) peopleEdits() []customerEdit {
	return []customerEdit{
		{"open a department", b.openDepartment},
		{"close a department, with its staff", func(c *bookCustomer) {
			// Closing one that a person is leaving for another takes two applies.
			nobodyMovesOut := func(department *bookDepartment) bool {
				return !slices.ContainsFunc(c.staff, func(person *bookPerson) bool {
					held, _ := b.sim.Staff.Get(person.id)
					return person.department != department && held.DepartmentID == department.id
				})
			}
			withOne(b.year, c.departments, nobodyMovesOut, func(department *bookDepartment) {
				for _, person := range slices.Clone(c.staff) {
					if person.department == department {
						c.dismiss(person)
					}
				}
				remove(&c.departments, department)
			})
		}},
		{"a person joins", func(c *bookCustomer) {
			withOne(b.year, c.departments, always, func(department *bookDepartment) {
				c.staff = append(c.staff, &bookPerson{b.newEntry("Person"), "Clerk", department})
			})
		}},
		{"a person leaves", func(c *bookCustomer) { withOne(b.year, c.staff, always, c.dismiss) }},
		{"a person moves to another department", func(c *bookCustomer) {
			withOne(b.year, c.staff, always, func(person *bookPerson) {
				withOne(b.year, c.departments, func(d *bookDepartment) bool { return d != person.department }, func(d *bookDepartment) { person.department = d })
			})
		}},
		{"a department gets another manager", func(c *bookCustomer) {
			withOne(b.year, c.departments, always, func(department *bookDepartment) {
				withOne(b.year, c.staff, always, func(person *bookPerson) { department.manager = person })
			})
		}},
	}
}

func (c *bookCustomer) dismiss(person *bookPerson) {
	remove(&c.staff, person)
	for _, department := range c.departments {
		if department.manager == person {
			department.manager = nil
		}
	}
}

func (b *customerBook) accessEdits() []customerEdit {
	// Other customers and other parts count on servicedesk, under that name.
	withOwnTechnician := func(c *bookCustomer, act func(*bookEntry)) {
		withOne(b.year, b.remainingTechnicians(c), func(user *bookEntry) bool {
			return user.name != "servicedesk" && observe(b.sim).has(accessFact, user.id, c.scopeID)
		}, act)
	}
	return []customerEdit{
		{"assign a technician", b.assignTechnician},
		{"take a technician off", func(c *bookCustomer) {
			if !b.sim.Switches().UserPutMergesLists { // Such a server cannot.
				withOne(b.year, c.technicians, always, func(user *bookEntry) { remove(&c.technicians, user) })
			}
		}},
		{"join the shared scope", func(c *bookCustomer) { c.shared = true }},
		{"console: give a user the customer's scope", func(c *bookCustomer) {
			user := b.newTechnician()
			b.console(func() { b.api(http.MethodPut, "/system/scopes/"+c.scopeID+"/users/"+user.ID, "") })
		}},
		{"console: take a listed technician's scope, which Terraform owns", func(c *bookCustomer) {
			withOwnTechnician(c, func(user *bookEntry) { b.sim.Users.Edit(user.id, func(u *vsasim.User) { u.ScopeIDs = nil }) })
		}},
		{"console: rename a technician", func(c *bookCustomer) {
			withOwnTechnician(c, func(user *bookEntry) {
				b.console(func() { b.sim.Users.Edit(user.id, func(u *vsasim.User) { u.Name = b.newName("married") }) })
			})
		}},
		{"console: delete a technician", func(c *bookCustomer) {
			withOwnTechnician(c, func(user *bookEntry) { b.console(func() { b.api(http.MethodDelete, "/system/users/"+user.id, "") }) })
		}},
		{"follow the plan's warnings about names", b.correctNames},
	}
}

func (b *customerBook) correctNames(c *bookCustomer) {
	c.technicians, c.machines = b.remainingTechnicians(c), b.remainingMachines(c)
	for _, technician := range c.technicians {
		user, _ := b.sim.Users.Get(technician.id)
		technician.name = user.Name
	}
	for _, machine := range c.machines {
		agent, _ := b.sim.Agents.Get(machine.id)
		machine.name = agent.Name
	}
}

func (b *customerBook) machineEdits() []customerEdit {
	withMachine := func(act func(*bookCustomer, *bookMachine)) func(*bookCustomer) {
		return func(c *bookCustomer) {
			withOne(b.year, b.remainingMachines(c), always, func(machine *bookMachine) { act(c, machine) })
		}
	}
	install := func(c *bookCustomer) {
		withOne(b.year, c.sites, (*bookSite).isApplied, func(site *bookSite) { b.listMachine(c, site.id) })
	}
	return []customerEdit{
		{"install a machine", install},
		{"install two machines", func(c *bookCustomer) { install(c); install(c) }},
		{"change a cost centre", withMachine(func(_ *bookCustomer, m *bookMachine) { m.costCentre = b.newName("0") })},
		{"change a machine's key, with no moved block", withMachine(func(_ *bookCustomer, m *bookMachine) {
			m.key, m.isNew, b.inFlux = b.newName("machine"), true, append(b.inFlux, m.id)
		})},
		{"stop managing a machine", withMachine(func(c *bookCustomer, m *bookMachine) { remove(&c.machines, m) })},
		{"console: rename a machine", withMachine(func(_ *bookCustomer, m *bookMachine) {
			b.console(func() { b.sim.Agents.Edit(m.id, func(a *vsasim.Agent) { a.ComputerName = b.newName("PC") }) })
		})},
		{"console: give a machine an asset tag", withMachine(func(_ *bookCustomer, m *bookMachine) {
			b.console(func() {
				b.sim.Agents.Edit(m.id, func(a *vsasim.Agent) { a.CustomFields["Asset Tag"] = b.newName("T") })
			})
		})},
		{"console: retire a machine", withMachine(func(_ *bookCustomer, m *bookMachine) {
			b.console(func() { b.api(http.MethodDelete, "/assetmgmt/agents/"+m.id+"/false", "") })
		})},
	}
}
