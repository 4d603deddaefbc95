package machines

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type (
	job[A any] = engine.Job[vsaapi.Client, A]
	jobRun     = engine.JobRun[vsaapi.Client]
)

// jobs are offered both as actions and as arguments of vsa_agent_task.
var jobs = []engine.AnyJob[vsaapi.Client]{&runProcedureJob, &runAuditJob, &scanPatchesJob, &installPatchesJob, &upgradeAgentJob, &closeAlarmJob}

var agentIDArgument = engine.RequiredText(vsa.AgentIDDescription, engine.AnID)

type agentArguments struct {
	AgentID types.String `tfsdk:"agent_id"`
}

func (a agentArguments) agent() rest.ID { return engine.IDOf(a.AgentID) }

// mayErase is the warning of a one-off job. An agent that is unknown in the plan is mostly new; a task asks again in the apply.
func (a agentArguments) mayErase(api *vsaapi.Client, kind, job, remedy string) (summary, detail string) {
	if a.agent() == "" || !api.MayHaveRecurring(a.agent(), kind) {
		return "", ""
	}
	return fmt.Sprintf("This %s %s may erase a recurring %[2]s on agent %s", kind, job, a.agent()),
		"VSA may drop the schedule when it runs one at once. One that a policy sets comes back at the next compliance check. " + remedy
}

type auditArguments struct {
	agentArguments
	Kind types.String `tfsdk:"kind"`
}

var auditKindArgument = engine.RequiredText("Which audit: `baseline`, `latest` or `sysinfo`.", stringvalidator.OneOf(vsaapi.AuditKinds...))

var runAuditJob = job[auditArguments]{
	Name: "run_audit", Verb: "run the audit",
	Description: "Starts an audit of one agent. It may erase the agent's recurring audit of that kind, and VSA does not show whether it did.",
	Attributes:  engine.Attributes{"agent_id": agentIDArgument, "kind": auditKindArgument},
	Warning: func(api *vsaapi.Client, a auditArguments) (string, string) {
		return a.mayErase(api, a.Kind.ValueString(), "audit", "To send a vsa_agent_audit_schedule again, apply with -replace for it.")
	},
	Send: func(ctx context.Context, run *jobRun, a auditArguments) error {
		return run.Record(run.API.RunAudit(ctx, a.agent(), a.Kind.ValueString()))
	},
}

var scanPatchesJob = job[agentArguments]{
	Name: "scan_patches", Verb: "scan for patches",
	Description: "Starts a patch scan of one Windows agent. It may erase the agent's recurring scan.",
	Attributes:  engine.Attributes{"agent_id": agentIDArgument},
	Warning: func(api *vsaapi.Client, a agentArguments) (string, string) {
		return a.mayErase(api, "patch", "scan", "Any other must be set again in the console.")
	},
	Send: func(ctx context.Context, run *jobRun, a agentArguments) error {
		return run.Record(run.API.ScanForPatches(ctx, a.agent()))
	},
}

type patchArguments struct {
	agentArguments
	Patches types.Set `tfsdk:"patches"`
}

var installPatchesJob = job[patchArguments]{
	Name: "install_patches", Verb: "install the patches",
	Description: "Starts the install of named patches on one Windows agent. It may override the approval policy, and the machine may restart as its reboot policy says. " +
		"Patches that the agent has already are left out. If one is unknown to the agent or ignored on it, none is sent.",
	Attributes: engine.Attributes{
		"agent_id": agentIDArgument,
		"patches": schema.SetAttribute{
			Required: true, ElementType: types.StringType,
			MarkdownDescription: "The patches, each as an article like `KB5030219`, or as an `id` from the `vsa_agent_patches` data source.",
			Validators: []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues(),
				setvalidator.ValueStringsAre(stringvalidator.RegexMatches(vsaapi.PatchName, "must be an article like KB5030219, or a patch's id"))},
		},
	},
	Send: func(ctx context.Context, run *jobRun, a patchArguments) error {
		var names []string
		for _, name := range a.Patches.Elements() {
			names = append(names, engine.TextOf(name))
		}
		return run.Record(run.API.InstallPatches(ctx, a.agent(), names))
	},
}

var upgradeAgentJob = job[agentArguments]{
	Name: "upgrade_agent", Verb: "upgrade the agent",
	Description: "Starts the upgrade of one agent's software.",
	Attributes:  engine.Attributes{"agent_id": agentIDArgument},
	Send: func(ctx context.Context, run *jobRun, a agentArguments) error {
		return run.Record(run.API.UpgradeAgent(ctx, a.agent()))
	},
}

type alarmArguments struct {
	AlarmID types.String `tfsdk:"alarm_id"`
	Notes   types.String `tfsdk:"notes"`
}

var closeAlarmJob = job[alarmArguments]{
	Name: "close_alarm", Verb: "close the alarm",
	Description: "Closes one alarm. VSA may refuse one that is closed already.",
	Attributes: engine.Attributes{
		"alarm_id": engine.RequiredText("ID of the alarm.", engine.AnID),
		"notes":    engine.OptionalText("Why it is closed."),
	},
	Send: func(ctx context.Context, run *jobRun, a alarmArguments) error {
		return run.Record(run.API.CloseAlarm(ctx, engine.IDOf(a.AlarmID), engine.StringOf[rest.Text](a.Notes)))
	},
}
