//go:build unix

package e2e

import (
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// customerBook is the customers as the configuration has them. An id is empty until its object has been applied.
type customerBook struct {
	*year
	customers     []*bookCustomer
	sharedScopeID string
	// addresses are those of the last apply, by the entry that each belongs to.
	addresses map[addressOwner]address
	// forgetMoved leaves the moved blocks out, as a user in a hurry does.
	forgetMoved bool
}

// bookEntry is anything with a key in the configuration, and a name and an id in VSA.
type bookEntry struct{ key, name, id string }

type bookCustomer struct {
	bookEntry
	ref, tier, parentID                                     string
	defaultGroupID, defaultDepartmentID, scopeID, scopeName string
	shared, forceDestroy                                    bool
	sites                                                   []*bookSite
	departments                                             []*bookDepartment
	staff                                                   []*bookPerson
	machines                                                []*bookMachine
	technicians                                             []*bookEntry
}

type bookSite struct {
	bookEntry
	packageID, packageName string
}

type bookDepartment struct {
	bookEntry
	manager *bookPerson
}

type bookPerson struct {
	bookEntry
	title      string
	department *bookDepartment
}

type bookMachine struct {
	bookEntry
	costCentre string
	// isNew means that its key has not been applied, so the module can find it only by its present name.
	isNew bool
}

func init() { yearParts = append(yearParts, newCustomerBook) }

func newCustomerBook(y *year) yearPart {
	b := &customerBook{year: y}
	y.console(func() {
		y.api(http.MethodPost, "/system/scopes", `{"ScopeName": "everyone"}`)
		y.api(http.MethodPut, "/system/scopes/@everyone/orgs/@pinecrest", "")
		y.api(http.MethodPut, "/system/scopes/@everyone/users/@servicedesk", "")
	})
	b.sharedScopeID = named(y.project, y.sim.Scopes, "everyone").ID
	if y.onModule {
		y.fromExample("onboarding")
	}
	b.onboard()
	b.onboard()
	b.customers[0].shared = true
	b.listMachine(b.customers[0], named(y.project, y.sim.MachineGroups, "Unnamed.root").ID)
	return b
}

func (b *customerBook) newEntry(stem string) bookEntry {
	key := b.newName(stem)
	return bookEntry{key: key, name: key}
}

func (b *customerBook) onboard() {
	c := &bookCustomer{bookEntry: b.newEntry("Customer"), tier: "Gold"}
	c.ref = c.key
	b.customers = append(b.customers, c)
	b.openSite(c)
	b.openDepartment(c)
	b.openDepartment(c)
	b.assignTechnician(c)
}

func (b *customerBook) openSite(c *bookCustomer) {
	c.sites = append(c.sites, &bookSite{bookEntry: b.newEntry("Site")})
}

func (b *customerBook) openDepartment(c *bookCustomer) {
	department := &bookDepartment{bookEntry: b.newEntry("Department")}
	department.manager = &bookPerson{bookEntry: b.newEntry("Person"), title: "Manager", department: department}
	c.departments, c.staff = append(c.departments, department), append(c.staff, department.manager)
}

// newTechnician is a user that the console has made.
func (b *customerBook) newTechnician() (user vsasim.User) {
	b.console(func() {
		user = b.sim.Users.Add(vsasim.User{Name: b.newName("tech"), RoleIDs: []string{named(b.project, b.sim.Roles, "technician").ID}})
	})
	return user
}

// assignTechnician takes a new user, or one whom other customers have too.
func (b *customerBook) assignTechnician(c *bookCustomer) {
	user := named(b.project, b.sim.Users, "servicedesk")
	if slices.ContainsFunc(c.technicians, func(each *bookEntry) bool { return each.id == user.ID }) || b.choose("a new user", 2) == 1 {
		user = b.newTechnician()
	}
	c.technicians = append(c.technicians, &bookEntry{key: user.Name, name: user.Name, id: user.ID})
}

func (b *customerBook) listMachine(c *bookCustomer, groupID string) {
	b.console(func() {
		agent, _ := b.sim.Agents.Get(b.sim.AddAgents(groupID, 1)[0])
		c.machines = append(c.machines, &bookMachine{bookEntry{b.newName("machine"), agent.Name, agent.ID}, b.newName("0"), true})
	})
}

func exists[T any](table *vsasim.Table[T], id string) bool {
	_, found := table.Get(id)
	return found
}

// theOnly returns the one object that matches.
func theOnly[T any](p *project, table *vsasim.Table[T], name string, matches func(T) bool) T {
	p.t.Helper()
	rows := table.Where(matches)
	if len(rows) != 1 {
		p.t.Fatalf("the simulator should have one %q, and has %+v", name, rows)
	}
	return rows[0]
}

func (b *customerBook) applied() {
	b.addresses = b.currentAddresses()
	for _, c := range b.customers {
		if c.id == "" {
			org := theOnly(b.project, b.sim.Organizations, c.name, func(o vsasim.Organization) bool { return o.Name == c.name })
			c.id, c.defaultGroupID, c.defaultDepartmentID = org.ID, org.DefaultMachineGroupID, org.DefaultDepartmentID
			c.scopeID, c.scopeName = named(b.project, b.sim.Scopes, c.key).ID, c.key
		}
		b.learnContents(c)
	}
}

func (b *customerBook) learnContents(c *bookCustomer) {
	org, _ := b.sim.Organizations.Get(c.id)
	for _, site := range c.sites {
		if site.id == "" {
			site.id, site.packageName = named(b.project, b.sim.MachineGroups, org.FullRef+".root."+site.name).ID, c.key+" "+site.key
			site.packageID = named(b.project, b.sim.Packages, site.packageName).ID
		}
	}
	for _, department := range c.departments {
		if department.id == "" {
			department.id = named(b.project, b.sim.Departments, org.FullRef+"."+department.name).ID
		}
	}
	for _, machine := range c.machines {
		machine.isNew = false
	}
	for _, person := range c.staff {
		if person.id == "" {
			person.id = named(b.project, b.sim.Staff, person.name).ID
		}
	}
}

func (b *customerBook) expect(f facts) {
	f.add(fieldFact, "Cost Centre")
	for _, c := range b.customers {
		f.add(organizationFact, c.id, c.ref, c.name, c.parentID, c.tier)
		f.add(groupFact, c.defaultGroupID, c.id, "root", "")
		f.add(departmentFact, c.defaultDepartmentID, c.id, "root")
		for _, site := range c.sites {
			f.add(groupFact, site.id, c.id, site.name, c.defaultGroupID)
			f.add(packageFact, site.packageID, site.id)
		}
		for _, department := range c.departments {
			f.add(departmentFact, department.id, c.id, department.name)
			if department.manager != nil {
				f.add(managerFact, department.id, department.manager.id)
			}
		}
		for _, person := range c.staff {
			f.add(staffFact, person.id, c.id, person.department.id, person.name, person.title)
		}
		f.add(scopeFact, c.scopeID, c.scopeName)
		f.add(showsFact, c.scopeID, c.id)
		if c.shared {
			f.add(showsFact, b.sharedScopeID, c.id)
		}
		for _, technician := range b.remainingTechnicians(c) {
			f.add(accessFact, technician.id, c.scopeID)
		}
		for _, machine := range b.remainingMachines(c) {
			f.add(valueFact, machine.id, "Cost Centre", machine.costCentre)
			f.add(scheduleFact, machine.id, 1, named(b.project, b.sim.Procedures, "Disk Cleanup").ID)
		}
	}
}

// A machine or a user that the console has deleted may still be listed.

func (b *customerBook) remainingMachines(c *bookCustomer) []*bookMachine {
	return slices.DeleteFunc(slices.Clone(c.machines), func(m *bookMachine) bool { return !exists(b.sim.Agents, m.id) })
}

func (b *customerBook) remainingTechnicians(c *bookCustomer) []*bookEntry {
	return slices.DeleteFunc(slices.Clone(c.technicians), func(user *bookEntry) bool { return !exists(b.sim.Users, user.id) })
}
