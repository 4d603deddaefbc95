package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// hostedLatency is what Kaseya measured for one request to its hosted VSA.
const hostedLatency = 900 * time.Millisecond

var (
	everyRoute = []string{"/"}
	// listedRoutes leaves out departments, agents' custom field values and schedules.
	listedRoutes = []string{
		"/system/orgs$", "/system/orgs/*$", "/system/machinegroups", "/system/staff", "/system/scopes", "/system/users",
		"/assetmgmt/agents", "/assetmgmt/assets/customfields", "/automation/agentprocs$",
	}
)

// measure times a command while the slow routes have the hosted latency, and
// reports its requests and what its provider processes used.
func (p *project) measure(b *testing.B, name, variable string, slow []string, args ...string) {
	b.Run(name, func(b *testing.B) {
		p := *p
		p.t = b
		p.Setenv(variable, tfcli.UsageVariable+"="+b.TempDir())
		for _, route := range slow {
			p.sim.Inject(vsasim.Fault{Path: route, Delay: hostedLatency})
		}
		defer p.sim.ClearFaults()
		requests := p.requests(func() {
			for b.Loop() {
				p.run(args...)
			}
		})
		notes, err := filepath.Glob(filepath.Join(p.Env[tfcli.UsageVariable], "*"))
		must(b, err)
		var peak, processor int64
		for _, note := range notes {
			content, err := os.ReadFile(note)
			must(b, err)
			var memory, used int64
			_, err = fmt.Sscan(string(content), &memory, &used)
			must(b, err)
			peak, processor = max(peak, memory), processor+used
		}
		runs := float64(b.N)
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(b.Elapsed().Seconds()/runs, "seconds")
		b.ReportMetric(float64(requests)/runs, "requests")
		b.ReportMetric(float64(peak)/1e6, "provider-MB")
		b.ReportMetric(time.Duration(processor).Seconds()/runs, "provider-cpu-seconds")
	})
}

const batchingOn, batchingOff = "VSA_BATCH_READS=true", "VSA_BATCH_READS=false"

// emptyPlan fails unless there are no changes.
var emptyPlan = []string{"plan", "-detailed-exitcode"}

func (p *project) compareBatching(b *testing.B, name string, slow []string, args ...string) {
	p.measure(b, name+"batched", batchingOn, slow, args...)
	p.measure(b, name+"unbatched", batchingOff, slow, args...)
}

func BenchmarkOrganizations(b *testing.B) {
	for _, count := range []int{3, 1000, 10_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			p := newProject(b, vsasim.Options{}, "")
			p.manageOrganizations(count)
			if count < 1000 {
				p.sim.AddOrganizations(20_000)
			}
			p.measure(b, "no-refresh", batchingOn, everyRoute, append(emptyPlan, "-refresh=false")...)
			p.measure(b, "batched", batchingOn, everyRoute, emptyPlan...)
			// Unbatched, 10,000 would take 19 minutes to show what 1,000 do.
			if count <= 1000 {
				p.measure(b, "unbatched", batchingOff, everyRoute, emptyPlan...)
			}
		})
	}
}

func BenchmarkCustomers(b *testing.B) {
	const count = 200
	p := newProject(b, vsasim.Options{}, "")
	p.fromExample("onboarding")
	var customers strings.Builder
	for i, id := range p.sim.AddAgents(named(p, p.sim.MachineGroups, "Unnamed.root").ID, count) {
		agent, _ := p.sim.Agents.Get(id)
		fmt.Fprintf(&customers, `
c%03d:
  name: Customer %[1]d
  tier: Gold
  sites: [office, depot]
  technicians: [servicedesk]
  departments: { Operations: { manager: Lead, staff: { Lead: { title: Lead }, Desk: { email: desk@example.com } } } }
  machines: { %s: { cost_centre: "1" } }`, i, agent.Name)
	}
	must(b, p.Write("customers.yaml", customers.String()))
	p.apply("-parallelism=30")
	p.measure(b, "whole/no-refresh", batchingOn, everyRoute, append(emptyPlan, "-refresh=false")...)
	p.compareBatching(b, "whole/", everyRoute, emptyPlan...)

	// Slowing only the routes that have a server-wide list shows what those types cost in the same plan.
	p.compareBatching(b, "listed-types/", listedRoutes, emptyPlan...)
}

func BenchmarkAgents(b *testing.B) {
	p := newProject(b, vsasim.Options{}, `data "vsa_agents" "all" {}`)
	p.sim.AddAgents(named(p, p.sim.MachineGroups, "Unnamed.root").ID, 10_000-p.sim.Agents.Len())
	p.run("plan") // It takes the first token, which is no part of the measure.
	p.measure(b, "parallel", "VSA_MAX_CONCURRENT_REQUESTS=8", everyRoute, emptyPlan...)
	p.measure(b, "serial", "VSA_MAX_CONCURRENT_REQUESTS=1", everyRoute, emptyPlan...)
}
