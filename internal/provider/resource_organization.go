package provider

import (
	"context"
	"math"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type organizationModel struct {
	common
	Ref                     types.String  `tfsdk:"ref"`
	Name                    types.String  `tfsdk:"name"`
	ParentID                types.String  `tfsdk:"parent_id"`
	Type                    types.String  `tfsdk:"type"`
	Website                 types.String  `tfsdk:"website"`
	EmployeeCount           types.Int64   `tfsdk:"employee_count"`
	AnnualRevenue           types.Number  `tfsdk:"annual_revenue"`
	Contact                 *contactModel `tfsdk:"contact"`
	CustomFields            types.Map     `tfsdk:"custom_fields"`
	DefaultMachineGroupName types.String  `tfsdk:"default_machine_group_name"`
	DefaultDepartmentName   types.String  `tfsdk:"default_department_name"`
	ForceDestroy            types.Bool    `tfsdk:"force_destroy"`
	FullRef                 types.String  `tfsdk:"full_ref"`
	DefaultMachineGroupID   types.String  `tfsdk:"default_machine_group_id"`
	DefaultDepartmentID     types.String  `tfsdk:"default_department_id"`
}

type organizationOp = operation[organizationModel]

const forceDestroyDescription = "Delete it even while it holds agents, and their accounts with it. The software stays on the machines. Apply the change before destroying."

var organizationResource = managed[organizationModel, vsaapi.Organization]{
	name: "organization", noun: "organization",
	description: "A customer, or a part of one. VSA gives it a default machine group and a default department. " +
		"An optional argument that was never set stays as the console has it; removing one clears it.\n\n" +
		"~> Destroying an organization deletes its machine groups, departments and staff, also those made in the console. " +
		"It is refused while there are child organizations, and while there are agents unless `force_destroy` is set. A plan warns of those agents.",
	attributes: attributes{
		"ref":            requiredText("Short name that is unique among its siblings, and a part of every agent's name. Give the last segment alone, with no dot.", aSegment),
		"name":           requiredText("Display name.", aName),
		"parent_id":      optionalText("ID of the parent organization. Unset, it is at the top level.", anID),
		"type":           optionalText("Organization type, as defined in the console."),
		"website":        optionalText("Web address."),
		"employee_count": optionalCount(0, math.MaxInt32, "Number of employees."),
		"annual_revenue": schema.NumberAttribute{Optional: true, MarkdownDescription: "Annual revenue."},
		"contact":        contactAttribute(),
		"custom_fields":  namedValues("Values of organization custom fields, by name. The fields themselves can be defined only in the console. Other fields are left alone."),

		"default_machine_group_name": defaultText(vsaapi.DefaultName, "Name of the default machine group. A change renames that group.", aSegment),
		"default_department_name":    defaultText(vsaapi.DefaultName, "Name of the default department. A change renames that department.", aSegment),
		"force_destroy":              defaultSwitch(false, forceDestroyDescription),

		"full_ref":                 computedText("Dotted name, parent first: `acme.east`."),
		"default_machine_group_id": computedText("ID of the default machine group."),
		"default_department_id":    computedText("ID of the default department."),
	},
	bind: func(b *binding, m *organizationModel, o *vsaapi.Organization) {
		always(b, "ref", asSegment, &m.Ref, &o.Ref)
		always(b, "name", asText, &m.Name, &o.Name)
		always(b, "parent_id", asID, &m.ParentID, &o.ParentID)
		ifSet(b, "type", asName, &m.Type, &o.Type)
		ifSet(b, "website", asText, &m.Website, &o.Website)
		ifSet(b, "employee_count", asInt, &m.EmployeeCount, &o.EmployeeCount)
		ifSet(b, "annual_revenue", asDecimal, &m.AnnualRevenue, &o.AnnualRevenue)
		nested(b, "contact", &m.Contact, &o.Contact, bindContact)
		byName(b, "custom_fields", &m.CustomFields, &o.CustomFields)
		offAtImport(b, &m.ForceDestroy)
		output(b, &m.FullRef, o.Ref)
	},
	planRules: planRules[organizationModel]{
		replaceOn: []string{"ref"},
		replacing: "Its machine groups, departments, staff and scope memberships go with it, also those made in the console, and with force_destroy its agents too. " +
			"To keep them, use Rename in the console first, then set ref to match.",
		caseless: []string{"ref", "default_machine_group_name", "default_department_name"},
		follows:  map[string][]string{"full_ref": {"ref", "parent_id"}},
		destroying: func(ctx context.Context, op *organizationOp) {
			agents, _ := op.api.Agents().List(ctx, vsaapi.AgentsInOrganization(rest.ID(op.id)))
			warnOfAgents(op.diags, "organization "+op.model.FullRef.String(), op.model.ForceDestroy, len(agents))
		},
	},
	objects: func(op *organizationOp) rest.Collection[vsaapi.Organization] { return op.api.Organizations() },
	create: func(ctx context.Context, op *organizationOp, change rest.Change[vsaapi.Organization]) (string, error) {
		return op.api.CreateOrganization(ctx, withDefaultNames(fresh(change), op.model))
	},
	update: func(ctx context.Context, op *organizationOp, change rest.Change[vsaapi.Organization]) error {
		if err := renameDefaults(ctx, op); err != nil {
			return err
		}
		return op.api.UpdateOrganization(ctx, op.id, change)
	},
	delete: func(ctx context.Context, op *organizationOp) error {
		return op.api.DeleteOrganization(ctx, op.id, op.model.ForceDestroy.ValueBool())
	},
	follow: readDefaults,
}
