package customers

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type departmentModel struct {
	engine.Base
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	ParentID       types.String `tfsdk:"parent_id"`
}

type departmentOp = vsa.Operation[departmentModel]

var departmentResource = vsa.Resource[departmentModel, vsaapi.Department]{
	Name: "department", Noun: "department",
	Description: "A department of an organization, which holds staff.\n\nSet its manager with `vsa_department_manager`. " +
		"VSA may not say which organization a department belongs to. An import by `ORGANIZATION/DEPARTMENT` does not depend on that.",
	Attributes: engine.Attributes{
		"organization_id": engine.RequiredText("ID of the organization.", engine.AnID),
		"name":            engine.RequiredText("Its own name, with no dot.", engine.ASegment),
		"parent_id":       engine.OptionalText("ID of the parent department. Unset, it is at the top level.", engine.AnID),
	},
	Bind: func(b *engine.Binding, m *departmentModel, d *vsaapi.Department) {
		engine.Always(b, "organization_id", engine.AsID, &m.OrganizationID, &d.OrganizationID)
		engine.Always(b, "name", engine.AsSegment, &m.Name, &d.Name)
		engine.Always(b, "parent_id", engine.AsID, &m.ParentID, &d.ParentID)
	},
	PlanRules: vsa.PlanRules[departmentModel]{
		RequiresReplace: []string{"organization_id"}, ReplaceWarning: "The new department has a new id, and no manager.",
		Recreatable: true,
		Holds: func(ctx context.Context, op *departmentOp) (string, error) {
			return op.API.DepartmentContents(ctx, engine.IDOf(op.Model.OrganizationID), rest.ID(op.ID))
		},
		CaseInsensitive: []string{"name"},
		Parent:          "parent_id",
		UniqueBy:        []string{"organization_id", "parent_id", "name"},
		Conflict: func(ctx context.Context, api *vsaapi.Client, arguments engine.Values) (string, error) {
			return api.DepartmentHolder(ctx, arguments.ID("organization_id"), arguments.ID("parent_id"), arguments.Text("name"))
		},
	},
	Objects: func(op *departmentOp) rest.Collection[vsaapi.Department] {
		if organization := engine.IDOf(op.Model.OrganizationID); organization != "" {
			return op.API.DepartmentsOf(organization) // One request serves them all, and their managers.
		}
		return op.API.Departments()
	},
	Create: func(ctx context.Context, op *departmentOp, change rest.Change[vsaapi.Department]) (string, error) {
		return op.API.CreateDepartment(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *departmentOp, change rest.Change[vsaapi.Department]) error {
		return op.API.UpdateDepartment(ctx, op.ID, change)
	},
	Delete: func(ctx context.Context, op *departmentOp) error {
		return op.API.DeleteDepartment(ctx, engine.IDOf(op.Model.OrganizationID), rest.ID(op.ID))
	},
	Import: func(ctx context.Context, op *departmentOp, importID string) (string, error) {
		organization, id, err := resolveDepartment(ctx, op.API, importID)
		op.Model.OrganizationID = engine.TextOrNull(organization)
		return id, err
	},
	AfterRead: func(ctx context.Context, op *departmentOp, d vsaapi.Department) (err error) {
		// Cutting a name made in the console at its own dot would plan a rename that nobody asked for.
		if op.Pass == engine.Importing {
			d.OrganizationID.Value = engine.IDOf(op.Model.OrganizationID)
			d.Name.Value, err = op.API.DepartmentName(ctx, d)
			op.Model.Name = engine.TextValue(d.Name.Value)
		}
		return err
	},
}

// resolveDepartment takes an id or ORGANIZATION/DEPARTMENT, since VSA lists departments only by organization.
func resolveDepartment(ctx context.Context, api *vsaapi.Client, importID string) (organization, id string, err error) {
	if rest.ID(importID).Valid() {
		return "", importID, nil
	}
	organization, found, err := engine.ResolveWithin(ctx, importID, "ORGANIZATION/DEPARTMENT", api.Organizations(),
		func(organization rest.ID, keyOrName string) (vsaapi.Department, error) {
			return api.DepartmentsOf(organization).One(ctx, fmt.Sprintf("with the id or name %q", keyOrName), rest.Matching(func(d vsaapi.Department) bool {
				return string(d.ID) == keyOrName || rest.SameName(d.Name.Value, keyOrName) || rest.SameName(rest.LastSegment(d.Name.Value), keyOrName)
			}))
		})
	return organization, string(found.ID), err
}

type department = vsaapi.Department

var departmentData = vsa.DataSource[department]{
	Name: "department", PluralName: "departments", Subject: "an organization's departments",
	Caveat: "VSA has no list across organizations, so all but a lookup by `id` needs `organization_id`.",
	Objects: func(api *vsaapi.Client, q engine.Values) rest.Collection[department] {
		if organization := q.ID("organization_id"); organization != "" {
			return api.DepartmentsOf(organization)
		}
		return api.Departments()
	},
	Names: []engine.Argument[department]{{Name: "name", Where: vsaapi.DepartmentsNamed}},
	Scope: engine.RequiredID[department]("organization_id", "ID of the organization."),
	Columns: engine.Columns[department]{
		engine.TextColumn("id", "ID of the department.", func(d department) rest.ID { return d.ID }),
		engine.TextColumn("name", "Last segment of its name.", func(d department) rest.Text { return rest.LastSegment(d.Name.Value) }),
		engine.TextColumn("ref", "VSA's reference for it, which may be a dotted path.", func(d department) rest.Text { return d.Ref.Value }),
		engine.TextColumn("organization_id", "ID of its organization, where VSA shows it.", func(d department) rest.ID { return d.OrganizationID.Value }),
		engine.TextColumn("parent_id", "ID of its parent department.", func(d department) rest.ID { return d.ParentID.Value }),
		engine.TextColumn("manager_id", "ID of the staff member who manages it.", func(d department) rest.ID { return d.ManagerID.Value }),
	},
}

var Department = vsa.Type{
	Resource: &departmentResource, DataSource: &departmentData,
	Identity: engine.Identity{Attributes: []string{"organization_id", "id"}, Optional: []string{"organization_id"}},
	Listing: vsa.Rows[department]{Of: &departmentData, Describe: func(q engine.Values, d department, found *engine.Found) {
		found.Owner, found.ShortName = q.ID("organization_id"), string(rest.LastSegment(d.Name.Value))
		found.Identity = engine.IdentityValues{"organization_id": q.Text("organization_id")}
	}},
	References: vsa.References{"organization_id": "organization", "parent_id": "department"},
	Export:     engine.Export{BelongsTo: "organization", Label: engine.UnderOwner},
	Reads:      vsa.Reads{engine.ReadUnder("department", "organization", (*vsaapi.Client).DepartmentsOf)},
	Review:     consequence.Department,
	Rehearsal: vsa.Rehearsal{
		Summary: "two departments",
		Objects: []rehearsal.Object{{
			Label: "department", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *departmentModel) {
				m.OrganizationID, m.Name = in.ID("organization"), in.Name("")
			}),
		}, {
			Label: "subdepartment", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *departmentModel) {
				m.OrganizationID, m.ParentID, m.Name = in.ID("organization"), in.ID("department"), in.Name("sub")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *departmentModel) { m.Name = in.Name("renamed") }),
			Clear:  rehearsal.Set(func(_ *rehearsal.Inputs, m *departmentModel) { m.ParentID = types.StringNull() }),
		}},
	},
}
