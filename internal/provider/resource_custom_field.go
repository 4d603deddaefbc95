package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type customFieldModel struct {
	common
	Name types.String `tfsdk:"name"`
	Type types.String `tfsdk:"type"`
}

type customFieldOp = operation[customFieldModel]

var customFieldResource = managed[customFieldModel, vsaapi.CustomField]{
	name: "custom_field", noun: "custom field",
	description: "A field that every agent has. Set its values with `vsa_agent_custom_field`. A rename is done in place and keeps the values; " +
		"destroying the field deletes its value on every agent.\n\nVSA may not show a field's type, which then goes unchecked.",
	attributes: attributes{
		"id":   computedText("The name, which is all that VSA knows a field by."),
		"name": requiredText("Name of the field. Spaces and punctuation are fine, but for `/` and `\\`.", aFieldName),
		"type": defaultText("string", "One of `string`, `number`, `datetime`, `date` and `time`.", stringvalidator.OneOf("string", "number", "datetime", "date", "time")),
	},
	bind: func(b *binding, m *customFieldModel, f *vsaapi.CustomField) {
		always(b, "name", asName, &m.Name, &f.Name)
		always(b, "type", asKeyword, &m.Type, &f.Type)
	},
	planRules: planRules[customFieldModel]{
		replaceOn: []string{"type"}, replacing: "Its value on every agent goes with it.",
		caseless: []string{"name"}, follows: map[string][]string{"id": {"name"}},
	},
	objects: func(op *customFieldOp) rest.Collection[vsaapi.CustomField] { return op.api.CustomFields() },
	create: func(ctx context.Context, op *customFieldOp, change rest.Change[vsaapi.CustomField]) (string, error) {
		return op.api.CreateCustomField(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *customFieldOp, _ rest.Change[vsaapi.CustomField]) error {
		if op.model.Name.Equal(op.prior.Name) {
			return nil
		}
		err := op.api.RenameCustomField(ctx, op.id, op.model.Name.ValueString())
		if err == nil {
			op.id = op.model.Name.ValueString()
		}
		return err
	},
	delete: func(ctx context.Context, op *customFieldOp) error { return op.api.DeleteCustomField(ctx, op.id) },
}
