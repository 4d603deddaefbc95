package vsasim

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Machine is a running computer with the agent software on it. Adding one is installing the agent, and deleting one is
// switching it off for good, which leaves its account offline.
type Machine struct {
	ID           string
	ComputerName string
	// MachineGroupID is the group that is built into its installer.
	MachineGroupID string
	// These are a Windows workstation's unless set. Windows cuts ComputerName to 15 characters.
	OperatingSystem string
	IPAddress       string
	MACAddress      string
	SerialNumber    string
	// ChecksInAt is the earliest time of its first check-in.
	ChecksInAt time.Time
	// AgentID is set at the first check-in.
	AgentID string
}

// NamingPolicy moves an agent to a group at its first check-in, by the machine's address.
type NamingPolicy struct {
	ID             string
	IPPrefix       string
	MachineGroupID string
}

// purgeDelay is how long a deleted account waits for the nightly purge.
const purgeDelay = 24 * time.Hour

// deletedAgent is an account between its deletion and the purge.
type deletedAgent struct {
	*Agent
	purgedAt time.Time
}

func (c *Console) addMachineTables() {
	c.Machines = newTable(c, "Machine", intIDsFrom(1), func(m *Machine) (*string, string) { return &m.ID, m.ComputerName })
	c.NamingPolicies = newTable(c, "Naming policy", intIDsFrom(1), func(p *NamingPolicy) (*string, string) { return &p.ID, p.IPPrefix })
	c.Jobs = newTable(c, "Job", intIDsFrom(1), func(j *Job) (*string, string) { return &j.ID, j.Kind })
	c.AuditSchedules = newTable(c, "Audit schedule", intIDsFrom(1), func(s *AuditSchedule) (*string, string) { return &s.ID, s.Kind })
	c.Jobs.detach = func(j *Job) { j.PatchIDs = slices.Clone(j.PatchIDs) }
	c.Machines.removed = func(m *Machine) {
		if agent := c.Agents.byID[m.AgentID]; agent != nil {
			agent.Online = AgentOffline
		}
	}
}

// catchUp does what the machines have done since the last request.
func (c *call) catchUp() {
	for _, machine := range c.Machines.rows {
		if !c.now.Before(machine.ChecksInAt) {
			c.checkIn(machine)
		}
	}
	c.uninstalling = slices.DeleteFunc(c.uninstalling, func(agent *Agent) bool {
		if agent.checksIn() {
			c.Machines.removeWhere(func(m *Machine) bool { return m.AgentID == agent.ID })
			c.deleteAccount(agent)
		}
		return c.Agents.byID[agent.ID] == nil
	})
	c.deletedAgents = slices.DeleteFunc(c.deletedAgents, func(gone deletedAgent) bool { return !c.now.Before(gone.purgedAt) })
	c.finishRuns()
}

func (a *Agent) checksIn() bool {
	return !slices.Contains([]int{AgentOffline, AgentSuspended, AgentNeverCheckedIn}, a.onlineCode())
}

func (c *call) checkIn(machine *Machine) {
	agent := c.Agents.byID[machine.AgentID]
	if agent == nil && !c.switches.NoAutomaticAccounts && (machine.AgentID == "" || c.switches.DeletedAgentsRegisterAgain) {
		agent = c.register(machine)
	}
	if agent != nil && agent.checksIn() {
		agent.LastCheckIn = c.now
	}
}

// register gives a machine its account, or nil if its group is gone.
func (c *call) register(machine *Machine) *Agent {
	const longestWindowsName = 15
	number, _ := strconv.Atoi(machine.ID)
	name := []rune(machine.ComputerName)
	next := workstation(machine.MachineGroupID, string(name[:min(len(name), longestWindowsName)]), AgentOnline, 800000+number)
	next.FirstCheckIn, next.LastReboot, next.LastLoggedInUser = c.now, c.now, ""
	next.IPAddress = cmp.Or(machine.IPAddress, next.IPAddress)
	next.MACAddress, next.SerialNumber = cmp.Or(machine.MACAddress, next.MACAddress), cmp.Or(machine.SerialNumber, next.SerialNumber)
	if name := machine.OperatingSystem; name != "" {
		next.ComputerName, next.OSType, next.OSInfo, next.OperatingSystem = machine.ComputerName, name, "", name
	}
	if policy := c.NamingPolicies.first(func(p *NamingPolicy) bool { return strings.HasPrefix(next.IPAddress, p.IPPrefix) }); policy != nil {
		next.MachineGroupID = policy.MachineGroupID
	}
	if c.MachineGroups.byID[next.MachineGroupID] == nil {
		return nil
	}
	namesakes := keep(c.Agents.rows, func(a *Agent) bool {
		return a.MachineGroupID == next.MachineGroupID && strings.EqualFold(a.ComputerName, next.ComputerName)
	})
	var agent *Agent
	if i := slices.IndexFunc(namesakes, func(a *Agent) bool { return a.Online == AgentOffline }); i >= 0 && c.switches.ReinstallReusesAccount {
		agent = namesakes[i]
		agent.Online, agent.IPAddress, agent.LastReboot = AgentOnline, next.IPAddress, c.now
		agent.MACAddress, agent.SerialNumber = next.MACAddress, next.SerialNumber
	} else {
		// An account's name is unique. How the real server tells two apart is not recorded.
		next.AccountName = strings.ToLower(next.ComputerName)
		for n := 1; slices.ContainsFunc(namesakes, func(a *Agent) bool { return a.AccountName == next.AccountName }) || n == 1 && len(namesakes) > 0; n++ {
			next.AccountName = fmt.Sprint(strings.ToLower(next.ComputerName), "-", n)
		}
		agent = c.Agents.insert(next)
	}
	machine.AgentID = agent.ID
	return agent
}

// deleteAgent with True keeps the account until the agent next checks in, which may be never.
func deleteAgent(c *call, agent *Agent) (reply, error) {
	if strings.EqualFold(c.params[1], "true") {
		c.uninstalling = append(c.uninstalling, agent)
	} else {
		c.deleteAccount(agent)
	}
	return noContent(), nil
}

func (c *call) deleteAccount(agent *Agent) {
	if c.Agents.byID[agent.ID] == nil {
		return
	}
	c.Agents.remove(agent)
	if agent.Online = AgentOffline; c.switches.DeletedAgentsStayListed {
		c.deletedAgents = append(c.deletedAgents, deletedAgent{agent, c.now.Add(purgeDelay)})
	}
}

// shownAgents are the accounts, with those that wait for the purge.
func (c *call) shownAgents() []*Agent {
	agents := slices.Clip(c.Agents.visible(c.now))
	for _, gone := range c.deletedAgents {
		agents = append(agents, gone.Agent)
	}
	return agents
}

func listAgents(c *call) (reply, error) { return listing(c, agentColumns, c.shownAgents()) }

func readAgent(c *call) (reply, error) {
	agent, err := c.Agents.lookup(c.params[0], c.now)
	if i := slices.IndexFunc(c.deletedAgents, func(gone deletedAgent) bool { return gone.ID == c.params[0] }); i >= 0 {
		agent = c.deletedAgents[i].Agent
	} else if err != nil {
		return reply{}, err
	}
	return object(c, agentColumns, agent), nil
}
