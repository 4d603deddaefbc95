package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestExportKeepsALicenceAndEditsThatAreNotApplied(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0)
	p.apply()
	const licence = "/*\n * Copyright Example Ltd.\n */\n\n"
	must(t, p.Write("org-quillstone.tf", licence+p.read("org-quillstone.tf")))
	p.export(0).says("is up to date")
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "quillstone").ID, func(o *vsasim.Organization) { o.Name = "Quillstone Ltd" })
	equal(t, "changed", addressesIn(p.dryRun().Changed), "vsa_organization.quillstone:name")

	must(t, p.Write("mine.tf", scopeBlock("mine", "mine")+acme))
	p.edit("server.tf", `"vsa_user" "servicedesk" {`, "\"vsa_user\" \"servicedesk\" {\nenabled = false", `"Night"`, `"Late"`, "[vsa_role.technician.id]", "[vsa_role.auditor.id]")
	p.edit("org-pinecrest.tf", `"vsa_organization" "pinecrest" {`, "\"vsa_organization\" \"pinecrest\" {\nparent_id = vsa_organization.acme.id")
	p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.LastName = "Team" })
	p.export(0, "--overwrite").says("enabled of vsa_user.servicedesk has an edit that is not applied yet")
	equal(t, "the licence is still first", strings.HasPrefix(p.read("org-quillstone.tf"), licence+"# Kept"), true)
	p.export(0).says("Nothing was written")
	p.apply()
	desk, night := named(p, p.sim.Users, "servicedesk"), named(p, p.sim.Users, "nightshift")
	equal(t, "what VSA holds", fmt.Sprintln(desk.Disabled, desk.LastName, night.FirstName, night.RoleIDs, named(p, p.sim.Organizations, "acme.pinecrest").Name, named(p, p.sim.Organizations, "quillstone").Name),
		fmt.Sprintf("true Team Late [%s] Pinecrest Freight Quillstone Ltd\n", named(p, p.sim.Roles, "auditor").ID))
}

func TestAnExportPlansAfterRenamesAndARetirement(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.export(0, "--type", "all")
	p.apply()
	p.sim.Organizations.Edit(named(p, p.sim.Organizations, "myOrg").ID, func(o *vsasim.Organization) { o.Ref = "msp" })
	p.edit("org-harborlight.tf", `= "harborlight"`, `= "seaside"`)
	p.changesOnly(func() { p.apply() }, "has ref harborlight")
	p.planIsEmpty()
	p.api(http.MethodDelete, "/assetmgmt/agents/@erp01.root.pinecrest/false", "")
	p.planHasChanges().says("1 to add, 0 to change, 0 to destroy")
	p.export(0, "--overwrite").says("Gone vsa_agent_settings.erp01__root__pinecrest")
	p.planIsEmpty()
}

func TestAnExportPinsNoIDOfAManagedAgent(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.configure(p.withSeededIDs(resourceBlock("vsa_agent.it", `computer_name = "erp01"`, `organization_id = "@pinecrest"`)))
	p.apply()
	p.export(0, "--type", "all", "--overwrite").says(`of vsa_agent "erp01.root.pinecrest" are left out`)
	output{t, p.read("org-pinecrest.tf")}.lacks(named(p, p.sim.Agents, "erp01.root.pinecrest").ID)
	output{t, p.read("org-harborlight.tf")}.says("vsa_agent_settings")
}

// testdata/export/0.2.0 is the seed as that release exported and applied it, and may never be edited.
func TestAFolderOfTheLastReleaseLosesOnlyItsAgentLookups(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	paths, err := filepath.Glob("testdata/export/0.2.0/*")
	must(t, err)
	for _, path := range paths {
		content, err := os.ReadFile(path)
		must(t, err)
		text := regexp.MustCompile(`https://127\.0\.0\.1:\d+`).ReplaceAllString(releasedAddress.ReplaceAllString(string(content), provider.Address), p.sim.URL())
		must(t, p.Write(strings.Replace(filepath.Base(path), "state.json", stateFile, 1), text))
	}
	must(t, p.Write("mine.tf", "check \"mine\" {\nassert {\ncondition = data.vsa_agent.dc01__servers__root__harborlight.online\nerror_message = \"Offline.\"\n}\n}\n"))
	p.planIsEmpty()
	report := p.dryRun("--type", "all")
	equal(t, "differences", fmt.Sprint(report.Unmanaged, report.Changed, report.Gone, report.Access, report.Notices), "[] [] [] [] []")
	p.export(0, "--overwrite")
	equal(t, "agent lookups", strings.Count(p.read("lookups.tf"), `data "vsa_agent"`), 1)
	p.planIsEmpty()
}

func TestTheReportListsAccessThatNoCodeGave(t *testing.T) {
	p := exporting(t, vsasim.Switches{})
	p.configure(p.newUser("sam") + p.newUser("kim", "scope_ids = [vsa_scope.open.id]") + scopeBlock("open", "open") +
		scopeBlock("closed", "closed", "user_ids = [vsa_user.sam.id]") + memberBlock("sam", "vsa_scope.open.id", "user_id = vsa_user.sam.id"))
	p.apply()
	access := func(args ...string) string {
		var all []string
		for _, one := range p.dryRun(args...).Access {
			all = append(all, one.User+" "+one.Type+" "+one.Name)
		}
		return strings.Join(all, ", ")
	}
	equal(t, "at first", access(), "")

	p.giveInConsole("Master", "sam")
	p.giveInConsole("open", "nightshift")
	p.apply().says("0 added, 0 changed, 0 destroyed")
	const scopes = "nightshift vsa_scope open, sam vsa_scope Master"
	equal(t, "after an apply has put it in the state", access(), scopes)

	p.export(0).says(`Access "sam" has vsa_scope "Master"`)
	p.sim.Users.Edit(named(p, p.sim.Users, "servicedesk").ID, func(u *vsasim.User) { u.RoleIDs = append(u.RoleIDs, "2") })
	p.sim.Users.Edit(named(p, p.sim.Users, "kim").ID, func(u *vsasim.User) { u.RoleIDs = append(u.RoleIDs, "2") })
	equal(t, "with roles", access(), "kim vsa_role Master, "+scopes+", servicedesk vsa_role Master")
}
