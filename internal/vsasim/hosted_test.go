package vsasim_test

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func init() {
	maps.Copy(machineContrasts, map[string]contrast{
		"hosted": {func(c *client) string {
			return fmt.Sprint(c.get(filtered("/system/scopes", "ScopeName eq 'Master' or ScopeName eq 'System'")).column("ScopeName"),
				c.get("/system/roletypes").column("RoleTypeName")[0], " ", c.get("/tenantmanagement/tenants").statusText())
		}, "[Master]VSA Admin OK", "[System]Kaseya Advanced Forbidden"},
		"environment-needs-no-sign-in": {func(c *client) string { return c.as("dead").get("/environment").statusText() }, "Unauthorized", "OK"},
		"user-names-are-emails": {func(c *client) string {
			c.post("/system/users", `{"AdminName":"new@example.com","AdminPassword":"x"}`).has()
			return c.post("/system/users", `{"AdminName":"new","AdminPassword":"x"}`).statusText()
		}, "OK", "Bad Request"},
		"no-hardware-ids": {reads("/assetmgmt/agents"), `"OneClickAccess":false,"SystemSerialNumber"`, `"OneClickAccess":false,"Attributes"`},
		"one-pending-run": {func(c *client) string {
			c.Procedures.Edit("630000001", func(p *vsasim.Procedure) { p.Duration = time.Minute })
			for range 2 {
				c.put(c.procedurePath("/630000001/runnow"), "{}").is(204)
			}
			return fmt.Sprint(c.ProcedureRuns.Len(), " runs")
		}, "2 runs", "1 runs"},
	})
}

func TestTenantIsTheCallersOwnAndTheListTheOthers(t *testing.T) {
	c := start(t, vsasim.Switches{})
	c.Tenants.Add(vsasim.Tenant{Ref: "reseller"})
	equal(t, fmt.Sprint(c.get("/tenant").column("Ref"), c.get("/tenantmanagement/tenants").column("Ref")), "[simulator] [reseller]")
}

func TestAnotherAdministratorSeesACheckInThatIsDue(t *testing.T) {
	c := start(t, vsasim.Switches{})
	c.Machines.Add(vsasim.Machine{ComputerName: "web", MachineGroupID: named(t, c.MachineGroups, "quillstone.root").ID, ChecksInAt: c.Now().Add(time.Hour)})
	_, err := c.API("GET", "/assetmgmt/agents/@web.root.quillstone", "")
	failsWith(t, err, "no agent is named")
	c.Advance(time.Hour)
	_, err = c.API("GET", "/assetmgmt/agents/@web.root.quillstone", "")
	equal(t, err, nil)
}
