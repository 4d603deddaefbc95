package tokenstore

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/services"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

const (
	ownFolder = "terraform-provider-vsa"
	choices   = `Write file:///absolute/folder, s3://bucket/prefix, azblob://container/prefix, gs://bucket/prefix, ` +
		`postgres://user@host/database, vault://mount/path, the https:// address of a state in GitLab or Gitea, or "state".`
)

var windowsDrive = regexp.MustCompile(`^/[A-Za-z]:`)

// Open returns the store at a token_store URL. It sends and writes nothing.
// The bucket schemes need package clouds in the program.
func Open(address string) (vsaauth.Store, error) { return OpenWith(address, Timing{}) }

// OpenWith is Open with other time limits.
func OpenWith(address string, timing Timing) (vsaauth.Store, error) {
	timing = timing.withDefaults()
	opened, err := openMedium(strings.TrimSpace(address), timing)
	if err != nil {
		return nil, err
	}
	return store{medium: opened, lockWait: timing.LockWait}, nil
}

func openMedium(text string, timing Timing) (medium, error) {
	if services.Handles(text) {
		service, err := services.Open(text)
		return &document{service: service, timing: timing}, err
	}
	address, err := url.Parse(strings.ReplaceAll(text, `\`, "/"))
	if err != nil {
		return nil, advice.Errorf("token_store is not a URL").Next(choices)
	}
	if address.Scheme == "file" {
		return openFolder(address)
	}
	cloud, known := clouds[address.Scheme]
	if !known {
		return nil, advice.Errorf("token_store does not start with a known scheme").Next(choices)
	}
	parsed, err := parseBucketAddress(address, cloud.Parameters)
	if err != nil {
		return nil, err
	}
	return &bucket{address: parsed, cloud: cloud, timing: timing, sessions: sessionsFor(cloud, parsed)}, nil
}

func openFolder(address *url.URL) (medium, error) {
	root := address.Path
	if address.Host != "" && address.Host != "localhost" {
		root = "/" + address.Host + root // file://C:/tokens
		if !windowsDrive.MatchString(root) {
			root = ""
		}
	}
	if windowsDrive.MatchString(root) {
		root = root[1:]
	}
	// A relative folder would be another store in each working directory.
	if !filepath.IsAbs(filepath.FromSlash(root)) || address.RawQuery != "" || address.Fragment != "" {
		return nil, advice.Errorf("token_store does not name an absolute folder").
			Next("Write it with three slashes, like file:///var/lib/vsa-tokens or file:///C:/vsa-tokens, and write # as %%23 and ? as %%3F.")
	}
	return folder(filepath.FromSlash(root)), nil
}

// Default returns the store in the user's configuration folder.
func Default() (vsaauth.Store, error) {
	root, err := os.UserConfigDir()
	if err != nil {
		return nil, advice.Errorf("there is no folder for the token store: %w", err).Next("Set token_store. " + choices)
	}
	return Folder(filepath.Join(root, ownFolder, "tokens")), nil
}

// Rescue returns the local places, best first, for a record that its store will not take.
func Rescue() []vsaauth.Store {
	var stores []vsaauth.Store
	if root, err := os.UserConfigDir(); err == nil {
		stores = append(stores, Folder(filepath.Join(root, ownFolder, "rescue")))
	}
	return append(stores, Workspace())
}

// Workspace returns a store beside Terraform's own working files, for a machine
// with no usable home folder. Projects already keep .terraform out of version control.
func Workspace() vsaauth.Store {
	root := filepath.Join(".terraform", ownFolder+"-tokens")
	if absolute, err := filepath.Abs(root); err == nil {
		root = absolute
	}
	return Folder(root)
}
