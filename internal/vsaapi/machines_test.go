package vsaapi_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const agentList = "/assetmgmt/agents$"

// machine is one in quillstone, which has no agents.
func (r fixture) machine(t *testing.T, name string) (vsaapi.Machine, vsasim.Machine) {
	t.Helper()
	group := seeded(t, r.sim.MachineGroups, "quillstone.root")
	return vsaapi.Machine{ComputerName: name, OrganizationID: rest.ID(group.OrgID)}, vsasim.Machine{ComputerName: name, MachineGroupID: group.ID}
}

// after does something once the server has answered that many matching requests.
func (r fixture) after(count int, path string, do func()) {
	r.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: path, Skip: count - 1, Times: 1, When: vsasim.After, Hook: do})
}

// expiring is a context whose time runs out when the test says so, however slow the machine is.
type expiring struct{ context.Context }

func (e expiring) Err() error {
	if e.Context.Err() != nil {
		return context.DeadlineExceeded
	}
	return nil
}

func (r fixture) timeoutAfter(t *testing.T, count int, path string) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	r.after(count, path, cancel)
	return expiring{ctx}
}

func TestAwaitAgentPassesOverWhatIsNotLive(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		wanted, machine := r.machine(t, "o'web")
		elsewhere := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: string(wanted.OrganizationID), Name: "old"}).ID
		r.sim.Agents.Add(vsasim.Agent{ComputerName: "O'WEB", MachineGroupID: elsewhere, Online: vsasim.AgentNeverCheckedIn})
		r.sim.Agents.Add(vsasim.Agent{ComputerName: "O'WEB", MachineGroupID: elsewhere, LastCheckIn: r.sim.Now()})
		r.sim.Agents.Add(vsasim.Agent{ComputerName: "O'WEB", MachineGroupID: seeded(t, r.sim.MachineGroups, "myOrg.root").ID, Online: vsasim.AgentOnline})
		r.sim.Inject(vsasim.Fault{Path: agentList, Skip: 1, Times: 9, Status: http.StatusBadGateway})
		r.after(3, agentList, func() { r.sim.Machines.Add(machine) })

		found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
		authtest.Must(t, err)
		authtest.Equal(t, "agent", string(found.ID), r.sim.Machines.All()[0].AgentID)
	})
}

func TestAwaitAgentTakesAnOfflineAgentThatCheckedInMeanwhile(t *testing.T) {
	r := plainFixture(t)
	wanted, machine := r.machine(t, "web")
	brief := r.sim.Agents.Add(vsasim.Agent{ComputerName: "web", MachineGroupID: machine.MachineGroupID, LastCheckIn: r.sim.Now().Add(-time.Hour)})
	r.after(2, agentList, func() { r.sim.Agents.Edit(brief.ID, func(a *vsasim.Agent) { a.LastCheckIn = r.sim.Now() }) })
	found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
	authtest.Must(t, err)
	authtest.Equal(t, "agent and listings", fmt.Sprint(found.ID, " ", r.requests()), brief.ID+" 3")
}

func TestAwaitAgentPassesOverAKeptAccountThatStillShowsOnline(t *testing.T) {
	r := plainFixture(t)
	wanted, machine := r.machine(t, "web")
	old := r.sim.Agents.Add(vsasim.Agent{ComputerName: "web", MachineGroupID: machine.MachineGroupID, Online: vsasim.AgentOnline, LastCheckIn: r.sim.Now()})
	r.KeepAgent(t.Context(), rest.ID(old.ID))
	r.after(2, agentList, func() { r.sim.Machines.Add(machine) })
	found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
	authtest.Must(t, err)
	authtest.Equal(t, "agent", found.Name, "web-1.root.quillstone")
}

func TestAwaitAgentSaysWhyItTakesNone(t *testing.T) {
	r := plainFixture(t)
	wanted, machine := r.machine(t, "accounting-server-1")
	r.sim.Agents.Add(vsasim.Agent{ComputerName: machine.ComputerName, MachineGroupID: machine.MachineGroupID, LastCheckIn: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC)})
	r.sim.Agents.Add(vsasim.Agent{ComputerName: "ACCOUNTING", MachineGroupID: machine.MachineGroupID, Online: vsasim.AgentOnline})
	_, err := r.AwaitAgent(r.timeoutAfter(t, 2, agentList), wanted, r.sim.Now())
	authtest.Mentions(t, err, "time ran out", "Passed over", "offline, last check-in 2026-03-04 05:06:07", "With a similar name, or these identifiers: accounting.root", "automatic account creation")

	r.sim.Machines.Add(machine)
	r.sim.Machines.Add(machine)
	_, err = r.AwaitAgent(t.Context(), wanted, r.sim.Now())
	authtest.Mentions(t, err, "2 live agents", r.sim.Machines.All()[0].AgentID, r.sim.Machines.All()[1].AgentID)

	r.sim.Deny(http.MethodGet, agentList)
	wantKind(t, failure(r.AwaitAgent(t.Context(), wanted, r.sim.Now())), rest.ErrForbidden)
}

