//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const (
	triggered  = "triggers = { vm = 1 }\n"
	oldDC01    = "dc01.branch.quillstone"
	newDC01    = "dc01.root.quillstone"
	mayBeOther = "may not be this machine's"
)

// oldServer has been online for a year, in a group of its own in quillstone.
func (p *project) oldServer() vsasim.Agent {
	const name = "dc01"
	branch := p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: named(p, p.sim.Organizations, "quillstone").ID, Name: "branch"})
	return p.sim.Agents.Add(vsasim.Agent{
		ComputerName: name, MachineGroupID: branch.ID, Online: vsasim.AgentOnline, IPAddress: "192.0.2.99",
		FirstCheckIn: p.sim.Now().AddDate(-1, 0, 0), LastCheckIn: p.sim.Now(),
	})
}

// bootDuringTheWait starts a machine once the provider has listed the agents.
func (p *project) bootDuringTheWait(name string) {
	p.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: agentList, When: vsasim.After, Times: 1, Hook: func() { p.boot(name) }})
}

func (p *project) holdsAgent(label, name string) {
	p.t.Helper()
	equal(p.t, "the account of "+label, p.inState()["vsa_agent."+label].Attributes.ID, named(p, p.sim.Agents, name).ID)
}

func TestAnOldNamesakeIsNeverDeleted(t *testing.T) {
	t.Parallel()
	t.Run("with triggers", func(t *testing.T) {
		p := start(t, vsasim.AllSwitches(), "")
		p.oldServer()
		p.configure(p.agent("dc", "dc01", triggered+`on_destroy = "uninstall"`))
		p.apply().says("Agent " + oldDC01 + " " + mayBeOther)
		p.destroy().says("This plan leaves agent " + oldDC01).lacks("This plan uninstalls")
		equal(t, "accounts and deletes", fmt.Sprint(p.accounts(), p.sim.Count(http.MethodDelete, "/assetmgmt")), oldDC01+"0")
	})
	t.Run("with a newer namesake", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		p.oldServer()
		p.configure(p.agent("dc", "dc01", ""))
		p.apply().says(mayBeOther)
		p.boot("dc01")
		p.planIsEmpty().says("Agent "+oldDC01+" has a newer namesake", newDC01)

		p.sim.Deny(http.MethodGet, agentList)
		p.applyFails("-destroy", "-refresh=false").says("Looking for a newer agent")
		p.sim.ClearFaults()
		p.apply("-destroy", "-refresh=false").says("was left in VSA")
		equal(t, "accounts", p.accounts(), oldDC01+" "+newDC01)
	})
	t.Run("and the advice finds the new one", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		p.oldServer()
		p.configure(p.agent("dc", "dc01", triggered))
		p.apply()
		p.boot("dc01")
		p.configure(p.agent("dc", "dc01", triggered+`match_ip_address = "192.0.2.7"`))
		p.applyFails().says(`shows the IP address "192.0.2.99"`, "terraform state rm")
		p.run("plan", "-destroy").says("This plan leaves agent " + oldDC01)
		p.run("state", "rm", "vsa_agent.dc")
		p.apply().lacks(mayBeOther)
		p.destroy()
		equal(t, "accounts", p.accounts(), oldDC01)
	})
}

func TestAnOldMachineThatIsOursIsRetired(t *testing.T) {
	t.Parallel()
	for name, adopt := range map[string]func(*project, vsasim.Agent){
		"plainly adopted": func(p *project, _ vsasim.Agent) {
			p.configure(p.agent("dc", "dc01", ""))
			p.apply().says(mayBeOther)
		},
		"imported": func(p *project, old vsasim.Agent) {
			p.configure(p.agent("dc", "dc01", triggered) + importBlock("vsa_agent.dc", old.ID))
			p.apply().lacks(mayBeOther)
		},
		"confirmed later, by a value that the plan does not know": func(p *project, _ vsasim.Agent) {
			p.configure(p.agent("dc", "dc01", triggered))
			p.apply().says(mayBeOther)
			p.configure(resourceBlock("terraform_data.ip", `input = "192.0.2.99"`) + p.agent("dc", "dc01", triggered+"match_ip_address = terraform_data.ip.output"))
			p.apply().says("1 added, 1 changed, 0 destroyed")
		},
		"with no first check-in": func(p *project, old vsasim.Agent) {
			p.sim.Agents.Edit(old.ID, func(a *vsasim.Agent) { a.FirstCheckIn = vsasim.Agent{}.FirstCheckIn })
			p.configure(p.agent("dc", "dc01", triggered))
			p.apply().lacks(mayBeOther)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, vsasim.Switches{}, "")
			adopt(p, p.oldServer())
			p.destroy().says("This plan deletes agent " + oldDC01)
			equal(t, "accounts", p.accounts(), "")
		})
	}
}

func TestAnIdentifierWaitsPastTheOldNamesake(t *testing.T) {
	p := start(t, vsasim.Switches{NoHardwareIDs: true}, "")
	p.oldServer()
	p.configure(p.agent("dc", "dc01", `match_mac_address = "02:00"`))
	p.exits(1, "plan").says("is not a MAC address")
	p.configure(p.agent("dc", "dc01", `match_serial_number = "ec2-1"`))
	p.applyFails().says("does not show an agent's serial number", "Match by IP address")

	p.bootDuringTheWait("dc01")
	p.configure(p.agent("dc", "dc01", triggered+`match_ip_address = "192.0.2.7"`))
	p.apply().lacks("Warning: Agent")
	p.holdsAgent("dc", newDC01)
	p.destroy()
	equal(t, "accounts", p.accounts(), oldDC01)
}

