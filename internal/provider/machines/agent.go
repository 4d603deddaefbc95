// Package machines declares agents, their packages, values, schedules and jobs.
package machines

import (
	"context"
	"fmt"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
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
	if err == nil && op.Model.doubt() != vsaapi.Predecessor {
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

type agent = vsaapi.Agent

var agentData = vsa.DataSource[agent]{
	Name: "agent", PluralName: "agents", Subject: "agents, which are the machines that VSA manages, with their status and addresses",
	Caveat: "A list may be empty, so `vsa_agents` is the way to refer to a machine that may have been retired.",
	Objects: func(api *vsaapi.Client, q engine.Values) rest.Collection[agent] {
		if view := q.ID("view_id"); view != "" {
			return api.AgentsInView(view)
		}
		return api.Agents()
	},
	Names: []engine.Argument[agent]{engine.ByOwnName("name", (*vsaapi.Client).Agents), {Name: "computer_name", Where: vsaapi.AgentsOnComputer}},
	Scope: []engine.Argument[agent]{
		engine.IDArgument("organization_id", "Only this organization's own agents, not its children's.", vsaapi.AgentsInOrganization),
		engine.IDArgument("machine_group_id", "Only this group's own agents, not its subgroups'.", vsaapi.AgentsInMachineGroup),
	},
	Filters: []engine.Argument[agent]{
		engine.IDArgument[agent]("view_id", "Only the agents that this view shows.", nil),
		{Name: "online", Description: "Only the agents that are checking in, or only those that are not.", IsBool: true, Where: func(wanted string) rest.Where[agent] {
			return rest.Matching(func(a agent) bool { return strconv.FormatBool(a.Status.Online()) == wanted })
		}},
	},
	Owner: func(a agent) rest.ID { return a.OrganizationID },
	Columns: engine.Columns[agent]{
		engine.TextColumn("id", "ID of the agent.", func(a agent) rest.ID { return a.ID }),
		engine.TextColumn("name", "The machine, then its group's name reversed: `pc1.root.acme`.", func(a agent) rest.Text { return a.Name }),
		engine.TextColumn("computer_name", "The machine's own name.", func(a agent) rest.Text { return a.ComputerName }),
		engine.BoolColumn("online", "Whether it is checking in.", func(a agent) bool { return a.Status.Online() }),
		engine.TextColumn("status", "One of `offline`, `online`, `idle`, `user_active`, `user_inactive`, `suspended`, `never_checked_in` and `unknown`.",
			func(a agent) string { return a.Status.String() }),
		engine.TextColumn("organization_id", "ID of its organization.", func(a agent) rest.ID { return a.OrganizationID }),
		engine.TextColumn("machine_group_id", "ID of its machine group.", func(a agent) rest.ID { return a.MachineGroupID }),
		engine.TextColumn("machine_group", "Its group's name reversed: `root.acme`.", func(a agent) rest.Text { return a.MachineGroup }),
		engine.TextColumn("os_type", "Kind of operating system.", func(a agent) rest.Text { return a.OSType }),
		engine.TextColumn("os_info", "Edition and build of the operating system.", func(a agent) rest.Text { return a.OSInfo }),
		engine.TextColumn("operating_system", "Name of the operating system.", func(a agent) rest.Text { return a.OperatingSystem }),
		engine.TextColumn("os_version", "Version of the operating system.", func(a agent) rest.Text { return a.OSVersion }),
		engine.TextColumn("ip_address", "IPv4 address.", func(a agent) rest.Text { return a.IPAddress }),
		engine.TextColumn("ipv6_address", "IPv6 address.", func(a agent) rest.Text { return a.IPv6Address }),
		engine.TextColumn("mac_address", "MAC address, where VSA shows it.", func(a agent) rest.Text { return a.MACAddress.Value }),
		engine.TextColumn("serial_number", "Serial number, where VSA shows it.", func(a agent) rest.Text { return a.SerialNumber.Value }),
		engine.TextColumn("gateway_ip", "The address that VSA sees it connect from.", func(a agent) rest.Text { return a.GatewayIP }),
		engine.TextColumn("domain_workgroup", "Domain or workgroup.", func(a agent) rest.Text { return a.DomainWorkgroup }),
		engine.TextColumn("last_logged_in_user", "Who last signed in to the machine.", func(a agent) rest.Text { return a.LastLoggedInUser }),
		engine.TimeColumn("first_check_in_at", "When it first checked in.", func(a agent) rest.Text { return a.FirstCheckIn }),
		engine.TimeColumn("last_check_in_at", "When it last checked in.", func(a agent) rest.Text { return a.LastCheckIn }),
		engine.TimeColumn("last_reboot_at", "When the machine last started.", func(a agent) rest.Text { return a.LastReboot }),
		engine.CountColumn("ram_megabytes", "Memory.", func(a agent) rest.Int { return a.RAMMegabytes }),
		engine.CountColumn("cpu_count", "Number of processors.", func(a agent) rest.Int { return a.CPUCount }),
		engine.TextColumn("agent_version", "Version of the agent software.", func(a agent) rest.Text { return a.Version }),
	},
}

var Agent = vsa.Type{
	Resource: &agentResource, DataSource: &agentData,
	Export:    engine.Export{BelongsTo: "organization", Label: engine.DottedName},
	Reads:     vsa.Reads{engine.ReadAll((*vsaapi.Client).Agents)},
	Lacks:     engine.Lacks{Export: "removing its block would delete the machine's account"},
	Rehearsal: vsa.Rehearsal{Omitted: "it waits for a new machine, and deletes its account"},
	Review:    consequence.Agent,
}
