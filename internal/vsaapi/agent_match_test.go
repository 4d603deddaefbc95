package vsaapi_test

import (
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestIdentifiersAgreeAsPeopleAndCloudsWriteThem(t *testing.T) {
	agent := vsaapi.Agent{
		IPAddress: "10.0.0.5, 10.0.1.50", IPv6Address: "2001:DB8:0:0:0:0:0:A%12",
		MACAddress: rest.Set[rest.Text]("00-0D-3A-1B-2C-0F"), SerialNumber: rest.Set[rest.Text]("VMware-42 1a 2b 3c-4d 5e"),
	}
	for identifiers, want := range map[vsaapi.Identifiers]bool{
		{IPAddress: "10.0.0.5"}: true, {IPAddress: " 10.0.1.50/24"}: true, {IPAddress: "2001:db8::a"}: true, {IPAddress: "::ffff:10.0.0.5"}: true,
		{IPAddress: "10.0.1.5"}: false, {IPAddress: "none"}: false,

		{MACAddress: "00:0d:3a:1b:2c:0f"}: true, {MACAddress: "000D3A1B2C0F"}: true, {MACAddress: "000d.3a1b.2c0f"}: true, {MACAddress: "0:d:3a:1b:2c:f"}: true,
		{MACAddress: "00:0d:3a:1b:2c:f0"}: false,

		{SerialNumber: "421A2B3C-4D5E"}: true, {SerialNumber: "421A2B3C"}: false,

		{IPAddress: "10.0.0.5", MACAddress: "000D3A1B2C0F"}: true, {IPAddress: "10.0.0.5", SerialNumber: "other"}: false,
	} {
		if identifiers.Agree(agent) != want || identifiers.Agree(vsaapi.Agent{}) {
			t.Errorf("%+v should agree: %t, and never with an agent that shows none", identifiers, want)
		}
	}
}

func TestComputerNamesAlike(t *testing.T) {
	for names, want := range map[[2]string]bool{
		{"web", "WEB"}: true, {"web.example.com", "web"}: true, {"accounting-server1", "ACCOUNTING-SERV"}: true, {"accounting-server1.example.com", "accounting-serv"}: true,
		{"web", "web1"}: false, {"web.example.com", "web.example.org"}: false, {"accounting-server1", "accounting-server2"}: false, {"accounting-server1", "accounting-ser"}: false,
	} {
		if vsaapi.ComputerNamesAlike(names[0], names[1]) != want || vsaapi.ComputerNamesAlike(names[1], names[0]) != want {
			t.Errorf("%q should be alike: %t", names, want)
		}
	}
}

func TestAnExactNameComesBeforeALikenessAndTwoLikenessesStop(t *testing.T) {
	r := plainFixture(t)
	wanted, machine := r.machine(t, "web")
	for _, name := range []string{"web.example.com", "web.example.org"} {
		r.sim.Machines.Add(vsasim.Machine{ComputerName: name, MachineGroupID: machine.MachineGroupID, OperatingSystem: "Linux"})
	}
	authtest.Mentions(t, failure(r.AwaitAgent(t.Context(), wanted, r.sim.Now())), "2 live agents")

	r.sim.Machines.Add(machine)
	found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
	authtest.Must(t, err)
	authtest.Equal(t, "name and doubt", string(found.ComputerName)+string(found.Doubt), "WEB")
	authtest.Mentions(t, failure(r.AwaitAgent(t.Context(), wanted, r.sim.Now())), "another vsa_agent has taken")
}

func TestAnOldAccountThatComesOnlineIsDoubtedOnlyOnItsOldHardware(t *testing.T) {
	for serialNumber, want := range map[string]vsaapi.Doubt{"old": vsaapi.OldAccount, "new": ""} {
		r := newFixture(t, vsasim.Switches{ReinstallReusesAccount: true})
		wanted, machine := r.machine(t, "web")
		r.sim.Agents.Add(vsasim.Agent{ComputerName: "web", MachineGroupID: machine.MachineGroupID, SerialNumber: "old", FirstCheckIn: r.sim.Now().AddDate(-1, 0, 0)})
		machine.SerialNumber = serialNumber
		r.after(1, agentList, func() { r.sim.Machines.Add(machine) })
		found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
		authtest.Must(t, err)
		authtest.Equal(t, "doubt on "+serialNumber+" hardware", found.Doubt, want)
	}
}

func TestADeletedAccountThatIsStillListedNamesThePurge(t *testing.T) {
	r := newFixture(t, vsasim.Switches{DeletedAgentsStayListed: true})
	id := seeded(t, r.sim.Agents, "erp01.root.pinecrest").ID
	authtest.Must(t, r.DeleteAgent(t.Context(), rest.ID(id)))
	authtest.Mentions(t, r.DeleteAgent(t.Context(), rest.ID(id)), "nightly purge")
}

func TestAnAccountBesideThePredecessorIsSureOnlyByItsGroupOrItsOwnIdentifier(t *testing.T) {
	for by, want := range map[string]vsaapi.Doubt{"name": vsaapi.BesidePredecessor, "group": "", "address": ""} {
		r := plainFixture(t)
		wanted, machine := r.machine(t, "web")
		old := rest.ID(r.sim.Agents.Add(vsasim.Agent{ComputerName: "web", MachineGroupID: machine.MachineGroupID, IPAddress: "192.0.2.7"}).ID)
		machine.IPAddress = "192.0.2.8"
		r.sim.Machines.Add(machine)
		authtest.Must(t, r.NoteBystanders(t.Context(), wanted, old))
		authtest.Must(t, r.DeleteAgent(t.Context(), old))
		switch by {
		case "group":
			wanted.OrganizationID, wanted.MachineGroupID = "", rest.ID(machine.MachineGroupID)
		case "address":
			wanted.IPAddress = machine.IPAddress
		}
		found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
		authtest.Must(t, err)
		authtest.Equal(t, "doubt by "+by, found.Doubt, want)
	}
}

func TestNamesakesThatShareAnAddressNeedAnotherIdentifier(t *testing.T) {
	r := plainFixture(t)
	wanted, machine := r.machine(t, "web")
	wanted.IPAddress, machine.IPAddress = "192.0.2.7", "192.0.2.7"
	r.sim.Machines.Add(machine)
	r.sim.Machines.Add(machine)
	authtest.Mentions(t, failure(r.AwaitAgent(t.Context(), wanted, r.sim.Now())), "Add one that only this machine has")
}
