package machines

import (
	"context"
	"math"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type agentSettingsModel struct {
	engine.Base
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

type agentSettingsOp = vsa.Operation[agentSettingsModel]

var agentSettingsResource = vsa.Resource[agentSettingsModel, vsaapi.AgentSettings]{
	Name: "agent_settings", Noun: "agent settings", Overlay: true,
	Description: "Settings of an agent that exists.\n\nIt manages only the arguments that are set; the others show what VSA has. " +
		"Removing an argument, or destroying the resource, leaves the agent as it is. To empty a text, set it to `\"\"`.\n\n" +
		"VSA writes the profile whole, and check-in control whole. On a server that does not show one of the two, set all of its arguments or none, " +
		"and drift in them goes unnoticed. Check-in values apply at the agent's next check-in.",
	Attributes: engine.Attributes{
		"id":       engine.ComputedText("ID of the agent."),
		"agent_id": engine.RequiredText("ID of the agent.", engine.AnID),

		"admin_email":         engine.ServerText("Profile: e-mail address of the administrator who looks after the machine."),
		"user_name":           engine.ServerText("Profile: name of the machine's user."),
		"user_email":          engine.ServerText("Profile: the user's e-mail address."),
		"user_phone":          engine.ServerText("Profile: the user's phone number."),
		"notes":               engine.ServerText("Profile: notes on the machine."),
		"show_tool_tip":       engine.ServerCount(0, math.MaxInt32, "Profile: VSA's code for showing the notes as a tooltip. Known values are 0 and 1."),
		"auto_assign_tickets": engine.ServerBool("Profile: assign the user's tickets to this machine."),

		"primary_server":         engine.ServerText("Check-in control: host name or address of the server to check in to. A wrong one cuts the agent off.", engine.AName),
		"primary_port":           engine.ServerCount(1, math.MaxUint16, "Check-in control: its port, usually 5721."),
		"secondary_server":       engine.ServerText("Check-in control: the server to fall back on."),
		"secondary_port":         engine.ServerCount(0, math.MaxUint16, "Check-in control: its port."),
		"quick_check_in_seconds": engine.ServerCount(0, math.MaxInt32, "Check-in control: seconds between check-ins, within the server's check-in policy."),
		"bandwidth_throttle":     engine.ServerCount(0, math.MaxInt32, "Check-in control: bandwidth limit, in the console's unit."),

		"temp_directory": engine.ServerText("Working folder on the machine, like `C:\\kworking`.", engine.AName),
		"suspended":      engine.ServerBool("Whether the agent is suspended."),
	},
	Bind: func(b *engine.Binding, m *agentSettingsModel, s *vsaapi.AgentSettings) {
		engine.Always(b, "admin_email", engine.AsText, &m.AdminEmail, &s.Profile.AdminEmail)
		engine.Always(b, "user_name", engine.AsText, &m.UserName, &s.Profile.UserName)
		engine.Always(b, "user_email", engine.AsText, &m.UserEmail, &s.Profile.UserEmail)
		engine.Always(b, "user_phone", engine.AsText, &m.UserPhone, &s.Profile.UserPhone)
		engine.Always(b, "notes", engine.AsText, &m.Notes, &s.Profile.Notes)
		engine.Always(b, "show_tool_tip", engine.AsInt, &m.ShowToolTip, &s.Profile.ShowToolTip)
		engine.Always(b, "auto_assign_tickets", engine.AsTextBool, &m.AutoAssignTickets, &s.Profile.AutoAssignTickets)
		engine.Always(b, "primary_server", engine.AsName, &m.PrimaryServer, &s.CheckIn.PrimaryServer)
		engine.Always(b, "primary_port", engine.AsInt, &m.PrimaryPort, &s.CheckIn.PrimaryPort)
		engine.Always(b, "secondary_server", engine.AsName, &m.SecondaryServer, &s.CheckIn.SecondaryServer)
		engine.Always(b, "secondary_port", engine.AsInt, &m.SecondaryPort, &s.CheckIn.SecondaryPort)
		engine.Always(b, "quick_check_in_seconds", engine.AsInt, &m.QuickCheckInSeconds, &s.CheckIn.QuickCheckIn)
		engine.Always(b, "bandwidth_throttle", engine.AsInt, &m.BandwidthThrottle, &s.CheckIn.BandwidthThrottle)
		engine.Always(b, "temp_directory", engine.AsName, &m.TempDirectory, &s.TempDirectory)
		engine.Always(b, "suspended", engine.AsBool, &m.Suspended, &s.Suspended)
	},
	PlanRules: vsa.PlanRules[agentSettingsModel]{RequiresReplace: []string{"agent_id"}, Recreatable: true},
	Create: func(ctx context.Context, op *agentSettingsOp, change rest.Change[vsaapi.AgentSettings]) (string, error) {
		id := op.Model.AgentID.ValueString()
		return id, op.API.UpdateAgentSettings(ctx, id, change)
	},
	Update: func(ctx context.Context, op *agentSettingsOp, change rest.Change[vsaapi.AgentSettings]) error {
		return op.API.UpdateAgentSettings(ctx, op.ID, change)
	},
	Read: func(ctx context.Context, op *agentSettingsOp) (vsaapi.AgentSettings, error) {
		return op.API.AgentSettings(ctx, op.ID)
	},
	Delete: func(context.Context, *agentSettingsOp) error { return nil },
	Import: func(ctx context.Context, op *agentSettingsOp, importID string) (string, error) {
		id, err := op.API.Agents().Resolve(ctx, importID)
		op.Model.AgentID = types.StringValue(id)
		return id, err
	},
}

var AgentSettings = vsa.Type{
	Resource: &agentSettingsResource,
	Identity: engine.Identity{Attributes: []string{"agent_id"}},
	Listing: vsa.Rows[agent]{Of: &agentData, Describe: func(_ engine.Values, a agent, found *engine.Found) {
		found.Owner, found.Identity = a.ID, engine.IdentityValues{"agent_id": found.ID}
	}},
	References: vsa.References{"agent_id": "agent"},
	Export:     engine.Export{BelongsTo: "agent", Label: engine.DottedName, OnRequest: true},
	Reads: vsa.Reads{
		{Name: "agent settings", Under: "agent", Target: (*vsaapi.Client).ProbeAgentSettings},
		{Name: "agent profile", Under: "agent", Target: (*vsaapi.Client).ProbeAgentProfile, Optional: true},
	},
	Review: consequence.AgentSettings,
	Rehearsal: vsa.Rehearsal{
		Summary: "its notes, and the spelling of its temp folder, which stays the same folder",
		Objects: []rehearsal.Object{{
			Label: "settings", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *agentSettingsModel) {
				in.Need(in.TempFolder.Present || in.Notes.Value != "", "an agent whose temp folder or notes VSA shows")
				if m.AgentID = in.AgentID(); in.TempFolder.Present {
					m.TempDirectory = types.StringValue(rehearsal.SameFolder(string(in.TempFolder.Value)))
				}
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *agentSettingsModel) {
				if in.Notes.Value != "" || in.Notes.Present && in.ClearingWorks {
					m.Notes = types.StringValue(in.Run.Tagged(string(in.Notes.Value)))
				}
			}),
			Clear: rehearsal.Set(func(in *rehearsal.Inputs, m *agentSettingsModel) {
				if !m.TempDirectory.IsNull() {
					m.TempDirectory = types.StringValue(string(in.TempFolder.Value))
				}
				if !m.Notes.IsNull() {
					m.Notes = types.StringValue(string(in.Notes.Value))
				}
			}),
		}},
		OnAgent: true, OutlivesDelete: true,
		Leftovers: rehearsal.OnAgents(rehearsedSettings),
	},
}

func rehearsedSettings(ctx context.Context, api *vsaapi.Client, marker rehearsal.Marker) (rehearsal.Leftover, error) {
	putBack := func(s *vsaapi.AgentSettings) {
		s.Profile.Notes.Value = rest.Text(marker.Run.Untagged(string(s.Profile.Notes.Value)))
		s.TempDirectory.Value = rest.Text(rehearsal.PlainFolder(string(s.TempDirectory.Value)))
	}
	settings, err := api.AgentSettings(ctx, string(marker.Agent))
	original := settings
	if putBack(&original); original == settings {
		return rehearsal.Leftover{}, err
	}
	return rehearsal.Leftover{
		Name:   "the tag " + marker.Run.Tagged("") + " in the notes, or the last dot in the temp folder,",
		Remove: func(ctx context.Context) error { return api.UpdateAgentSettings(ctx, string(marker.Agent), putBack) },
	}, err
}
