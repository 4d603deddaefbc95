package provider

import (
	"context"
	"math"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentSettingsModel struct {
	common
	AgentID types.String `tfsdk:"agent_id"`

	AdminEmail        types.String `tfsdk:"admin_email"`
	UserName          types.String `tfsdk:"user_name"`
	UserEmail         types.String `tfsdk:"user_email"`
	UserPhone         types.String `tfsdk:"user_phone"`
	Notes             types.String `tfsdk:"notes"`
	ShowToolTip       types.Int64  `tfsdk:"show_tool_tip"`
	AutoAssignTickets types.Bool   `tfsdk:"auto_assign_tickets"`

	PrimaryServer       types.String `tfsdk:"primary_server"`
	PrimaryPort         types.Int64  `tfsdk:"primary_port"`
	SecondaryServer     types.String `tfsdk:"secondary_server"`
	SecondaryPort       types.Int64  `tfsdk:"secondary_port"`
	QuickCheckInSeconds types.Int64  `tfsdk:"quick_check_in_seconds"`
	BandwidthThrottle   types.Int64  `tfsdk:"bandwidth_throttle"`

	TempDirectory types.String `tfsdk:"temp_directory"`
	Suspended     types.Bool   `tfsdk:"suspended"`
}

type agentSettingsOp = operation[agentSettingsModel]

var agentSettingsResource = managed[agentSettingsModel, vsaapi.AgentSettings]{
	name: "agent_settings", noun: "agent settings", overlay: true,
	description: "Settings of an agent that exists. It manages only the arguments that are set; the others show what VSA has. " +
		"Removing an argument, or destroying the resource, leaves the agent as it is. To empty a text, set it to `\"\"`.\n\n" +
		"VSA writes the profile whole, and check-in control whole. On a server that does not show one of the two, set all of its arguments or none, " +
		"and drift in them goes unnoticed. No server is known to show `temp_directory`. Check-in values apply at the agent's next check-in.",
	attributes: attributes{
		"id":       computedText("ID of the agent."),
		"agent_id": requiredText("ID of the agent.", anID),

		"admin_email":         serverText("Profile: e-mail address of the administrator who looks after the machine."),
		"user_name":           serverText("Profile: name of the machine's user."),
		"user_email":          serverText("Profile: the user's e-mail address."),
		"user_phone":          serverText("Profile: the user's phone number."),
		"notes":               serverText("Profile: notes on the machine."),
		"show_tool_tip":       serverCount(0, math.MaxInt32, "Profile: VSA's code for showing the notes as a tooltip. Known values are 0 and 1."),
		"auto_assign_tickets": serverSwitch("Profile: assign the user's tickets to this machine."),

		"primary_server":         serverText("Check-in control: host name or address of the server to check in to. A wrong one cuts the agent off.", aName),
		"primary_port":           serverCount(1, math.MaxUint16, "Check-in control: its port, usually 5721."),
		"secondary_server":       serverText("Check-in control: the server to fall back on."),
		"secondary_port":         serverCount(0, math.MaxUint16, "Check-in control: its port."),
		"quick_check_in_seconds": serverCount(0, math.MaxInt32, "Check-in control: seconds between check-ins, within the server's check-in policy."),
		"bandwidth_throttle":     serverCount(0, math.MaxInt32, "Check-in control: bandwidth limit, in the console's unit."),

		"temp_directory": optionalText("Working folder on the machine, like `C:\\kworking`.", aName),
		"suspended":      serverSwitch("Whether the agent is suspended."),
	},
	bind: func(b *binding, m *agentSettingsModel, s *vsaapi.AgentSettings) {
		always(b, "admin_email", asText, &m.AdminEmail, &s.Profile.AdminEmail)
		always(b, "user_name", asText, &m.UserName, &s.Profile.UserName)
		always(b, "user_email", asText, &m.UserEmail, &s.Profile.UserEmail)
		always(b, "user_phone", asText, &m.UserPhone, &s.Profile.UserPhone)
		always(b, "notes", asText, &m.Notes, &s.Profile.Notes)
		always(b, "show_tool_tip", asInt, &m.ShowToolTip, &s.Profile.ShowToolTip)
		always(b, "auto_assign_tickets", asTextBool, &m.AutoAssignTickets, &s.Profile.AutoAssignTickets)
		always(b, "primary_server", asName, &m.PrimaryServer, &s.CheckIn.PrimaryServer)
		always(b, "primary_port", asInt, &m.PrimaryPort, &s.CheckIn.PrimaryPort)
		always(b, "secondary_server", asName, &m.SecondaryServer, &s.CheckIn.SecondaryServer)
		always(b, "secondary_port", asInt, &m.SecondaryPort, &s.CheckIn.SecondaryPort)
		always(b, "quick_check_in_seconds", asInt, &m.QuickCheckInSeconds, &s.CheckIn.QuickCheckIn)
		always(b, "bandwidth_throttle", asInt, &m.BandwidthThrottle, &s.CheckIn.BandwidthThrottle)
		ifSet(b, "temp_directory", asText, &m.TempDirectory, &s.TempDirectory)
		always(b, "suspended", asBool, &m.Suspended, &s.Suspended)
	},
	planRules: planRules[agentSettingsModel]{replaceOn: []string{"agent_id"}},
	create: func(ctx context.Context, op *agentSettingsOp, change rest.Change[vsaapi.AgentSettings]) (string, error) {
		id := op.model.AgentID.ValueString()
		return id, op.api.UpdateAgentSettings(ctx, id, change)
	},
	update: func(ctx context.Context, op *agentSettingsOp, change rest.Change[vsaapi.AgentSettings]) error {
		return op.api.UpdateAgentSettings(ctx, op.id, change)
	},
	read: func(ctx context.Context, op *agentSettingsOp) (vsaapi.AgentSettings, error) {
		return op.api.AgentSettings(ctx, op.id)
	},
	delete: nothingToDelete[agentSettingsModel],
	resolve: func(ctx context.Context, op *agentSettingsOp, importID string) (string, error) {
		id, err := op.api.Agents().Resolve(ctx, importID)
		op.model.AgentID = types.StringValue(id)
		return id, err
	},
}
