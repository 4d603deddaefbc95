package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type machineGroupModel struct {
	common
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	ParentID       types.String `tfsdk:"parent_id"`
	ForceDestroy   types.Bool   `tfsdk:"force_destroy"`
	FullName       types.String `tfsdk:"full_name"`
}

type machineGroupOp = operation[machineGroupModel]

var machineGroupResource = managed[machineGroupModel, vsaapi.MachineGroup]{
	name: "machine_group", noun: "machine group",
	description: "A group of agents inside an organization, such as a site. VSA's API can rename a group but not move it. " +
		"Destroying one is refused while it or a subgroup holds agents, unless `force_destroy` is set.",
	attributes: attributes{
		"organization_id": requiredText("ID of the organization.", anID),
		"name":            requiredText("The last segment of its name, with no dot.", aSegment),
		"parent_id":       serverText("ID of the parent group. Unset, VSA chooses: the top level, or perhaps the organization's default group.", anID),
		"force_destroy":   defaultSwitch(false, forceDestroyDescription+" Subgroups go too."),
		"full_name":       computedText("Dotted name, organization first: `acme.root.servers`."),
	},
	bind: func(b *binding, m *machineGroupModel, g *vsaapi.MachineGroup) {
		always(b, "organization_id", asID, &m.OrganizationID, &g.OrganizationID)
		always(b, "name", asSegment, &m.Name, &g.Name)
		always(b, "parent_id", asID, &m.ParentID, &g.ParentID)
		offAtImport(b, &m.ForceDestroy)
		output(b, &m.FullName, g.Name)
	},
	planRules: planRules[machineGroupModel]{
		replaceOn: []string{"organization_id", "parent_id"},
		replacing: "The new group starts empty. The old one is not deleted while it holds agents, unless force_destroy is set, which deletes them too.",
		caseless:  []string{"name"},
		follows:   map[string][]string{"full_name": {"name"}},
		destroying: func(ctx context.Context, op *machineGroupOp) {
			agents, _ := op.api.AgentsUnderMachineGroup(ctx, op.id)
			warnOfAgents(op.diags, "machine group "+op.model.FullName.String(), op.model.ForceDestroy, len(agents))
		},
		plan: func(p *planning[machineGroupModel]) {
			// Removing parent_id asks for a move, where never having set it does not.
			if p.prior != nil && p.config.ParentID.IsNull() && p.memo.ParentChosen {
				p.planned.ParentID = types.StringUnknown()
			}
		},
	},
	objects: func(op *machineGroupOp) rest.Collection[vsaapi.MachineGroup] { return op.api.MachineGroups() },
	create: func(ctx context.Context, op *machineGroupOp, change rest.Change[vsaapi.MachineGroup]) (string, error) {
		op.memo.ParentChosen = !op.config.ParentID.IsNull()
		return op.api.CreateMachineGroup(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *machineGroupOp, change rest.Change[vsaapi.MachineGroup]) error {
		op.memo.ParentChosen = !op.config.ParentID.IsNull()
		return op.api.UpdateMachineGroup(ctx, op.id, change)
	},
	delete: func(ctx context.Context, op *machineGroupOp) error {
		return op.api.DeleteMachineGroup(ctx, op.id, op.model.ForceDestroy.ValueBool())
	},
}
