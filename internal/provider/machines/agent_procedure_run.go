package machines

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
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
