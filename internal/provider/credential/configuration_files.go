package credential

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclparse"

	"terraform.local/community/terraform-provider-vsa/internal/config"
)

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

// IsConfigured looks for a vsa_credential in the working folder and the modules that init found, since Terraform
// does not say which resources are coming. One with count = 0 counts, because the state may still hold it.
func IsConfigured() bool {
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
			if text, _ := os.ReadFile(filepath.Join(folder, entry.Name())); declaresCredential(entry.Name(), text) {
				return true
			}
		}
	}
	return false
}