func TestMachinesThatWaitAtOnceShareTheirPolling(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		const machines = 200
		r = r.with(func(o *rest.Options) { o.Pause = 100 * time.Millisecond })
		var group errgroup.Group
		var booting []vsasim.Machine
		// The first caller carries out a listing for all. Its end must not end the others' wait.
		impatient := r.timeoutAfter(t, 1, agentList)
		never, _ := r.machine(t, "never")
		group.Go(func() error {
			authtest.Mentions(t, failure(r.AwaitAgent(impatient, never, r.sim.Now())), "time ran out")
			return nil
		})
		for i := range machines {
			wanted, machine := r.machine(t, fmt.Sprint("web", i))
			booting = append(booting, machine)
			group.Go(func() error {
				found, err := r.AwaitAgent(t.Context(), wanted, r.sim.Now())
				authtest.Equal(t, "computer", rest.SameName(found.ComputerName, wanted.ComputerName), true)
				return err
			})
		}
		r.after(5, agentList, func() {
			for _, machine := range booting {
				r.sim.Machines.Add(machine)
			}
		})
		authtest.Must(t, group.Wait())
		atMost(t, "requests", r.requests(), machines/4)
	})
}

func TestUninstallDeletesTheAccountOfAMachineThatGoesOffline(t *testing.T) {
	r := plainFixture(t)
	id := seeded(t, r.sim.Agents, "erp01.root.pinecrest").ID
	r.sim.Inject(vsasim.Fault{Method: http.MethodDelete, Times: 1, Hook: func() {
		r.sim.Agents.Edit(id, func(a *vsasim.Agent) { a.Online = vsasim.AgentOffline })
	}})
	authtest.Must(t, failure(r.UninstallAgent(t.Context(), rest.ID(id))))
	_, left := r.sim.Agents.Get(id)
	authtest.Equal(t, "the account is left", left, false)
}

func TestAnEarlierRunIsNotTakenForThisOne(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		agent, procedure := rest.ID(seeded(t, r.sim.Agents, "erp01.root.pinecrest").ID), rest.ID(seeded(t, r.sim.Procedures, "Reboot").ID)
		edit := func(takes time.Duration, fails bool) {
			r.sim.Procedures.Edit(string(procedure), func(p *vsasim.Procedure) { p.Duration, p.Fails = takes, fails })
		}
		run := func() { authtest.Must(t, r.RunProcedure(t.Context(), agent, procedure, nil)) }
		run()
		// A server that lists waiting runs also lets one that is still under way be told from this one.
		if edit(10*time.Minute, false); r.sim.Switches().RunNowIsListed {
			run()
		}
		r.sim.Advance(5 * time.Minute)
		baseline, err := r.ReadRunBaseline(t.Context(), agent, procedure)
		authtest.Must(t, err)
		run()
		r.sim.Advance(6 * time.Minute)
		const polled = "/automation/agentprocs/*/scheduledprocs"
		_, err = r.AwaitRun(r.timeoutAfter(t, 3, polled), baseline)
		wantKind(t, err, context.DeadlineExceeded)

		edit(0, true)
		ended, err := r.AwaitRun(t.Context(), baseline)
		authtest.Must(t, err)
		authtest.Equal(t, "outcome", ended.Outcome(), vsaapi.Failed)
	})
}

func TestInstallPatchesSendsAllOrNothing(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		agent := rest.ID(seeded(t, r.sim.Agents, "dc01.servers.root.harborlight").ID)
		authtest.Mentions(t, r.InstallPatches(t.Context(), agent, []string{"KB9000002", "KB1"}), "KB1 as neither missing nor installed")
		authtest.Must(t, r.InstallPatches(t.Context(), agent, []string{"KB9000001"}))
		authtest.Equal(t, "jobs", r.sim.Jobs.Len(), 0)
		authtest.Must(t, r.InstallPatches(t.Context(), agent, []string{"KB9000001", "kb9000002", "190", "191"}))
		authtest.Equal(t, "patches", fmt.Sprint(r.sim.Jobs.All()[0].PatchIDs), "[190 191]")
	})
}

func TestProbeDownload(t *testing.T) {
	for switches, want := range map[vsasim.Switches]vsaapi.DownloadProbe{
		{}:                        {Status: 200, Installer: true},
		{DownloadRedirects: true}: {Status: 200, Installer: true, Redirected: true},
		{LinkIDDiffers: true}:     {Status: 404},
		{LinkIDDiffers: true, UnknownLinkGivesPage: true}: {Status: 200},
	} {
		r := newFixture(t, switches)
		got, err := r.ProbeDownload(t.Context(), rest.ID(r.sim.Packages.All()[0].ID))
		authtest.Must(t, err)
		authtest.Equal(t, fmt.Sprint(switches.Names()), got, want)
		authtest.Equal(t, "credentials sent", r.sim.Requests()[0].Header.Get("Authorization"), "")
	}
}
