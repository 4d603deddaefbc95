package vsaapi

import (
	"context"
	"strings"
	"time"
	"unicode/utf8"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Machine says which agent is meant: that of a computer, in an organization or else in a machine group.
type Machine struct {
	ComputerName                   string
	OrganizationID, MachineGroupID rest.ID
	Identifiers
}

func (m Machine) holds(a Agent) bool {
	return m.OrganizationID != "" && a.OrganizationID == m.OrganizationID || m.MachineGroupID != "" && a.MachineGroupID == m.MachineGroupID
}

// isNamesake reports whether an agent is in the machine's place, and has its name in some form.
func (m Machine) isNamesake(a Agent) bool {
	return m.holds(a) && ComputerNamesAlike(string(a.ComputerName), m.ComputerName)
}

func (m Machine) place() rest.Where[Agent] {
	if m.OrganizationID != "" {
		return AgentsInOrganization(m.OrganizationID)
	}
	return AgentsInMachineGroup(m.MachineGroupID)
}

const longestWindowsName = 15

// nameFilter asks the server for every form of the name. Beyond ASCII its lower case may not be Go's, so there it is not asked.
func (m Machine) nameFilter() rest.Where[Agent] {
	host, _, _ := strings.Cut(strings.ToLower(m.ComputerName), ".")
	if utf8.RuneCountInString(m.ComputerName) != len(m.ComputerName) {
		return m.place()
	}
	return rest.OData[Agent]("startswith(tolower(ComputerName), '" + strings.ReplaceAll(host[:min(len(host), longestWindowsName)], "'", "''") + "')")
}

// ComputerNamesAlike reports whether two names are the same, or one is the other without its domain or as Windows cuts it.
func ComputerNamesAlike(a, b string) bool {
	shortens := func(long, short string) bool {
		host, _, _ := strings.Cut(long, ".")
		return short == host || utf8.RuneCountInString(short) == longestWindowsName && strings.HasPrefix(host, short)
	}
	a, b = rest.FoldName(a), rest.FoldName(b)
	return a == b || shortens(a, b) || shortens(b, a)
}

// Doubt is why an account that was taken may be another machine's. It is "" if there is none. States hold these values.
type Doubt string

// The doubts.
const (
	OldAccount        Doubt = "old_account"
	SimilarName       Doubt = "similar_name"
	NewerNamesake     Doubt = "newer_namesake"
	BesidePredecessor Doubt = "beside_predecessor"
	// Predecessor is no account that was taken, but one that a failed wait has passed over.
	Predecessor Doubt = "predecessor"
)

// WhyKept says why a destroy must leave the account alone, or is "". An old account with no triggers was adopted as it is.
func (d Doubt) WhyKept(hasTriggers bool) string {
	switch {
	case d == SimilarName:
		return "Its computer name is only a longer or shorter form of computer_name, so it may be another machine's."
	case d == NewerNamesake:
		return "It was unconfirmed, and a newer agent has had that name since, so it may be another machine's."
	case d == BesidePredecessor:
		return "It was there already when the account that it replaces was retired, so it may be another machine's."
	case d == Predecessor:
		return "It is the account from before a rebuild, and is in state only so that the next wait passes over it too."
	case d == OldAccount && hasTriggers:
		return "It was taken by name alone, and was over two days old by then, so it may not belong to the machine in triggers."
	}
	return ""
}

// oldAfter leaves room for a time whose zone is not known, and for an apply that is repeated the next day.
const oldAfter = 48 * time.Hour

// doubt judges an account that the machine matches. firstSeen is its row at the start of the wait, if it had one.
func (m Machine) doubt(a, firstSeen Agent, waitBegan time.Time) Doubt {
	first, shown := rest.ParseTime(a.FirstCheckIn)
	switch {
	case m.Any():
		return ""
	case !rest.SameName(a.ComputerName, m.ComputerName):
		return SimilarName
	// An old account that comes online is a new machine's on some servers, unless its hardware says that it only woke.
	case shown && waitBegan.Sub(first) > oldAfter && (firstSeen.Status.Online() || showsHardware(firstSeen)) && !isOtherHardware(firstSeen, a):
		return OldAccount
	}
	return ""
}

// NewerNamesakes returns the accounts with the machine's name and place that first checked in after the one that was taken.
func (c *Client) NewerNamesakes(ctx context.Context, m Machine, taken Agent) ([]Agent, error) {
	since, _ := rest.ParseTime(taken.FirstCheckIn)
	return c.Agents().ListCached(ctx, m.place(), rest.Matching(func(a Agent) bool {
		first, shown := rest.ParseTime(a.FirstCheckIn)
		return a.ID != taken.ID && m.isNamesake(a) && a.Status != agentNeverCheckedIn && shown && first.After(since)
	}))
}
