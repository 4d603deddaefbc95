package machines

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentCustomFieldModel struct {
	engine.Base
	AgentID types.String `tfsdk:"agent_id"`
	Name    types.String `tfsdk:"name"`
	Value   types.String `tfsdk:"value"`
}

type (
	agentCustomFieldOp = vsa.Operation[agentCustomFieldModel]
	fieldText          = rest.Field[rest.Text]
)

// asFieldValue allows for a number or a date that VSA gives back in its own form.
var asFieldValue = engine.Codec[types.String, rest.Text]{Encode: engine.AsText.Encode, Decode: engine.AsText.Decode, Alike: func(a, b types.String) bool {
	first, isTime := rest.ParseTime(engine.AsText.Encode(a))
	second, _ := rest.ParseTime(engine.AsText.Encode(b))
	return isTime && first.Equal(second) || engine.AsText.Same(a, b) || rest.TrimFraction(a.ValueString()) == rest.TrimFraction(b.ValueString())
}}

var agentCustomFieldResource = vsa.Resource[agentCustomFieldModel, fieldText]{
	Name: "agent_custom_field", Noun: "custom field value",
	Description: "The value of one custom field on one agent.\n\nIt overwrites a value that is there. VSA cannot delete a value, so destroying this empties it.\n\n" +
		"The forms that VSA takes for numbers, dates and times are not documented. If it reads one back in another form, write it that way.",
	Attributes: engine.Attributes{
		"id":       engine.ComputedText("The agent's ID and the field's name, joined by a slash."),
		"agent_id": engine.RequiredText("ID of the agent.", engine.AnID),
		"name":     engine.RequiredText("Name of the field.", engine.AFieldName),
		"value":    engine.RequiredText("The value, as text."),
	},
	Bind: func(b *engine.Binding, m *agentCustomFieldModel, value *fieldText) {
		engine.Always(b, "value", asFieldValue, &m.Value, value)
	},
	PlanRules: vsa.PlanRules[agentCustomFieldModel]{
		RequiresReplace: []string{"agent_id", "name"}, CaseInsensitive: []string{"name"},
		UniqueBy: []string{"agent_id", "name"}, Uniqueness: engine.Overwrites,
		Recreatable: true,
		// A field that is made anew has lost its values.
		Check: func(_ context.Context, c *vsa.Change) {
			if c.Run.Creates("custom_field", c.Planned.Text("name")) {
				c.Recompute("id")
			}
		},
	},
	Create: func(ctx context.Context, op *agentCustomFieldOp, change rest.Change[fieldText]) (string, error) {
		return op.Model.AgentID.ValueString() + "/" + op.Model.Name.ValueString(), setFieldValue(ctx, op, change)
	},
	Update: setFieldValue,
	Read: func(ctx context.Context, op *agentCustomFieldOp) (fieldText, error) {
		row, err := op.API.AgentCustomFields(engine.IDOf(op.Model.AgentID)).GetCached(ctx, op.Model.Name.ValueString(), nil)
		// VSA may leave out a field that is empty, so only the agent can say whether an empty value stands.
		if errors.Is(err, rest.ErrNotFound) && (op.Model.Value.ValueString() == "" || op.Pass == engine.Completing) {
			_, err = op.API.Agents().Get(ctx, op.Model.AgentID.ValueString())
		}
		return rest.Set(row.Value), err
	},
	Delete: func(ctx context.Context, op *agentCustomFieldOp) error {
		return op.API.ClearAgentCustomField(ctx, engine.IDOf(op.Model.AgentID), op.Model.Name.ValueString())
	},
	Import: func(ctx context.Context, op *agentCustomFieldOp, importID string) (string, error) {
		agent, name, err := engine.ResolveWithin(ctx, importID, "AGENT/FIELD", op.API.Agents(), func(_ rest.ID, name string) (string, error) {
			return op.API.CustomFields().Resolve(ctx, name)
		})
		op.Model.AgentID, op.Model.Name = types.StringValue(agent), types.StringValue(name)
		return agent + "/" + name, err
	},
}

func setFieldValue(ctx context.Context, op *agentCustomFieldOp, change rest.Change[fieldText]) error {
	return op.API.SetAgentCustomField(ctx, engine.IDOf(op.Model.AgentID), vsaapi.FieldValue{Name: engine.AsText.Encode(op.Model.Name), Value: engine.NewObject(change).Value})
}

var agentCustomFieldData = vsa.DataSource[vsaapi.FieldValue]{
	PluralName: "agent_custom_fields", Subject: "one agent's custom field values", Caveat: "VSA may leave out a field that is empty.", IgnoresOData: true,
	Objects: engine.Under("agent_id", (*vsaapi.Client).AgentCustomFields),
	Scope:   engine.RequiredID[vsaapi.FieldValue]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[vsaapi.FieldValue]{
		engine.TextColumn("name", "Name of the field.", func(f vsaapi.FieldValue) rest.Text { return f.Name }),
		engine.TextColumn("value", "Its value, as text.", func(f vsaapi.FieldValue) rest.Text { return f.Value }),
	},
}

var AgentCustomField = vsa.Type{
	Resource: &agentCustomFieldResource, DataSource: &agentCustomFieldData,
	Identity: engine.Identity{Attributes: []string{"agent_id", "name"}},
	Listing: vsa.Rows[vsaapi.FieldValue]{
		Of: &agentCustomFieldData, Only: func(f vsaapi.FieldValue) bool { return f.Value != "" },
		Describe: func(q engine.Values, _ vsaapi.FieldValue, found *engine.Found) { onAgent(q, "name", found) },
	},
	References: vsa.References{"agent_id": "agent", "name": "custom_field"},
	Export:     engine.Export{BelongsTo: "agent", Label: engine.UnderOwner, OnRequest: true},
	Reads:      vsa.Reads{engine.ReadUnder("custom field value", "agent", (*vsaapi.Client).AgentCustomFields)},
	Review:     consequence.AgentCustomField,
	Rehearsal: vsa.Rehearsal{
		Summary: "its value in a throwaway custom field",
		Objects: []rehearsal.Object{{
			Label: "value", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *agentCustomFieldModel) {
				m.AgentID, m.Name, m.Value = in.AgentID(), in.ID("custom field"), in.Name("")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *agentCustomFieldModel) { m.Value = in.Name("changed") }),
		}},
		OnAgent: true,
	},
}

// onAgent completes an object whose id is its agent's, a slash, and the key that the attribute holds.
func onAgent(q engine.Values, attribute string, found *engine.Found) {
	agent := q.Text("agent_id")
	found.Identity = engine.IdentityValues{"agent_id": agent, attribute: found.ID}
	found.ID, found.Owner = agent+"/"+found.ID, rest.ID(agent)
}
