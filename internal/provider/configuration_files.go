package provider

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/config"
)

// configuresCredential reports whether a vsa_credential may yet be read. Terraform shows
// a provider one resource at a time, and never says which others are coming.
func configuresCredential() bool { return slices.ContainsFunc(moduleFolders(), declaresCredential) }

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

// credentialBlock finds the resource in HCL or in JSON. A wrong answer only changes how long a first renewal waits.
var credentialBlock = regexp.MustCompile(`(?m)^\s*resource\s+"?vsa_credential\b|"vsa_credential"\s*:`)

func declaresCredential(folder string) bool {
	entries, _ := os.ReadDir(folder)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		if kind := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json")); kind != ".tf" && kind != ".tofu" {
			return false
		}
		text, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
		return credentialBlock.Match(text)
	})
}