func TestAShortenedNameMatchesButIsKept(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.boot("accounting-server1")
	p.boot("web")
	p.boot("warehouse-scanner1")
	p.configure(p.agent("cut", "accounting-server1", "") + p.agent("full", "web.corp.example.com", "") +
		p.agent("sure", "warehouse-scanner1", `match_ip_address = "192.0.2.7"`))
	p.apply().says("Agent accounting-serv.root.quillstone "+mayBeOther, "Agent web.root.quillstone "+mayBeOther).lacks("Agent warehouse")
	p.planIsEmpty()
	p.destroy()
	equal(t, "accounts", p.accounts(), "accounting-serv.root.quillstone web.root.quillstone")
}

func TestARebuildNeverKeepsItsPredecessor(t *testing.T) {
	t.Parallel()
	t.Run("kept, and still online", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		p.boot("web")
		p.configure(p.agent("web", "web", triggered+`on_destroy = "keep"`))
		p.apply()
		p.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: agentList, When: vsasim.After, Skip: 2, Times: 1, Hook: func() { p.boot("web") }})
		p.configure(p.agent("web", "web", "triggers = { vm = 2 }\non_destroy = \"keep\""))
		p.apply("-refresh=false")
		p.holdsAgent("web", "web-1.root.quillstone")
	})
	t.Run("kept, and the first wait runs out", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		p.boot("web")
		p.configure(p.agent("web", "web", triggered+`on_destroy = "keep"`))
		p.apply()
		p.configure(p.agent("web", "web", "triggers = { vm = 2 }\ntimeouts = { create = \"2s\" }"))
		for range 2 {
			p.applyFails().says("has just let go of them")
		}
		p.boot("web")
		p.configure(p.agent("web", "web", "triggers = { vm = 2 }"))
		p.apply().lacks(mayBeOther, "newer namesake")
		p.holdsAgent("web", "web-1.root.quillstone")
		p.destroy()
		equal(t, "accounts", p.accounts(), "web.root.quillstone")
	})

	const dependant = `resource "terraform_data" "dns" {
  triggers_replace = vsa_agent.web.id
  lifecycle { create_before_destroy = true }
}`
	t.Run("created first, by name alone", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		p.boot("web")
		p.configure(p.agent("web", "web", triggered) + dependant)
		p.apply()
		p.configure(p.agent("web", "web", "triggers = { vm = 2 }") + dependant)
		p.applyFails().says("has taken this same account", "create_before_destroy")
		equal(t, "accounts", p.accounts(), "web.root.quillstone")
	})
	t.Run("created first, by address", func(t *testing.T) {
		p := start(t, vsasim.Switches{}, "")
		old := p.boot("web")
		config := p.agent("web", "web", triggered+`match_ip_address = "192.0.2.7"`) + dependant
		p.configure(config)
		p.apply()
		p.sim.Machines.Add(vsasim.Machine{ComputerName: "web", MachineGroupID: old.MachineGroupID, IPAddress: "192.0.2.8"})
		p.configure(strings.NewReplacer("vm = 1", "vm = 2", "192.0.2.7", "192.0.2.8").Replace(config))
		p.apply()
		p.holdsAgent("web", "web-1.root.quillstone")
		equal(t, "accounts", p.accounts(), "web-1.root.quillstone")
	})
}

func TestARebuildNeverDeletesAnotherSitesNamesake(t *testing.T) {
	t.Parallel()
	const north, south = "app.root.quillstone", "app.south.quillstone"
	for name, identifier := range map[string]string{"by name": "", "by an address that both have": `match_ip_address = "192.0.2.7"`} {
		t.Run(name, func(t *testing.T) {
			p := start(t, vsasim.Switches{}, "")
			old := p.boot("app")
			p.configure(p.agent("app", "app", triggered+identifier))
			p.apply().lacks(mayBeOther)
			site := p.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: named(p, p.sim.Organizations, "quillstone").ID, Name: "south"})
			p.sim.Machines.Add(vsasim.Machine{ComputerName: "app", MachineGroupID: site.ID, IPAddress: old.IPAddress})
			p.sim.Machines.Delete(old.ID)

			p.configure(p.agent("app", "app", "triggers = { vm = 2 }\n"+identifier))
			p.apply().says("Agent "+south+" "+mayBeOther, "It was there already")
			p.sim.Advance(time.Minute)
			p.boot("app")
			p.planIsEmpty().says("Agent "+south+" has a newer namesake", north)
			p.destroy().says("This plan leaves agent " + south)
			equal(t, "accounts", p.accounts(), south+" "+north)
		})
	}
}

func TestFiftyMachinesThatMatchByAddressShareTheirListings(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	group := named(p, p.sim.MachineGroups, "quillstone.root").ID
	for i := range 50 {
		p.sim.Machines.Add(vsasim.Machine{ComputerName: fmt.Sprint("web", i%25), MachineGroupID: group, MACAddress: fmt.Sprintf("02-00-00-00-00-%02d", i)})
	}
	p.configure(p.agent("web", "web${count.index % 25}", "count = 50\nmatch_mac_address = format(\"02:00:00:00:00:%02d\", count.index)"))
	p.apply("-parallelism=50").says("50 added")
	// A slow machine may start the waits a few rounds apart.
	atMost(t, "listings", p.sim.Count(http.MethodGet, agentList), 10)
	p.destroy()
	equal(t, "accounts", p.accounts(), "")
}
