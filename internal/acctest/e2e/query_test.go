package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/go-version"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// needsRelease skips a test on an older CLI. The provider's own tests cover the same through the plugin protocol.
func needsRelease(t *testing.T, p *project, oldest string) {
	t.Helper()
	var shown struct {
		Version string `json:"terraform_version"`
	}
	printed, err := p.terraform("version", "-json").Output()
	must(t, err)
	must(t, json.Unmarshal(printed, &shown))
	if version.Must(version.NewVersion(shown.Version)).Core().LessThan(version.Must(version.NewVersion(oldest))) {
		t.Skipf("it needs version %s, and the CLI is %s", oldest, shown.Version)
	}
}

func TestImportByIdentity(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	needsRelease(t, p, "1.12")
	const config = `
import {
  to       = vsa_custom_field.tag
  identity = { id = "Asset Tag" }
}

resource "vsa_custom_field" "tag" { name = %q }
`
	p.configure(fmt.Sprintf(config, "Asset Tag"))
	p.apply().says("1 imported, 0 added, 0 changed, 0 destroyed")
	p.configure(fmt.Sprintf(config, "Tag"))
	p.apply()
	named(p, p.sim.CustomFields, "Tag")
	output{t, p.read(stateFile)}.says(`"identity": { "id": "Tag" }`)
	p.planIsEmpty()
}

func TestQueryGeneratesConfigurationThatOnlyImports(t *testing.T) {
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			p := start(t, switches, "provider \"vsa\" {}\n")
			if strings.Contains(filepath.Base(p.CLI), "tofu") {
				t.Skip("OpenTofu has no query command")
			}
			needsRelease(t, p, "1.14")
			addAwkwardCustomers(p)
			query := ""
			for _, declared := range provider.Catalog {
				if declared.Listed() {
					query += fmt.Sprintf("list \"vsa_%s\" \"all\" {\n  provider = vsa\n}\n", declared.Name())
				}
			}
			must(t, p.Write("all.tfquery.hcl", query))
			p.run("query", "-generate-config-out=found.tf").says("harborlight.east", "St. Paul")
			imports := len(regexp.MustCompile(`(?m)^import \{`).FindAllString(p.read("found.tf"), -1))
			p.run("plan").says(fmt.Sprintf("Plan: %d to import, 0 to add, 0 to change, 0 to destroy.", imports))

			t.Log("the manual's examples are valid")
			paths, err := filepath.Glob(filepath.Join(examples, "list-resources", "*", "*.tfquery.hcl"))
			must(t, err)
			for i, path := range paths {
				example, err := os.ReadFile(path)
				must(t, err)
				must(t, p.Write(fmt.Sprintf("%d.tfquery.hcl", i), string(example)))
			}
			p.run("validate", "-query")
		})
	}
}
