package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/objectvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Job is work that is sent once and leaves no object. It is offered as an action, and as an argument of a resource.
// A is its arguments as a struct.
type Job[C, A any] struct {
	// Name lacks the vsa_ prefix. Verb completes "Cannot …".
	Name, Verb, Description string
	// Attributes may be strings, booleans, and sets or maps of strings.
	Attributes Attributes
	// NotSent lists the arguments that only say how to wait. A change to one does not send the job again.
	NotSent []string
	// Warning, if set, says in the plan what the job may take away, or returns "". Its arguments may be unknown.
	Warning func(*C, A) (summary, detail string)
	Send    func(context.Context, *JobRun[C], A) error
}

// JobRun is one sending of a job.
type JobRun[C any] struct {
	API   *C
	Diags *diag.Diagnostics
	// Subject names the job and what it is for.
	Subject string
	// Triggers are those of the resource that sends it. An action has none.
	Triggers types.Map
	// Unfinished is set by a job that stopped waiting, to what it needs to go on. A resource keeps it in
	// an attribute, because Terraform gives the destroy of a tainted resource no private state.
	Unfinished string
	// Sent and Confirmed are set by Record.
	Sent, Confirmed bool
}

// Record takes the result of the job's request. A lost reply becomes a warning: as an error, it
// would have the next apply send the job again.
func (r *JobRun[C]) Record(err error) error {
	if r.Confirmed = err == nil; errors.Is(err, rest.ErrOutcomeUnknown) {
		r.Diags.AddWarning("The job may or may not have started: "+r.Subject, "VSA's reply was lost, and the request is not sent again. "+
			"Look at the agent's logs in the console. If it did not run, apply with -replace for its resource, or -invoke for its action.")
		err = nil
	}
	r.Sent = err == nil
	return err
}

// AnyJob is a Job, whatever its arguments.
type AnyJob[C any] interface {
	Describe() JobDescription
	// SameWork reports whether two sets of the job's arguments send the same request.
	SameWork(a, b types.Object) bool
	Warn(ctx context.Context, api *C, arguments types.Object, diags *diag.Diagnostics)
	Run(ctx context.Context, run *JobRun[C], arguments types.Object) error
}

// JobDescription is a job's part in a schema.
type JobDescription struct {
	Name, Verb, Description string
	Attributes              Attributes
}

// JobArguments returns an argument for each job, of which exactly one must be set.
func JobArguments[C any](jobs []AnyJob[C]) Attributes {
	all, others := Attributes{}, path.Expressions{}
	for _, job := range jobs[1:] {
		each := job.Describe()
		all[each.Name], others = OptionalObject(each.Description, each.Attributes), append(others, path.MatchRoot(each.Name))
	}
	first := jobs[0].Describe()
	all[first.Name] = OptionalObject(first.Description, first.Attributes, objectvalidator.ExactlyOneOf(others...))
	return all
}

func (j *Job[C, A]) Describe() JobDescription {
	return JobDescription{j.Name, j.Verb, j.Description, j.Attributes}
}

func (j *Job[C, A]) SameWork(a, b types.Object) bool {
	first, second := a.Attributes(), b.Attributes()
	for _, name := range j.NotSent {
		delete(first, name)
		delete(second, name)
	}
	return !b.IsUnknown() && maps.EqualFunc(first, second, attr.Value.Equal)
}

func (j *Job[C, A]) Warn(ctx context.Context, api *C, object types.Object, diags *diag.Diagnostics) {
	var arguments A
	if j.Warning != nil && !object.As(ctx, &arguments, basetypes.ObjectAsOptions{UnhandledUnknownAsEmpty: true}).HasError() {
		if summary, detail := j.Warning(api, arguments); summary != "" {
			diags.AddWarning(summary, detail)
		}
	}
}

func (j *Job[C, A]) Run(ctx context.Context, run *JobRun[C], object types.Object) error {
	var arguments A
	if run.Diags.Append(object.As(ctx, &arguments, basetypes.ObjectAsOptions{})...); run.Diags.HasError() {
		return errors.New("its arguments cannot be read")
	}
	run.Subject = j.Name
	for _, name := range slices.Sorted(maps.Keys(object.Attributes())) {
		if strings.HasSuffix(name, "_id") {
			run.Subject += " " + name + "=" + TextOf(object.Attributes()[name])
		}
	}
	return j.Send(ctx, run, arguments)
}
