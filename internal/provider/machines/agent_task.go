package machines

import (
	"context"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type taskModel struct {
	engine.Base
	jobOutcome
	RunProcedure   types.Object `tfsdk:"run_procedure"`
	RunAudit       types.Object `tfsdk:"run_audit"`
	ScanPatches    types.Object `tfsdk:"scan_patches"`
	InstallPatches types.Object `tfsdk:"install_patches"`
	UpgradeAgent   types.Object `tfsdk:"upgrade_agent"`
	CloseAlarm     types.Object `tfsdk:"close_alarm"`
}

// arguments are in the order of jobs.
func (m taskModel) arguments() []types.Object {
	return []types.Object{m.RunProcedure, m.RunAudit, m.ScanPatches, m.InstallPatches, m.UpgradeAgent, m.CloseAlarm}
}

// jobOutcome is what a resource keeps of a job that it has sent.
type jobOutcome struct {
	Triggers   types.Map    `tfsdk:"triggers"`
	Confirmed  types.Bool   `tfsdk:"confirmed"`
	Unfinished types.String `tfsdk:"unfinished"`
}

func (m *jobOutcome) outcome() *jobOutcome { return m }

// jobResource is a resource that sends a job when it is created, and has nothing to read or delete. send returns the start of its id.
func jobResource[M engine.Model](r vsa.Resource[M, sent], send func(context.Context, *jobRun, *M) (string, error)) vsa.Resource[M, sent] {
	outcomeOf := func(m *M) *jobOutcome { return any(m).(interface{ outcome() *jobOutcome }).outcome() }
	r.Attributes["confirmed"] = engine.ComputedBool("False if VSA's reply was lost, so that the job may not have started.")
	r.Attributes["unfinished"] = engine.ComputedText("Set if the wait ended before the job did. The next apply uses it to go on waiting, and does not send the job again.")
	r.Interruptible, r.Recreatable, r.Bind = true, true, func(*engine.Binding, *M, *sent) {}
	r.Create = func(ctx context.Context, op *vsa.Operation[M], _ rest.Change[sent]) (string, error) {
		outcome := outcomeOf(&op.Model)
		run := &jobRun{API: op.API, Diags: op.Diags, Triggers: outcome.Triggers}
		id, err := send(ctx, run, &op.Model)
		if outcome.Confirmed, outcome.Unfinished = types.BoolValue(run.Confirmed), engine.TextOrNull(run.Unfinished); op.Replaced != nil {
			outcomeOf(op.Replaced).Unfinished = outcome.Unfinished
		}
		// A job that was sent is saved, even if it failed.
		if run.Sent {
			op.ID = id + "/" + op.Now.UTC().Format(time.RFC3339)
		}
		return op.ID, err
	}
	r.Read = func(context.Context, *vsa.Operation[M]) (sent, error) { return sent{}, nil }
	r.Delete = func(_ context.Context, op *vsa.Operation[M]) error {
		keepUnfinishedRun(op.API, outcomeOf(&op.Model).Unfinished.ValueString())
		return nil
	}
	r.Import = func(context.Context, *vsa.Operation[M], string) (string, error) {
		return "", advice.Errorf("VSA keeps no object for a %s", r.Noun).Next("Remove the import. Creating the resource sends the job.")
	}
	return r
}

var agentTaskResource = jobResource(vsa.Resource[taskModel, sent]{
	Name: "agent_task", Noun: "task",
	Description: "Sends one job when it is created, and again whenever the job or `triggers` change.\n\nSet exactly one job. " +
		"Each is also an action of the same name, such as `vsa_run_audit`, for Terraform 1.14 and later.\n\n" +
		"The request is never sent twice. If its reply is lost, the task is recorded with `confirmed = false` and a warning. " +
		"Only `run_procedure` can wait for the job to end. Destroying a task undoes nothing, and it cannot be imported.",
	Attributes: withAttributes(engine.JobArguments(jobs), engine.Attributes{
		"id":       engine.ComputedText("The job's name and the time of the request."),
		"triggers": engine.TextMap("Any values."),
	}),
	PlanRules: vsa.PlanRules[taskModel]{RequiresReplace: []string{"triggers"}, Modify: planTask},
}, func(ctx context.Context, run *jobRun, m *taskModel) (string, error) {
	i := slices.IndexFunc(m.arguments(), func(arguments types.Object) bool { return !arguments.IsNull() })
	return jobs[i].Describe().Name, jobs[i].Run(ctx, run, m.arguments()[i])
})

func planTask(ctx context.Context, p *vsa.Plan[taskModel]) {
	for i, planned := range p.Planned.arguments() {
		if p.Prior != nil && !jobs[i].SameWork(p.Prior.arguments()[i], planned) {
			value, _ := planned.ToTerraformValue(ctx) // It came from one.
			agent, before := planned.Attributes()["agent_id"], p.Prior.arguments()[i].Attributes()["agent_id"]
			if value.IsFullyKnown() || agent != nil && before != nil && agent.IsUnknown() && p.Run.ReferentGoes("agent", engine.TextOf(before)) {
				p.Changed = append(p.Changed, jobs[i].Describe().Name)
			} else {
				p.Undecided = append(p.Undecided, jobs[i].Describe().Name)
			}
		}
		if !planned.IsNull() && (p.Prior == nil || slices.Contains(p.Changed, jobs[i].Describe().Name) || !p.Prior.Triggers.Equal(p.Planned.Triggers)) {
			jobs[i].Warn(ctx, p.API, planned, p.Diags)
		}
	}
}

var AgentTask = vsa.Type{
	Resource: &agentTaskResource, Framework: engine.Framework{Actions: engine.Actions(jobs)},
	Lacks:     engine.Lacks{Identity: "VSA keeps no object for a job", Reads: "it only sends"},
	Rehearsal: vsa.Rehearsal{Omitted: "it would start work on a machine"},
	Review:    consequence.AgentTask,
}
