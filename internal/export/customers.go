package export

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/yamlfile"
)

// This file turns resources into the settings of modules/customer. An object moves only if the module would plan no change to it.

var (
	machineGroups = provider.Catalog.Named("machine_group")
	packages      = provider.Catalog.Named("agent_package")
	departments   = provider.Catalog.Named("department")
	managers      = provider.Catalog.Named("department_manager")
	staff         = provider.Catalog.Named("staff")
)

// none is the module's word for doing without what it would otherwise make or set.
const none = "none"

// mapping is a map of the customers' file, in the order of writing.
type mapping []yamlfile.Entry

func (e *mapping) addText(key, text string) {
	if text != "" {
		*e = append(*e, yamlfile.Entry{Key: key, Value: yamlfile.Value{Kind: yamlfile.Text, Text: text}})
	}
}

// addKey adds a key, which may have no settings.
func (e *mapping) addKey(key string, settings mapping) {
	entry := yamlfile.Entry{Key: key}
	if len(settings) > 0 {
		entry.Value = yamlfile.Value{Kind: yamlfile.Map, Entries: settings}
	}
	*e = append(*e, entry)
}

func (e *mapping) addMap(key string, inner mapping) {
	if len(inner) > 0 {
		e.addKey(key, inner)
	}
}

func (o *object) text(argument string) string { return textOf(o.arguments[argument]) }

// referral is an id in one argument of one type.
type referral struct {
	kind         *provider.Type
	argument, id string
}

// migration moves customers out of the export's files, and into the customers' file.
type migration struct {
	*run
	next     outcome
	referrer map[referral][]*object
	// module is the address of the customer at hand.
	module string
	// blocks are the import and moved blocks.
	blocks []string
}

// moveCustomers returns the files that the customers go to.
func (r *run) moveCustomers(ctx context.Context, next outcome) (map[string]string, error) {
	m := &migration{run: r, next: next, referrer: map[referral][]*object{}}
	all := sorted(next.resources)
	for _, o := range all {
		for name := range o.kind.References {
			at := referral{o.kind, name, o.text(name)}
			m.referrer[at] = append(m.referrer[at], o)
		}
	}
	r.findUserKeys(next)
	var customers mapping
	for _, o := range all {
		if o.kind != organizations || o.BuiltIn || !r.isChosen(o) || !m.mayMove(o) {
			continue
		}
		key := o.Name
		for r.customers.has(key) {
			key += o.hashSuffix()
		}
		m.module = fmt.Sprintf("module.%s[%s]", customerModule, quoted(key).Bytes())
		r.report.Customers = append(r.report.Customers, Entry{Address: m.module, Type: typeName(o.kind), ID: o.ID, Name: o.Name})
		customers.addKey(key, m.customer(o, key))
	}
	if len(customers) == 0 {
		return nil, nil
	}
	return r.customers.files(ctx, r, customers, m.blocks)
}

// mayMove says so where an object stays for a reason that its block does not show at a glance.
func (m *migration) mayMove(o *object) bool {
	var why string
	switch {
	case o.arguments == nil || len(o.refused) > 0:
		why = "it was not read whole"
	case m.elsewhere[o.key()] || m.importedByHand[o.address()] || o.prior != nil && o.prior.address != o.address():
		why = "it has another address too"
	case o.block != nil && m.isEdited(o):
		why = "its block has edits or comments of yours"
	case o.kind == organizations && o.text("type") == none:
		why = "the module takes the type none for no type"
	default:
		return true
	}
	m.report.Notices = append(m.report.Notices, fmt.Sprintf("%s stays a plain resource, because %s.", o.address(), why))
	return false
}

func (m *migration) isEdited(o *object) bool {
	body := o.block.body()
	tokens, _ := hclsyntax.LexConfig([]byte(o.block.comments+o.block.text), "", hcl.InitialPos)
	return len(body.Blocks) > 0 ||
		slices.ContainsFunc(tokens, func(token hclsyntax.Token) bool { return token.Type == hclsyntax.TokenComment }) ||
		slices.ContainsFunc(slices.Collect(maps.Keys(body.Attributes)), func(name string) bool { return o.keeps(name) || m.written.isUnapplied(o, name) })
}

// move gives an object its address in the module. With a block and no state it gets both blocks, since the state may be elsewhere.
func (m *migration) move(o *object, label string, key ...string) {
	to := fmt.Sprintf("%s.%s.%s", m.module, typeName(o.kind), label)
	for _, one := range key {
		to += fmt.Sprintf("[%s]", quoted(one).Bytes())
	}
	if o.block != nil || o.prior != nil {
		m.blocks = append(m.blocks, fmt.Sprintf("moved {\nfrom = %s\nto = %s\n}\n", o.address(), to))
	}
	if o.prior == nil {
		m.blocks = append(m.blocks, importFor(to, o.importID()))
	}
	m.drop(o, m.next)
}

