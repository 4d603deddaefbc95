//go:build unix

package e2e

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

func (b *customerBook) configure() {
	must(b.t, b.Write("moved.tf", b.movedBlocks()))
	var text strings.Builder
	if b.onModule {
		for _, c := range b.customers {
			b.writeYAML(&text, c)
		}
		must(b.t, b.Write("customers.yaml", cmp.Or(text.String(), "{}")))
		return
	}
	text.WriteString(provider.Requirements + credential + "resource \"vsa_custom_field\" \"cost_centre\" {\nname = \"Cost Centre\"\n}\n")
	for _, c := range b.customers {
		b.writeResources(&text, c)
	}
	b.writeWithUnknowns("main.tf", text.String())
}

func (b *customerBook) writeYAML(text *strings.Builder, c *bookCustomer) {
	line := func(format string, values ...any) { fmt.Fprintf(text, format+"\n", values...) }
	line("%s:\n  ref: %s\n  name: %s\n  tier: %s\n  force_destroy: %t", c.key, c.ref, c.name, c.tier, c.forceDestroy)
	if parent, has := b.sim.Organizations.Get(c.parentID); has {
		line("  parent: %s", parent.FullRef)
	}
	if c.shared {
		line("  shared_scopes: [everyone]")
	}
	line("  technicians:")
	for _, technician := range c.technicians {
		line("    - %s", technician.name)
	}
	line("  sites:")
	for _, site := range c.sites {
		line("    %s: { name: %s }", site.key, site.name)
	}
	line("  machines:")
	for _, machine := range c.machines {
		if agent, found := b.sim.Agents.Get(machine.id); found && machine.isNew {
			machine.name = agent.Name
		}
		line("    %s: { name: %s, cost_centre: %q }", machine.key, machine.name, machine.costCentre)
	}
	line("  departments:")
	for _, department := range c.departments {
		line("    %s:\n      name: %s", department.key, department.name)
		if department.manager != nil {
			line("      manager: %s", department.manager.key)
		}
		line("      staff:")
		for _, person := range c.staff {
			if person.department == department {
				line("        %s: { name: %s, title: %s }", person.key, person.name, person.title)
			}
		}
	}
}

func (b *customerBook) writeResources(text *strings.Builder, c *bookCustomer) {
	resource := func(kind, label, arguments string, values ...any) {
		fmt.Fprintf(text, "resource \"vsa_%s\" %q {\n%s\n}\n", kind, label, fmt.Sprintf(strings.ReplaceAll(arguments, "; ", "\n"), values...))
	}
	org, scope := "vsa_organization."+c.key, "vsa_scope."+c.key
	resource("organization", c.key, `ref = %q; name = %q; parent_id = %s; custom_fields = { "Service Tier" = %q }; force_destroy = %t`,
		c.ref, c.name, b.parentExpression(c), c.tier, c.forceDestroy)
	resource("scope", c.key, "name = %q; organization_ids = [%s.id]", cmp.Or(c.scopeName, c.key), org)
	if c.shared {
		resource("scope_member", c.key, "scope_id = %q; organization_id = %s.id", b.sharedScopeID, org)
	}
	for _, technician := range b.remainingTechnicians(c) {
		resource("scope_member", c.key+"_"+technician.name, "scope_id = %s.id; user_id = %q", scope, technician.id)
	}
	for _, site := range c.sites {
		resource("machine_group", site.key, "organization_id = %s.id; parent_id = %[1]s.default_machine_group_id; name = %q; force_destroy = %t", org, site.name, c.forceDestroy)
		resource("agent_package", site.key, "name = %q; machine_group_id = vsa_machine_group.%s.id", cmp.Or(site.packageName, c.key+" "+site.key), site.key)
	}
	for _, department := range c.departments {
		resource("department", department.key, "organization_id = %s.id; name = %q", org, department.name)
		if department.manager != nil {
			resource("department_manager", department.key, "department_id = vsa_department.%s.id; staff_id = vsa_staff.%s.id", department.key, department.manager.key)
		}
	}
	for _, person := range c.staff {
		resource("staff", person.key, "organization_id = %s.id; department_id = vsa_department.%s.id; name = %q; title = %q", org, person.department.key, person.name, person.title)
	}
	for _, machine := range b.remainingMachines(c) {
		resource("agent_custom_field", machine.key, "agent_id = %q; name = vsa_custom_field.cost_centre.id; value = %q", machine.id, machine.costCentre)
		resource("agent_procedure_schedule", machine.key, `agent_id = %q; procedure_id = %q; start = { date = "2090-01-01", time = "22:00" }; recurrence = { unit = "days" }`,
			machine.id, named(b.project, b.sim.Procedures, "Disk Cleanup").ID)
	}
}

func (b *customerBook) parentExpression(c *bookCustomer) string {
	if c.parentID == "" {
		return "null"
	}
	for _, other := range b.customers {
		if other.id == c.parentID {
			return "vsa_organization." + other.key + ".id"
		}
	}
	return `"` + c.parentID + `"`
}

// addressOwner tells apart the resources that one entry has.
type addressOwner struct {
	entry *bookEntry
	kind  string
}

// address is a resource's or a module's, within a module.
type address struct{ module, within string }

// currentAddresses has those that need a moved block when their key changes. Values, schedules and managers need none.
func (b *customerBook) currentAddresses() map[addressOwner]address {
	all := map[addressOwner]address{}
	for _, c := range b.customers {
		module := fmt.Sprintf("module.customer[%q]", c.key)
		add := func(entry *bookEntry, kind, labelInModule string) {
			all[addressOwner{entry, kind}] = address{"", kind + "." + entry.key}
			if b.onModule {
				all[addressOwner{entry, kind}] = address{module + ".", fmt.Sprintf("%s.%s[%q]", kind, labelInModule, entry.key)}
			}
		}
		if b.onModule {
			all[addressOwner{&c.bookEntry, "module"}] = address{"", module}
		} else {
			add(&c.bookEntry, "vsa_organization", "")
			add(&c.bookEntry, "vsa_scope", "")
		}
		if c.shared && !b.onModule {
			add(&c.bookEntry, "vsa_scope_member", "")
		}
		for _, technician := range b.remainingTechnicians(c) {
			at := address{"", "vsa_scope_member." + c.key + "_" + technician.name}
			if b.onModule {
				at = address{module + ".", fmt.Sprintf("vsa_scope_member.technician[%q]", technician.name)}
			}
			all[addressOwner{&c.bookEntry, "technician " + technician.id}] = at
		}
		for _, site := range c.sites {
			add(&site.bookEntry, "vsa_machine_group", "site")
			add(&site.bookEntry, "vsa_agent_package", "site")
		}
		for _, department := range c.departments {
			add(&department.bookEntry, "vsa_department", "this")
		}
		for _, person := range c.staff {
			add(&person.bookEntry, "vsa_staff", "this")
		}
	}
	return all
}

func (b *customerBook) movedBlocks() string {
	blocks := map[string]bool{}
	for owner, now := range b.currentAddresses() {
		if before, had := b.addresses[owner]; had && before.within != now.within && !b.forgetMoved {
			blocks[fmt.Sprintf("moved {\nfrom = %s%s\nto = %[1]s%[3]s\n}\n", now.module, before.within, now.within)] = true
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(blocks)), "")
}
