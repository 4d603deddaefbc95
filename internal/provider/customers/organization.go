// Package customers declares organizations, and their machine groups, departments and staff.
package customers

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type organizationModel struct {
	engine.Base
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

type organizationOp = vsa.Operation[organizationModel]

var organizationResource = vsa.Resource[organizationModel, vsaapi.Organization]{
	Name: "organization", Noun: "organization",
	Description: "A customer, or a part of one.\n\nVSA gives it a default machine group and a default department. " +
		"An optional argument that was never set stays as the console has it; removing one clears it.\n\n" +
		"~> Destroying an organization deletes its machine groups, departments and staff, also those made in the console. " +
		"It is refused while there are child organizations, and while there are agents unless `force_destroy` is set. A plan warns of those agents.",
	Attributes: engine.Attributes{
		"ref":            engine.RequiredText("Short name that is unique among its siblings, and a part of every agent's name. Give the last segment alone, with no dot. A change renames the organization and its agents.", engine.ASegment),
		"name":           engine.RequiredText("Display name.", engine.AName),
		"parent_id":      engine.OptionalText("ID of the parent organization. Unset, it is at the top level.", engine.AnID),
		"type":           engine.OptionalText("Organization type, as defined in the console."),
		"website":        engine.OptionalText("Web address."),
		"employee_count": engine.OptionalCount(0, math.MaxInt32, "Number of employees."),
		"annual_revenue": schema.NumberAttribute{Optional: true, MarkdownDescription: "Annual revenue."},
		"contact":        contactAttribute(),
		"custom_fields":  engine.NamedValues("Values of organization custom fields, by name. The fields themselves can be defined only in the console. Other fields are left alone."),

		"default_machine_group_name": engine.DefaultText(vsaapi.DefaultName, "Name of the default machine group. A change renames that group.", engine.ASegment),
		"default_department_name":    engine.DefaultText(vsaapi.DefaultName, "Name of the default department. A change renames that department.", engine.ASegment),
		"force_destroy":              engine.DefaultBool(false, forceDestroyDescription),

		"full_ref":                 engine.ComputedText("Dotted name, parent first: `acme.east`."),
		"default_machine_group_id": engine.ComputedText("ID of the default machine group."),
		"default_department_id":    engine.ComputedText("ID of the default department."),
	},
	Bind: func(b *engine.Binding, m *organizationModel, o *vsaapi.Organization) {
		engine.Always(b, "ref", engine.AsSegment, &m.Ref, &o.Ref)
		engine.Always(b, "name", engine.AsText, &m.Name, &o.Name)
		engine.Always(b, "parent_id", engine.AsID, &m.ParentID, &o.ParentID)
		engine.IfSet(b, "type", engine.AsName, &m.Type, &o.Type)
		engine.IfSet(b, "website", engine.AsText, &m.Website, &o.Website)
		engine.IfSet(b, "employee_count", engine.AsInt, &m.EmployeeCount, &o.EmployeeCount)
		engine.IfSet(b, "annual_revenue", engine.AsDecimal, &m.AnnualRevenue, &o.AnnualRevenue)
		engine.Nested(b, "contact", &m.Contact, &o.Contact, bindContact)
		vsa.BindNamedValues(b, "custom_fields", &m.CustomFields, &o.CustomFields)
		engine.OffAtImport(b, &m.ForceDestroy)
		engine.Output(b, &m.FullRef, o.Ref)
	},
	PlanRules: vsa.PlanRules[organizationModel]{
		UniqueBy: []string{"ref", "parent_id"},
		Conflict: func(ctx context.Context, api *vsaapi.Client, arguments engine.Values) (string, error) {
			return api.OrganizationHolder(ctx, arguments.ID("parent_id"), arguments.Text("ref"))
		},
		DottedName:      "full_ref",
		Parent:          "parent_id",
		Check:           checkOrganization,
		CaseInsensitive: []string{"ref", "default_machine_group_name", "default_department_name"},
		DerivedFrom:     map[string][]string{"full_ref": {"ref", "parent_id"}},
		PlanDestroy: func(ctx context.Context, op *organizationOp) {
			if ref := engine.StringOf[rest.Text](op.Model.FullRef); (vsaapi.Organization{Ref: rest.Set(ref)}).BuiltIn() {
				vsa.RefuseBuiltIn(op.Diags, "organization", ref)
				return
			}
			agents, err := op.API.Agents().ListCached(ctx, vsaapi.AgentsInOrganization(rest.ID(op.ID)))
			planForAgents(op, op.Model.ForceDestroy, agents, err)
		},
	},
	Objects: func(op *organizationOp) rest.Collection[vsaapi.Organization] { return op.API.Organizations() },
	Create: func(ctx context.Context, op *organizationOp, change rest.Change[vsaapi.Organization]) (string, error) {
		id, err := op.API.CreateOrganization(ctx, withDefaultNames(engine.NewObject(change), op.Model))
		if err == nil {
			op.API.PrefetchOrganization(ctx, id)
		}
		return id, err
	},
	Update: func(ctx context.Context, op *organizationOp, change rest.Change[vsaapi.Organization]) error {
		if err := renameDefaults(ctx, op); err != nil {
			return err
		}
		err := op.API.UpdateOrganization(ctx, op.ID, change)
		if !engine.SameName(op.Prior.Ref, op.Model.Ref) {
			return confirmRef(ctx, op, err)
		}
		return err
	},
	Delete: func(ctx context.Context, op *organizationOp) error {
		return op.API.DeleteOrganization(ctx, op.ID, forced(op.Call, op.Model.ForceDestroy))
	},
	AfterRead: readDefaults,
}

// checkOrganization says so when a plan changes the names of agents, which scripts and reports may go by.
func checkOrganization(ctx context.Context, c *vsa.Change) {
	if noteForce(c); c.Prior == nil {
		return
	}
	const effect = "The dotted names of its machine groups, its child organizations and all their agents change with it. Their ids stay."
	name := c.Prior.Text("full_ref")
	if c.Alters("default_machine_group_name") {
		c.Run.NoteRenamed(name + "." + c.Prior.Text("default_machine_group_name"))
	}
	switch parent := c.Planned["parent_id"]; {
	case c.Run.Applying():
	case !parent.IsKnown():
		c.Diags.AddWarning(fmt.Sprintf("This plan may move organization %q", name), "Its parent_id is not known yet. If that changes: "+effect)
	case c.Alters("parent_id") && parent.IsNull():
		c.Diags.AddWarning(fmt.Sprintf("This plan moves organization %q to the top level", name),
			fmt.Sprintf("%s To leave it under %q, set parent_id = %q.", effect, strings.TrimSuffix(name, "."+rest.LastSegment(name)), c.Prior.Text("parent_id")))
	case c.Alters("parent_id"):
		target := "another parent"
		if found, err := c.API.Organizations().Get(ctx, c.Planned.Text("parent_id")); err == nil {
			target = fmt.Sprintf("%q", found.Ref.Value)
		}
		c.Diags.AddWarning(fmt.Sprintf("This plan moves organization %q under %s", name, target), effect)
	case c.Planned["ref"].IsKnown() && !rest.SameName(c.Prior.Text("ref"), c.Planned.Text("ref")):
		c.Diags.AddWarning(fmt.Sprintf("This plan changes the ref of organization %q", name),
			fmt.Sprintf("%s If it was renamed in the console and is to stay so, set ref = %q.", effect, c.Prior.Text("ref")))
	}
}

// confirmRef gives the steps for a server whose API refuses or ignores a new ref. No source shows whether it can.
func confirmRef(ctx context.Context, op *organizationOp, err error) error {
	if err == nil {
		stored, unread := op.API.Organizations().Get(ctx, op.ID)
		if unread != nil || rest.SameName(rest.LastSegment(stored.Ref.Value), op.Model.Ref.ValueString()) {
			return unread
		}
		err = engine.KeptByServer("ref")
	} else if !rest.Refused(err) {
		return err
	}
	return advice.Instead(err).Next("If this server's API cannot change a ref, rename %s to %s in the console (System > Orgs/Groups/Depts/Staff > Rename), "+
		"and apply again. The organization keeps its id and all that it holds.", op.Prior.Ref, op.Model.Ref)
}

type organization = vsaapi.Organization

// byLastSegment matches a dotted name by its last segment, or whole.
func byLastSegment[T any](attribute string, dotted func(T) rest.Text) engine.Argument[T] {
	return engine.Argument[T]{Name: attribute, Where: func(name string) rest.Where[T] {
		return rest.Matching(func(row T) bool {
			return rest.SameName(rest.LastSegment(dotted(row)), name) || rest.SameName(dotted(row), name)
		})
	}}
}

var organizationData = vsa.DataSource[organization]{
	Name: "organization", PluralName: "organizations", Subject: "the organizations in the VSA account's scope: customers, their branches, and those that VSA has built in", HasDetails: true,
	Objects: engine.EveryOne((*vsaapi.Client).Organizations),
	Names: []engine.Argument[organization]{
		engine.ByOwnName("full_ref", (*vsaapi.Client).Organizations),
		byLastSegment("ref", func(o organization) rest.Text { return o.Ref.Value }),
		{Name: "name", Where: vsaapi.OrganizationsTitled},
	},
	Scope: []engine.Argument[organization]{engine.IDArgument("parent_id", "Only the direct children of this organization.", vsaapi.OrganizationsUnder)},
	Owner: func(o organization) rest.ID { return o.ParentID.Value },
	Columns: engine.Columns[organization]{
		engine.TextColumn("id", "ID of the organization.", func(o organization) rest.ID { return o.ID }),
		engine.TextColumn("ref", "Last segment of its short name.", func(o organization) rest.Text { return rest.LastSegment(o.Ref.Value) }),
		engine.TextColumn("full_ref", "Dotted short name, parent first.", func(o organization) rest.Text { return o.Ref.Value }),
		engine.TextColumn("name", "Display name.", func(o organization) rest.Text { return o.Name.Value }),
		engine.TextColumn("parent_id", "ID of its parent.", func(o organization) rest.ID { return o.ParentID.Value }),
		engine.TextColumn("type", "Organization type.", func(o organization) rest.Text { return o.Type.Value }),
		engine.TextColumn("website", "Web address.", func(o organization) rest.Text { return o.Website.Value }),
		engine.CountColumn("employee_count", "Number of employees, or 0.", func(o organization) rest.Int { return o.EmployeeCount.Value }),
		engine.NumberColumn("annual_revenue", "Annual revenue, or 0.", func(o organization) *big.Float { return engine.BigNumber(o.AnnualRevenue.Value) }),
		contactColumn(func(o organization) vsaapi.Contact { return o.Contact.Value }),
		vsa.NamedValuesColumn("custom_fields", "Values of its custom fields, by name.", func(o organization) []vsaapi.FieldValue { return o.CustomFields.Value }),
	},
	Extra: defaultIDColumns,
}

var Organization = vsa.Type{
	Resource: &organizationResource, DataSource: &organizationData,
	References: vsa.References{"parent_id": "organization"},
	Export: engine.Export{
		BelongsTo: "organization", Label: engine.DottedName, ByHand: []string{"force_destroy"},
		Includes: vsa.References{"default_machine_group_id": "machine_group", "default_department_id": "department"},
	},
	Reads:  vsa.Reads{engine.ReadAll((*vsaapi.Client).Organizations)},
	Review: consequence.Organization,
	Rehearsal: vsa.Rehearsal{
		Summary: "two organizations",
		Objects: []rehearsal.Object{{
			Label: "organization", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *organizationModel) {
				m.Ref, m.Name = in.Name(""), in.Name("")
				m.Website, m.EmployeeCount = types.StringValue("https://www.example.com"), types.Int64Value(7)
				m.Contact = &contactModel{Phone: types.StringValue("555-0100")}
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *organizationModel) {
				m.Ref, m.Name, m.Contact.Phone = in.Name("renamed"), in.Name("renamed"), types.StringValue("555-0101")
			}),
			Clear: rehearsal.Set(func(_ *rehearsal.Inputs, m *organizationModel) {
				m.Website, m.EmployeeCount, m.Contact = types.StringNull(), types.Int64Null(), nil
			}),
		}, {
			Label: "child organization", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *organizationModel) {
				m.Ref, m.Name, m.ParentID = in.Name("child"), in.Name("child"), in.ID("organization")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *organizationModel) { m.Name = in.Name("child-renamed") }),
			Clear:  rehearsal.Set(func(_ *rehearsal.Inputs, m *organizationModel) { m.ParentID = types.StringNull() }),
		}},
		ProvesClearing: true,
		Leftovers: rehearsal.ByName((*vsaapi.Client).Organizations, func(api *vsaapi.Client, ctx context.Context, id string) error {
			return api.DeleteOrganization(ctx, id, false)
		}),
	},
}