func (m *migration) customer(o *object, key string) (settings mapping) {
	m.move(o, "this")
	settings.addText("name", o.text("name"))
	if o.text("ref") != key {
		settings.addText("ref", o.text("ref"))
	}
	if kind := o.text("type"); kind == "" {
		settings.addText("type", none)
	} else if kind != "Customer" {
		settings.addText("type", kind)
	}
	settings.addText("parent_id", o.text("parent_id"))
	var fields mapping
	values := textsOf(partsOf[values](o.arguments["custom_fields"]))
	for _, name := range slices.Sorted(maps.Keys(values)) {
		fields = append(fields, yamlfile.Entry{Key: name, Value: yamlfile.Value{Kind: yamlfile.Text, Text: values[name]}})
	}
	settings.addMap("custom_fields", fields)
	settings = append(settings, m.access(o)...)
	settings.addMap("sites", m.sites(o))
	settings.addMap("departments", m.departments(o))
	return settings
}

// access leaves the scope a plain resource. VSA does not say what it shows, so the module must neither add to it nor delete it.
func (m *migration) access(organization *object) (settings mapping) {
	i := slices.IndexFunc(m.lists[scopes], func(scope *object) bool { return !scope.BuiltIn && rest.SameName(scope.Name, organization.Name) })
	if i < 0 {
		settings.addText("scope_id", none)
		return settings
	}
	scope, technicians := m.lists[scopes][i], yamlfile.Value{Kind: yamlfile.List}
	settings.addText("scope_id", scope.ID)
	for _, member := range m.referrer[referral{members, "scope_id", scope.ID}] {
		if key := m.technicianKey(m.found[keyOf(users, member.text("user_id"))]); key != "" && m.mayMove(member) {
			m.move(member, "technician", strings.ToLower(key))
			technicians.Items = append(technicians.Items, yamlfile.Value{Kind: yamlfile.Text, Text: key})
		}
	}
	if len(technicians.Items) > 0 {
		settings = append(settings, yamlfile.Entry{Key: "technicians", Value: technicians})
	}
	return settings
}

// sites are the groups right under the default one.
func (m *migration) sites(organization *object) (sites mapping) {
	root := organization.attribute("default_machine_group_id")
	for _, group := range m.referrer[referral{machineGroups, "parent_id", root}] {
		if root == "" || !m.mayMove(group) {
			continue
		}
		var settings mapping
		key := group.text("name")
		m.move(group, "site", key)
		if own := m.referrer[referral{packages, "machine_group_id", group.ID}]; len(own) == 1 && m.mayMove(own[0]) {
			m.move(own[0], "site", key)
		} else {
			settings.addText("package", none)
		}
		sites.addKey(key, settings)
	}
	return sites
}

// departments are those at the top level.
func (m *migration) departments(organization *object) (all mapping) {
	moved := those(m.referrer[referral{departments, "organization_id", organization.ID}], func(o *object) bool { return o.text("parent_id") == "" && m.mayMove(o) })
	staffKeys, people := map[string]string{}, map[*object]mapping{}
	for _, department := range moved {
		people[department] = m.staff(department, staffKeys)
	}
	for _, department := range moved {
		var settings mapping
		key := department.text("name")
		m.move(department, "this", key)
		for _, manager := range m.referrer[referral{managers, "department_id", department.ID}] {
			if person := staffKeys[manager.text("staff_id")]; person != "" && m.mayMove(manager) {
				m.move(manager, "this", key)
				settings.addText("manager", person)
			}
		}
		settings.addMap("staff", people[department])
		all.addKey(key, settings)
	}
	return all
}

// staff adds each person's key to keys, by id. It leaves a namesake, and anyone with contact details that the module would clear.
func (m *migration) staff(department *object, keys map[string]string) (people mapping) {
	names := map[string]bool{}
	for _, person := range m.referrer[referral{staff, "department_id", department.ID}] {
		name, contact := person.text("name"), textsOf(partsOf[values](person.arguments["contact"]))
		others := maps.Clone(contact)
		maps.DeleteFunc(others, func(part, text string) bool { return text == "" || part == "email" || part == "phone" })
		if len(others) > 0 || names[strings.ToLower(name)] || !m.mayMove(person) {
			continue
		}
		var settings mapping
		key := name
		for slices.Contains(slices.Collect(maps.Values(keys)), key) {
			key = department.text("name") + "/" + key
		}
		if key != name {
			settings.addText("name", name)
		}
		settings.addText("title", person.text("title"))
		settings.addText("email", contact["email"])
		settings.addText("phone", contact["phone"])
		m.move(person, "this", key)
		people.addKey(key, settings)
		keys[person.ID], names[strings.ToLower(name)] = key, true
	}
	return people
}
