package clouds_test

import (
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets/azurite"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets/fakegcs"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var (
	must     = authtest.Must
	mentions = authtest.Mentions
	account  = authtest.Account("https://vsa.example.com")
	key      = account.KeyFor("the first token")
)

// kind is one sort of store. Only buckets have a server.
type kind struct {
	name   string
	server func() (*testbuckets.Server, error)
}

var (
	running sync.Map
	buckets = []kind{{"s3", shared(testbuckets.StartS3)}, {"gs", shared(fakegcs.Start)}, {"azblob", shared(azurite.Start)}}
	kinds   = append([]kind{{name: "folder"}}, buckets...)
)

// shared starts a server on first use, and points its SDK at it.
func shared(start func() (*testbuckets.Server, error)) func() (*testbuckets.Server, error) {
	return sync.OnceValues(func() (*testbuckets.Server, error) {
		server, err := start()
		if err != nil {
			return nil, err
		}
		running.Store(server, server.Close)
		return server, testbuckets.Export(server.Env())
	})
}

var cloudVariable = regexp.MustCompile(`^(AWS|ARM|AZURE|GOOGLE|ACTIONS_ID_TOKEN)_|^AZURESUBSCRIPTION_|^SYSTEM_(ACCESSTOKEN|OIDC)`)

func TestMain(m *testing.M) {
	// The backends' variables of whoever runs the tests are no business of theirs.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); cloudVariable.MatchString(name) {
			_ = os.Unsetenv(name)
		}
	}
	m.Run()
	for _, stop := range running.Range {
		stop.(func())()
	}
}

// place is an empty folder or bucket of one test's own.
type place struct {
	*testing.T
	kind    kind
	address string
	folder  string
	bucket  *testbuckets.Bucket
	store   vsaauth.Store
}

// on runs a test on each kind, in parallel.
func on(t *testing.T, kinds []kind, test func(p *place)) {
	t.Parallel()
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			test(kind.newPlace(t))
		})
	}
}

func (k kind) newPlace(t *testing.T) *place {
	p := &place{T: t, kind: k}
	if k.server == nil {
		p.folder = t.TempDir()
		p.address = "file:///" + strings.TrimPrefix(filepath.ToSlash(p.folder), "/")
	} else {
		server, err := k.server()
		must(t, err)
		p.bucket = server.NewBucket(t)
		p.address = p.bucket.URL
	}
	p.store = p.open(tokenstore.Timing{})
	return p
}

// open returns the store as another process has it.
func (p *place) open(timing tokenstore.Timing) vsaauth.Store {
	store, err := tokenstore.OpenWith(p.address, timing)
	must(p, err)
	return store
}

func generation(n int64) vsaauth.Record {
	return vsaauth.Record{Key: key, Generation: n, RefreshToken: fmt.Sprint("refresh-token-", n), AccessToken: fmt.Sprint("access-token-", n)}
}

func recordName(n int64) string { return fmt.Sprintf("generation-%010d.json", n) }

func (p *place) save(generations ...int64) {
	p.Helper()
	for _, n := range generations {
		must(p, p.store.Save(p.Context(), generation(n)))
	}
}

func (p *place) loads(want int64) {
	p.Helper()
	record, err := p.open(tokenstore.Timing{}).Load(p.Context(), key)
	must(p, err)
	authtest.Equal(p, "the record", record, generation(want))
}

func (p *place) lock(store vsaauth.Store) (unlock func()) {
	p.Helper()
	unlock, err := store.Lock(p.Context(), key)
	must(p, err)
	return unlock
}

// raw gives the chain's folder as any other tool sees it.
func (p *place) raw() *blob.Bucket {
	dir := path.Join(key.Digest(), string(key.Chain))
	var objects *blob.Bucket
	var err error
	if p.bucket == nil {
		objects, err = fileblob.OpenBucket(filepath.Join(p.folder, dir), &fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	} else {
		address, unparsed := url.Parse(p.address)
		must(p, unparsed)
		prefix := path.Join(address.Path[1:], dir) + "/"
		address.Path = ""
		if objects, err = clouds.Open(p.Context(), address); err == nil {
			objects = blob.PrefixedBucket(objects, prefix)
		}
	}
	must(p, err)
	p.Cleanup(func() { _ = objects.Close() })
	return objects
}

func (p *place) put(name, content string) {
	p.Helper()
	must(p, p.raw().WriteAll(p.Context(), name, []byte(content), nil))
}

func (p *place) get(name string) string {
	p.Helper()
	content, err := p.raw().ReadAll(p.Context(), name)
	must(p, err)
	return string(content)
}

func (p *place) names(prefix string) []string {
	p.Helper()
	entries, _, err := p.raw().ListPage(p.Context(), blob.FirstPageToken, 1000, &blob.ListOptions{Prefix: prefix})
	must(p, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Key)
	}
	return names
}

// chain returns a process's chain on the place, which starts at bootstrap.
func (p *place) chain(sim *vsasim.Server, bootstrap string) *vsaauth.Chain {
	oauth, err := authtest.OAuth(sim.URL(), sim.CACertificate(), sim.Now)
	must(p, err)
	return vsaauth.NewChain(vsaauth.ChainOptions{OAuth: oauth, Bootstrap: bootstrap, Store: p.open(tokenstore.Timing{})})
}

// renews takes a new chain through a renewal, and loads the result as another process would.
func (p *place) renews() {
	p.Helper()
	sim := authtest.Simulator(p)
	bootstrap := sim.IssueRefreshToken()
	chain := p.chain(sim, bootstrap)
	_, err := chain.Token(p.Context())
	must(p, err)
	stored, err := p.open(tokenstore.Timing{}).Load(p.Context(), authtest.Account(sim.URL()).KeyFor(bootstrap))
	must(p, err)
	authtest.Equal(p, "the bucket holds the live token", sim.IsLiveRefreshToken(stored.RefreshToken), true)
}

// setenv takes variables as NAME=value, until the test ends.
func (p *place) setenv(variables ...string) { (&testbuckets.Bucket{Env: variables}).Setenv(p) }

// file returns the path of a new file.
func file(t *testing.T, content string) string {
	name := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(name, []byte(content), 0o600))
	return name
}

// together runs n calls at once.
func together(n int, call func(i int) error) error {
	var group errgroup.Group
	for i := range n {
		group.Go(func() error { return call(i) })
	}
	return group.Wait()
}
