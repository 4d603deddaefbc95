package export

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/defaults"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/inprocess"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// providerInProcess drives the provider over the plugin protocol, as Terraform does.
type providerInProcess struct {
	server  tfprotov6.ProviderServer
	schemas map[string]schema.Schema
}

func startProvider(ctx context.Context, connection *config.Connection) (*providerInProcess, error) {
	server, err := inprocess.Start(ctx, provider.Options{Connection: connection})
	p := &providerInProcess{server: server, schemas: map[string]schema.Schema{}}
	for _, newResource := range provider.Catalog.Resources(ctx) {
		var described resource.SchemaResponse
		newResource().Schema(ctx, resource.SchemaRequest{}, &described)
		p.schemas[inprocess.TypeName(ctx, newResource())] = described.Schema
	}
	return p, err
}

func (p *providerInProcess) objectType(ctx context.Context, kind *provider.Type) tftypes.Type {
	return p.schemas[typeName(kind)].Type().TerraformType(ctx)
}

// decode gives no attributes for a null state.
func (p *providerInProcess) decode(ctx context.Context, kind *provider.Type, state *tfprotov6.DynamicValue) (values, error) {
	whole, err := state.Unmarshal(p.objectType(ctx, kind))
	if err != nil || whole.IsNull() {
		return nil, err
	}
	return partsOf[values](whole), nil
}

func (p *providerInProcess) encode(ctx context.Context, kind *provider.Type, attributes values) *tfprotov6.DynamicValue {
	objectType := p.objectType(ctx, kind)
	encoded, _ := tfprotov6.NewDynamicValue(objectType, tftypes.NewValue(objectType, attributes)) // A value always fits its own type.
	return &encoded
}

// resolve is the first half of an import, which finds the id.
func (p *providerInProcess) resolve(ctx context.Context, kind *provider.Type, importID string) (state values, private []byte, err error) {
	imported, err := p.server.ImportResourceState(ctx, &tfprotov6.ImportResourceStateRequest{TypeName: typeName(kind), ID: importID})
	if err = failure(imported.Diagnostics, err); err != nil {
		return nil, nil, err
	}
	state, err = p.decode(ctx, kind, imported.ImportedResources[0].State)
	return state, imported.ImportedResources[0].Private, err
}

// refresh returns no state for an object that is gone.
func (p *providerInProcess) refresh(ctx context.Context, kind *provider.Type, state values, private []byte) (values, []byte, error) {
	read, err := p.server.ReadResource(ctx, &tfprotov6.ReadResourceRequest{TypeName: typeName(kind), CurrentState: p.encode(ctx, kind, state), Private: private})
	if err = failure(read.Diagnostics, err); err != nil {
		return nil, nil, err
	}
	state, err = p.decode(ctx, kind, read.NewState)
	return state, read.Private, err
}

// upgrade reads an instance, which an earlier version may have written.
func (p *providerInProcess) upgrade(ctx context.Context, i *instance) (values, error) {
	upgraded, err := p.server.UpgradeResourceState(ctx, &tfprotov6.UpgradeResourceStateRequest{
		TypeName: typeName(i.kind), Version: i.SchemaVersion, RawState: &tfprotov6.RawState{JSON: i.Attributes},
	})
	if err = failure(upgraded.Diagnostics, err); err != nil {
		return nil, err
	}
	return p.decode(ctx, i.kind, upgraded.UpgradedState)
}

// needsArgument reports whether a configuration has to state a value. Its default, or an empty one that VSA fills in, it need not.
func (p *providerInProcess) needsArgument(ctx context.Context, kind *provider.Type, name string, value tftypes.Value) bool {
	attribute := p.schemas[typeName(kind)].Attributes[name]
	if value.IsNull() || !attribute.IsComputed() {
		return !value.IsNull()
	}
	var implied tftypes.Value
	switch typed := attribute.(type) {
	case schema.StringAttribute:
		var given defaults.StringResponse
		if typed.Default != nil {
			typed.Default.DefaultString(ctx, defaults.StringRequest{}, &given)
		}
		implied = tftypes.NewValue(tftypes.String, given.PlanValue.ValueString())
	case schema.BoolAttribute:
		var given defaults.BoolResponse
		if typed.Default != nil {
			typed.Default.DefaultBool(ctx, defaults.BoolRequest{}, &given)
		}
		implied = tftypes.NewValue(tftypes.Bool, given.PlanValue.ValueBool())
	default:
		implied = tftypes.NewValue(tftypes.Number, new(big.Float))
	}
	return attribute.IsOptional() && !value.Equal(implied)
}

const writeByHand = "Write this resource by hand."

// validate returns the reason for each argument that the provider would refuse.
func (p *providerInProcess) validate(ctx context.Context, kind *provider.Type, configured values) (refused map[string]string, err error) {
	validated, err := p.server.ValidateResourceConfig(ctx, &tfprotov6.ValidateResourceConfigRequest{TypeName: typeName(kind), Config: p.encode(ctx, kind, configured)})
	if err != nil {
		return nil, err
	}
	refused = map[string]string{}
	for _, d := range validated.Diagnostics {
		if d.Severity != tfprotov6.DiagnosticSeverityError {
			continue
		}
		if len(d.Attribute.Steps()) == 0 {
			return nil, errors.New(d.Detail)
		}
		name, _ := d.Attribute.Steps()[0].(tftypes.AttributeName)
		if refused[string(name)] = d.Detail; strings.HasPrefix(d.Summary, "Missing") {
			refused[string(name)] = advice.Errorf("VSA does not show its %s", d.Attribute.LastStep()).Next(writeByHand).Error()
		}
	}
	return refused, nil
}

// planUnchanged says why a configuration would not plan as no change.
func (p *providerInProcess) planUnchanged(ctx context.Context, kind *provider.Type, state, configured values, private []byte) error {
	prior := p.encode(ctx, kind, state)
	plan, err := p.server.PlanResourceChange(ctx, &tfprotov6.PlanResourceChangeRequest{
		TypeName: typeName(kind), Config: p.encode(ctx, kind, configured), PriorState: prior, ProposedNewState: prior, PriorPrivate: private,
	})
	if err = failure(plan.Diagnostics, err); err != nil {
		return err
	}
	if planned, err := p.decode(ctx, kind, plan.PlannedState); err != nil || maps.EqualFunc(planned, state, tftypes.Value.Equal) {
		return err
	}
	return advice.Errorf("VSA does not show all of it, so a plan would change it").Next(writeByHand)
}

// failure leaves out the summary, since a skip names its object itself.
func failure(diagnostics []*tfprotov6.Diagnostic, err error) error {
	for _, d := range diagnostics {
		if d.Severity == tfprotov6.DiagnosticSeverityError {
			return errors.New(d.Detail)
		}
	}
	return err
}
