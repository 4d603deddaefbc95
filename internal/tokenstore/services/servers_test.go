//go:build servers

package services_test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
)

var (
	postgres = []teststores.Kind{teststores.Postgres}
	vault    = []teststores.Kind{teststores.Vault}
)

func (p *place) sql(format string, args ...any) {
	p.Helper()
	must(p, teststores.SQL(p.server.URL, fmt.Sprintf(format, args...)))
}

func TestPostgresThatIsReadOnlyOrFullSpendsNothing(t *testing.T) {
	on(t, postgres, func(p *place) {
		p.Save(1)
		// The trigger answers as a full disk does, and quotes the row as a constraint would.
		p.sql(`CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'could not extend file' USING ERRCODE = 'disk_full', DETAIL = NEW.document; END $$;
			CREATE TRIGGER full_disk BEFORE UPDATE ON terraform_remote_state.vsa_token_store FOR EACH ROW EXECUTE FUNCTION full_disk()`)
		err := p.RefusesToSpend()
		mentions(p, err, "SQLSTATE 53100", "room on its disk")
		authtest.NoSecrets(p, err.Error(), []string{"refresh-token-1"})
		p.sql("DROP FUNCTION full_disk CASCADE; ALTER DATABASE %q SET default_transaction_read_only = on", p.server.Name)
		p.Loads(1)
		mentions(p, p.RefusesToSpend(), "read-only", "is a primary")
	})
}

func TestPostgresRoleNeedsOnlyWhatTheErrorNames(t *testing.T) {
	on(t, postgres, func(p *place) {
		role := p.server.Name
		p.sql(`CREATE ROLE %q LOGIN PASSWORD '%s'; CREATE SCHEMA "it's ""ours""" AUTHORIZATION %[1]q`, role, planted)
		p.Address = strings.Replace(p.server.URL, "postgres@", role+":"+planted+"@", 1)
		err := p.RefusesToSpend()
		mentions(p, err, "permission denied", "?schema=NAME")
		authtest.NoSecrets(p, err.Error(), []string{planted})

		limited := p.Address
		p.Address += "&schema=it's+%22ours%22"
		p.Renews()

		p.Save(1)
		p.sql("GRANT USAGE ON SCHEMA terraform_remote_state TO %q; GRANT SELECT, INSERT, UPDATE ON terraform_remote_state.vsa_token_store TO %[1]q", role)
		p.Address = limited
		p.Renews()

		p.Address = strings.Replace(limited, planted, planted+"-wrong", 1)
		err = p.RefusesToSpend()
		mentions(p, err, "password authentication failed", "PG_CONN_STR")
		authtest.NoSecrets(p, err.Error(), []string{planted})
	})
}

func TestPostgresConnectionThatBreaksIsMadeAgain(t *testing.T) {
	on(t, postgres, func(p *place) {
		p.Save(1)
		p.sql("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()")
		p.Save(2)
		p.Loads(2)
	})
}

func TestPostgresThatIsDownSpendsNothing(t *testing.T) {
	on(t, postgres, func(p *place) {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(p, err)
		defer listener.Close()
		go func() {
			for connection, err := listener.Accept(); err == nil; connection, err = listener.Accept() {
				_ = connection.Close()
			}
		}()
		p.Address = "postgres://me:" + planted + "@" + listener.Addr().String() + "/states"
		err = p.RefusesToSpend()
		mentions(p, err, "failed to connect", "Check the address")
		authtest.NoSecrets(p, err.Error(), []string{planted})
	})
}

func (p *place) asRoot(method, path, body string) string {
	p.Helper()
	reply, err := teststores.VaultAsRoot(os.Getenv("VAULT_ADDR"), method, path, body)
	must(p, err)
	return reply
}

func TestSomeonesSecretIsNeverWrittenOver(t *testing.T) {
	on(t, vault, func(p *place) {
		data := "secret/data/" + p.server.Name + "/vsa-token"
		p.asRoot(http.MethodPut, data, `{"data": {"password": "`+planted+`"}}`)
		err := p.RefusesToSpend()
		mentions(p, err, "something other than a token store")
		authtest.NoSecrets(p, err.Error(), []string{planted})
		authtest.Equal(p, "the secret is there", strings.Contains(p.asRoot(http.MethodGet, data, ""), planted), true)
	})
}

func TestDeletedSecretIsNotAnEmptyStore(t *testing.T) {
	on(t, vault, func(p *place) {
		p.Save(1)
		p.asRoot(http.MethodDelete, "secret/data/"+p.server.Name+"/vsa-token", "")
		mentions(p, p.RefusesToSpend(), "vault kv undelete -versions=1 secret/"+p.server.Name+"/vsa-token")
		p.asRoot(http.MethodPut, "secret/undelete/"+p.server.Name+"/vsa-token", `{"versions": [1]}`)
		p.Loads(1)
	})
}

// It is not parallel, since it changes VAULT_TOKEN and VAULT_ADDR.
func TestVaultThatCannotKeepATokenSpendsNothing(t *testing.T) {
	p := newPlace(t, teststores.Vault)
	own, err := teststores.StartVault()
	must(t, err)
	defer own.Close()
	own.NewBucket(t).Setenv(t)
	server := os.Getenv("VAULT_ADDR")

	p.Renews()
	must(t, teststores.VaultToken(server, planted, "read"))
	t.Setenv("VAULT_TOKEN", planted)
	err = p.RefusesToSpend()
	mentions(t, err, "permission denied", "read, create and update")
	authtest.NoSecrets(t, err.Error(), []string{planted})

	t.Setenv("VAULT_TOKEN", teststores.VaultRootToken)
	p.Address = "vault://missing/vsa"
	mentions(t, p.RefusesToSpend(), "has the mount")
	p.asRoot(http.MethodPost, "sys/mounts/old", `{"type": "kv"}`)
	p.Address = "vault://old/vsa"
	mentions(t, p.RefusesToSpend(), "KV version 2")

	p.Address = "vault://secret/short-lived"
	p.asRoot(http.MethodPost, "secret/metadata/short-lived", `{"delete_version_after": "24h"}`)
	mentions(t, p.RefusesToSpend(), "deleted 24h0m0s after each write", "delete_version_after")

	p.asRoot(http.MethodPost, "sys/mounts/team/kv", `{"type": "kv-v2"}`)
	p.Address = "vault://team/kv/it's a token"
	p.Renews()

	p.asRoot(http.MethodPut, "sys/seal", "")
	mentions(t, p.RefusesToSpend(), "sealed")
}
