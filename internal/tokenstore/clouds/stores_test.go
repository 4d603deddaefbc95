package clouds_test

import (
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets/fakegcs"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

var (
	must       = authtest.Must
	mentions   = authtest.Mentions
	account    = storetest.Account
	key        = storetest.Key
	generation = storetest.Generation
	recordName = storetest.RecordName
)

// kind is one sort of store. Only buckets have a server.
type kind struct {
	name   string
	server func() (*testbuckets.Server, error)
}

var (
	buckets = append([]kind{{"s3", teststores.Shared(testbuckets.StartS3)}, {"gs", teststores.Shared(fakegcs.Start)}}, realServers...)
	kinds   = append([]kind{{name: "folder"}}, buckets...)
)

func TestMain(m *testing.M) { os.Exit(teststores.Run(m)) }

func TestContract(t *testing.T) {
	t.Parallel()
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			storetest.Contract(t, func(t *testing.T) *storetest.Place { return kind.newPlace(t).Place })
		})
	}
}

// place is an empty folder or bucket of one test's own.
type place struct {
	*storetest.Place
	kind   kind
	folder string
	bucket *testbuckets.Bucket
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
	p := &place{kind: k}
	if k.server == nil {
		p.folder = t.TempDir()
		p.Place = storetest.NewPlace(t, "file:///"+strings.TrimPrefix(filepath.ToSlash(p.folder), "/"), p)
		return p
	}
	server, err := k.server()
	must(t, err)
	p.bucket = server.NewBucket(t)
	p.Place = storetest.NewPlace(t, p.bucket.URL, p)
	return p
}

// raw gives the chain's folder as any other tool sees it.
func (p *place) raw() *blob.Bucket {
	dir := storetest.ChainDir
	var objects *blob.Bucket
	var err error
	if p.bucket == nil {
		objects, err = fileblob.OpenBucket(filepath.Join(p.folder, dir), &fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	} else {
		address, unparsed := url.Parse(p.Address)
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

func (p *place) Put(name, content string) {
	p.Helper()
	must(p, p.raw().WriteAll(p.Context(), name, []byte(content), nil))
}

func (p *place) Get(name string) string {
	p.Helper()
	content, err := p.raw().ReadAll(p.Context(), name)
	must(p, err)
	return string(content)
}

func (p *place) Names(prefix string) []string {
	p.Helper()
	entries, _, err := p.raw().ListPage(p.Context(), blob.FirstPageToken, 1000, &blob.ListOptions{Prefix: prefix})
	must(p, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Key)
	}
	return names
}

// setenv takes variables as NAME=value, until the test ends.
func (p *place) setenv(variables ...string) { (&testbuckets.Bucket{Env: variables}).Setenv(p) }

// file returns the path of a new file.
func file(t *testing.T, content string) string {
	name := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(name, []byte(content), 0o600))
	return name
}
