package engine

import (
	"context"
	"maps"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/resourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Trigger is a resource that sends one of several jobs when it is created, for a CLI that has no actions.
// Each job is an argument of it.
type Trigger[C any] struct {
	// Name lacks the vsa_ prefix.
	Name, Description string
	Jobs              []AnyJob[C]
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

type attributeSource interface {
	GetAttribute(ctx context.Context, at path.Path, target any) diag.Diagnostics
}

// chosen returns the job whose argument is set, or nil while that is not known.
func (r *triggerResource[C]) chosen(ctx context.Context, from attributeSource, diags *diag.Diagnostics) (AnyJob[C], types.Object) {
	for _, job := range r.Jobs {
		var arguments types.Object
		if diags.Append(from.GetAttribute(ctx, path.Root(job.describe().name), &arguments)...); !arguments.IsNull() {
			return job, arguments
		}
	}
	return nil, types.Object{}
}

func (r *triggerResource[C]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	if !req.State.Raw.IsNull() {
		prior, planned := attributesOf(req.State.Raw), attributesOf(req.Plan.Raw)
		if !prior["triggers"].Equal(planned["triggers"]) {
			resp.RequiresReplace.Append(path.Root("triggers"))
		}
		for _, job := range r.Jobs {
			if name := job.describe().name; !job.sameWork(prior[name], planned[name]) {
				resp.RequiresReplace.Append(path.Root(name))
			}
		}
	}
	// Terraform shows the warnings of a replacement's first plan, and not those of its second.
	if job, arguments := r.chosen(ctx, req.Plan, &resp.Diagnostics); job != nil && (req.State.Raw.IsNull() || len(resp.RequiresReplace) > 0) {
		job.warn(ctx, arguments, &resp.Diagnostics)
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
	var limits timeouts.Value
	run := &JobRun[C]{API: r.API, Diags: &resp.Diagnostics, Triggers: types.MapNull(types.StringType)}
	resp.Diagnostics.Append(req.Plan.GetAttribute(ctx, path.Root("timeouts"), &limits)...)
	resp.Diagnostics.Append(req.Plan.GetAttribute(ctx, path.Root("triggers"), &run.Triggers)...)
	job, arguments := r.chosen(ctx, req.Plan, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	id := job.describe().name + "/" + r.Now().UTC().Format(time.RFC3339)
	err := within(ctx, limits.Create, func(ctx context.Context) error { return job.send(ctx, run, arguments) })
	if run.Sent {
		resp.State.Raw = req.Plan.Raw
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), id)...)
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("confirmed"), run.Confirmed)...)
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("unfinished"), TextOrNull(run.Unfinished))...)
	}
	r.Report(&resp.Diagnostics, job.describe().verb, err)
}

func (*triggerResource[C]) Read(context.Context, resource.ReadRequest, *resource.ReadResponse) {}

func (*triggerResource[C]) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	resp.State.Raw = req.Plan.Raw
}

func (r *triggerResource[C]) Delete(_ context.Context, req resource.DeleteRequest, _ *resource.DeleteResponse) {
	r.HandOver(r.API, attributesOf(req.State.Raw).Text("unfinished"))
}
