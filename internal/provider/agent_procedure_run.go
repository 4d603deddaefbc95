package provider

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type procedureRunModel struct {
	engine.Base
	AgentID     types.String `tfsdk:"agent_id"`
	ProcedureID types.String `tfsdk:"procedure_id"`
	Prompts     types.Map    `tfsdk:"prompts"`
	Triggers    types.Map    `tfsdk:"triggers"`
	Confirmed   types.Bool   `tfsdk:"confirmed"`
}

type (
	procedureRunOp = operation[procedureRunModel]
	// sent is all there is of a run: VSA keeps no object for it.
	sent struct{}
)

const (
	procedureIDDescription = "ID of the procedure, from the `vsa_agent_procedure` data source."
	promptsDescription     = "Answers to the procedure's prompts, by prompt name. They are kept in state."
)

var procedureRunResource = resourceType[procedureRunModel, sent]{
	Name: "agent_procedure_run", Noun: "procedure run",
	Description: "Runs a procedure on an agent once, when it is created and whenever an argument changes. " +
		"It does not wait for the procedure, and cannot tell whether it succeeded. Destroying it undoes nothing, and it cannot be imported.\n\n" +
		"The request is never sent twice. If its reply is lost, the run is recorded with `confirmed = false` and a warning; " +
		"look at the agent's procedure history, and use `-replace` to run it again.",
	Attributes: engine.Attributes{
		"id":           engine.ComputedText("The agent, the procedure and the time of the request."),
		"agent_id":     engine.RequiredText("ID of the agent.", engine.AnID),
		"procedure_id": engine.RequiredText(procedureIDDescription, engine.AnID),
		"prompts":      engine.NamedValues(promptsDescription),
		"triggers":     engine.TextMap("Any values."),
		"confirmed":    engine.ComputedBool("Whether VSA answered that it had accepted the request."),
	},
	Bind:      func(*engine.Binding, *procedureRunModel, *sent) {},
	PlanRules: planRules[procedureRunModel]{RequiresReplace: []string{"agent_id", "procedure_id", "prompts", "triggers"}},
	Create: func(ctx context.Context, op *procedureRunOp, _ rest.Change[sent]) (string, error) {
		agent, procedure := engine.IDOf(op.Model.AgentID), engine.IDOf(op.Model.ProcedureID)
		prompts, err := op.API.AnswerPrompts(ctx, procedure, engine.TextsOf(op.Model.Prompts))
		if err == nil {
			err = op.API.RunProcedure(ctx, agent, procedure, prompts)
		}
		// As an error, this would have the next apply send it again.
		if op.Model.Confirmed = types.BoolValue(err == nil); errors.Is(err, rest.ErrOutcomeUnknown) {
			op.Diags.AddWarning("The procedure may or may not have started",
				"VSA's reply was lost, and the request is not sent again. Look at the agent's procedure history in the console. "+
					"If it did not run, apply with -replace for this resource.")
			err = nil
		}
		return fmt.Sprintf("%s/%s/%s", agent, procedure, op.Now.UTC().Format(time.RFC3339)), err
	},
	Read:   func(context.Context, *procedureRunOp) (sent, error) { return sent{}, nil },
	Delete: engine.NothingToDelete[vsaapi.Client, procedureRunModel],
	Import: func(context.Context, *procedureRunOp, string) (string, error) {
		return "", advice.Errorf("VSA keeps no object for a run").Next("Remove the import. Creating the resource runs the procedure.")
	},
}
