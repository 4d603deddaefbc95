package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Job is work that is sent once and leaves no object. It is offered as an action, and as an argument of a Trigger.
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
		r.Diags.AddWarning("The job "+r.Subject+" may or may not have started", "VSA's reply was lost, and the request is not sent again. "+
			"Look at the agent's logs in the console. If it did not run, apply with -replace for its resource, or -invoke for its action.")
		err = nil
	}
	r.Sent = err == nil
	return err
}

// UnfinishedAttribute holds JobRun.Unfinished.
var UnfinishedAttribute = ComputedText("Set if the wait ended before the job did. The next apply uses it to go on waiting, and does not send the job again.")

// AnyJob is a Job, whatever its arguments.
type AnyJob[C any] interface {
	describe() jobDescription
	sameWork(a, b tftypes.Value) bool
	warn(ctx context.Context, api *C, arguments types.Object, diags *diag.Diagnostics)
	send(ctx context.Context, run *JobRun[C], arguments types.Object) error
}

type jobDescription struct {
	name, verb, description string
	attributes              Attributes
}

func (j *Job[C, A]) describe() jobDescription {
	return jobDescription{j.Name, j.Verb, j.Description, j.Attributes}
}

func (j *Job[C, A]) warn(ctx context.Context, api *C, object types.Object, diags *diag.Diagnostics) {
	var arguments A
	if j.Warning != nil && !object.As(ctx, &arguments, basetypes.ObjectAsOptions{UnhandledUnknownAsEmpty: true}).HasError() {
		if summary, detail := j.Warning(api, arguments); summary != "" {
			diags.AddWarning(summary, detail)
		}
	}
}

func (j *Job[C, A]) send(ctx context.Context, run *JobRun[C], object types.Object) error {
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
