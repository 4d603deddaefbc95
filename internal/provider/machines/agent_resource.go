package machines

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentModel struct {
	engine.Base
	ComputerName   types.String `tfsdk:"computer_name"`
	OrganizationID types.String `tfsdk:"organization_id"`
	MachineGroupID types.String `tfsdk:"machine_group_id"`
	Triggers       types.Map    `tfsdk:"triggers"`
	OnDestroy      types.String `tfsdk:"on_destroy"`
	matchArguments

	Name                  types.String `tfsdk:"name"`
	CurrentComputerName   types.String `tfsdk:"current_computer_name"`
	CurrentOrganizationID types.String `tfsdk:"current_organization_id"`
	CurrentMachineGroupID types.String `tfsdk:"current_machine_group_id"`
	OperatingSystem       types.String `tfsdk:"operating_system"`
	IPAddress             types.String `tfsdk:"ip_address"`
	Unconfirmed           types.String `tfsdk:"unconfirmed"`
}

type agentOp = vsa.Operation[agentModel]

// The values of on_destroy.
const (
	deleteAccount  = "delete"
	uninstallFirst = "uninstall"
	keepAccount    = "keep"
)

const unlessAgentMatches = " A change replaces the agent, unless the agent has that value already."

var agentResource = vsa.Resource[agentModel, vsaapi.Agent]{
	Name: "agent", Noun: "agent",
	Description: "The account of one machine's agent.\n\n" +
		"Creating it installs nothing: it waits, within `timeouts.create`, until an agent with that computer name, and each `match_` value that is set, is online. " +
		"**Destroying it deletes the account**, with its history, which frees the licence. To refer to an agent without owning it, use the `vsa_agent` data source.\n\n" +
		"An agent that is offline, renamed or moved causes no change. See [Installing and retiring agents](../guides/machines.md).",
	Attributes: withAttributes(ownershipAttributes, engine.Attributes{
		"computer_name": engine.RequiredText("The machine's own name, in any case."+unlessAgentMatches, engine.AName),
		"organization_id": engine.OptionalText("ID of the organization to look in, but not in its children. Set this or `machine_group_id`."+unlessAgentMatches,
			engine.AnID, stringvalidator.ExactlyOneOf(path.MatchRoot("machine_group_id"))),
		"machine_group_id": engine.OptionalText("ID of the machine group to look in, but not in its subgroups."+unlessAgentMatches, engine.AnID),
		"triggers": engine.TextMap("Values that change when the machine is rebuilt, such as its id. " +
			"A changed value retires this account and waits for a new agent. Adding or removing a key does not."),
		"on_destroy": engine.DefaultText(deleteAccount, "What a destroy or a replacement does: `delete` the account, `uninstall` the agent and then delete the account, "+
			"or `keep` it. Apply a change before destroying.", stringvalidator.OneOf(deleteAccount, uninstallFirst, keepAccount)),

		"name":                     engine.ComputedText("The account's name: the machine, then its group's name reversed, like `pc1.root.acme`."),
		"current_computer_name":    engine.ComputedText("The machine's name as VSA has it now."),
		"current_organization_id":  engine.ComputedText("ID of the organization that it is in now."),
		"current_machine_group_id": engine.ComputedText("ID of the machine group that it is in now."),
		"operating_system":         engine.ComputedText("Name of the operating system."),
		"ip_address":               engine.ComputedText("IPv4 address."),
	}),
	Bind: bindAgent,
	PlanRules: vsa.PlanRules[agentModel]{
		Modify:      planAgent,
		PlanDestroy: planRetirement,
		// Two resources with these arguments would take one account. That VSA has it already is no conflict.
		UniqueBy: []string{"computer_name", "organization_id", "machine_group_id", "match_ip_address", "match_mac_address", "match_serial_number"},
		Conflict: func(context.Context, *vsaapi.Client, engine.Values) (string, error) { return "", nil },
	},
	Interruptible: true,
	Objects:       func(op *agentOp) rest.Collection[vsaapi.Agent] { return op.API.Agents() },
	Create:        takeAgent,
	Update:        confirmAgent,
	AfterRead:     warnOfNamesakes,
	Read: func(ctx context.Context, op *agentOp) (vsaapi.Agent, error) {
		// The wait has just read it. A second read that failed would taint it, and a replacement deletes the account.
		if op.Creating() {
			return vsaapi.Agent{}, nil
		}
		return op.API.Agents().GetCached(ctx, op.ID, func(vsaapi.Agent) bool { return true })
	},
	Delete: retireAgent,
}

