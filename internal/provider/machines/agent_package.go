package machines

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentPackageModel struct {
	engine.Base
	Name                types.String `tfsdk:"name"`
	Description         types.String `tfsdk:"description"`
	MachineGroupID      types.String `tfsdk:"machine_group_id"`
	AgentType           types.String `tfsdk:"agent_type"`
	CommandLineSwitches types.String `tfsdk:"command_line_switches"`
	CopySettingsFrom    types.String `tfsdk:"copy_settings_from_agent_id"`
	DownloadURL         types.String `tfsdk:"download_url"`
}

type agentPackageOp = vsa.Operation[agentPackageModel]

// Kaseya's own client asks for a Linux package with the word "null".
const linuxOnTheWire = "null"

var agentTypes = []string{"auto", "windows", "mac", "linux"}

var asAgentType = engine.Codec[types.String, rest.Text]{
	Encode: func(v types.String) rest.Text {
		return rest.Text(strings.Replace(v.ValueString(), "linux", linuxOnTheWire, 1))
	},
	Decode: func(text rest.Text) types.String { return engine.TextValue(agentTypeOf(text)) },
}

func agentTypeOf(text rest.Text) string {
	return strings.Replace(strings.ToLower(string(text)), linuxOnTheWire, "linux", 1)
}

var agentPackageResource = vsa.Resource[agentPackageModel, vsaapi.AgentPackage]{
	Name: "agent_package", Noun: "agent package",
	Description: "An installer that puts new agents in a machine group.\n\nVSA's API cannot change a package, so every change replaces it, and its download link with it.\n\n" +
		"The reply to a create is not documented, so the provider finds the new package by its name, which must be unique. " +
		"A server may list only a package's ID and name; the rest then goes unchecked.",
	Attributes: engine.Attributes{
		"name":                        engine.RequiredText("Name of the package.", engine.AName),
		"description":                 engine.ServerText("Description. Defaults to the name, since VSA may require one.", engine.AName),
		"machine_group_id":            engine.RequiredText("ID of the group that its agents join.", engine.AnID),
		"agent_type":                  engine.DefaultText("auto", "One of `auto`, `windows`, `mac` and `linux`.", stringvalidator.OneOf(agentTypes...)),
		"command_line_switches":       engine.DefaultText("/e", "Switches for the installer."),
		"copy_settings_from_agent_id": engine.OptionalText("ID of an agent whose settings new agents copy.", engine.AnID),
		"download_url": engine.Sensitive(engine.ComputedText("Link to the installer. It needs no sign-in, so whoever has it can add a machine. " +
			"It assumes that the number in a link is the package's id, which `terraform-provider-vsa check` tests.")),
	},
	Bind: func(b *engine.Binding, m *agentPackageModel, p *vsaapi.AgentPackage) {
		engine.Always(b, "name", engine.AsName, &m.Name, &p.Name)
		engine.IfShown(b, "description", engine.AsText, &m.Description, &p.Description)
		engine.IfShown(b, "machine_group_id", engine.AsID, &m.MachineGroupID, &p.MachineGroupID)
		engine.IfShown(b, "agent_type", asAgentType, &m.AgentType, &p.AgentType, agentTypes...)
		engine.IfShown(b, "command_line_switches", engine.AsText, &m.CommandLineSwitches, &p.CommandLineSwitches)
		engine.IfShown(b, "copy_settings_from_agent_id", engine.AsID, &m.CopySettingsFrom, &p.CopySettingsFrom)
	},
	PlanRules: vsa.PlanRules[agentPackageModel]{
		RequiresReplace: []string{"name", "description", "machine_group_id", "agent_type", "command_line_switches", "copy_settings_from_agent_id"},
		ReplaceWarning:  "The old package's download link stops working, so installers and scripts that hold it need the new one.",
		Recreatable:     true, UndoesDrift: true,
		CaseInsensitive: []string{"name"},
		UniqueBy:        []string{"name"},
		Modify: func(_ context.Context, p *vsa.Plan[agentPackageModel]) {
			// An imported package keeps whatever description it has, even an empty one.
			if p.Config.Description.IsNull() && !p.Private.Imported && (p.Prior == nil || !engine.SameName(p.Prior.Description, p.Planned.Name)) {
				p.Planned.Description = p.Planned.Name
			}
		},
	},
	Objects: func(op *agentPackageOp) rest.Collection[vsaapi.AgentPackage] { return op.API.AgentPackages() },
	Create: func(ctx context.Context, op *agentPackageOp, change rest.Change[vsaapi.AgentPackage]) (string, error) {
		if op.Model.Description.IsUnknown() {
			op.Model.Description = op.Model.Name
		}
		return op.API.CreateAgentPackage(ctx, engine.NewObject(change))
	},
	AfterRead: func(_ context.Context, op *agentPackageOp, p vsaapi.AgentPackage) error {
		if op.Pass != engine.Completing || op.Model.DownloadURL.IsUnknown() {
			op.Model.DownloadURL = types.StringValue(op.API.DownloadURL(p.ID))
		}
		return nil
	},
	Delete: func(ctx context.Context, op *agentPackageOp) error { return op.API.DeleteAgentPackage(ctx, op.ID) },
}

type agentPackage = vsaapi.AgentPackage

var agentPackageData = vsa.DataSource[agentPackage]{
	PluralName: "agent_packages", Subject: "agent install packages", Caveat: "A server may show only their IDs and names.", IgnoresOData: true,
	Objects: engine.EveryOne((*vsaapi.Client).AgentPackages),
	Owner:   func(p agentPackage) rest.ID { return p.MachineGroupID.Value },
	Columns: engine.Columns[agentPackage]{
		engine.TextColumn("id", "ID of the package.", func(p agentPackage) rest.ID { return p.ID }),
		engine.TextColumn("name", "Name of the package.", func(p agentPackage) rest.Text { return p.Name.Value }),
		engine.TextColumn("description", "Its description.", func(p agentPackage) rest.Text { return p.Description.Value }),
		engine.TextColumn("machine_group_id", "ID of the group that its agents join.", func(p agentPackage) rest.ID { return p.MachineGroupID.Value }),
		engine.TextColumn("agent_type", "The operating system that it is for.", func(p agentPackage) string { return agentTypeOf(p.AgentType.Value) }),
	},
}

var AgentPackage = vsa.Type{
	Resource: &agentPackageResource, DataSource: &agentPackageData,
	References: vsa.References{"machine_group_id": "machine_group", "copy_settings_from_agent_id": "agent"},
	Export:     engine.Export{BelongsTo: "machine_group"},
	Reads:      vsa.Reads{engine.ReadAll((*vsaapi.Client).AgentPackages)},
	Review:     consequence.AgentPackage,
	Rehearsal: vsa.Rehearsal{
		Summary: "an agent package",
		Objects: []rehearsal.Object{{
			Label: "package", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *agentPackageModel) {
				m.Name, m.MachineGroupID, m.AgentType = in.Name(""), in.ID("machine group"), types.StringValue("windows")
			}),
		}},
		Leftovers: rehearsal.ByName((*vsaapi.Client).AgentPackages, (*vsaapi.Client).DeleteAgentPackage),
	},
}
