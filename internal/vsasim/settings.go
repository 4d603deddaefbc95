package vsasim

import "strings"

// Of the settings reply only CheckInControl and TempDirectory are recorded. The other fields reuse the names in the
// requests, and UserProfile is named after its route.
var settingsColumns = columns[AgentSettings]{
	objectField("CheckInControl", checkInColumns, func(s *AgentSettings) *CheckInControl { return &s.CheckIn }),
	objectField("UserProfile", profileColumns, func(s *AgentSettings) *UserProfile { return &s.Profile }).is(unattested),
	textField("TempDirectory", func(s *AgentSettings) string { return s.TempDir }),
	attributes[AgentSettings](),
}

var checkInColumns = columns[CheckInControl]{
	textField("PrimaryKServer", func(c *CheckInControl) string { return c.PrimaryKServer }),
	optionalIntField("PrimaryKServerPort", func(c *CheckInControl) int { return c.PrimaryKServerPort }),
	textField("SecondaryKServer", func(c *CheckInControl) string { return c.SecondaryKServer }),
	optionalIntField("SecondaryKServerPort", func(c *CheckInControl) int { return c.SecondaryKServerPort }),
	optionalIntField("QuickCheckInTimeInSeconds", func(c *CheckInControl) int { return c.QuickCheckInTimeInSeconds }),
	intField("BandwidthThrottle", func(c *CheckInControl) int { return c.BandwidthThrottle }),
}

var profileColumns = columns[UserProfile]{
	textField("AdminEmail", func(p *UserProfile) string { return p.AdminEmail }).is(unattested),
	textField("UserName", func(p *UserProfile) string { return p.UserName }).is(unattested),
	textField("UserEmail", func(p *UserProfile) string { return p.UserEmail }).is(unattested),
	textField("UserPhone", func(p *UserProfile) string { return p.UserPhone }).is(unattested),
	textField("Notes", func(p *UserProfile) string { return p.Notes }).is(unattested),
	intField("ShowToolTip", func(p *UserProfile) int { return p.ShowToolTip }).is(unattested),
	boolField("AutoAssignTickets", func(p *UserProfile) bool { return p.AutoAssignTickets }).is(unattested),
	attributes[UserProfile](),
}

type profileBody struct {
	AdminEmail, UserName, UserEmail, UserPhone, Notes *string
	ShowToolTip                                       *wireInt
	AutoAssignTickets                                 *wireBool
}

type checkInBody struct {
	PrimaryKServer, SecondaryKServer             *string
	PrimaryKServerPort, SecondaryKServerPort     *wireInt
	QuickCheckInTimeInSeconds, BandwidthThrottle *wireInt
}

type suspendBody struct {
	AgentGuids   []wireID
	SuspendAgent wireBool
}

func readSettings(c *call, agent *Agent) (reply, error) {
	return single(c, settingsColumns, &agent.Settings), nil
}

func readProfile(c *call, agent *Agent) (reply, error) {
	return single(c, profileColumns, &agent.Settings.Profile), nil
}

func updateProfile(c *call, agent *Agent) (reply, error) {
	body, err := decode[profileBody](c)
	if err != nil {
		return reply{}, err
	}
	profile, u := &agent.Settings.Profile, c.put()
	setText(u, &profile.AdminEmail, body.AdminEmail)
	setText(u, &profile.UserName, body.UserName)
	setText(u, &profile.UserEmail, body.UserEmail)
	setText(u, &profile.UserPhone, body.UserPhone)
	setText(u, &profile.Notes, body.Notes)
	setInt(u, &profile.ShowToolTip, body.ShowToolTip)
	setBool(u, &profile.AutoAssignTickets, body.AutoAssignTickets)
	return c.done(), nil
}

func updateCheckIn(c *call, agent *Agent) (reply, error) {
	body, err := decode[checkInBody](c)
	if err != nil {
		return reply{}, err
	}
	checkIn, u := &agent.Settings.CheckIn, c.put()
	setText(u, &checkIn.PrimaryKServer, body.PrimaryKServer)
	setInt(u, &checkIn.PrimaryKServerPort, body.PrimaryKServerPort)
	setText(u, &checkIn.SecondaryKServer, body.SecondaryKServer)
	setInt(u, &checkIn.SecondaryKServerPort, body.SecondaryKServerPort)
	setInt(u, &checkIn.QuickCheckInTimeInSeconds, body.QuickCheckInTimeInSeconds)
	setInt(u, &checkIn.BandwidthThrottle, body.BandwidthThrottle)
	return c.done(), nil
}

func updateTempDir(c *call, agent *Agent) (reply, error) {
	body, err := decode[pairs](c)
	if err != nil {
		return reply{}, err
	}
	if len(body) != 1 || body[0].Value == "" {
		return reply{}, badRequest("The body must be one key and value that hold the folder.")
	}
	if strings.EqualFold(body[0].Key, "TempDirectory") == c.switches.TempDirKeyNamed {
		agent.Settings.TempDir = body[0].Value
	}
	return c.done(), nil
}

func suspendAgents(c *call) (reply, error) {
	body, err := decode[suspendBody](c)
	if err != nil {
		return reply{}, err
	}
	ids := union(nil, body.AgentGuids...)
	if err := required("AgentGuids", firstID(ids)); err != nil {
		return reply{}, err
	}
	// The body is all that names the agents, so an unknown one is a missing object and not a bad reference.
	if c.Agents.validReferences("AgentGuids", ids...) != nil {
		return reply{}, c.Agents.notFound()
	}
	for _, id := range ids {
		c.Agents.byID[id].Settings.Suspended = bool(body.SuspendAgent)
	}
	return c.done(), nil
}
