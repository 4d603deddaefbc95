package provider_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

var neverImported = []string{"vsa_agent_procedure_run", "vsa_agent_task", "vsa_agent_audit_schedule"}

func TestEveryTypeIsDocumented(t *testing.T) {
	all, err := plugin.NewServer(provider.Options{}).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	if err != nil || len(all.Diagnostics) > 0 {
		t.Fatal(err, all.Diagnostics)
	}
	checkDescriptions(t, "provider", all.Provider.Block.Attributes)
	actions := map[string]*tfprotov6.Schema{}
	for name, described := range all.ActionSchemas {
		actions[name] = described.Schema
	}
	for folder, schemas := range map[string]map[string]*tfprotov6.Schema{
		"resources": all.ResourceSchemas, "data-sources": all.DataSourceSchemas, "ephemeral-resources": all.EphemeralResourceSchemas, "actions": actions,
	} {
		for name, described := range schemas {
			if described.Block.Description == "" {
				t.Errorf("%s has no description", name)
			}
			checkDescriptions(t, name, described.Block.Attributes)
			example := filepath.Join("../../examples", folder, name)
			if _, err := os.Stat(filepath.Join(example, strings.TrimSuffix(folder, "s")+".tf")); err != nil {
				t.Error(err)
			}
			if _, err := os.Stat(filepath.Join(example, "import.sh")); err != nil && folder == "resources" && !slices.Contains(neverImported, name) {
				t.Error(err)
			}
		}
	}
}

func checkDescriptions(t *testing.T, owner string, attributes []*tfprotov6.SchemaAttribute) {
	t.Helper()
	for _, attribute := range attributes {
		if !strings.HasSuffix(attribute.Description, ".") {
			t.Errorf("%s.%s has the description %q", owner, attribute.Name, attribute.Description)
		}
		if attribute.NestedType != nil {
			checkDescriptions(t, owner+"."+attribute.Name, attribute.NestedType.Attributes)
		}
	}
}
