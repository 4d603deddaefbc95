//go:build servers

package e2e

import (
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// The one line of the manual, with the state in the same database and schema.
func TestPgBackendAndItsTokenStore(t *testing.T) {
	r := newGitProject(t, vsasim.Switches{}, "provider", ".")
	database := strings.Replace(teststores.Postgres.New(t).URL, "@", ":"+teststores.PostgresPassword+"@", 1)
	r.Setenv("PG_CONN_STR="+database, "VSA_TOKEN_STORE=postgres://")
	must(t, r.Write("backend.tf", "terraform {\nbackend \"pg\" {}\n}"))
	_, planned := r.job(0, "terraform init\nterraform plan -out=plan")
	must(t, r.Write("plan", planned.read("plan")))
	r.expire()
	r.job(0, "terraform init\nterraform apply plan")
	r.expire()
	r.rotations(1, func() {
		printed, _ := r.job(0, "terraform init\nterraform plan -detailed-exitcode\nterraform state pull")
		printed.says("terraform_remote_state.vsa_token_store").lacks(teststores.PostgresPassword)
	})
	equal(t, "replays", r.sim.Replays(), 0)
}
