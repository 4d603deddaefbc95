package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	commands "terraform.local/community/terraform-provider-vsa/internal/cli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// exporting starts with an empty folder, and a store that the command, in this process, shares with the provider.
func exporting(t *testing.T, switches vsasim.Switches) *project {
	t.Helper()
	p := start(t, switches, "")
	p.Env["VSA_TOKEN_STORE"] = tfcli.FileURL(tempDir(t))
	must(t, os.Remove(filepath.Join(p.Dir, "main.tf")))
	return p
}

func (p *project) export(wantExit int, args ...string) output {
	p.t.Helper()
	var printed bytes.Buffer
	code := commands.Run(p.t.Context(), append([]string{"export", "--out", p.Dir}, args...), commands.Options{
		Getenv: func(name string) string { return p.Env[name] }, Now: p.sim.Now, Stdout: &printed, Stderr: &printed,
	})
	if code != wantExit {
		p.t.Fatalf("export %v exited with %d:\n%s", args, code, &printed)
	}
	return output{p.t, printed.String()}
}

func (p *project) exported() (names string, content output) {
	p.t.Helper()
	paths, err := filepath.Glob(filepath.Join(p.Dir, "*.tf"))
	must(p.t, err)
	content.t = p.t
	for _, path := range paths {
		names, content.text = names+" "+filepath.Base(path), content.text+p.read(filepath.Base(path))
	}
	return strings.TrimSpace(names), content
}

func (p *project) plansAsImportsOnly() {
	p.t.Helper()
	_, content := p.exported()
	p.run("fmt", "-check")
	p.run("plan").says(fmt.Sprintf("Plan: %d to import, 0 to add, 0 to change, 0 to destroy.", strings.Count(content.text, "\nresource \"")))
}

// addAwkwardCustomers adds what a generator could take for syntax, for a file name, or for the same name.
func addAwkwardCustomers(p *project) {
	const template = `${file("x")} %{ if true } $${y} %%{z} "quoted" \n 東京`
	for _, ref := range []string{"a-b", "a_b", "3m", "override", "東京", "%$#", "con"} {
		p.sim.Organizations.Add(vsasim.Organization{Ref: ref, Name: ref})
	}
	org := p.sim.Organizations.Add(vsasim.Organization{
		Ref: "${ref}", Name: template, AnnualRevenue: "0.1", Contact: vsasim.Contact{Street: "line one\r\nline two\t"},
		CustomFields:            []vsasim.FieldValue{{FieldName: "for", FieldValue: template}, {FieldName: "${key}", FieldValue: "v"}},
		DefaultMachineGroupName: "main",
	})
	first := p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: org.DefaultDepartmentID, FullName: "Twin"})
	second := p.sim.Staff.Add(vsasim.StaffMember{DepartmentID: org.DefaultDepartmentID, FullName: "Twin", SupervisorID: first.ID})
	p.sim.Staff.Edit(first.ID, func(m *vsasim.StaffMember) { m.SupervisorID = second.ID })
	p.sim.Departments.Edit(org.DefaultDepartmentID, func(d *vsasim.Department) { d.ManagerID = first.ID })
	p.sim.Departments.Add(vsasim.Department{OrgID: org.ID, Name: "St. Paul"})
	p.sim.Schedules.Add(vsasim.Schedule{
		AgentID: named(p, p.sim.Agents, "erp01.root.pinecrest").ID, ProcedureID: named(p, p.sim.Procedures, "Reboot").ID,
		Recurrence: vsasim.Recurrence{Repeat: "Weeks", Times: 2, DaysOfWeek: "Sunday"}, Distribution: vsasim.Distribution{Interval: "Hours", Magnitude: 1},
	})
}

