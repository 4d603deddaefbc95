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

// Machine says which agent to wait for: that of a computer, in an organization or else in a machine group.
type Machine struct {
	ComputerName                   string
	OrganizationID, MachineGroupID rest.ID
}

func (m Machine) holds(a Agent) bool {
	return m.OrganizationID != "" && a.OrganizationID == m.OrganizationID || m.MachineGroupID != "" && a.MachineGroupID == m.MachineGroupID
}

// Matches reports whether an agent has the machine's name and place.
func (m Machine) Matches(a Agent) bool {
	return rest.SameName(a.ComputerName, m.ComputerName) && m.holds(a)
}

func (m Machine) place() rest.Where[Agent] {
	if m.OrganizationID != "" {
		return AgentsInOrganization(m.OrganizationID)
	}
	return AgentsInMachineGroup(m.MachineGroupID)
}

// AwaitAgent returns the machine's one live agent, and waits for it until the context ends.
//
// An account that is not online is live only if it checks in during the wait. How recent its last check-in is says
// nothing: its zone is not known, and a rebuilt machine's predecessor checked in a minute ago.
func (c *Client) AwaitAgent(ctx context.Context, m Machine) (Agent, error) {
	var live []Agent
	var firstSeen map[rest.ID]rest.Text
	err := c.checkIns.Until(ctx, c.Agents(), []rest.Where[Agent]{AgentsOnComputer(m.ComputerName), m.place()}, func(rows []Agent) (bool, error) {
		seen := map[rest.ID]rest.Text{}
		for _, a := range rows {
			if !m.Matches(a) {
				continue
			}
			seen[a.ID] = a.LastCheckIn
			_, hasCheckedIn := rest.ParseTime(a.LastCheckIn)
			checkedInMeanwhile := firstSeen != nil && hasCheckedIn && a.LastCheckIn != firstSeen[a.ID]
			// VSA shows an agent as online for a while after its machine has gone.
			if a.Status != agentNeverCheckedIn && (checkedInMeanwhile || a.Status.Online() && !c.accounts.wasReleased(a.ID)) {
				live = append(live, a)
			}
		}
		if firstSeen == nil {
			firstSeen = seen
		}
		return len(live) > 0, nil
	})
	switch {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		return Agent{}, c.neverCheckedIn(ctx, m, err)
	case errors.Is(err, context.Canceled):
		return Agent{}, advice.Errorf("the wait for %q was interrupted", m.ComputerName).Next("Nothing was changed in VSA. Apply again to go on waiting.")
	case err != nil:
		return Agent{}, err
	case len(live) > 1:
		return Agent{}, advice.Errorf("%d live agents have the computer name %q, so none was taken: %s", len(live), m.ComputerName, rest.SomeOf(live, describeAgent)).
			Next("Import the right one by its id, or narrow the search with machine_group_id.")
	}
	c.accounts.note(live[0].ID, taken)
	return live[0], nil
}

func describeAgent(a Agent) string {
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
	namesakes, err := c.Agents().List(ctx, AgentsOnComputer(m.ComputerName))
	neighbours, otherErr := c.Agents().List(ctx, m.place())
	saw := []string{fmt.Sprintf("Agents in that place: %d.", len(neighbours))}
	if err != nil || otherErr != nil {
		saw = []string{"The agents could not be listed."}
	}
	report := func(agents []Agent, keep func(Agent) bool, format string) {
		if agents = slices.DeleteFunc(slices.Clone(agents), func(a Agent) bool { return !keep(a) }); len(agents) > 0 {
			saw = append(saw, fmt.Sprintf(format, rest.SomeOf(agents, describeAgent)))
		}
	}
	report(namesakes, m.holds, "Passed over, because they did not check in during the wait: %s. If one is this machine's, import it.")
	report(namesakes, func(a Agent) bool { return !m.holds(a) },
		"Elsewhere with that name: %s. If a naming policy moved it there, set organization_id or machine_group_id to suit.")
	report(neighbours, func(a Agent) bool { return similarNames(string(a.ComputerName), m.ComputerName) },
		"With a similar name: %s. If one is this machine's, use that computer_name.")
	return advice.Errorf("time ran out before an agent with the computer name %q checked in: %w", m.ComputerName, cause).
		Next("%s\n\nCheck the install script's output on the machine, that the machine reaches the server's agent port, and that VSA's check-in policy "+
			"allows automatic account creation. Then apply again, or raise timeouts.create.", strings.Join(saw, "\n"))
}

// similarNames holds for a name that Windows has cut short, and for one with a domain after it.
func similarNames(a, b string) bool {
	a, b = strings.ToLower(a), strings.ToLower(b)
	return a != b && a != "" && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}
