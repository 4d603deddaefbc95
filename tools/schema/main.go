// Command schema prints the provider's schema as `terraform providers schema -json` would, for tfplugindocs.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"

	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

func main() {
	server := plugin.NewServer(provider.Options{})
	all, err := server.GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{})
	check(err)
	identities, err := server.GetResourceIdentitySchemas(context.Background(), &tfprotov6.GetResourceIdentitySchemasRequest{})
	check(err)
	for _, d := range append(all.Diagnostics, identities.Diagnostics...) {
		log.Fatalf("%s: %s", d.Summary, d.Detail)
	}
	check(json.NewEncoder(os.Stdout).Encode(tfjson.ProviderSchemas{FormatVersion: "1.0", Schemas: map[string]*tfjson.ProviderSchema{"vsa": {
		ConfigSchema:             schema(all.Provider),
		ResourceSchemas:          each(all.ResourceSchemas, schema),
		DataSourceSchemas:        each(all.DataSourceSchemas, schema),
		EphemeralResourceSchemas: each(all.EphemeralResourceSchemas, schema),
		ListResourceSchemas:      each(all.ListResourceSchemas, schema),
		ResourceIdentitySchemas:  each(identities.IdentitySchemas, identity),
		Functions:                each(all.Functions, signature),
		ActionSchemas: each(all.ActionSchemas, func(action *tfprotov6.ActionSchema) *tfjson.ActionSchema {
			return &tfjson.ActionSchema{Block: schema(action.Schema).Block}
		}),
	}}}))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func each[From, To any](all map[string]From, convert func(From) To) map[string]To {
	converted := map[string]To{}
	for name, one := range all {
		converted[name] = convert(one)
	}
	return converted
}

func schema(from *tfprotov6.Schema) *tfjson.Schema {
	if len(from.Block.BlockTypes) > 0 {
		log.Fatalf("%s is a nested block, and the provider's rule is nested attributes", from.Block.BlockTypes[0].TypeName)
	}
	return &tfjson.Schema{Block: &tfjson.SchemaBlock{
		Attributes: attributes(from.Block.Attributes), Description: from.Block.Description, DescriptionKind: tfjson.SchemaDescriptionKindMarkdown, Deprecated: from.Block.Deprecated,
	}}
}

var nestingModes = map[tfprotov6.SchemaObjectNestingMode]tfjson.SchemaNestingMode{
	tfprotov6.SchemaObjectNestingModeSingle: tfjson.SchemaNestingModeSingle,
	tfprotov6.SchemaObjectNestingModeList:   tfjson.SchemaNestingModeList,
	tfprotov6.SchemaObjectNestingModeSet:    tfjson.SchemaNestingModeSet,
	tfprotov6.SchemaObjectNestingModeMap:    tfjson.SchemaNestingModeMap,
}

func attributes(from []*tfprotov6.SchemaAttribute) map[string]*tfjson.SchemaAttribute {
	all := map[string]*tfjson.SchemaAttribute{}
	for _, a := range from {
		all[a.Name] = &tfjson.SchemaAttribute{
			Description: a.Description, DescriptionKind: tfjson.SchemaDescriptionKindMarkdown, Deprecated: a.Deprecated,
			Required: a.Required, Optional: a.Optional, Computed: a.Computed, Sensitive: a.Sensitive, WriteOnly: a.WriteOnly,
		}
		if a.NestedType == nil {
			all[a.Name].AttributeType = ctyType(a.Type)
		} else {
			all[a.Name].AttributeNestedType = &tfjson.SchemaNestedAttributeType{Attributes: attributes(a.NestedType.Attributes), NestingMode: nestingModes[a.NestedType.Nesting]}
		}
	}
	return all
}

func identity(from *tfprotov6.ResourceIdentitySchema) *tfjson.IdentitySchema {
	all := map[string]*tfjson.IdentityAttribute{}
	for _, a := range from.IdentityAttributes {
		all[a.Name] = &tfjson.IdentityAttribute{
			IdentityType: ctyType(a.Type), Description: a.Description, RequiredForImport: a.RequiredForImport, OptionalForImport: a.OptionalForImport,
		}
	}
	return &tfjson.IdentitySchema{Attributes: all}
}

func signature(from *tfprotov6.Function) *tfjson.FunctionSignature {
	converted := &tfjson.FunctionSignature{Summary: from.Summary, Description: from.Description, ReturnType: ctyType(from.Return.Type)}
	for _, p := range from.Parameters {
		converted.Parameters = append(converted.Parameters, &tfjson.FunctionParameter{Name: p.Name, Description: p.Description, IsNullable: p.AllowNullValue, Type: ctyType(p.Type)})
	}
	return converted
}

// ctyType goes through JSON, in which the two libraries write a type alike.
func ctyType(from tftypes.Type) (converted cty.Type) {
	data, err := json.Marshal(from)
	check(err)
	check(converted.UnmarshalJSON(data))
	return converted
}