func bindAgent(b *engine.Binding, m *agentModel, a *vsaapi.Agent) {
	if b.Pass == engine.Importing {
		m.ComputerName, m.OrganizationID, m.OnDestroy = engine.TextValue(a.ComputerName), engine.TextValue(a.OrganizationID), types.StringValue(deleteAccount)
	}
	engine.Output(b, &m.Name, rest.Set(a.Name))
	engine.Output(b, &m.CurrentComputerName, rest.Set(a.ComputerName))
	engine.Output(b, &m.CurrentOrganizationID, rest.Set(rest.Text(a.OrganizationID)))
	engine.Output(b, &m.CurrentMachineGroupID, rest.Set(rest.Text(a.MachineGroupID)))
	engine.Output(b, &m.OperatingSystem, rest.Set(a.OperatingSystem))
	engine.Output(b, &m.IPAddress, rest.Set(a.IPAddress))
}

// planAgent replaces only for another machine. An edit that follows a rename or a move must not delete a live account.
func planAgent(_ context.Context, p *vsa.Plan[agentModel]) {
	if p.Prior == nil {
		return
	}
	planConfirmation(&p.Planned, *p.Prior)
	if engine.SameName(p.Planned.ComputerName, p.Prior.ComputerName) {
		p.Planned.ComputerName = p.Prior.ComputerName
	}
	for name, value := range map[string]struct{ planned, prior, current types.String }{
		"computer_name":    {p.Planned.ComputerName, p.Prior.ComputerName, currentNameAs(p.Planned.ComputerName, *p.Prior)},
		"organization_id":  {p.Planned.OrganizationID, p.Prior.OrganizationID, p.Prior.CurrentOrganizationID},
		"machine_group_id": {p.Planned.MachineGroupID, p.Prior.MachineGroupID, p.Prior.CurrentMachineGroupID},
	} {
		if value.planned.IsUnknown() {
			p.Undecided = append(p.Undecided, name)
		} else if !value.planned.IsNull() && !value.planned.Equal(value.prior) && !engine.SameName(value.planned, value.current) {
			p.Changed = append(p.Changed, name)
		}
	}
	for key, before := range p.Prior.Triggers.Elements() {
		if after, kept := p.Planned.Triggers.Elements()[key]; p.Planned.Triggers.IsUnknown() || kept && !after.Equal(before) {
			p.Changed = append(p.Changed, "triggers")
		}
	}
}

// currentNameAs returns the account's computer name. An import holds VSA's own form of it, which the configuration may write in full.
func currentNameAs(planned types.String, prior agentModel) types.String {
	if engine.SameName(prior.ComputerName, prior.CurrentComputerName) && vsaapi.ComputerNamesAlike(planned.ValueString(), prior.ComputerName.ValueString()) {
		return planned
	}
	return prior.CurrentComputerName
}

func planRetirement(ctx context.Context, op *agentOp) {
	doubt, _ := reasonToKeep(ctx, op) // The destroy looks again, and stops if it cannot.
	switch name, mode := op.Model.Name.ValueString(), op.Model.OnDestroy.ValueString(); {
	case doubt != "":
		op.Diags.AddWarning("This plan leaves agent "+name+" in VSA", doubt+" "+confirmAdvice)
	case mode == keepAccount:
		op.Diags.AddWarning("This plan leaves agent "+name+" in VSA", "on_destroy is keep, so the account stays, and goes on using a licence.")
	case mode == uninstallFirst:
		op.Diags.AddWarning("This plan uninstalls agent "+name, "on_destroy is uninstall, so the software is removed if the machine is online. "+
			"The account is then deleted, with its history, which frees the licence.")
	default:
		op.Diags.AddWarning("This plan deletes agent "+name, "on_destroy is delete, so the account goes, with its history, which frees the licence. "+
			"The software stays on the machine. To keep the account, apply on_destroy = \"keep\" first.")
	}
	if doubt != "" || op.Model.OnDestroy.ValueString() == keepAccount {
		op.Run.Note(op.Diags, engine.ObjectOf("agent", op.ID), engine.Forgotten)
	}
}

func retireAgent(ctx context.Context, op *agentOp) error {
	id, name := rest.ID(op.ID), op.Model.Name.ValueString()
	if successor, taken := op.API.TakenAgent(id); taken {
		return leaveToSuccessor(op, successor)
	}
	doubt, err := reasonToKeep(ctx, op)
	if err == nil {
		err = op.API.NoteBystanders(ctx, vsaapi.Machine{ComputerName: op.Model.ComputerName.ValueString(), OrganizationID: engine.IDOf(op.Model.CurrentOrganizationID)}, id)
	}
	switch mode := op.Model.OnDestroy.ValueString(); {
	case err != nil:
		return err
	case mode == keepAccount:
		op.API.KeepAgent(ctx, id)
	case doubt != "":
		op.Diags.AddWarning("Agent "+name+" was left in VSA", doubt+" If its machine is gone, delete the account in the console.")
		op.API.KeepAgent(ctx, id)
	case mode == uninstallFirst:
		wasOffline, err := op.API.UninstallAgent(ctx, id)
		if wasOffline && err == nil {
			op.Diags.AddWarning("Agent "+name+" was not uninstalled", fmt.Sprintf("It was not online, so account %s was deleted and the software stays on the machine.", id))
		}
		return err
	default:
		return op.API.DeleteAgent(ctx, id)
	}
	return nil
}
