package engine

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/action/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/action"
	actionschema "github.com/hashicorp/terraform-plugin-framework/action/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// jobAction serves a Job to the plugin framework as an action.
type jobAction[C any] struct {
	// Meta is nil while Terraform only validates.
	*Meta[C]
	job AnyJob[C]
}

var (
	_ action.ActionWithConfigure  = &jobAction[struct{}]{}
	_ action.ActionWithModifyPlan = &jobAction[struct{}]{}
)

// Actions returns an action for each job.
func Actions[C any](jobs []AnyJob[C]) (actions []func() action.Action) {
	for _, job := range jobs {
		actions = append(actions, func() action.Action { return &jobAction[C]{job: job} })
	}
	return actions
}

func (a *jobAction[C]) Metadata(_ context.Context, _ action.MetadataRequest, resp *action.MetadataResponse) {
	resp.TypeName = TypePrefix + a.job.Describe().Name
}

func (a *jobAction[C]) Configure(_ context.Context, req action.ConfigureRequest, _ *action.ConfigureResponse) {
	a.Meta = metaOf[C](req.ProviderData)
}

func (a *jobAction[C]) Schema(ctx context.Context, _ action.SchemaRequest, resp *action.SchemaResponse) {
	limits, _ := timeouts.AttributesWithOpts(ctx, timeouts.Opts{InvokeDescription: "Time allowed, like `30s` or `1h`. Defaults to `20m`."}).(actionschema.SingleNestedAttribute)
	limits.MarkdownDescription = "Limit on the action, with its retries and waits."
	job, all := a.job.Describe(), map[string]actionschema.Attribute{"timeouts": limits}
	for name, attribute := range job.Attributes {
		all[name] = actionAttribute(attribute)
	}
	resp.Schema = actionschema.Schema{MarkdownDescription: job.Description, Attributes: all}
}

func actionAttribute(from schema.Attribute) actionschema.Attribute {
	required, description := from.IsRequired(), from.GetMarkdownDescription()
	switch typed := from.(type) {
	case schema.StringAttribute:
		return actionschema.StringAttribute{Required: required, Optional: !required, MarkdownDescription: description, Validators: typed.Validators}
	case schema.SetAttribute:
		return actionschema.SetAttribute{Required: required, Optional: !required, MarkdownDescription: description, Validators: typed.Validators, ElementType: typed.ElementType}
	case schema.MapAttribute:
		return actionschema.MapAttribute{Required: required, Optional: !required, MarkdownDescription: description, Validators: typed.Validators, ElementType: typed.ElementType}
	}
	return actionschema.BoolAttribute{Required: required, Optional: !required, MarkdownDescription: description}
}

// jobArguments returns an action's configuration without its timeouts.
func jobArguments(ctx context.Context, config tfsdk.Config, diags *diag.Diagnostics) types.Object {
	var whole types.Object
	diags.Append(config.Get(ctx, &whole)...)
	attributeTypes, values := maps.Clone(whole.AttributeTypes(ctx)), whole.Attributes()
	delete(attributeTypes, "timeouts")
	delete(values, "timeouts")
	arguments, problems := types.ObjectValue(attributeTypes, values)
	diags.Append(problems...)
	return arguments
}

func (a *jobAction[C]) ModifyPlan(ctx context.Context, req action.ModifyPlanRequest, resp *action.ModifyPlanResponse) {
	if a.Meta != nil {
		a.job.Warn(ctx, a.API, jobArguments(ctx, req.Config, &resp.Diagnostics), &resp.Diagnostics)
	}
}

func (a *jobAction[C]) Invoke(ctx context.Context, req action.InvokeRequest, resp *action.InvokeResponse) {
	var limits timeouts.Value
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("timeouts"), &limits)...)
	arguments := jobArguments(ctx, req.Config, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	run := &JobRun[C]{API: a.API, Diags: &resp.Diagnostics}
	err := within(ctx, limits.Invoke, func(ctx context.Context) error { return a.job.Run(ctx, run, arguments) })
	a.Report(&resp.Diagnostics, a.job.Describe().Verb, err)
}
