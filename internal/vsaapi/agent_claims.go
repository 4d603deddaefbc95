package vsaapi

import (
	"slices"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// accountEvent is what this client last did with an agent's account.
type accountEvent int

const (
	taken accountEvent = iota + 1
	kept
	deleted
)

type accountEntry struct {
	event accountEvent
	// Match is how it was taken. For one that was kept, it holds only the row of that moment.
	Match
}

// accountLog lets the destroys and creates of one apply know of each other. The zero value is ready.
type accountLog struct {
	mu      sync.Mutex
	entries map[rest.ID]accountEntry
	// bystanders holds the accounts that were there already when a namesake was retired.
	bystanders map[rest.ID][]bystander
}

// bystander is an account's row, and that of its retired namesake, just before the retirement.
type bystander struct{ row, retired Agent }

func (l *accountLog) noteBystander(b bystander) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bystanders == nil {
		l.bystanders = map[rest.ID][]bystander{}
	}
	l.bystanders[b.row.ID] = append(l.bystanders[b.row.ID], b)
}

// stoodBesidePredecessor reports whether an account was there beside a retired one that the machine matches just as well.
func (l *accountLog) stoodBesidePredecessor(m Machine, a Agent) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return m.MachineGroupID == "" && slices.ContainsFunc(l.bystanders[a.ID], func(b bystander) bool { return m.Agree(b.retired) && !isOtherHardware(b.row, a) })
}

func (l *accountLog) get(id rest.ID) accountEntry {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.entries[id]
}

// note records an event. It refuses a second taker, unless that is sure and the first was in doubt.
func (l *accountLog) note(id rest.ID, entry accountEntry) (noted bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if last := l.entries[id]; entry.event == taken && last.event == taken && (last.Doubt == "" || entry.Doubt != "") {
		return false
	}
	if l.entries == nil {
		l.entries = map[rest.ID]accountEntry{}
	}
	l.entries[id] = entry
	return true
}

// isPredecessor reports whether this client has let go of an account, and no other machine has been given it since.
func (l *accountLog) isPredecessor(a Agent) bool {
	last := l.get(a.ID)
	return last.event == deleted || last.event == kept && !isOtherHardware(last.Agent, a)
}

// withoutDeleted drops the accounts that this client has deleted, which VSA may list until its nightly purge.
func (c *Client) withoutDeleted(agents []Agent) []Agent {
	return slices.DeleteFunc(agents, func(a Agent) bool { return c.accounts.get(a.ID).event == deleted && !a.Status.Online() })
}

// TakenAgent returns what AwaitAgent gave for this account, if it did. The account then has a new owner.
func (c *Client) TakenAgent(id rest.ID) (Match, bool) {
	last := c.accounts.get(id)
	return last.Match, last.event == taken
}
