package provider

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentCustomFieldModel struct {
	common
	AgentID types.String `tfsdk:"agent_id"`
	Name    types.String `tfsdk:"name"`
	Value   types.String `tfsdk:"value"`
}

type (
	agentCustomFieldOp = operation[agentCustomFieldModel]
	fieldText          = rest.Field[rest.Text]
)

// asFieldValue allows for a number or a date that VSA gives back in its own form.
var asFieldValue = codec[types.String, rest.Text]{encode: asText.encode, decode: asText.decode, alike: func(a, b types.String) bool {
	first, isTime := rest.ParseTime(asText.encode(a))
	second, _ := rest.ParseTime(asText.encode(b))
	return isTime && first.Equal(second) || rest.TrimFraction(a.ValueString()) == rest.TrimFraction(b.ValueString())
}}

var agentCustomFieldResource = managed[agentCustomFieldModel, fieldText]{
	name: "agent_custom_field", noun: "custom field value",
	description: "The value of one custom field on one agent. It overwrites a value that is there. VSA cannot delete a value, so destroying this empties it.\n\n" +
		"The forms that VSA takes for numbers, dates and times are not documented. If it reads one back in another form, write it that way.",
	attributes: attributes{
		"id":       computedText("The agent's ID and the field's name, joined by a slash."),
		"agent_id": requiredText("ID of the agent.", anID),
		"name":     requiredText("Name of the field.", aFieldName),
		"value":    requiredText("The value, as text."),
	},
	bind: func(b *binding, m *agentCustomFieldModel, value *fieldText) {
		always(b, "value", asFieldValue, &m.Value, value)
	},
	planRules: planRules[agentCustomFieldModel]{replaceOn: []string{"agent_id", "name"}, caseless: []string{"name"}},
	create: func(ctx context.Context, op *agentCustomFieldOp, change rest.Change[fieldText]) (string, error) {
		return op.model.AgentID.ValueString() + "/" + op.model.Name.ValueString(), setFieldValue(ctx, op, change)
	},
	update: setFieldValue,
	read: func(ctx context.Context, op *agentCustomFieldOp) (fieldText, error) {
		row, err := op.api.AgentCustomFields(idOf(op.model.AgentID)).Recall(ctx, op.model.Name.ValueString(), nil)
		// VSA may leave out a field that is empty, so only the agent can say whether an empty value stands.
		if errors.Is(err, rest.ErrNotFound) && (op.model.Value.ValueString() == "" || op.pass == completing) {
			_, err = op.api.Agents().Get(ctx, op.model.AgentID.ValueString())
		}
		return rest.Set(row.Value), err
	},
	delete: func(ctx context.Context, op *agentCustomFieldOp) error {
		return op.api.ClearAgentCustomField(ctx, idOf(op.model.AgentID), op.model.Name.ValueString())
	},
	resolve: func(ctx context.Context, op *agentCustomFieldOp, importID string) (string, error) {
		agent, name, err := resolveWithin(ctx, importID, "AGENT/FIELD", op.api.Agents(), func(_ rest.ID, name string) (string, error) {
			return op.api.CustomFields().Resolve(ctx, name)
		})
		op.model.AgentID, op.model.Name = types.StringValue(agent), types.StringValue(name)
		return agent + "/" + name, err
	},
}

func setFieldValue(ctx context.Context, op *agentCustomFieldOp, change rest.Change[fieldText]) error {
	return op.api.SetAgentCustomField(ctx, idOf(op.model.AgentID), vsaapi.FieldValue{Name: asText.encode(op.model.Name), Value: fresh(change).Value})
}
