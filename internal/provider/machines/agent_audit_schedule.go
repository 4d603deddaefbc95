package machines

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/timetable"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type auditScheduleModel struct {
	engine.Base
	auditArguments
	Start              *startModel      `tfsdk:"start"`
	Recurrence         *recurrenceModel `tfsdk:"recurrence"`
	DistributionWindow types.String     `tfsdk:"distribution_window"`
	Exclusion          *exclusionModel  `tfsdk:"exclusion"`
}

type auditScheduleOp = vsa.Operation[auditScheduleModel]

var auditScheduleResource = vsa.Resource[auditScheduleModel, sent]{
	Name: "agent_audit_schedule", Noun: "audit schedule",
	Description: "The recurring audit of one kind on one agent.\n\nIt overwrites the schedule that is there, and a policy may overwrite it in turn.\n\n" +
		"**VSA's API can neither read this schedule back nor cancel it.** So a change in the console goes unnoticed, it cannot be imported, and destroying it leaves the audits running: " +
		"cancel them in the console, or apply an `end_date` first. Running an audit once may erase it; `-replace` sends it again.",
	Attributes: engine.Attributes{
		"id":                  engine.ComputedText("The agent's ID and the kind, joined by a slash."),
		"agent_id":            agentIDArgument,
		"kind":                auditKindArgument,
		"start":               scheduleResource.Attributes["start"],
		"recurrence":          requiredRecurrence(),
		"distribution_window": scheduleResource.Attributes["distribution_window"],
		"exclusion":           scheduleResource.Attributes["exclusion"],
	},
	Bind: func(*engine.Binding, *auditScheduleModel, *sent) {},
	PlanRules: vsa.PlanRules[auditScheduleModel]{
		RequiresReplace: []string{"agent_id", "kind"}, Recreatable: true,
		UniqueBy: []string{"agent_id", "kind"}, Uniqueness: engine.Overwrites,
		PlanDestroy: func(_ context.Context, op *auditScheduleOp) {
			id, kind := op.Model.AgentID.ValueString(), op.Model.Kind.ValueString()
			sentAgain := op.Successor.Text("agent_id") == id && op.Successor.Text("kind") == kind
			if agent := op.Run.Action(engine.ObjectOf("agent", id)); !sentAgain && (!agent.Goes() || agent.Has(engine.Forgotten)) {
				op.Diags.AddWarning(fmt.Sprintf("This plan leaves a recurring %s audit on agent %s", kind, id), "VSA's API cannot cancel it. Unless the agent goes too, cancel it in the console.")
			}
		},
	},
	Create: func(ctx context.Context, op *auditScheduleOp, _ rest.Change[sent]) (string, error) {
		return op.Model.AgentID.ValueString() + "/" + op.Model.Kind.ValueString(), scheduleAudit(ctx, op)
	},
	Update: func(ctx context.Context, op *auditScheduleOp, _ rest.Change[sent]) error {
		if op.Prior.timetable().Equal(op.Model.timetable()) {
			return nil
		}
		return scheduleAudit(ctx, op)
	},
	// All that can be read is whether the agent is still there.
	Read: func(ctx context.Context, op *auditScheduleOp) (sent, error) {
		_, err := op.API.Agents().GetCached(ctx, op.Model.AgentID.ValueString(), func(agent) bool { return true })
		return sent{}, err
	},
	Delete: func(context.Context, *auditScheduleOp) error { return nil },
	Import: func(context.Context, *auditScheduleOp, string) (string, error) {
		return "", advice.Errorf("VSA does not show an audit schedule").Next("Remove the import. Creating the resource overwrites the schedule that is there.")
	},
}

// requiredRecurrence is required because a schedule without one is a single audit, which erases the recurring one.
func requiredRecurrence() schema.Attribute {
	recurrence, _ := scheduleResource.Attributes["recurrence"].(schema.SingleNestedAttribute)
	recurrence.Optional, recurrence.Required, recurrence.MarkdownDescription = false, true, "How it repeats."
	return recurrence
}

func (m auditScheduleModel) timetable() timetable.Timetable {
	return timetableOf(scheduleModel{Start: m.Start, Recurrence: m.Recurrence, DistributionWindow: m.DistributionWindow, Exclusion: m.Exclusion})
}

func scheduleAudit(ctx context.Context, op *auditScheduleOp) error {
	return op.API.ScheduleAudit(ctx, op.Model.agent(), op.Model.Kind.ValueString(), op.Model.timetable().Schedule())
}

var AuditSchedule = vsa.Type{
	Resource:   &auditScheduleResource,
	Lacks:      engine.Lacks{Identity: "VSA does not show an audit schedule", Reads: "it only sends"},
	Rehearsal:  vsa.Rehearsal{Omitted: "VSA can neither show nor cancel one, so the old one could not be put back"},
	Review:     consequence.AuditSchedule,
	References: vsa.References{"agent_id": "agent"},
}
