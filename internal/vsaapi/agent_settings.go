package vsaapi

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const (
	agentSettingsRoute = "/assetmgmt/agent/{}/settings"
	agentProfileRoute  = agentSettingsRoute + "/userprofile"
)

// AgentSettings is what can be set on an agent, gathered from several routes.
type AgentSettings struct {
	Profile       AgentProfile
	CheckIn       CheckInControl
	TempDirectory rest.Field[rest.Text]
	Suspended     rest.Field[rest.Bool]
}

// AgentProfile is who uses a machine and who looks after it.
type AgentProfile struct {
	AdminEmail        rest.Field[rest.Text]     `json:"AdminEmail,omitzero"`
	UserName          rest.Field[rest.Text]     `json:"UserName,omitzero"`
	UserEmail         rest.Field[rest.Text]     `json:"UserEmail,omitzero"`
	UserPhone         rest.Field[rest.Text]     `json:"UserPhone,omitzero"`
	Notes             rest.Field[rest.Text]     `json:"Notes,omitzero"`
	ShowToolTip       rest.Field[rest.Int]      `json:"ShowToolTip,omitzero"`
	AutoAssignTickets rest.Field[rest.TextBool] `json:"AutoAssignTickets,omitzero"`
}

// CheckInControl is where and how often an agent reports.
type CheckInControl struct {
	PrimaryServer     rest.Field[rest.Text] `json:"PrimaryKServer,omitzero"`
	PrimaryPort       rest.Field[rest.Int]  `json:"PrimaryKServerPort,omitzero"`
	SecondaryServer   rest.Field[rest.Text] `json:"SecondaryKServer,omitzero"`
	SecondaryPort     rest.Field[rest.Int]  `json:"SecondaryKServerPort,omitzero"`
	QuickCheckIn      rest.Field[rest.Int]  `json:"QuickCheckInTimeInSeconds,omitzero"`
	BandwidthThrottle rest.Field[rest.Int]  `json:"BandwidthThrottle,omitzero"`
}

type settingsReply struct {
	CheckInControl rest.Field[CheckInControl]
	TempDirectory  rest.Field[rest.Text]
}

// AgentSettings reads as much of an agent's settings as the server shows.
func (c *Client) AgentSettings(ctx context.Context, agentID string) (AgentSettings, error) {
	var agent Agent
	var settings settingsReply
	var profile AgentProfile
	// The agent itself says whether it exists; the other routes may be missing from a server.
	err := concurrently(func() (err error) {
		agent, err = c.Agents().Get(ctx, agentID)
		return err
	}, func() (err error) {
		settings, err = rest.GetOne[settingsReply](ctx, c.Client, rest.Route(agentSettingsRoute, agentID))
		return rest.IgnoreNotFound(err)
	}, func() (err error) {
		// Only one source lists a GET here, and VSA answers 403 for a route that it lacks.
		if profile, err = rest.GetOne[AgentProfile](ctx, c.Client, rest.Route(agentProfileRoute, agentID)); errors.Is(err, rest.ErrForbidden) {
			return nil
		}
		return rest.IgnoreNotFound(err)
	})
	if err != nil {
		return AgentSettings{}, err
	}
	// Every agent has a temp folder, so an empty one is one that the server does not show.
	settings.TempDirectory.Present = settings.TempDirectory.Value != ""
	return AgentSettings{
		Profile: profile, CheckIn: settings.CheckInControl.Value, TempDirectory: settings.TempDirectory,
		Suspended: rest.Set(rest.Bool(agent.Status == agentSuspended)),
	}, nil
}

// UpdateAgentSettings sends each group of settings that change alters.
func (c *Client) UpdateAgentSettings(ctx context.Context, agentID string, change rest.Change[AgentSettings]) error {
	defer c.Agents().Lock(agentID)()
	return c.Reattempt(ctx, func() error { return c.writeAgentSettings(ctx, agentID, change) })
}

func (c *Client) writeAgentSettings(ctx context.Context, agentID string, change rest.Change[AgentSettings]) error {
	before, err := c.AgentSettings(ctx, agentID)
	if err != nil {
		return err
	}
	after := before
	change(&after)
	writes := []struct {
		needed bool
		route  string
		body   any
		err    error
	}{
		{after.Profile != before.Profile, agentProfileRoute, after.Profile, requireWhole("profile", after.Profile)},
		{after.CheckIn != before.CheckIn, agentSettingsRoute + "/checkincontrol", after.CheckIn, requireWhole("check-in", after.CheckIn)},
		{after.Suspended != before.Suspended, "/assetmgmt/agent/suspend", suspension{[]rest.ID{rest.ID(agentID)}, after.Suspended.Value}, nil},
	}
	for _, write := range writes {
		if write.needed && write.err != nil {
			return write.err
		}
	}
	for _, write := range writes {
		if !write.needed {
			continue
		}
		if _, err := c.Write(ctx, rest.Request{Method: http.MethodPut, Route: rest.Route(write.route, agentID), Body: write.body, Resend: rest.AfterReading}); err != nil {
			return mayBeBlocked(err)
		}
	}
	if after.TempDirectory == before.TempDirectory {
		return nil
	}
	return mayBeBlocked(c.setTempDirectory(ctx, agentID, after.TempDirectory.Value))
}

// setTempDirectory tries the key of each known client, until one takes: the path itself, and then its field's name.
func (c *Client) setTempDirectory(ctx context.Context, agentID string, folder rest.Text) error {
	route := rest.Route("/assetmgmt/agents/{}/settings/tempdir", agentID)
	first := c.Put(ctx, route, []pair{{folder, folder}})
	if first == nil {
		// If the read fails, so does the caller's, which says so.
		shown, _ := rest.GetOne[settingsReply](ctx, c.Client, rest.Route(agentSettingsRoute, agentID))
		if shown.TempDirectory.Value == "" || rest.SameName(shown.TempDirectory.Value, folder) {
			return nil
		}
	} else if !rest.Refused(first) {
		return first
	}
	if err := c.Put(ctx, route, []pair{{"TempDirectory", folder}}); !rest.Refused(err) {
		return err
	}
	return first
}

type suspension struct {
	AgentGuids   []rest.ID
	SuspendAgent rest.Bool
}

// requireWhole refuses a group of settings with a value that is neither set nor
// readable. The routes take every value at once, and may erase one that is left out.
func requireWhole(group string, settings any) error {
	var missing []string
	for field, value := range reflect.ValueOf(settings).Fields() {
		if value.IsZero() {
			missing = append(missing, field.Name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	return advice.Errorf("this server does not show all of an agent's %s settings (it hides %s), and a write that leaves one out may erase it", group, strings.Join(missing, ", ")).
		Next("Set every %s argument, or none.", group)
}
