// Package teststores runs the services that keep a token store in one document, on loopback. The stand-ins for
// GitLab and Gitea are always here. The build tag "servers" adds a real PostgreSQL, PgBouncer and Vault.
package teststores

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// Kind is one sort of store, whose server starts on first use.
type Kind struct {
	Name   string
	server func() (*testbuckets.Server, error)
	// HTTP means that a test can intercept the store's requests.
	HTTP bool
}

// The stand-ins.
var (
	GitLab = Kind{"gitlab", Shared(startGitLab), true}
	Gitea  = Kind{"gitea", Shared(startGitea), true}
)

// Kinds lists the stores that this build can test.
var Kinds = append([]Kind{GitLab, Gitea}, realServers...)

// Distinct has one kind for each service's code, for slow tests.
var Distinct = slices.DeleteFunc(slices.Clone(Kinds), func(kind Kind) bool { return kind.Name == "gitea" || kind.Name == "pgbouncer" })

// New returns an empty store. This process has its variables already.
func (k Kind) New(t testing.TB) *testbuckets.Bucket {
	t.Helper()
	server, err := k.server()
	authtest.Must(t, err)
	return server.NewBucket(t)
}

var running sync.Map

// Shared starts a server on first use, and gives this process its variables.
func Shared(start func() (*testbuckets.Server, error)) func() (*testbuckets.Server, error) {
	return sync.OnceValues(func() (*testbuckets.Server, error) {
		server, err := start()
		if err != nil {
			return nil, err
		}
		running.Store(server, nil)
		return server, testbuckets.Export(server.Env())
	})
}

var backendVariable = regexp.MustCompile(`^(AWS|ARM|AZURE|GOOGLE|ACTIONS_ID_TOKEN|TF_HTTP|VAULT)_|^(PG|AZURESUBSCRIPTION_)|^SYSTEM_(ACCESSTOKEN|OIDC)`)

// Run runs the tests without the backends' variables of whoever started them, and then stops the servers.
func Run(m *testing.M) int {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); backendVariable.MatchString(name) {
			_ = os.Unsetenv(name)
		}
	}
	defer func() {
		for server := range running.Range {
			server.(*testbuckets.Server).Close()
		}
	}()
	return m.Run()
}
