package inventory

import (
	"context"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type procedure = vsaapi.Procedure

var procedureData = vsa.DataSource[procedure]{
	Name: "agent_procedure", PluralName: "agent_procedures", Subject: "agent procedures", Caveat: "VSA's API cannot create or change a procedure.",
	Objects: engine.EveryOne((*vsaapi.Client).Procedures),
	Names:   []engine.Argument[procedure]{engine.ByOwnName("name", (*vsaapi.Client).Procedures)},
	Scope: []engine.Argument[procedure]{{Name: "path", Description: "Only the procedures in this folder.", Where: func(folder string) rest.Where[procedure] {
		return rest.Matching(func(p procedure) bool {
			return rest.SameName(strings.Trim(string(p.Path), "/"), strings.Trim(folder, "/"))
		})
	}}},
	Columns: engine.Columns[procedure]{
		engine.TextColumn("id", "ID of the procedure.", func(p procedure) rest.ID { return p.ID }),
		engine.TextColumn("name", "Name of the procedure.", func(p procedure) rest.Text { return p.Name }),
		engine.TextColumn("path", "Its folder, with slashes.", func(p procedure) rest.Text { return p.Path }),
		engine.TextColumn("description", "What it does.", func(p procedure) rest.Text { return p.Description }),
	},
}

var Procedure = vsa.Type{
	DataSource: &procedureData,
	Reads: vsa.Reads{
		engine.ReadAll((*vsaapi.Client).Procedures),
		{Name: "procedure prompt", Under: "agent procedure", Target: (*vsaapi.Client).ProbePrompts, Optional: true},
	},
	Review: consequence.Procedure,
}

type procedureHistory = []vsaapi.ProcedureRun

var ProcedureHistory = summarized(vsa.Reads{engine.ReadUnder("procedure run", "agent", (*vsaapi.Client).ProcedureHistory)}, engine.Summary[vsaapi.Client, procedureHistory]{
	Name: "agent_procedure_history", Verb: "read the procedure history",
	Description: "The procedures that have run on one agent, and how they ended.\n\n" +
		"VSA shows neither a run's id, its prompts nor its output, and may keep only the last run of each procedure. It has no route to stop a run that has begun.",
	Arguments: append(engine.RequiredID[procedureHistory]("agent_id", vsa.AgentIDDescription),
		engine.Argument[procedureHistory]{Name: "procedure_name", Description: "Only the runs of the procedure with this name, in any case."}),
	Columns: engine.Columns[procedureHistory]{
		engine.RowsColumn("runs", "The runs, newest first.", engine.Columns[vsaapi.ProcedureRun]{
			engine.TextColumn("procedure_name", "Name of the procedure.", func(r vsaapi.ProcedureRun) rest.Text { return r.ProcedureName }),
			engine.TimeColumn("ran_at", "When it ran.", func(r vsaapi.ProcedureRun) rest.Text { return r.At }),
			engine.TextColumn("outcome", "One of `succeeded`, `failed` and `unknown`.", vsaapi.ProcedureRun.Outcome),
			engine.TextColumn("status", "How it ended, in VSA's words.", func(r vsaapi.ProcedureRun) rest.Text { return r.Status }),
			engine.TextColumn("user_name", "The user who started or scheduled it.", func(r vsaapi.ProcedureRun) rest.Text { return r.Admin }),
		}, func(runs procedureHistory) []vsaapi.ProcedureRun { return runs }),
	},
	Read: func(ctx context.Context, api *vsaapi.Client, q engine.Values) (procedureHistory, error) {
		agent := q.ID("agent_id")
		if name := q.Text("procedure_name"); name != "" {
			return api.ProcedureRuns(ctx, agent, api.ProcedureHistory(agent).Named(name))
		}
		return api.ProcedureRuns(ctx, agent)
	},
})
