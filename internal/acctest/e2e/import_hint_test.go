package e2e

import (
	"net/http"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestOnlyAMissingNameIsBlamedOnTheSlashInAnImportID(t *testing.T) {
	const hint = "cut at its first slash"
	p := start(t, vsasim.Switches{}, `
resource "vsa_department" "it" {
  organization_id = "1"
  name            = "it"
}`)
	p.exits(1, "import", "vsa_department.it", "a/b/it").says(`organization with the id or name "a" was found`, hint)
	p.sim.Deny(http.MethodGet, "/system/orgs")
	p.exits(1, "import", "vsa_department.it", "a/b/it").says("lacks a permission").lacks(hint)
}
