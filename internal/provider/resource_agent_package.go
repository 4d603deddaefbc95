package provider

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentPackageModel struct {
	common
	Name                types.String `tfsdk:"name"`
	Description         types.String `tfsdk:"description"`
	MachineGroupID      types.String `tfsdk:"machine_group_id"`
	AgentType           types.String `tfsdk:"agent_type"`
	CommandLineSwitches types.String `tfsdk:"command_line_switches"`
	CopySettingsFrom    types.String `tfsdk:"copy_settings_from_agent_id"`
}

type agentPackageOp = operation[agentPackageModel]

// Kaseya's own client asks for a Linux package with the word "null".
const linuxOnTheWire = "null"

var agentTypes = []string{"auto", "windows", "mac", "linux"}

var asAgentType = codec[types.String, rest.Text]{
	encode: func(v types.String) rest.Text {
		return rest.Text(strings.Replace(v.ValueString(), "linux", linuxOnTheWire, 1))
	},
	decode: func(text rest.Text) types.String { return textValue(agentTypeOf(text)) },
}

func agentTypeOf(text rest.Text) string {
	return strings.Replace(strings.ToLower(string(text)), linuxOnTheWire, "linux", 1)
}

var agentPackageResource = managed[agentPackageModel, vsaapi.AgentPackage]{
	name: "agent_package", noun: "agent package",
	description: "An installer that puts new agents in a machine group. VSA's API cannot change a package, so every change replaces it, and its download link with it.\n\n" +
		"The reply to a create is not documented, so the provider finds the new package by its name, which must be unique. " +
		"A server may list only a package's ID and name; the rest then goes unchecked.",
	attributes: attributes{
		"name":                        requiredText("Name of the package.", aName),
		"description":                 serverText("Description. Defaults to the name, since VSA may require one.", aName),
		"machine_group_id":            requiredText("ID of the group that its agents join.", anID),
		"agent_type":                  defaultText("auto", "One of `auto`, `windows`, `mac` and `linux`.", stringvalidator.OneOf(agentTypes...)),
		"command_line_switches":       defaultText("/e", "Switches for the installer."),
		"copy_settings_from_agent_id": optionalText("ID of an agent whose settings new agents copy.", anID),
	},
	bind: func(b *binding, m *agentPackageModel, p *vsaapi.AgentPackage) {
		// A type in a form that nobody has recorded, such as a number, must not replace the package on every apply.
		if !b.toServer() && !slices.Contains(agentTypes, agentTypeOf(p.AgentType.Value)) {
			p.AgentType.Present = false
		}
		always(b, "name", asName, &m.Name, &p.Name)
		always(b, "description", asText, &m.Description, &p.Description)
		always(b, "machine_group_id", asID, &m.MachineGroupID, &p.MachineGroupID)
		always(b, "agent_type", asAgentType, &m.AgentType, &p.AgentType)
		always(b, "command_line_switches", asText, &m.CommandLineSwitches, &p.CommandLineSwitches)
		always(b, "copy_settings_from_agent_id", asID, &m.CopySettingsFrom, &p.CopySettingsFrom)
	},
	planRules: planRules[agentPackageModel]{
		replaceOn: []string{"name", "description", "machine_group_id", "agent_type", "command_line_switches", "copy_settings_from_agent_id"},
		caseless:  []string{"name"},
		plan: func(p *planning[agentPackageModel]) {
			// An imported package keeps whatever description it has, even an empty one.
			if p.config.Description.IsNull() && !p.memo.Imported && (p.prior == nil || !sameName(p.prior.Description, p.planned.Name)) {
				p.planned.Description = p.planned.Name
			}
		},
	},
	objects: func(op *agentPackageOp) rest.Collection[vsaapi.AgentPackage] { return op.api.AgentPackages() },
	create: func(ctx context.Context, op *agentPackageOp, change rest.Change[vsaapi.AgentPackage]) (string, error) {
		return op.api.CreateAgentPackage(ctx, fresh(change))
	},
	delete: func(ctx context.Context, op *agentPackageOp) error { return op.api.DeleteAgentPackage(ctx, op.id) },
}
