package customers

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type machineGroupModel struct {
	engine.Base
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	ParentID       types.String `tfsdk:"parent_id"`
	ForceDestroy   types.Bool   `tfsdk:"force_destroy"`
	FullName       types.String `tfsdk:"full_name"`
}

type machineGroupOp = vsa.Operation[machineGroupModel]

var machineGroupResource = vsa.Resource[machineGroupModel, vsaapi.MachineGroup]{
	Name: "machine_group", Noun: "machine group",
	Description: "A group of agents inside an organization, such as a site.\n\nVSA's API can rename a group but not move it. " +
		"Destroying one is refused while it or a subgroup holds agents, unless `force_destroy` is set.",
	Attributes: engine.Attributes{
		"organization_id": engine.RequiredText("ID of the organization.", engine.AnID),
		"name":            engine.RequiredText("The last segment of its name, with no dot.", engine.ASegment),
		"parent_id":       engine.ServerText("ID of the parent group. Unset, VSA chooses: the top level, or perhaps the organization's default group.", engine.AnID),
		"force_destroy":   engine.DefaultBool(false, forceDestroyDescription+" Subgroups go too."),
		"full_name":       engine.ComputedText("Dotted name, organization first: `acme.root.servers`."),
	},
	Bind: func(b *engine.Binding, m *machineGroupModel, g *vsaapi.MachineGroup) {
		engine.Always(b, "organization_id", engine.AsID, &m.OrganizationID, &g.OrganizationID)
		engine.Always(b, "name", engine.AsSegment, &m.Name, &g.Name)
		engine.Always(b, "parent_id", engine.AsID, &m.ParentID, &g.ParentID)
		engine.OffAtImport(b, &m.ForceDestroy)
		engine.Output(b, &m.FullName, g.Name)
	},
	PlanRules: vsa.PlanRules[machineGroupModel]{
		RequiresReplace: []string{"organization_id", "parent_id"},
		ReplaceWarning:  "The new group starts empty, with a new id, and is in none of the scopes that the console gave the old one.",
		Recreatable:     true,
		Holds: func(ctx context.Context, op *machineGroupOp) (string, error) {
			return op.API.MachineGroupContents(ctx, op.ID)
		},
		Check:    func(_ context.Context, c *vsa.Change) { noteForce(c) },
		UniqueBy: []string{"organization_id", "parent_id", "name"},
		Conflict: func(ctx context.Context, api *vsaapi.Client, arguments engine.Values) (string, error) {
			return api.MachineGroupHolder(ctx, arguments.ID("organization_id"), arguments.ID("parent_id"), arguments.Text("name"))
		},
		DottedName:      "full_name",
		Parent:          "parent_id",
		CaseInsensitive: []string{"name"},
		DerivedFrom:     map[string][]string{"full_name": {"name"}},
		PlanDestroy: func(ctx context.Context, op *machineGroupOp) {
			agents, err := op.API.AgentsUnderMachineGroup(ctx, op.ID)
			planForAgents(op, op.Model.ForceDestroy, agents, err)
		},
		Modify: func(_ context.Context, p *vsa.Plan[machineGroupModel]) {
			// Removing parent_id asks for a move, where never having set it does not.
			if p.Prior != nil && p.Config.ParentID.IsNull() && !p.Prior.ParentID.IsNull() && privateOf(p.Call).ParentChosen {
				p.Changed = []string{"parent_id"}
			}
		},
	},
	Objects: func(op *machineGroupOp) rest.Collection[vsaapi.MachineGroup] { return op.API.MachineGroups() },
	Create: func(ctx context.Context, op *machineGroupOp, change rest.Change[vsaapi.MachineGroup]) (string, error) {
		privateOf(op.Call).ParentChosen = !op.Config.ParentID.IsNull()
		return op.API.CreateMachineGroup(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *machineGroupOp, change rest.Change[vsaapi.MachineGroup]) error {
		privateOf(op.Call).ParentChosen = !op.Config.ParentID.IsNull()
		return op.API.UpdateMachineGroup(ctx, op.ID, change)
	},
	Delete: func(ctx context.Context, op *machineGroupOp) error {
		return op.API.DeleteMachineGroup(ctx, engine.IDOf(op.Model.OrganizationID), op.ID, forced(op.Call, op.Model.ForceDestroy))
	},
}

type machineGroup = vsaapi.MachineGroup

var machineGroupData = vsa.DataSource[machineGroup]{
	Name: "machine_group", PluralName: "machine_groups", Subject: "the machine groups of one organization, or of all",
	Caveat: "A group's full name is its organization's ref and each group above it, joined by dots: `acme.root.servers`.",
	Objects: func(api *vsaapi.Client, q engine.Values) rest.Collection[machineGroup] {
		if organization := q.ID("organization_id"); organization != "" {
			return api.MachineGroupsOf(organization)
		}
		return api.MachineGroups()
	},
	Names: []engine.Argument[machineGroup]{
		engine.ByOwnName("full_name", (*vsaapi.Client).MachineGroups),
		byLastSegment("name", func(g machineGroup) rest.Text { return g.Name.Value }),
	},
	Scope: []engine.Argument[machineGroup]{engine.IDArgument[machineGroup]("organization_id", "Only this organization's groups.", nil)},
	Owner: func(g machineGroup) rest.ID { return g.OrganizationID.Value },
	Columns: engine.Columns[machineGroup]{
		engine.TextColumn("id", "ID of the group.", func(g machineGroup) rest.ID { return g.ID }),
		engine.TextColumn("name", "Last segment of its name.", func(g machineGroup) rest.Text { return rest.LastSegment(g.Name.Value) }),
		engine.TextColumn("full_name", "Dotted name, organization first.", func(g machineGroup) rest.Text { return g.Name.Value }),
		engine.TextColumn("organization_id", "ID of its organization.", func(g machineGroup) rest.ID { return g.OrganizationID.Value }),
		engine.TextColumn("parent_id", "ID of its parent group.", func(g machineGroup) rest.ID { return g.ParentID.Value }),
	},
}

var MachineGroup = vsa.Type{
	Resource: &machineGroupResource, DataSource: &machineGroupData,
	References: vsa.References{"organization_id": "organization", "parent_id": "machine_group"},
	Export:     engine.Export{BelongsTo: "organization", Label: engine.DottedName, ByHand: []string{"force_destroy"}},
	Reads: vsa.Reads{
		engine.ReadAll((*vsaapi.Client).MachineGroups),
		engine.ReadUnder("organization's machine group", "organization", (*vsaapi.Client).MachineGroupsOf),
	},
	Review: consequence.MachineGroup,
	Rehearsal: vsa.Rehearsal{
		Summary: "two machine groups",
		Objects: []rehearsal.Object{{
			Label: "machine group", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *machineGroupModel) {
				m.OrganizationID, m.Name = in.ID("organization"), in.Name("")
			}),
		}, {
			Label: "subgroup", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *machineGroupModel) {
				m.OrganizationID, m.ParentID, m.Name = in.ID("organization"), in.ID("machine group"), in.Name("sub")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *machineGroupModel) { m.Name = in.Name("renamed") }),
		}},
	},
}
