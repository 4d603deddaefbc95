package machines

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type procedureRunModel struct {
	engine.Base
	procedureArguments
	jobOutcome
	Outcome types.String `tfsdk:"outcome"`
	Status  types.String `tfsdk:"status"`
}

// sent is all there is of a job: VSA keeps no object for it.
type sent struct{}

const (
	procedureIDDescription = "ID of the procedure, from the `vsa_agent_procedure` data source."
	promptsDescription     = "Answers to the procedure's prompts, by prompt name. They are kept in state."
)

var procedureRunResource = jobResource(vsa.Resource[procedureRunModel, sent]{
	Name: "agent_procedure_run", Noun: "procedure run",
	Description: "Runs a procedure on an agent once, when it is created and whenever its agent, procedure, prompts or triggers change.\n\n" +
		"With `wait_for_completion` it waits for the run to end, records how, and fails the apply if it failed. Destroying it undoes nothing, and it cannot be imported.\n\n" +
		"The request is never sent twice. If its reply is lost, the run is recorded with `confirmed = false` and a warning; " +
		"look at the agent's procedure history, and use `-replace` to run it again.",
	Attributes: withAttributes(runProcedureJob.Attributes, engine.Attributes{
		"id":       engine.ComputedText("The agent, the procedure and the time of the request."),
		"triggers": engine.TextMap("Any values."),
		"outcome":  engine.ComputedText("`succeeded` or `failed`. It is null if the run was not waited for."),
		"status":   engine.ComputedText("How the run ended, in VSA's words. It is null if the run was not waited for."),
	}),
	PlanRules: vsa.PlanRules[procedureRunModel]{RequiresReplace: []string{"agent_id", "procedure_id", "prompts", "triggers"}},
}, func(ctx context.Context, run *jobRun, m *procedureRunModel) (string, error) {
	run.Subject = "procedure " + m.ProcedureID.ValueString() + " on agent " + m.AgentID.ValueString()
	ended, err := runProcedure(ctx, run, m.procedureArguments)
	if ended.Status != "" {
		m.Outcome, m.Status = engine.TextValue(ended.Outcome()), engine.TextValue(ended.Status)
	}
	return m.AgentID.ValueString() + "/" + m.ProcedureID.ValueString(), err
})

func withAttributes(shared, own engine.Attributes) engine.Attributes {
	maps.Copy(own, shared)
	return own
}

var ProcedureRun = vsa.Type{
	Resource:   &procedureRunResource,
	Lacks:      engine.Lacks{Identity: "VSA keeps no object for a run", Reads: "it reads only the procedure's prompts"},
	Rehearsal:  vsa.Rehearsal{Omitted: "it would run a procedure"},
	Review:     consequence.ProcedureRun,
	References: vsa.References{"agent_id": "agent"},
}

// procedureArguments serve vsa_agent_procedure_run as well as the job.
type procedureArguments struct {
	AgentID     types.String `tfsdk:"agent_id"`
	ProcedureID types.String `tfsdk:"procedure_id"`
	Prompts     types.Map    `tfsdk:"prompts"`
	Wait        types.Bool   `tfsdk:"wait_for_completion"`
	FailOnError types.Bool   `tfsdk:"fail_on_error"`
}

var runProcedureJob = job[procedureArguments]{
	Name: "run_procedure", Verb: "run the procedure",
	Description: "Runs a procedure on one agent, and can wait for it to end.",
	Attributes: engine.Attributes{
		"agent_id":     agentIDArgument,
		"procedure_id": engine.RequiredText(procedureIDDescription, engine.AnID),
		"prompts":      engine.NamedValues(promptsDescription),
		"wait_for_completion": schema.BoolAttribute{Optional: true,
			MarkdownDescription: "Wait, within `timeouts`, until the run shows in the agent's history. An offline agent runs it only when it is back. Defaults to `false`."},
		"fail_on_error": schema.BoolAttribute{Optional: true,
			MarkdownDescription: "With `wait_for_completion`, fail the apply if the procedure fails. Defaults to `true`."},
	},
	NotSent: []string{"wait_for_completion", "fail_on_error"},
	Send: func(ctx context.Context, run *jobRun, a procedureArguments) error {
		_, err := runProcedure(ctx, run, a)
		return err
	},
}

