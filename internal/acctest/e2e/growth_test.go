package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// manyOf holds, for each resource type, the arguments of one among many. configureMany gives the locals.
var manyOf = map[string]string{
	"vsa_organization":  "ref = \"n${count.index}\"\n name = \"N\"",
	"vsa_machine_group": "organization_id = local.organizations[count.index]\n name = \"site\"",
	"vsa_department":    "organization_id = local.organizations[count.index]\n name = \"desk\"",
	"vsa_staff":         "organization_id = local.organizations[count.index]\n department_id = local.departments[count.index]\n name = \"N\"",

	"vsa_department_manager": "department_id = local.departments[count.index]\n staff_id = local.staff[count.index]",
	"vsa_agent_package":      "name = \"n${count.index}\"\n machine_group_id = local.group",

	"vsa_role":         "name = \"n${count.index}\"\n role_type_ids = [local.role_type]",
	"vsa_scope":        "name = \"n${count.index}\"\n user_ids = [local.users[count.index]]",
	"vsa_scope_member": "scope_id = local.scope\n user_id = local.users[count.index]",
	"vsa_user": "name = \"n${count.index}\"\n first_name = \"N\"\n last_name = \"N\"\n email = \"n@example.com\"\n" +
		"role_ids = [local.role]\n password_wo = \"a-simulated-Password-1\"",

	"vsa_custom_field":           "name = \"n${count.index}\"",
	"vsa_remote_control_service": "name = \"n${count.index}\"\n port = 8443\n client_app = \"https\"",

	"vsa_agent":                "computer_name = local.computers[count.index]\n machine_group_id = local.group",
	"vsa_agent_settings":       "agent_id = local.agents[count.index]\n notes = \"N\"",
	"vsa_agent_custom_field":   "agent_id = local.agents[count.index]\n name = \"Asset Tag\"\n value = \"N\"",
	"vsa_agent_procedure_run":  "agent_id = local.agents[count.index]\n procedure_id = local.procedure",
	"vsa_agent_task":           "scan_patches = { agent_id = local.agents[count.index] }",
	"vsa_agent_audit_schedule": "agent_id = local.agents[count.index]\n kind = \"latest\"\n recurrence = { unit = \"days\" }",
	"vsa_agent_procedure_schedule": "agent_id = local.agents[count.index]\n procedure_id = local.procedure\n" +
		"start = { date = \"2099-01-04\", time = \"22:00\" }\n recurrence = { unit = \"days\" }",
}

// configureMany asks for count resources of a type, on a server whose every list is in proportion.
func (p *project) configureMany(resourceType string, count int) {
	p.t.Helper()
	var locals struct {
		Organizations []string `json:"organizations"`
		Departments   []string `json:"departments"`
		Staff         []string `json:"staff"`
		Users         []string `json:"users"`
		Agents        []string `json:"agents"`
		Computers     []string `json:"computers"`
		Group         string   `json:"group"`
		Role          string   `json:"role"`
		RoleType      string   `json:"role_type"`
		Scope         string   `json:"scope"`
		Procedure     string   `json:"procedure"`
	}
	locals.Group, locals.RoleType = p.spareGroup(), p.sim.RoleTypes.All()[0].ID
	locals.Role = p.sim.Roles.Add(vsasim.Role{Name: "old", RoleTypeIDs: []string{locals.RoleType}}).ID
	locals.Scope, locals.Procedure = p.sim.Scopes.Add(vsasim.Scope{Name: "old"}).ID, named(p, p.sim.Procedures, "Disk Cleanup").ID
	locals.Organizations, locals.Agents = p.sim.AddOrganizations(count), p.sim.AddAgents(locals.Group, count)
	p.addPackages(count)
	for i := range count {
		organization, _ := p.sim.Organizations.Get(locals.Organizations[i])
		agent, _ := p.sim.Agents.Get(locals.Agents[i])
		locals.Computers, locals.Departments = append(locals.Computers, agent.ComputerName), append(locals.Departments, organization.DefaultDepartmentID)
		locals.Staff = append(locals.Staff, p.sim.Staff.Add(vsasim.StaffMember{FullName: "Old", DepartmentID: organization.DefaultDepartmentID}).ID)
		locals.Users = append(locals.Users, p.sim.Users.Add(vsasim.User{
			Name: fmt.Sprint("old", i), FirstName: "O", LastName: "O", Email: "old@example.com", RoleIDs: []string{locals.Role},
		}).ID)
	}
	encoded, err := json.Marshal(locals)
	must(p.t, err)
	must(p.t, p.Write("locals.tf.json", `{"locals":`+string(encoded)+`}`))
	p.configure(fmt.Sprintf("resource %q \"many\" {\n count = %d\n %s\n}", resourceType, count, manyOf[resourceType]))
}

func TestEveryResourceTypeIsInTheGrowthBenchmark(t *testing.T) {
	t.Parallel()
	for _, newResource := range provider.New(provider.Options{}).Resources(t.Context()) {
		var it resource.MetadataResponse
		newResource().Metadata(t.Context(), resource.MetadataRequest{}, &it)
		if _, found := manyOf[it.TypeName]; !found && it.TypeName != "vsa_credential" { // A provider has one credential.
			t.Errorf("add %s to manyOf", it.TypeName)
		}
	}
}

// BenchmarkGrowth fails if ten times the objects, on ten times the server, take over eleven times the requests.
func BenchmarkGrowth(b *testing.B) {
	const small, large = 20, 200
	for _, resourceType := range slices.Sorted(maps.Keys(manyOf)) {
		b.Run(resourceType, func(b *testing.B) {
			costs := map[int][]int{}
			steps := []struct {
				name string
				args []string
			}{{"apply", applyAll}, {"plan", emptyPlan}, {"destroy", destroyAll}}
			for _, count := range []int{small, large} {
				p := benchProject(b, "")
				p.configureMany(resourceType, count)
				p.sim.SetLatency(100 * time.Millisecond) // Enough for requests to overlap as they do on a real server.
				for _, step := range steps {
					costs[count] = append(costs[count], p.requests(func() { p.run(step.args...) }))
				}
			}
			b.ReportMetric(0, "ns/op")
			for i, step := range steps {
				b.ReportMetric(float64(costs[small][i]), fmt.Sprint(step.name, "-", small))
				b.ReportMetric(float64(costs[large][i]), fmt.Sprint(step.name, "-", large))
				if costs[large][i] > 11*costs[small][i] {
					b.Errorf("the %s took %d requests for %d, and %d for %d", step.name, costs[small][i], small, costs[large][i], large)
				}
			}
		})
	}
}
