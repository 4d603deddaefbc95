package services_test

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/services"
)

var (
	must     = authtest.Must
	mentions = authtest.Mentions
	key      = storetest.Key
)

const planted = "planted-credential"

func TestMain(m *testing.M) { os.Exit(teststores.Run(m)) }

// place is an empty store of one test's own.
type place struct {
	*storetest.Place
	server *testbuckets.Bucket
}

func newPlace(t *testing.T, kind teststores.Kind) *place {
	p := &place{server: kind.New(t)}
	p.Place = storetest.NewPlace(t, p.server.URL, p)
	p.Runners = 40
	return p
}

var overHTTP = slices.DeleteFunc(slices.Clone(teststores.Kinds), func(kind teststores.Kind) bool { return !kind.HTTP })

// on runs a test on each kind, in parallel.
func on(t *testing.T, kinds []teststores.Kind, test func(p *place)) {
	t.Parallel()
	for _, kind := range kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			test(newPlace(t, kind))
		})
	}
}

func (p *place) service() services.Service {
	service, err := services.Open(p.Address)
	must(p, err)
	return service
}

type content struct {
	Format int               `json:"format"`
	Files  map[string]string `json:"files"`
}

func (p *place) content() (content, int64) {
	data, version, err := p.service().Read(p.Context())
	must(p, err)
	c := content{Format: 1, Files: map[string]string{}}
	if version > 0 {
		must(p, json.Unmarshal(data, &c))
	}
	return c, version
}

func (p *place) Put(name, text string) {
	c, version := p.content()
	c.Files[storetest.ChainDir+"/"+name] = text
	data, err := json.Marshal(c)
	must(p, err)
	must(p, p.service().Swap(p.Context(), data, version))
}

func (p *place) Get(name string) string {
	c, _ := p.content()
	return c.Files[storetest.ChainDir+"/"+name]
}

func (p *place) Names(prefix string) (names []string) {
	c, _ := p.content()
	for _, name := range slices.Sorted(maps.Keys(c.Files)) {
		if name = strings.TrimPrefix(name, storetest.ChainDir+"/"); strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	return names
}

func TestContract(t *testing.T) {
	t.Parallel()
	for _, kind := range teststores.Kinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			storetest.Contract(t, func(t *testing.T) *storetest.Place { return newPlace(t, kind).Place })
		})
	}
}

func TestAddresses(t *testing.T) {
	const gitlab = "https://gitlab.invalid/api/v4/projects/it%2Finfra/terraform/state/"
	t.Setenv("TF_HTTP_ADDRESS", gitlab+"default")
	t.Setenv("VAULT_ADDR", "https://vault.invalid:8200")
	t.Setenv("VAULT_NAMESPACE", "it")
	t.Setenv("PGPASSFILE", os.DevNull)
	t.Setenv("PG_CONN_STR", "postgres://terraform:"+planted+"@db.invalid:6432/states?binary_parameters=yes")
	dir := "/" + storetest.ChainDir
	for address, want := range map[string]string{
		gitlab + "vsa-token/": gitlab + "vsa-token" + dir,
		"HTTPS://me:" + planted + "@Gitea.invalid/api/packages/it/terraform/state/vsa": "https://gitea.invalid/api/packages/it/terraform/state/vsa" + dir,
		"http://[::1]:3000/state/vsa":                      "http://[::1]:3000/state/vsa" + dir,
		"vault://secret/team/vsa/":                         "vault://secret/team/vsa" + dir + " on vault.invalid:8200/it",
		"postgres://":                                      "postgres://db.invalid:6432/states/terraform_remote_state.vsa_token_store" + dir,
		"postgres:///tokens?schema=public":                 "postgres://db.invalid:6432/tokens/public.vsa_token_store" + dir,
		"postgresql://me:" + planted + "@other.invalid/it": "postgres://other.invalid:5432/it/terraform_remote_state.vsa_token_store" + dir,
		"postgres://other.invalid/it?password=" + planted:  "postgres://other.invalid:5432/it/terraform_remote_state.vsa_token_store" + dir,
	} {
		store, err := tokenstore.Open(address)
		must(t, err)
		authtest.Equal(t, address, store.Location(key), want)
	}
	for address, want := range map[string]string{
		gitlab + "default":                      "the workspace's own state",
		gitlab:                                  "not the address of a state",
		gitlab + "vsa?private_token=" + planted: "not the address of a state",
		"http://me:" + planted + "@gitlab.invalid/state/vsa":            "over TLS only",
		"http://127.0.0.1.invalid/state/vsa":                            "over TLS only",
		"https://me:443/" + planted + "@gitlab.invalid/vsa":             "not a URL",
		"postgres://me:1?" + planted + "@db.invalid/it":                 "not a URL",
		"postgres://me:" + planted + "%@db.invalid/it":                  "not a URL",
		"postgres://me:" + planted + "@x.invalid/it?sslmode=" + planted: "not a valid PostgreSQL connection",
		"vault://secret":                   "does not name a secret",
		"vault://secret/../sys/vsa":        "does not name a secret",
		"vault://vault.invalid:8200/a/b":   "does not name a secret",
		"vault://" + planted + "@secret/a": "does not name a secret",
	} {
		_, err := tokenstore.Open(address)
		mentions(t, err, want)
		authtest.NoSecrets(t, err.Error(), []string{planted})
	}

	t.Setenv("PG_CONN_STR", "")
	_, err := tokenstore.Open("postgres://")
	mentions(t, err, "names no PostgreSQL server")
	for _, server := range []string{"", "http://vault.invalid:8200"} {
		t.Setenv("VAULT_ADDR", server)
		_, err := tokenstore.Open("vault://secret/vsa")
		mentions(t, err, "VAULT_ADDR is not set to an https:// address")
	}
}
