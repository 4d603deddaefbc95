package vsaapi

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Match is the account that a wait has taken.
type Match struct {
	Agent
	Doubt Doubt
	// WasOnline is set if it was online when the wait began.
	WasOnline bool
	// isNew is set if it first checked in at about that time.
	isNew bool
}

// AwaitAgent takes the machine's one live agent, and waits for it from now until the context ends.
//
// An account that is not online is live only if it checks in during the wait. How recent its last check-in is says
// nothing: its zone is not known, and a rebuilt machine's predecessor checked in a minute ago.
//
// With the error of a wait that ends early comes the Predecessor, if that is still live, which a later wait would take.
func (c *Client) AwaitAgent(ctx context.Context, m Machine, now time.Time) (Match, error) {
	sample, err := c.sampleAgents(ctx, m.Identifiers)
	if err != nil {
		return Match{}, err
	}
	var live []Agent
	var passedOver Match
	var firstSeen map[rest.ID]Agent
	err = c.checkIns.Until(ctx, c.Agents(), []rest.Where[Agent]{m.nameFilter(), m.place()}, func(rows []Agent) (bool, error) {
		seen := map[rest.ID]Agent{}
		passedOver = Match{}
		for _, a := range rows {
			if !m.isNamesake(a) {
				continue
			}
			seen[a.ID] = a
			_, hasCheckedIn := rest.ParseTime(a.LastCheckIn)
			checkedInMeanwhile := firstSeen != nil && hasCheckedIn && a.LastCheckIn != firstSeen[a.ID].LastCheckIn
			switch {
			case a.Status == agentNeverCheckedIn || !checkedInMeanwhile && !a.Status.Online() || !m.Agree(a):
			case c.accounts.isPredecessor(a):
				passedOver = Match{Agent: a, Doubt: Predecessor}
			default:
				live = append(live, a)
			}
		}
		if firstSeen == nil {
			firstSeen = seen
		}
		return len(live) > 0, m.ShownBy(slices.Concat(sample, rows)...)
	})
	if exact := keepAgents(live, func(a Agent) bool { return rest.SameName(a.ComputerName, m.ComputerName) }); len(exact) > 0 {
		live = exact
	}
	tellApart := "Set match_ip_address, match_mac_address or match_serial_number"
	if m.Any() {
		tellApart = "The identifiers that are set do not tell the machines apart. Add one that only this machine has, such as its MAC address or serial number"
	}
	if m.MachineGroupID == "" {
		tellApart += ", or narrow the search with machine_group_id"
	}
	tellApart += ". Or import the right agent by its id."
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		return passedOver, c.neverCheckedIn(ctx, m, err)
	case errors.Is(err, context.Canceled):
		return passedOver, advice.Errorf("the wait for %q was interrupted", m.ComputerName).Next("Nothing was changed in VSA. Apply again to go on waiting.")
	case err != nil:
		return passedOver, err
	case len(live) > 1:
		return passedOver, advice.Errorf("%d live agents match the computer name %q, so none was taken: %s", len(live), m.ComputerName, rest.SomeOf(live, DescribeAgent)).Next("%s", tellApart)
	}
	found, before := live[0], firstSeen[live[0].ID]
	first, _ := rest.ParseTime(found.FirstCheckIn)
	match := Match{Agent: found, Doubt: m.doubt(found, before, now), WasOnline: before.Status.Online(), isNew: now.Sub(first) <= oldAfter}
	if c.accounts.stoodBesidePredecessor(m, found) {
		match.Doubt = BesidePredecessor
	}
	if !c.accounts.note(found.ID, accountEntry{taken, match}) {
		return Match{}, advice.Errorf("%q matches %s, which another vsa_agent has taken in this apply", m.ComputerName, DescribeAgent(found)).Next("%s", tellApart)
	}
	return match, nil
}

func keepAgents(agents []Agent, keep func(Agent) bool) []Agent {
	return slices.DeleteFunc(slices.Clone(agents), func(a Agent) bool { return !keep(a) })
}

// DescribeAgent names an agent in a message.
func DescribeAgent(a Agent) string {
	state := strings.ReplaceAll(a.Status.String(), "_", " ")
	if last, ok := rest.ParseTime(a.LastCheckIn); ok && !a.Status.Online() {
		state += ", last check-in " + last.Format(time.DateTime)
	}
	return fmt.Sprintf("%s (id %s, computer name %q, %s)", a.Name, a.ID, a.ComputerName, state)
}

// neverCheckedIn takes one wider look, after the time is up, to say what is there instead.
func (c *Client) neverCheckedIn(ctx context.Context, m Machine, cause error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 15*time.Second)
	defer cancel()
	sameName, err := c.Agents().List(ctx, AgentsOnComputer(m.ComputerName))
	neighbours, otherErr := c.Agents().List(ctx, m.place())
	saw := []string{fmt.Sprintf("Agents in that place: %d.", len(neighbours))}
	if err != nil || otherErr != nil {
		saw = []string{"The agents could not be listed."}
	}
	report := func(agents []Agent, keep func(Agent) bool, format string) {
		if agents = keepAgents(agents, keep); len(agents) > 0 {
			saw = append(saw, fmt.Sprintf(format, rest.SomeOf(agents, func(a Agent) string {
				return strings.TrimSuffix(DescribeAgent(a)+" with "+m.Describe(a), " with ")
			})))
		}
	}
	namesakes := keepAgents(neighbours, m.isNamesake)
	report(namesakes, c.accounts.isPredecessor, "Passed over, because this apply has just let go of them: %s. If one is this machine's, run terraform state rm on the resource, and import it.")
	namesakes = slices.DeleteFunc(namesakes, c.accounts.isPredecessor)
	report(namesakes, m.Agree, "Passed over, because they did not check in during the wait: %s. If one is this machine's, import it.")
	report(namesakes, func(a Agent) bool { return !m.Agree(a) }, "Passed over, because an identifier differs: %s. A new agent may show one only after its first audit.")
	report(sameName, func(a Agent) bool { return !m.holds(a) },
		"Elsewhere with that name: %s. If a naming policy moved it there, set organization_id or machine_group_id to suit.")
	report(neighbours, func(a Agent) bool {
		return !m.isNamesake(a) && (m.Any() && m.Agree(a) || sharesPrefix(string(a.ComputerName), m.ComputerName))
	}, "With a similar name, or these identifiers: %s. If one is this machine's, use that computer_name.")
	return advice.Errorf("time ran out before an agent with the computer name %q checked in: %w", m.ComputerName, cause).
		Next("%s\n\nCheck the install script's output on the machine, that its image had no agent on it, that it reaches the server's agent port, and that VSA's check-in policy "+
			"allows automatic account creation. Then apply again, or raise timeouts.create.", strings.Join(saw, "\n"))
}

func sharesPrefix(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	return a != "" && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}
