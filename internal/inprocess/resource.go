package inprocess

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// Resource is one resource block and its state. Each of its methods starts a provider of its own, as a Terraform command does.
type Resource struct {
	// Config is the block's arguments. At first they are all null.
	Config tfsdk.State

	options  provider.Options
	typeName string
	schema   schema.Schema
	state    tftypes.Value
	private  []byte
	identity *tfprotov6.ResourceIdentityData
}

// NewResource returns a resource that has not been created.
func NewResource(ctx context.Context, options provider.Options, implementation resource.Resource) *Resource {
	var described resource.SchemaResponse
	implementation.Schema(ctx, resource.SchemaRequest{}, &described)
	objectType := described.Schema.Type().TerraformType(ctx)
	unset := map[string]tftypes.Value{}
	for name, attribute := range described.Schema.Attributes {
		unset[name] = tftypes.NewValue(attribute.GetType().TerraformType(ctx), nil)
	}
	return &Resource{
		Config:  tfsdk.State{Schema: described.Schema, Raw: tftypes.NewValue(objectType, unset)},
		options: options, typeName: TypeName(ctx, implementation), schema: described.Schema, state: tftypes.NewValue(objectType, nil),
	}
}

// TypeName returns the name that a configuration knows a resource by.
func TypeName(ctx context.Context, implementation resource.Resource) string {
	var metadata resource.MetadataResponse
	implementation.Metadata(ctx, resource.MetadataRequest{}, &metadata)
	return metadata.TypeName
}

// Exists reports whether the state holds an object.
func (r *Resource) Exists() bool { return !r.state.IsNull() }

// ID is the state's id, or "".
func (r *Resource) ID() (id string) {
	if r.Exists() {
		_ = attributesOf(r.state)["id"].As(&id) // A null leaves it empty.
	}
	return id
}

// Apply creates or updates the object. The warning is what the apply, not its plan, warned of.
func (r *Resource) Apply(ctx context.Context) (warning, err error) { return r.apply(ctx, r.Config.Raw) }

// Destroy deletes the object. The state is kept, so that Refresh can tell whether it is gone.
func (r *Resource) Destroy(ctx context.Context) (warning, err error) {
	destroyed := *r
	return destroyed.apply(ctx, tftypes.NewValue(r.state.Type(), nil))
}

func (r *Resource) apply(ctx context.Context, config tftypes.Value) (warning, err error) {
	server, err := Start(ctx, r.options)
	if err != nil {
		return nil, err
	}
	plan, err := r.plan(ctx, server, config)
	if err != nil {
		return nil, err
	}
	if r.Exists() && !config.IsNull() && len(plan.RequiresReplace) > 0 {
		return nil, errors.New("the plan would replace it, where it should change it in place")
	}
	if config.IsNull() { // An apply plans a create or an update again, but no ordinary destroy.
		if server, err = Start(ctx, r.options); err != nil {
			return nil, err
		}
	}
	applied, err := server.ApplyResourceChange(ctx, &tfprotov6.ApplyResourceChangeRequest{
		TypeName: r.typeName, Config: encoded(config), PriorState: encoded(r.state),
		PlannedState: plan.PlannedState, PlannedPrivate: plan.PlannedPrivate, PlannedIdentity: plan.PlannedIdentity,
	})
	if err != nil {
		return nil, err
	}
	err = r.keep(applied.NewState, applied.Private, applied.NewIdentity)
	return joined(applied.Diagnostics, tfprotov6.DiagnosticSeverityWarning), errors.Join(Failure(applied.Diagnostics), err)
}

// Refresh reads the object into the state.
func (r *Resource) Refresh(ctx context.Context) error {
	server, err := Start(ctx, r.options)
	if err != nil {
		return err
	}
	read, err := server.ReadResource(ctx, &tfprotov6.ReadResourceRequest{
		TypeName: r.typeName, CurrentState: encoded(r.state), Private: r.private, CurrentIdentity: r.identity,
	})
	if err != nil {
		return err
	}
	if err := Failure(read.Diagnostics); err != nil {
		return err
	}
	return r.keep(read.NewState, read.Private, read.NewIdentity)
}

// Changes plans against the state as it is, and names the attributes that an apply would change.
func (r *Resource) Changes(ctx context.Context) ([]string, error) {
	server, err := Start(ctx, r.options)
	if err != nil {
		return nil, err
	}
	plan, err := r.plan(ctx, server, r.Config.Raw)
	if err != nil {
		return nil, err
	}
	planned, err := plan.PlannedState.Unmarshal(r.state.Type())
	if err != nil {
		return nil, err
	}
	before, after := attributesOf(r.state), attributesOf(planned)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(after)), func(name string) bool { return after[name].Equal(before[name]) }), nil
}

func (r *Resource) plan(ctx context.Context, server tfprotov6.ProviderServer, config tftypes.Value) (*tfprotov6.PlanResourceChangeResponse, error) {
	if !config.IsNull() {
		validated, err := server.ValidateResourceConfig(ctx, &tfprotov6.ValidateResourceConfigRequest{
			TypeName: r.typeName, Config: encoded(config),
			ClientCapabilities: &tfprotov6.ValidateResourceConfigClientCapabilities{WriteOnlyAttributesAllowed: true},
		})
		if err != nil {
			return nil, err
		}
		if err := Failure(validated.Diagnostics); err != nil {
			return nil, err
		}
	}
	plan, err := server.PlanResourceChange(ctx, &tfprotov6.PlanResourceChangeRequest{
		TypeName: r.typeName, Config: encoded(config), ProposedNewState: encoded(r.proposed(config)),
		PriorState: encoded(r.state), PriorPrivate: r.private, PriorIdentity: r.identity,
	})
	if err != nil {
		return nil, err
	}
	return plan, Failure(plan.Diagnostics)
}

// proposed follows Terraform's rule: a computed attribute that is not configured keeps its prior value.
// No schema here nests a computed attribute.
func (r *Resource) proposed(config tftypes.Value) tftypes.Value {
	if config.IsNull() {
		return config
	}
	proposed, prior := attributesOf(config), attributesOf(r.state)
	for name, attribute := range r.schema.Attributes {
		switch {
		case attribute.IsWriteOnly():
			proposed[name] = tftypes.NewValue(proposed[name].Type(), nil)
		case attribute.IsComputed() && proposed[name].IsNull() && r.Exists():
			proposed[name] = prior[name]
		}
	}
	return tftypes.NewValue(config.Type(), proposed)
}

func (r *Resource) keep(state *tfprotov6.DynamicValue, private []byte, identity *tfprotov6.ResourceIdentityData) error {
	if state == nil {
		return nil
	}
	value, err := state.Unmarshal(r.state.Type())
	if err == nil {
		r.state, r.private, r.identity = value, private, identity
	}
	return err
}

// attributesOf returns a copy of an object's attributes, and none for a null one.
func attributesOf(object tftypes.Value) map[string]tftypes.Value {
	var attributes map[string]tftypes.Value
	_ = object.As(&attributes) // It is always an object.
	return maps.Clone(attributes)
}

func encoded(value tftypes.Value) *tfprotov6.DynamicValue {
	dynamic, _ := tfprotov6.NewDynamicValue(value.Type(), value) // A value always fits its own type.
	return &dynamic
}
