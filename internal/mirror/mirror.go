// Package mirror puts the provider beside a configuration, for several
// platforms, and records it in the configuration's lock file. Terraform and
// OpenTofu then install it with no registry and no CLI configuration.
package mirror

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/natefinch/atomic"
	"golang.org/x/mod/sumdb/dirhash"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

const (
	program = "terraform-provider-vsa"
	// runners is the platform of HCP Terraform and of most pipelines.
	runners = "linux_amd64"
)

var (
	platformName = regexp.MustCompile(`^[a-z0-9]+_[a-z0-9]+$`)
	versionName  = regexp.MustCompile(`^\d+\.\d+\.\d+`)
	zipName      = regexp.MustCompile(`^` + program + `_(\d+\.\d+\.\d+[^_]*)_([a-z0-9]+_[a-z0-9]+)\.zip$`)
)

// ZipName is the name of a release's zip, which is also its name in a mirror.
func ZipName(version, platform string) string {
	return fmt.Sprintf("%s_%s_%s.zip", program, version, platform)
}

// Source supplies one version of the provider.
type Source struct {
	Version string
	// Zip returns the path of a platform's zip. It may write in the scratch folder.
	Zip func(platform, scratch string) (string, error)
}

// Mirror is one provider's place in the folder that the CLI searches in its working directory.
type Mirror struct {
	// Config is the folder of the root module.
	Config string
	// Address is the provider's source address.
	Address string
}

// Dir is the folder that holds the zips.
func (m Mirror) Dir() string { return filepath.Join(m.Config, "terraform.d", "plugins", m.Address) }

// DefaultPlatforms are those that the mirror has, so that an upgrade drops nobody. A new mirror is for the runners and this machine.
func (m Mirror) DefaultPlatforms() []string {
	var platforms []string
	entries, _ := os.ReadDir(m.Dir()) // Write reports a folder that cannot be read.
	for _, entry := range entries {
		if match := zipName.FindStringSubmatch(entry.Name()); match != nil {
			platforms = append(platforms, match[2])
		}
	}
	if len(platforms) == 0 {
		platforms = []string{runners, runtime.GOOS + "_" + runtime.GOARCH}
	}
	return sortedSet(platforms)
}

func sortedSet(values []string) []string { return slices.Compact(slices.Sorted(slices.Values(values))) }

// Write makes the mirror and the lock file hold this version for these platforms, and
// no other. It changes nothing until it has every zip, and returns what it removed.
func (m Mirror) Write(source Source, platforms []string) (removed []string, err error) {
	if err := m.check(platforms); err != nil {
		return nil, err
	}
	lock, err := readLockFile(m.Config)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "vsa-mirror")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	zips := map[string]string{}
	var hashes []string
	for _, platform := range sortedSet(platforms) {
		zip, err := source.Zip(platform, scratch)
		if err != nil {
			return nil, err
		}
		hash, err := dirhash.HashZip(zip, dirhash.Hash1)
		if err != nil {
			return nil, advice.Errorf("cannot read %s: %w", zip, err).Next("Download or build it again.")
		}
		zips[ZipName(source.Version, platform)], hashes = zip, append(hashes, hash)
	}
	if err := os.MkdirAll(m.Dir(), 0o755); err != nil { //nolint:gosec // A runner may read it as another user.
		return nil, err
	}
	for name, zip := range zips {
		if err := copyFile(zip, filepath.Join(m.Dir(), name)); err != nil {
			return nil, err
		}
	}
	if err := lock.write(m.Address, source.Version, sortedSet(hashes)); err != nil {
		return nil, err
	}
	// Init unpacks over what it installed before, which fails on a link to an unpacked build, or writes through it.
	if err := os.RemoveAll(filepath.Join(m.Config, ".terraform", "providers", m.Address)); err != nil {
		return nil, err
	}
	return m.removeOthers(zips)
}

func (m Mirror) check(platforms []string) error {
	for _, platform := range platforms {
		if !platformName.MatchString(platform) {
			return advice.Errorf("%q is not a platform", platform).Next("Write each like linux_amd64, darwin_arm64 or windows_amd64.")
		}
	}
	entries, err := os.ReadDir(m.Config)
	if err == nil && !slices.ContainsFunc(entries, isConfiguration) {
		err = errors.New("it holds no .tf file")
	}
	if err != nil {
		return advice.Errorf("cannot use the folder %s: %w", m.Config, err).Next("Name the folder in which you run terraform.")
	}
	return nil
}

func isConfiguration(entry fs.DirEntry) bool {
	extension := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json"))
	return extension == ".tf" || extension == ".tofu"
}

// removeOthers takes away the provider's other builds. An unpacked one, in a
// folder named for its version, could be chosen in a zip's place and fail the checksum.
func (m Mirror) removeOthers(kept map[string]string) (removed []string, err error) {
	entries, err := os.ReadDir(m.Dir())
	for _, entry := range entries {
		name := entry.Name()
		if kept[name] == "" && (zipName.MatchString(name) || entry.IsDir() && versionName.MatchString(name)) {
			if err := os.RemoveAll(filepath.Join(m.Dir(), name)); err != nil {
				return removed, err
			}
			removed = append(removed, name)
		}
	}
	return removed, err
}

// copyFile reads the whole file first, since it may be the very file that it replaces.
func copyFile(from, to string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return writeFile(to, content)
}

func writeFile(file string, content []byte) error {
	if err := atomic.WriteFile(file, bytes.NewReader(content)); err != nil {
		return err
	}
	return os.Chmod(file, 0o644) //nolint:gosec // A runner may read it as another user.
}
