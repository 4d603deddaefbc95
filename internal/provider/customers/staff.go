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

type staffModel struct {
	engine.Base
	OrganizationID       types.String  `tfsdk:"organization_id"`
	DepartmentID         types.String  `tfsdk:"department_id"`
	Name                 types.String  `tfsdk:"name"`
	Title                types.String  `tfsdk:"title"`
	Function             types.String  `tfsdk:"function"`
	SupervisorID         types.String  `tfsdk:"supervisor_id"`
	UserID               types.String  `tfsdk:"user_id"`
	ViewAllTickets       types.Bool    `tfsdk:"view_all_tickets"`
	ApproveAllTimeSheets types.Bool    `tfsdk:"approve_all_time_sheets"`
	Contact              *contactModel `tfsdk:"contact"`
}

type staffOp = vsa.Operation[staffModel]

var staffResource = vsa.Resource[staffModel, vsaapi.Staff]{
	Name: "staff", Noun: "staff member",
	Description: "A person in a department.\n\nAn optional argument that was never set stays as the console has it; removing one clears it.\n\n" +
		"Some servers may not clear `supervisor_id` or `user_id`, or turn `view_all_tickets` or `approve_all_time_sheets` off. The apply then fails and names the argument: change it in the console.",
	Attributes: engine.Attributes{
		"organization_id":         engine.RequiredText("ID of the organization.", engine.AnID),
		"department_id":           engine.RequiredText("ID of a department of that organization, such as its `default_department_id`.", engine.AnID),
		"name":                    engine.RequiredText("Full name.", engine.AName),
		"title":                   engine.OptionalText("Job title."),
		"function":                engine.OptionalText("What the person does."),
		"supervisor_id":           engine.OptionalText("ID of the staff member whom this one reports to.", engine.AnID),
		"user_id":                 engine.OptionalText("ID of the VSA user that belongs to this person.", engine.AnID),
		"view_all_tickets":        engine.DefaultBool(false, "Let that user see all tickets."),
		"approve_all_time_sheets": engine.DefaultBool(false, "Let that user approve all time sheets."),
		"contact":                 contactAttribute(),
	},
	Bind: func(b *engine.Binding, m *staffModel, s *vsaapi.Staff) {
		engine.Always(b, "organization_id", engine.AsID, &m.OrganizationID, &s.OrganizationID)
		engine.Always(b, "department_id", engine.AsID, &m.DepartmentID, &s.DepartmentID)
		engine.Always(b, "name", engine.AsText, &m.Name, &s.Name)
		engine.IfSet(b, "title", engine.AsText, &m.Title, &s.Title)
		engine.IfSet(b, "function", engine.AsText, &m.Function, &s.Function)
		engine.IfSet(b, "supervisor_id", engine.AsID, &m.SupervisorID, &s.SupervisorID)
		engine.IfSet(b, "user_id", engine.AsID, &m.UserID, &s.UserID)
		engine.Always(b, "view_all_tickets", engine.AsTextBool, &m.ViewAllTickets, &s.ViewAllTickets)
		engine.Always(b, "approve_all_time_sheets", engine.AsTextBool, &m.ApproveAllTimeSheets, &s.ApproveAllTimeSheets)
		engine.Nested(b, "contact", &m.Contact, &s.Contact, bindContact)
	},
	PlanRules: vsa.PlanRules[staffModel]{
		RequiresReplace: []string{"organization_id"}, Recreatable: true, ReplaceWarning: "The new staff record has a new id, and only the details that the configuration gives.",
		// Leaving the department out catches a person who is moved and given a new key at once.
		UniqueBy: []string{"organization_id", "name"}, Uniqueness: engine.NamesakesAllowed,
		Conflict: func(ctx context.Context, api *vsaapi.Client, arguments engine.Values) (string, error) {
			colleagues := api.StaffOf("", arguments.ID("department_id"))
			return colleagues.Holder(ctx, colleagues.Named(arguments.Text("name")))
		},
	},
	Objects: func(op *staffOp) rest.Collection[vsaapi.Staff] { return op.API.Staff() },
	Create: func(ctx context.Context, op *staffOp, change rest.Change[vsaapi.Staff]) (string, error) {
		return op.API.CreateStaff(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *staffOp, change rest.Change[vsaapi.Staff]) error {
		return op.API.UpdateStaff(ctx, op.ID, change)
	},
}

type staffMember = vsaapi.Staff

var staffData = vsa.DataSource[staffMember]{
	Name: "staff", PluralName: "staff_members", Subject: "the people in a department, in an organization or on the whole server",
	Caveat: "A staff member is a contact record. An account that signs in is a `vsa_user`.", HasDetails: true,
	Objects: func(api *vsaapi.Client, q engine.Values) rest.Collection[staffMember] {
		return api.StaffOf(q.ID("organization_id"), q.ID("department_id"))
	},
	Names: []engine.Argument[staffMember]{engine.ByOwnName("name", (*vsaapi.Client).Staff)},
	Scope: []engine.Argument[staffMember]{
		engine.IDArgument("organization_id", "Only this organization's staff.", func(id rest.ID) rest.Where[staffMember] {
			return rest.Matching(func(s staffMember) bool { return s.OrganizationID.Value == id || s.OrganizationID.Value == "" })
		}),
		engine.IDArgument[staffMember]("department_id", "Only this department's staff.", nil),
	},
	Owner: func(s staffMember) rest.ID { return s.OrganizationID.Value },
	Columns: engine.Columns[staffMember]{
		engine.TextColumn("id", "ID of the staff member.", func(s staffMember) rest.ID { return s.ID }),
		engine.TextColumn("name", "Full name.", func(s staffMember) rest.Text { return s.Name.Value }),
		engine.TextColumn("organization_id", "ID of the organization.", func(s staffMember) rest.ID { return s.OrganizationID.Value }),
		engine.TextColumn("department_id", "ID of the department.", func(s staffMember) rest.ID { return s.DepartmentID.Value }),
		engine.TextColumn("title", "Job title.", func(s staffMember) rest.Text { return s.Title.Value }),
		engine.TextColumn("function", "What the person does.", func(s staffMember) rest.Text { return s.Function.Value }),
		engine.TextColumn("supervisor_id", "ID of the supervisor.", func(s staffMember) rest.ID { return s.SupervisorID.Value }),
		engine.TextColumn("user_id", "ID of the person's VSA user.", func(s staffMember) rest.ID { return s.UserID.Value }),
		engine.BoolColumn("view_all_tickets", "Whether that user sees all tickets.", func(s staffMember) rest.TextBool { return s.ViewAllTickets.Value }),
		engine.BoolColumn("approve_all_time_sheets", "Whether that user approves all time sheets.", func(s staffMember) rest.TextBool { return s.ApproveAllTimeSheets.Value }),
		contactColumn(func(s staffMember) vsaapi.Contact { return s.Contact.Value }),
	},
}

var Staff = vsa.Type{
	Resource: &staffResource, DataSource: &staffData,
	References: vsa.References{"organization_id": "organization", "department_id": "department", "supervisor_id": "staff", "user_id": "user"},
	Export:     engine.Export{BelongsTo: "organization", Label: engine.UnderOwner},
	Reads: vsa.Reads{
		engine.ReadAll((*vsaapi.Client).Staff),
		engine.ReadUnder("organization's staff", "organization", func(api *vsaapi.Client, id rest.ID) rest.Collection[staffMember] { return api.StaffOf(id, "") }),
		engine.ReadUnder("department's staff", "department", func(api *vsaapi.Client, id rest.ID) rest.Collection[staffMember] { return api.StaffOf("", id) }),
	},
	Review: consequence.Staff,
	Rehearsal: vsa.Rehearsal{
		Summary: "two staff members",
		Objects: []rehearsal.Object{{
			Label: "supervisor", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *staffModel) {
				m.OrganizationID, m.DepartmentID, m.Name = in.ID("organization"), in.ID("department"), in.Name("supervisor")
			}),
		}, {
			Label: "staff member", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *staffModel) {
				m.OrganizationID, m.DepartmentID, m.Name = in.ID("organization"), in.ID("department"), in.Name("")
				m.Title, m.Function, m.SupervisorID = types.StringValue("Tester"), types.StringValue("Testing"), in.ID("supervisor")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *staffModel) { m.Name, m.UserID = in.Name("renamed"), in.IDIfAny("user") }),
			Clear: rehearsal.Set(func(_ *rehearsal.Inputs, m *staffModel) {
				m.Title, m.Function, m.SupervisorID, m.UserID = types.StringNull(), types.StringNull(), types.StringNull(), types.StringNull()
			}),
		}},
	},
}