// unfinishedRun is saved when a wait ends before the run does. Terraform then replaces the tainted resource:
// its destroy hands this to the client, and its create waits on for that run instead of sending another.
type unfinishedRun struct {
	// Request is a digest that tells the same run from one with other prompts or triggers.
	Request  string             `json:"request"`
	Baseline vsaapi.RunBaseline `json:"baseline"`
}

func keepUnfinishedRun(api *vsaapi.Client, saved string) {
	var left unfinishedRun
	if json.Unmarshal([]byte(saved), &left) == nil {
		api.KeepUnfinishedRun(left.Request, left.Baseline)
	}
}

// runProcedure returns the run's row in the history, if it waited for one.
func runProcedure(ctx context.Context, run *jobRun, a procedureArguments) (ended vsaapi.ProcedureRun, err error) {
	agent, procedure := engine.IDOf(a.AgentID), engine.IDOf(a.ProcedureID)
	request := fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%s/%s %q %q", agent, procedure, engine.TextsOf(a.Prompts), engine.TextsOf(run.Triggers))))
	defer run.API.LockProcedure(agent, procedure)()
	baseline, resumed := run.API.TakeUnfinishedRun(request)
	if run.Sent = resumed; !resumed {
		if baseline, err = sendRun(ctx, run, a); err != nil {
			return ended, err
		}
	}
	run.API.NoteRunUnderWay(agent, procedure, baseline)
	if !a.Wait.ValueBool() {
		return ended, nil
	}
	if ended, err = run.API.AwaitRun(ctx, baseline); err != nil {
		saved, _ := json.Marshal(unfinishedRun{request, baseline}) // It holds nothing that JSON cannot.
		run.Unfinished = string(saved)
		return vsaapi.ProcedureRun{}, stoppedWaiting(baseline, ended, err)
	}
	run.Confirmed = true
	if ended.Outcome() == vsaapi.Failed && (a.FailOnError.IsNull() || a.FailOnError.ValueBool()) {
		return ended, advice.Errorf("procedure %q ended on agent %s with the status %q", baseline.ProcedureName, agent, ended.Status).
			Next("See the agent's procedure log in the console. A resource runs the procedure again at the next apply. " + invokeAdvice)
	}
	return ended, nil
}

// sendRun waits for this apply's earlier run of the procedure on the agent, and then sends one.
func sendRun(ctx context.Context, run *jobRun, a procedureArguments) (baseline vsaapi.RunBaseline, err error) {
	agent, procedure := engine.IDOf(a.AgentID), engine.IDOf(a.ProcedureID)
	prompts, err := run.API.AnswerPrompts(ctx, procedure, engine.TextsOf(a.Prompts))
	if err != nil {
		return baseline, err
	}
	if err = run.API.AwaitEarlierRun(ctx, agent, procedure); errors.Is(err, vsaapi.ErrEarlierRunUnseen) {
		run.Diags.AddWarning(fmt.Sprintf("Runs of procedure %s on agent %s are not kept apart", procedure, agent),
			advice.Sentence(err)+" VSA may keep only the last run that is pending, so look there in the console.")
	} else if err != nil {
		return baseline, err
	}
	// A user may have the right to run a procedure, but not to read about it.
	if baseline, err = run.API.ReadRunBaseline(ctx, agent, procedure); !a.Wait.ValueBool() && (errors.Is(err, rest.ErrForbidden) || errors.Is(err, rest.ErrNotFound) || errors.Is(err, rest.ErrShape)) {
		baseline, err = vsaapi.RunBaseline{}, nil
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return baseline, err
	}
	return baseline, run.Record(run.API.RunProcedure(ctx, agent, procedure, prompts))
}

const invokeAdvice = "An action runs again only with terraform apply -invoke=action.vsa_run_procedure.NAME. " +
	`Add its ["KEY"] or index if it has one, or every instance runs. The actions after it in its trigger have not run either.`

func stoppedWaiting(baseline vsaapi.RunBaseline, last vsaapi.ProcedureRun, cause error) error {
	shown := "shows no end of it"
	if last.Status != "" {
		shown = fmt.Sprintf("shows it as %q", last.Status)
	}
	return advice.Errorf("stopped waiting for procedure %q, which was sent to agent %s, whose history %s: %w", baseline.ProcedureName, baseline.Agent, shown, cause).
		Next("It may still run: an offline agent runs it when it is back. A resource's next apply goes on waiting for this run, and sends no other " +
			"unless you change triggers. " + invokeAdvice)
}
