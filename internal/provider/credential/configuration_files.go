package credential

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclparse"

	"terraform.local/community/terraform-provider-vsa/internal/config"
)

var createBeforeDestroy = regexp.MustCompile(`\bcreate_before_destroy"?\s*[=:]\s*"?true`)

// IsConfigured reports whether the files declare a vsa_credential, since Terraform does not say which resources are coming.
// One with count = 0 counts, because the state may still hold it.
func IsConfigured() bool { return anyFile(declaresCredential) }

// ConfiguresCreateBeforeDestroy does not ask where, since a resource inherits the setting from those that depend on it.
func ConfiguresCreateBeforeDestroy() bool {
	return anyFile(func(_ string, text []byte) bool { return createBeforeDestroy.Match(text) })
}

func declaresCredential(name string, text []byte) bool {
	if !bytes.Contains(text, []byte(credentialTypeName)) {
		return false
	}
	parse := hclparse.NewParser().ParseHCL
	if filepath.Ext(name) == ".json" {
		parse = hclparse.NewParser().ParseJSON
	}
	file, diags := parse(text, name)
	if diags.HasErrors() {
		return true // The CLI may know a newer syntax.
	}
	content, _, _ := file.Body.PartialContent(&hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{{Type: "resource", LabelNames: []string{"type", "name"}}}})
	return slices.ContainsFunc(content.Blocks, func(block *hcl.Block) bool { return block.Labels[0] == credentialTypeName })
}

// anyFile looks in the root module, which is the working folder, and in the modules that init found.
func anyFile(matches func(name string, text []byte) bool) bool {
	var manifest struct{ Modules []struct{ Dir string } }
	data, _ := os.ReadFile(filepath.Join(config.DataFolder(os.Getenv), "modules", "modules.json"))
	_ = json.Unmarshal(data, &manifest) // A configuration with no modules has none.
	folders := map[string]bool{".": true}
	for _, module := range manifest.Modules {
		folders[module.Dir] = true
	}
	for folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if kind := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json")); kind != ".tf" && kind != ".tofu" {
				continue
			}
			if text, _ := os.ReadFile(filepath.Join(folder, entry.Name())); matches(entry.Name(), text) {
				return true
			}
		}
	}
	return false
}