func TestExportPlansAsImportsOnly(t *testing.T) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := exporting(t, switches)
			addAwkwardCustomers(p)
			printed := p.export(0, "--type", "all").says("Skipped vsa_department", `"St. Paul" holds a dot`)
			if switches.OnlyAttestedFields {
				printed.says(`Skipped vsa_agent_package "Harborlight workstations": VSA does not show its machine_group_id`)
			}
			equal(t, "writes", len(p.sim.Requests())-p.sim.Count("GET", "/"), p.sim.Rotations())
			p.plansAsImportsOnly()

			_, content := p.exported()
			content.says(
				`resource "vsa_organization" "harborlight__east" { parent_id = vsa_organization.harborlight.id ref = "east"`,
				`parent_id = vsa_organization.harborlight.default_machine_group_id name = "servers" }`,
				`supervisor_id = vsa_staff.harborlight__practice_manager.id`,
				`role_type_ids = [data.vsa_role_type.service_desk_technician.id, data.vsa_role_type.vsa_admin.id]`,
				`name = vsa_custom_field.asset_tag.name`, `procedure_id = data.vsa_agent_procedure.reboot.id`, `"vsa_organization" "東京"`,
				`data "vsa_organization" "myorg" { id = `, `data "vsa_role" "master"`, `data "vsa_scope" "master"`, `data "vsa_user" "terraform"`,
			).lacks("force_destroy", "scope_ids", `resource "vsa_role" "master"`, `resource "vsa_user" "terraform"`, `resource "vsa_organization" "myorg"`)
			// Agents aside, the one that is left breaks the circle of the two supervisors.
			equal(t, "ids outside import blocks", len(regexp.MustCompile(`_ids? += \[?"`).FindAllString(content.text, -1))-strings.Count(content.text, " agent_id "), 1)

			p.apply()
			p.planIsEmpty()
			p.export(0, "--type", "all").says("is up to date")
		})
	}
}

func TestExportOfOneOrganization(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(1, "--organization", "nobody").says(`no organization with the id or name "nobody"`)
	p.export(2, "--type", "vsa_agent").says("is not a type that can be exported", "would delete", "vsa_machine_group")
	p.export(2, "--provider-source", "a b").says("NAMESPACE/TYPE")
	p.export(0, "--organization", "Harborlight")
	names, content := p.exported()
	equal(t, "files", names, "org-harborlight.tf provider.tf")
	content.says("harborlight__east", "vsa_department_manager", "vsa_agent_package").lacks("vsa_agent_settings", "vsa_role")
	p.plansAsImportsOnly()

	p.export(0, "--organization", "pinecrest", "--type", "machine_group")
	output{t, p.read("org-pinecrest.tf")}.says("pinecrest__root__warehouse").lacks(`resource "vsa_organization"`, `"pinecrest__root"`)
	p.plansAsImportsOnly()
}

func TestExportOverwritesNothingUnlessTold(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0)
	names, first := p.exported()
	equal(t, "files", names, "lookups.tf org-harborlight.tf org-myorg.tf org-pinecrest.tf org-quillstone.tf provider.tf server.tf")

	p.export(0).says("is up to date")

	p.edit("server.tf", `"Night"`, `"Mine"`)
	must(t, os.Remove(filepath.Join(p.Dir, "org-pinecrest.tf")))
	p.export(1).says("nothing was written", "server.tf", "--overwrite")
	names, _ = p.exported()
	output{t, names + p.read("server.tf")}.says("Mine").lacks("org-pinecrest")

	p.export(0, "--overwrite")
	_, second := p.exported()
	equal(t, "a second export", second.text, first.text)
}

func TestExportReportsWhatItCannotRead(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.sim.Deny("GET", "/system/users")
	p.sim.Deny("GET", "/system/staff/"+named(p, p.sim.Staff, "Front Desk").ID)
	p.export(0).says("Skipped every vsa_user", `Skipped vsa_staff "Front Desk"`, "Access denied")
	p.plansAsImportsOnly()

	p.sim.Inject(vsasim.Fault{Path: "/system/roles", Status: http.StatusInternalServerError, Body: `{"ResponseCode":500,"Error":"Out of order"}`})
	p.export(1, "--overwrite").says("Skipped every vsa_role", "Out of order", "the export is incomplete")
}

func TestExportTakesNoDefaultOfAnOrganizationThatItCannotRead(t *testing.T) {
	for _, path := range []string{"/system/orgs$", "/system/orgs/*$"} {
		t.Run(path, func(t *testing.T) {
			p := exporting(t, vsasim.Switches{})
			p.export(0)
			p.apply()
			p.sim.Inject(vsasim.Fault{Path: path, Status: http.StatusForbidden, Body: `{"ResponseCode":4030001,"Error":"Access denied"}`})
			equal(t, "what the export would add", addressesIn(p.dryRun().Unmanaged), "")
			p.export(0, "--overwrite").says("Skipped each new vsa_machine_group")
		})
	}
}
