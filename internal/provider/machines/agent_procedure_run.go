package machines

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type procedureRunModel struct {
	engine.Base
	procedureArguments
	Triggers   types.Map    `tfsdk:"triggers"`
	Confirmed  types.Bool   `tfsdk:"confirmed"`
	Outcome    types.String `tfsdk:"outcome"`
	Status     types.String `tfsdk:"status"`
	Unfinished types.String `tfsdk:"unfinished"`
}

type (
	procedureRunOp = vsa.Operation[procedureRunModel]
	// sent is all there is of a run: VSA keeps no object for it.
	sent struct{}
)

const (
	procedureIDDescription = "ID of the procedure, from the `vsa_agent_procedure` data source."
	promptsDescription     = "Answers to the procedure's prompts, by prompt name. They are kept in state."
)

var procedureRunResource = vsa.Resource[procedureRunModel, sent]{
	Name: "agent_procedure_run", Noun: "procedure run",
	Description: "Runs a procedure on an agent once, when it is created and whenever its agent, procedure, prompts or triggers change.\n\n" +
		"With `wait_for_completion` it waits for the run to end, records how, and fails the apply if it failed. Destroying it undoes nothing, and it cannot be imported.\n\n" +
		"The request is never sent twice. If its reply is lost, the run is recorded with `confirmed = false` and a warning; " +
		"look at the agent's procedure history, and use `-replace` to run it again.",
	Attributes: withAttributes(runProcedureJob.Attributes, engine.Attributes{
		"id":         engine.ComputedText("The agent, the procedure and the time of the request."),
		"triggers":   engine.TextMap("Any values."),
		"confirmed":  engine.ComputedBool("Whether VSA answered that it had accepted the request, or showed the run."),
		"outcome":    engine.ComputedText("`succeeded` or `failed`. It is null if the run was not waited for."),
		"status":     engine.ComputedText("How the run ended, in VSA's words. It is null if the run was not waited for."),
		"unfinished": engine.UnfinishedAttribute,
	}),
	Interruptible: true,
	Bind:          func(*engine.Binding, *procedureRunModel, *sent) {},
	PlanRules:     vsa.PlanRules[procedureRunModel]{RequiresReplace: []string{"agent_id", "procedure_id", "prompts", "triggers"}, Recreatable: true},
	Create: func(ctx context.Context, op *procedureRunOp, _ rest.Change[sent]) (string, error) {
		run := &jobRun{API: op.API, Diags: op.Diags, Triggers: op.Model.Triggers, Subject: "of procedure " + op.Model.ProcedureID.ValueString() + " on agent " + op.Model.AgentID.ValueString()}
		ended, err := runProcedure(ctx, run, op.Model.procedureArguments)
		op.Model.Confirmed, op.Model.Unfinished = types.BoolValue(run.Confirmed), engine.TextOrNull(run.Unfinished)
		if ended.Status != "" {
			op.Model.Outcome, op.Model.Status = engine.TextValue(ended.Outcome()), engine.TextValue(ended.Status)
		}
		if op.Replaced != nil {
			op.Replaced.Unfinished = op.Model.Unfinished
		}
		// A run that was sent is saved, even if it failed.
		if run.Sent {
			op.ID = fmt.Sprintf("%s/%s/%s", op.Model.AgentID.ValueString(), op.Model.ProcedureID.ValueString(), op.Now.UTC().Format(time.RFC3339))
		}
		return op.ID, err
	},
	Read: func(context.Context, *procedureRunOp) (sent, error) { return sent{}, nil },
	Delete: func(_ context.Context, op *procedureRunOp) error {
		keepUnfinishedRun(op.API, op.Model.Unfinished.ValueString())
		return nil
	},
	Import: func(context.Context, *procedureRunOp, string) (string, error) {
		return "", advice.Errorf("VSA keeps no object for a run").Next("Remove the import. Creating the resource runs the procedure.")
	},
}

func withAttributes(shared, own engine.Attributes) engine.Attributes {
	maps.Copy(own, shared)
	return own
}

var ProcedureRun = vsa.Type{
	Resource:   &procedureRunResource,
	Lacks:      engine.Lacks{Identity: "VSA keeps no object for a run", Reads: "it reads only the procedure's prompts"},
	Rehearsal:  vsa.Rehearsal{Omitted: "it would run a procedure"},
	Review:     &procedureRunReview,
	References: vsa.References{"agent_id": "agent"},
}
