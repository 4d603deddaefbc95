package engine

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/resourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Trigger is a resource that sends one of several jobs when it is created, for a CLI that has no actions.
// Each job is an argument of it.
type Trigger[C any] struct {
	// Name lacks the vsa_ prefix.
	Name, Description string
	Jobs              []AnyJob[C]
	// References maps each argument of a job that holds an id to the name of its type.
	References map[string]string
	// HandOver hears the JobRun.Unfinished of one that is destroyed, for the one that replaces it.
	HandOver func(api *C, unfinished string)
}

// triggerResource serves a Trigger to the plugin framework.
type triggerResource[C any] struct {
	// Meta is nil while Terraform only validates.
	*Meta[C]
	*Trigger[C]
}

var (
	_ resource.ResourceWithConfigure        = &triggerResource[struct{}]{}
	_ resource.ResourceWithModifyPlan       = &triggerResource[struct{}]{}
	_ resource.ResourceWithConfigValidators = &triggerResource[struct{}]{}
)

// New returns the resource in the plugin framework's terms.
func (t *Trigger[C]) New() resource.Resource { return &triggerResource[C]{Trigger: t} }

func (r *triggerResource[C]) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = TypePrefix + r.Name
}

func (r *triggerResource[C]) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Meta = metaOf[C](req.ProviderData)
}

func (r *triggerResource[C]) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	limits, _ := timeouts.Attributes(ctx, timeouts.Opts{Create: true, CreateDescription: "Time allowed for the job, like `30s` or `1h`. Defaults to `20m`."}).(schema.SingleNestedAttribute)
	limits.MarkdownDescription = "Limit on the job, with its retries and waits."
	all := Attributes{
		"id":         ComputedText("The job's name and the time of the request."),
		"triggers":   TextMap("Any values. A change sends the job again."),
		"confirmed":  ComputedBool("False if VSA's reply was lost, so that the job may not have started."),
		"unfinished": UnfinishedAttribute,
		"timeouts":   limits,
	}
	for _, job := range r.Jobs {
		described := job.describe()
		all[described.name] = OptionalObject(described.description, described.attributes)
	}
	resp.Schema = schema.Schema{MarkdownDescription: r.Description, Attributes: all}
}

func (r *triggerResource[C]) ConfigValidators(context.Context) []resource.ConfigValidator {
	var names []path.Expression
	for _, job := range r.Jobs {
		names = append(names, path.MatchRoot(job.describe().name))
	}
	return []resource.ConfigValidator{resourcevalidator.ExactlyOneOf(names...)}
}

// chosen returns the job whose argument is set, or nil while that is not known.
func (r *triggerResource[C]) chosen(ctx context.Context, from tfsdk.Plan, diags *diag.Diagnostics) (AnyJob[C], types.Object) {
	for _, job := range r.Jobs {
		var arguments types.Object
		if diags.Append(from.GetAttribute(ctx, path.Root(job.describe().name), &arguments)...); !arguments.IsNull() {
			return job, arguments
		}
	}
	return nil, types.Object{}
}

// ModifyPlan replaces a task whose job changes. Where that is not known yet, or this may be an apply's second plan, Update decides.
func (r *triggerResource[C]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() || r.Meta == nil {
		return
	}
	prior, planned := attributesOf(req.State.Raw), attributesOf(req.Plan.Raw)
	sends := prior == nil
	if !sends && !prior[triggers].Equal(planned[triggers]) {
		resp.RequiresReplace.Append(path.Root(triggers))
		sends = true
	}
	for _, job := range r.Jobs {
		name := job.describe().name
		if prior == nil || job.sameWork(prior[name], planned[name]) {
			continue
		}
		changes := planned[name].IsFullyKnown()
		for argument, value := range planned.Object(name) {
			changes = changes || !value.IsKnown() && r.Run.referentGoes(r.References[argument], prior.Object(name).Text(argument))
		}
		if sends = sends || changes; changes && r.Run.planning(ObjectOf(r.Name, prior.Text("id"))) {
			resp.RequiresReplace.Append(path.Root(name))
		}
		for _, computed := range []string{"id", "confirmed", "unfinished"} {
			planned[computed] = tftypes.NewValue(planned[computed].Type(), tftypes.UnknownValue)
		}
	}
	resp.Plan.Raw = planned.as(req.Plan.Raw.Type())
	// Terraform shows the warnings of a replacement's first plan, and not those of its second.
	if job, arguments := r.chosen(ctx, req.Plan, &resp.Diagnostics); job != nil && sends {
		job.warn(ctx, r.API, arguments, &resp.Diagnostics)
	}
}

// sameWork reports whether two sets of the job's arguments send the same request.
func (j *Job[C, A]) sameWork(a, b tftypes.Value) bool {
	if a.IsNull() || b.IsNull() || !b.IsKnown() {
		return a.Equal(b)
	}
	first, second := attributesOf(a), attributesOf(b)
	for _, name := range j.NotSent {
		delete(first, name)
		delete(second, name)
	}
	return maps.EqualFunc(first, second, tftypes.Value.Equal)
}

func (r *triggerResource[C]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	r.send(ctx, req.Plan, &resp.State, &resp.Diagnostics)
}

// send saves a job that was sent, even if it failed.
func (r *triggerResource[C]) send(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) (unfinished string) {
	r.Run.applying.Store(true)
	var limits timeouts.Value
	run := &JobRun[C]{API: r.API, Diags: diags, Triggers: types.MapNull(types.StringType)}
	diags.Append(plan.GetAttribute(ctx, path.Root("timeouts"), &limits)...)
	diags.Append(plan.GetAttribute(ctx, path.Root(triggers), &run.Triggers)...)
	job, arguments := r.chosen(ctx, plan, diags)
	if diags.HasError() {
		return ""
	}
	id := job.describe().name + "/" + r.Now().UTC().Format(time.RFC3339)
	err := within(ctx, limits.Create, func(ctx context.Context) error { return job.send(ctx, run, arguments) })
	if run.Sent {
		state.Raw = plan.Raw
		diags.Append(state.SetAttribute(ctx, path.Root("id"), id)...)
		diags.Append(state.SetAttribute(ctx, path.Root("confirmed"), run.Confirmed)...)
		diags.Append(state.SetAttribute(ctx, path.Root("unfinished"), TextOrNull(run.Unfinished))...)
	}
	r.Report(diags, job.describe().verb, err)
	return run.Unfinished
}

func (r *triggerResource[C]) Read(_ context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	r.Run.Note(&resp.Diagnostics, ObjectOf(r.Name, attributesOf(req.State.Raw).Text("id")), Refreshed)
}

// Update keeps the old state after a failure, so that the next plan has the change again.
func (r *triggerResource[C]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	prior, planned := attributesOf(req.State.Raw), attributesOf(req.Plan.Raw)
	if !slices.ContainsFunc(r.Jobs, func(job AnyJob[C]) bool {
		return !job.sameWork(prior[job.describe().name], planned[job.describe().name])
	}) {
		resp.State.Raw = req.Plan.Raw
		return
	}
	r.HandOver(r.API, prior.Text("unfinished"))
	if unfinished := r.send(ctx, req.Plan, &resp.State, &resp.Diagnostics); resp.Diagnostics.HasError() {
		prior["unfinished"] = RawTextOrNull(unfinished)
		resp.State.Raw = prior.as(req.State.Raw.Type())
	}
}

func (r *triggerResource[C]) Delete(_ context.Context, req resource.DeleteRequest, _ *resource.DeleteResponse) {
	r.HandOver(r.API, attributesOf(req.State.Raw).Text("unfinished"))
}
