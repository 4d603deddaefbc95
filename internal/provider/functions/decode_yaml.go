// Package functions holds the provider's functions. They need neither a configured provider nor a server.
package functions

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/yamlfile"
)

// All returns every function.
func All() []func() function.Function {
	return []func() function.Function{func() function.Function { return decodeYAML{} }}
}

type decodeYAML struct{}

func (decodeYAML) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "decode_yaml"
}

func (decodeYAML) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary:             "Reads a YAML file of customers as it was written.",
		MarkdownDescription: "Reads a YAML file of customers, keeps each value as the text that was written, and refuses what could be meant in two ways.",
		Parameters: []function.Parameter{function.StringParameter{
			Name: "yaml",
			MarkdownDescription: fmt.Sprintf("The file's text. With its aliases written out, it may have up to %d MiB and %d million keys and values, nested up to %d deep.",
				yamlfile.MaxBytes>>20, yamlfile.MaxValues/1_000_000, yamlfile.MaxDepth),
		}},
		Return: function.DynamicReturn{},
	}
}

func (decodeYAML) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	if resp.Error = req.Arguments.Get(ctx, &text); resp.Error != nil {
		return
	}
	decoded, err := yamlfile.Decode(text)
	if err != nil {
		// Terraform adds a full stop.
		resp.Error = function.NewArgumentFuncError(0, "the file cannot be read as it is.\n\n"+strings.TrimSuffix(err.Error(), "."))
		return
	}
	value, _ := terraformValue(decoded)
	resp.Result = function.NewResultData(types.DynamicValue(value))
}

// terraformValue gives objects and tuples, as yamldecode does, since customers differ in their settings.
func terraformValue(from yamlfile.Value) (attr.Value, attr.Type) {
	switch from.Kind {
	case yamlfile.Text:
		return types.StringValue(from.Text), types.StringType
	case yamlfile.Bool:
		return types.BoolValue(from.Bool), types.BoolType
	case yamlfile.List:
		values, kinds := make([]attr.Value, len(from.Items)), make([]attr.Type, len(from.Items))
		for i, item := range from.Items {
			values[i], kinds[i] = terraformValue(item)
		}
		return types.TupleValueMust(kinds, values), types.TupleType{ElemTypes: kinds}
	case yamlfile.Map:
		values, kinds := make(map[string]attr.Value, len(from.Entries)), make(map[string]attr.Type, len(from.Entries))
		for _, entry := range from.Entries {
			values[entry.Key], kinds[entry.Key] = terraformValue(entry.Value)
		}
		return types.ObjectValueMust(kinds, values), types.ObjectType{AttrTypes: kinds}
	}
	return types.DynamicNull(), types.DynamicType
}
