package machines

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type customFieldModel struct {
	engine.Base
	Name types.String `tfsdk:"name"`
	Type types.String `tfsdk:"type"`
}

type customFieldOp = vsa.Operation[customFieldModel]

var fieldTypes = []string{"string", "number", "datetime", "date", "time"}

var customFieldResource = vsa.Resource[customFieldModel, vsaapi.CustomField]{
	Name: "custom_field", Noun: "custom field",
	Description: "A field that every agent has.\n\nSet its values with `vsa_agent_custom_field`. A rename is done in place and keeps the values; " +
		"destroying the field deletes its value on every agent.\n\nVSA may not show a field's type, which then goes unchecked.",
	Attributes: engine.Attributes{
		"id":   engine.ComputedText("The name, which is all that VSA knows a field by."),
		"name": engine.RequiredText("Name of the field. Spaces and punctuation are fine, but for `/` and `\\`.", engine.AFieldName),
		"type": engine.DefaultText("string", "One of `string`, `number`, `datetime`, `date` and `time`.", stringvalidator.OneOf(fieldTypes...)),
	},
	Bind: func(b *engine.Binding, m *customFieldModel, f *vsaapi.CustomField) {
		engine.Always(b, "name", engine.AsName, &m.Name, &f.Name)
		engine.IfShown(b, "type", engine.AsKeyword, &m.Type, &f.Type, fieldTypes...)
	},
	PlanRules: vsa.PlanRules[customFieldModel]{
		RequiresReplace: []string{"type"}, ReplaceWarning: "Its value on every agent goes with it.",
		CaseInsensitive: []string{"name"}, DerivedFrom: map[string][]string{"id": {"name"}},
		UniqueBy: []string{"name"},
	},
	Objects: func(op *customFieldOp) rest.Collection[vsaapi.CustomField] { return op.API.CustomFields() },
	Create: func(ctx context.Context, op *customFieldOp, change rest.Change[vsaapi.CustomField]) (string, error) {
		return op.API.CreateCustomField(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *customFieldOp, _ rest.Change[vsaapi.CustomField]) error {
		if op.Model.Name.Equal(op.Prior.Name) {
			return nil
		}
		err := op.API.RenameCustomField(ctx, op.ID, op.Model.Name.ValueString())
		if err == nil {
			op.ID = op.Model.Name.ValueString()
		}
		return err
	},
	Delete: func(ctx context.Context, op *customFieldOp) error { return op.API.DeleteCustomField(ctx, op.ID) },
}

var customFieldData = vsa.DataSource[vsaapi.CustomField]{
	PluralName: "custom_fields", Subject: "the custom fields that are defined for agents", Caveat: "`vsa_agent_custom_fields` has one agent's values.", IgnoresOData: true,
	Objects: engine.EveryOne((*vsaapi.Client).CustomFields),
	Columns: engine.Columns[vsaapi.CustomField]{
		engine.TextColumn("name", "Name of the field.", func(f vsaapi.CustomField) rest.Text { return f.Name.Value }),
		engine.TextColumn("type", "Its type, where VSA shows it.", func(f vsaapi.CustomField) string { return engine.AsKeyword.Decode(f.Type.Value).ValueString() }),
	},
}

var CustomField = vsa.Type{
	Resource: &customFieldResource, DataSource: &customFieldData,
	Export: engine.Export{ReferredToBy: "name"},
	Reads:  vsa.Reads{engine.ReadAll((*vsaapi.Client).CustomFields)},
	Review: consequence.CustomField,
	Rehearsal: vsa.Rehearsal{
		Summary: "two custom fields, which every agent has meanwhile",
		Objects: []rehearsal.Object{{
			Label: "custom field", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *customFieldModel) { m.Name = in.Name("") }),
		}, {
			Label: "date field", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *customFieldModel) {
				m.Name, m.Type = in.Name("date"), types.StringValue("date")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *customFieldModel) { m.Name = in.Name("renamed") }),
		}},
		Leftovers: rehearsal.ByName((*vsaapi.Client).CustomFields, (*vsaapi.Client).DeleteCustomField),
	},
}
