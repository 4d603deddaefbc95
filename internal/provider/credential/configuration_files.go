package credential

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/config"
)

// Terraform tells a provider neither which resources are coming nor their lifecycle settings, so these look in the files, HCL or JSON.
var (
	credentialBlock     = regexp.MustCompile(`(?m)^\s*resource\s+"?vsa_credential\b|"vsa_credential"\s*:`)
	createBeforeDestroy = regexp.MustCompile(`\bcreate_before_destroy"?\s*[=:]\s*"?true`)
)

// IsConfigured reports whether a vsa_credential may yet be read. A wrong answer only changes how long a first renewal waits.
func IsConfigured() bool { return configurationHas(credentialBlock) }

// ConfiguresCreateBeforeDestroy does not ask where, since a resource inherits the setting from those that depend on it.
func ConfiguresCreateBeforeDestroy() bool { return configurationHas(createBeforeDestroy) }

func configurationHas(pattern *regexp.Regexp) bool {
	return slices.ContainsFunc(moduleFolders(), func(folder string) bool { return folderHas(folder, pattern) })
}

// moduleFolders lists the root module, which is the working folder, and the modules that init found.
func moduleFolders() []string {
	var manifest struct{ Modules []struct{ Dir string } }
	data, _ := os.ReadFile(filepath.Join(config.DataFolder(os.Getenv), "modules", "modules.json"))
	_ = json.Unmarshal(data, &manifest) // A configuration with no modules has none.
	folders := []string{"."}
	for _, module := range manifest.Modules {
		folders = append(folders, module.Dir)
	}
	return slices.Compact(slices.Sorted(slices.Values(folders)))
}

func folderHas(folder string, pattern *regexp.Regexp) bool {
	entries, _ := os.ReadDir(folder)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if kind := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json")); kind != ".tf" && kind != ".tofu" {
			return false
		}
		text, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
		return pattern.Match(text)
	})
}
