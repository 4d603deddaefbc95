package services

import (
	"fmt"
	"os"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
)

func TestTheBackendsPasswordGoesOnlyToItsOwnServerAndRole(t *testing.T) {
	t.Setenv("PGPASSFILE", os.DevNull)
	t.Setenv("PGPASSWORD", "libpq")
	for _, backend := range []string{`postgres://terraform:it%27s%5C@db.invalid/states`, `host=db.invalid user=terraform password='it\'s\\' dbname=states`} {
		t.Setenv("PG_CONN_STR", backend)
		for address, want := range map[string]string{
			"postgres://":                               `terraform it's\ states`,
			"postgres://db.invalid/tokens":              `terraform it's\ tokens`,
			"postgres://terraform@db.invalid/states":    `terraform it's\ states`,
			"postgres://me@db.invalid/states":           "me libpq states",
			"postgres://me@/states":                     "me libpq states",
			"postgres://me:mine@db.invalid/states":      "me mine states",
			"postgres://terraform@other.invalid/states": "terraform libpq states",
			"postgres://terraform@db.invalid:1/states":  "terraform libpq states",
		} {
			service, err := Open(address)
			authtest.Must(t, err)
			config := service.(*postgres).config
			authtest.Equal(t, address, fmt.Sprint(config.User, " ", config.Password, " ", config.Database), want)
			authtest.Equal(t, "it insists on TLS", config.TLSConfig != nil && len(config.Fallbacks) == 0, true)
		}
	}
}
