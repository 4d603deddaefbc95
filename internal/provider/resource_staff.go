package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type staffModel struct {
	common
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

type staffOp = operation[staffModel]

var staffResource = managed[staffModel, vsaapi.Staff]{
	name: "staff", noun: "staff member",
	description: "A person in a department. An optional argument that was never set stays as the console has it; removing one clears it.\n\n" +
		"No source shows how to clear `supervisor_id` or `user_id`, or how to turn the two switches off. If VSA keeps the old value, the apply fails and names it.",
	attributes: attributes{
		"organization_id":         requiredText("ID of the organization.", anID),
		"department_id":           requiredText("ID of a department of that organization, such as its `default_department_id`.", anID),
		"name":                    requiredText("Full name.", aName),
		"title":                   optionalText("Job title."),
		"function":                optionalText("What the person does."),
		"supervisor_id":           optionalText("ID of the staff member whom this one reports to.", anID),
		"user_id":                 optionalText("ID of the VSA user that belongs to this person.", anID),
		"view_all_tickets":        defaultSwitch(false, "Let that user see all tickets."),
		"approve_all_time_sheets": defaultSwitch(false, "Let that user approve all time sheets."),
		"contact":                 contactAttribute(),
	},
	bind: func(b *binding, m *staffModel, s *vsaapi.Staff) {
		always(b, "organization_id", asID, &m.OrganizationID, &s.OrganizationID)
		always(b, "department_id", asID, &m.DepartmentID, &s.DepartmentID)
		always(b, "name", asText, &m.Name, &s.Name)
		ifSet(b, "title", asText, &m.Title, &s.Title)
		ifSet(b, "function", asText, &m.Function, &s.Function)
		ifSet(b, "supervisor_id", asID, &m.SupervisorID, &s.SupervisorID)
		ifSet(b, "user_id", asID, &m.UserID, &s.UserID)
		always(b, "view_all_tickets", asTextBool, &m.ViewAllTickets, &s.ViewAllTickets)
		always(b, "approve_all_time_sheets", asTextBool, &m.ApproveAllTimeSheets, &s.ApproveAllTimeSheets)
		nested(b, "contact", &m.Contact, &s.Contact, bindContact)
	},
	planRules: planRules[staffModel]{replaceOn: []string{"organization_id"}},
	objects:   func(op *staffOp) rest.Collection[vsaapi.Staff] { return op.api.Staff() },
	create: func(ctx context.Context, op *staffOp, change rest.Change[vsaapi.Staff]) (string, error) {
		return op.api.CreateStaff(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *staffOp, change rest.Change[vsaapi.Staff]) error {
		return op.api.UpdateStaff(ctx, op.id, change)
	},
}
