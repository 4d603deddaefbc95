package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// reading is a data source, an expression on it (as it), and what that gives as text.
type reading struct{ source, arguments, expression, want string }

func readings(s *server) []reading {
	org, agent := named(s, s.Organizations, "harborlight"), named(s, s.Agents, domainController)
	operations, servers := named(s, s.Departments, "harborlight.operations"), named(s, s.MachineGroups, "harborlight.root.servers")
	odd := s.Organizations.Add(vsasim.Organization{Ref: awkward, Name: "a/b " + awkward})
	inOrg, onAgent := hcl("organization_id = %s\n", org.ID), hcl("agent_id = %s\n", agent.ID)
	checkIn, fieldType := "2026-01-05T09:30:00Z", "date"
	if s.Switches().ZonelessTimestamps {
		checkIn = "2026-01-05T04:30:00Z"
	}
	if s.Switches().OnlyAttestedFields {
		fieldType = "hidden"
	}
	all := []reading{
		{"organization", hcl("id = %s", org.ID), `[it.full_ref, it.contact.city, it.custom_fields["Service Tier"], it.employee_count, it.annual_revenue, it.parent_id == null]`,
			"harborlight Portland Gold 42 3500000 true"},
		{"organization", `full_ref = "HARBORLIGHT.east"`, "[it.ref, it.parent_id]", "east " + org.ID},
		{"organization", `ref = "harborlight"`, "[it.default_machine_group_id, it.default_department_id]", org.DefaultMachineGroupID + " " + org.DefaultDepartmentID},
		{"organization", hcl("ref = %s", awkward), "[it.id]", odd.ID},
		{"organization", hcl("name = %s", odd.Name), "[it.id]", odd.ID},
		{"organizations", hcl("parent_id = %s", org.ID), "it.organizations[*].full_ref", "harborlight.east"},
		{"machine_group", inOrg + `name = "Servers"`, "[it.id, it.full_name, it.parent_id]", servers.ID + " harborlight.root.servers " + org.DefaultMachineGroupID},
		{"machine_groups", inOrg, "sort(it.machine_groups[*].name)", "root servers workstations"},
		{"department", inOrg + `name = "operations"`, "[it.id, it.manager_id]", operations.ID + " " + operations.ManagerID},
		{"department", hcl("id = %s", operations.ID), "[it.name]", "operations"},
		{"departments", inOrg, "sort(it.departments[*].name)", "operations reception root"},
		{"staff", `name = "practice manager"`, "[it.title, it.contact.phone, it.department_id]", "Manager 555-0101 " + operations.ID},
		{"staff_members", inOrg, "sort(it.staff_members[*].name)", "Front Desk Practice Manager"},
		{"user", `name = "nightshift"`, "concat([it.enabled, it.email], tolist(it.role_ids))", "false nightshift@example.com " + named(s, s.Roles, "technician").ID},
		{"users", "", "[for u in it.users : u.name if u.enabled]", "terraform servicedesk"},
		{"role", `name = "technician"`, "sort(it.role_type_ids)", "101 4"},
		{"roles", "", "sort(it.roles[*].name)", "Master System auditor technician"},
		{"role_type", `name = "Multi-Tenant"`, "[it.id]", "52361412952525411214415725"},
		{"role_types", "", "it.role_types[*].id", "4 6 8 100 101 52361412952525411214415725"},
		{"scope", `name = "harborlight"`, "[it.id]", named(s, s.Scopes, "harborlight").ID},
		{"scopes", "", "sort(it.scopes[*].name)", "Master harborlight"},
		{"agent", `computer_name = "dc01"`, "[it.id, it.name, it.online, it.status, it.ram_megabytes, it.last_check_in_at]", agent.ID + " " + domainController + " true online 16384 " + checkIn},
		{"agent", `name = "spare01.root.unnamed"`, "[it.online, it.status, it.last_check_in_at == null]", "false never_checked_in true"},
		{"agents", inOrg + "online = false", "it.agents[*].computer_name", "XRAY01"},
		{"agents", hcl("machine_group_id = %s", servers.ID), "sort(it.agents[*].status)", "idle online"},
		{"agents", hcl("view_id = %s", named(s, s.Views, "Offline Machines").ID), "sort(it.agents[*].computer_name)", "DOCK01 XRAY01"},
		{"view", `name = "windows servers"`, "[it.id]", named(s, s.Views, "Windows Servers").ID},
		{"views", "", "sort(it.views[*].name)", "Offline Machines Windows Servers"},
		{"agent_procedure", hcl("id = %s", named(s, s.Procedures, "Reboot").ID), "[it.name, it.path]", "Reboot Shared/Maintenance"},
		{"agent_procedures", `path = "shared/deployment/"`, "it.agent_procedures[*].name", "Install Software"},
		{"custom_fields", "", `[it.custom_fields[1].name, coalesce(it.custom_fields[1].type, "hidden")]`, "Warranty End " + fieldType},
		{"agent_custom_fields", onAgent, "it.agent_custom_fields[*].value", "HL-0001 2028-06-30"},
		{"agent_custom_fields", hcl("agent_id = %s", named(s, s.Agents, "erp01.root.pinecrest").ID), "[length(compact(it.agent_custom_fields[*].value))]", "0"},
		{"agent_packages", "", "it.agent_packages[*].name", "Harborlight workstations"},
		{"assets", inOrg, "[for a in it.assets : a.name if !a.has_agent]", "PRINTER01"},
		{"audit_summaries", "", hcl("[for a in it.audit_summaries : a.serial_number if a.agent_id == %s]", agent.ID), agent.SerialNumber},
		{"agent_applications", onAgent, "it.agent_applications[*].name", "backup.exe browser.exe"},
		{"agent_programs", onAgent, "it.agent_programs[*].name", "Example Browser"},
		{"agent_licenses", onAgent, `[for l in it.agent_licenses : "${l.product_name} ${nonsensitive(l.product_key)} ${nonsensitive(l.license_code)}"]`,
			"Example Backup SIMUL-ATED0-KEY00-00001 00000-SIM-0000001"},
		{"agent_security_products", onAgent, `[for p in it.agent_security_products : "${p.type} ${p.name} ${p.active} ${p.up_to_date}"]`, "AntiVirus Example Antivirus true true"},
		{"agent_local_users", onAgent, `[for u in it.agent_local_users : "${u.name} ${u.enabled} ${u.password_required}"]`, "Administrator true true Guest false false"},
		{"agent_local_group_members", onAgent, `[for m in it.agent_local_group_members : "${m.group_name}/${m.member_name}"]`, "Administrators/Administrator Guests/Guest"},
		{"backup_statuses", "", hcl(`[for b in it.backup_statuses : "${b.kind} ${b.status}" if b.agent_id == %s]`, agent.ID), "server Ok"},
		{"agent_disks", onAgent, `[for d in it.agent_disks : "${d.drive}=${d.free_megabytes}"]`, "C=180224 D=638976"},
		{"agent_patches", onAgent, "[for p in it.agent_patches : p.kb_article_id if p.installed_at != null]", "KB9000001"},
		{"agent_patches", onAgent + "missing = true", "sort(it.agent_patches[*].kb_article_id)", "KB9000002 KB9000003"},
		{"service_desks", "", "it.service_desks[*].prefix", "SUP"},
		{"tickets", hcl("service_desk_id = %s", named(s, s.ServiceDesks, "Support").ID), "[for t in it.tickets : t.ref if t.closed_at != null]", "SUP000003"},
		{"tenants", "", "it.tenants[*].ref", "simulator"},
		{"environment", "", `[substr(it.system_version, 0, 2)]`, "9."},
		{"api", hcl("path = %s", "/api/v1.0/system/orgs/"+org.ID), "[flatten([jsondecode(it.json)])[0].OrgId]", org.ID},
	}
	if !s.Switches().FilterIgnored {
		all = append(all,
			reading{"agents", `filter = "startswith(ComputerName, 'RECEPTION')"`, "sort(it.agents[*].status)", "user_active user_inactive"},
			reading{"api", "path = \"/system/orgs\"\nfilter = \"OrgName eq 'Quillstone & Partners'\"", "jsondecode(it.json)[*].OrgRef", "quillstone"})
	}
	// More than one page, which must come whole and in the order of the ids.
	ids := s.AddAgents(named(s, s.MachineGroups, "quillstone.root").ID, 230)
	slices.Sort(ids)
	return append(all, reading{"agents", hcl("organization_id = %s", named(s, s.Organizations, "quillstone").ID), "it.agents[*].id", strings.Join(ids, " ")})
}

func TestDataSources(t *testing.T) {
	bothWays(t, func(_ *testing.T, s *server) {
		var step resource.TestStep
		for i, r := range readings(s) {
			name := fmt.Sprint(r.source, "_", i)
			step.Config += fmt.Sprintf("data vsa_%s %s {\n%s\n}\noutput %[2]s { value = [for it in [data.vsa_%[1]s.%[2]s] : join(\" \", %[4]s)][0] }\n",
				r.source, name, r.arguments, r.expression)
			step.ConfigStateChecks = append(step.ConfigStateChecks, statecheck.ExpectKnownOutputValue(name, knownvalue.StringExact(r.want)))
		}
		s.run(step)
	})
}
