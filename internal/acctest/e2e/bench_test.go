package e2e

import (
	"flag"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var (
	latency    = flag.Duration("latency", hostedLatency, "what the simulator adds to each request that a benchmark measures")
	showRoutes = flag.Bool("routes", false, "log each measure's requests by route")
)

const (
	// hostedLatency is what Kaseya measured for one request to its hosted VSA.
	hostedLatency = 900 * time.Millisecond
	// parallelism is Terraform's default.
	parallelism = 10
	// mostMegabytes bounds the provider's peak resident size in each measure that has a budget.
	mostMegabytes = 200
	// noBudget marks a measure that is there for comparison.
	noBudget = -1
)

var (
	// emptyPlan fails unless there are no changes.
	emptyPlan = []string{"plan", "-detailed-exitcode"}
	// noRefresh reads no resource, so it shows Terraform's own share of a plan.
	noRefresh  = append(emptyPlan, "-refresh=false")
	applyAll   = []string{"apply", "-auto-approve"}
	destroyAll = []string{"destroy", "-auto-approve"}
)

func benchProject(b *testing.B, config string) *project {
	p := newProject(b, vsasim.Options{}, config)
	p.signIn()
	return p
}

// measure runs a command once, with the latency. It reports the time, the requests and what
// the provider's processes used, and fails if the requests are over the budget.
func (p *project) measure(b *testing.B, name string, budget int, args ...string) {
	p.measureWithin(b, name, budget, math.MaxInt64, args...)
}

// measureWithin also fails if the command takes longer than target at a hosted VSA's latency.
func (p *project) measureWithin(b *testing.B, name string, budget int, target time.Duration, args ...string) {
	b.Run(name, func(b *testing.B) {
		if b.N > 1 {
			b.Fatal("an apply cannot be repeated: pass -benchtime 1x")
		}
		p := *p
		p.t = b
		p.Env[tfcli.UsageVariable] = b.TempDir()
		defer delete(p.Env, tfcli.UsageVariable)
		p.sim.SetLatency(*latency)
		defer p.sim.SetLatency(0)
		requests := p.requests(func() { p.run(args...) })
		took, routes := b.Elapsed(), p.routes()
		megabytes, processor := p.usage()
		if writes := requests - p.sim.Count(http.MethodGet, ""); writes > 0 {
			b.ReportMetric(float64(took)/float64(p.bareTime(writes)), "x-bare-writes")
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(took.Seconds(), "seconds")
		b.ReportMetric(float64(requests), "requests")
		b.ReportMetric(megabytes, "provider-MB")
		b.ReportMetric(processor.Seconds(), "provider-cpu-seconds")
		// A benchmark that fails prints no metrics.
		result := fmt.Sprintf("%.1f s, %d requests and %.0f MB", took.Seconds(), requests, megabytes)
		if budget != noBudget && (requests > budget || megabytes > mostMegabytes) {
			b.Errorf("it took %s, and may take %d requests and %d MB:\n%s", result, budget, mostMegabytes, routes)
		} else if *showRoutes {
			b.Log("\n" + routes)
		}
		if took > target && *latency == hostedLatency {
			b.Errorf("it took %s, and may take %.0f s on an idle machine", result, target.Seconds())
		}
	})
}

// bareTime is how long the writes would take at one request each, with no plan, guard or read-back. It times one wave of such requests.
func (p *project) bareTime(writes int) time.Duration {
	began := time.Now()
	var wave errgroup.Group
	for range parallelism {
		wave.Go(func() error {
			request, err := http.NewRequestWithContext(p.t.Context(), http.MethodGet, p.sim.URL()+"/api/v1.0/environment", nil)
			if err != nil {
				return err
			}
			request.Header.Set("Authorization", "Bearer "+p.sim.IssueAccessToken())
			reply, err := p.sim.Client().Do(request)
			if err != nil {
				return err
			}
			return reply.Body.Close()
		})
	}
	must(p.t, wave.Wait())
	return time.Since(began) * time.Duration((writes+parallelism-1)/parallelism)
}

// usage returns the highest peak of memory among the provider's processes, and their processor time in all.
func (p *project) usage() (megabytes float64, processor time.Duration) {
	notes, err := filepath.Glob(filepath.Join(p.Env[tfcli.UsageVariable], "*"))
	must(p.t, err)
	for _, note := range notes {
		content, err := os.ReadFile(note)
		must(p.t, err)
		var memory, used int64
		_, err = fmt.Sscan(string(content), &memory, &used)
		must(p.t, err)
		megabytes, processor = max(megabytes, float64(memory)/1e6), processor+time.Duration(used)
	}
	return megabytes, processor
}

// measureWith is measure under a variable of the provider's, for comparison.
func (p *project) measureWith(b *testing.B, name, variable, value string, args ...string) {
	p.Env[variable] = value
	defer delete(p.Env, variable)
	p.measure(b, name, noBudget, args...)
}

func (p *project) measureUnbatched(b *testing.B, name string, args ...string) {
	p.measureWith(b, name, "VSA_BATCH_READS", "false", args...)
}

func BenchmarkPlanOrganizations(b *testing.B) {
	for _, size := range []struct{ count, others, budget int }{{3, 20_000, 3}, {1000, 0, thousandOrganizationsPlanCost}, {10_000, 0, 10 * thousandOrganizationsPlanCost}} {
		b.Run(fmt.Sprint(size.count), func(b *testing.B) {
			p := benchProject(b, "")
			p.manageOrganizations(size.count)
			p.sim.AddOrganizations(size.others)
			p.measure(b, "no-refresh", 0, noRefresh...)
			p.measure(b, "plan", size.budget, emptyPlan...)
			// Unbatched, 10,000 would take 19 minutes to show what 1,000 do.
			if size.count <= 1000 {
				p.measureUnbatched(b, "unbatched", emptyPlan...)
			}
		})
	}
}

func BenchmarkCreateOrganizations(b *testing.B) {
	const count = 100
	p := benchProject(b, organizations(count))
	p.measureWithin(b, "apply", organizationsCost(count), 32*time.Second, applyAll...)
	p.configure(strings.Replace(organizations(count), "Duluth", "Fargo", 1))
	p.measureWithin(b, "update", count*3+20, 36*time.Second, applyAll...)
	p.measureWithin(b, "destroy", count*3+20, 28*time.Second, destroyAll...)
}

// No source shows whether VSA takes "or" in a filter. Without it, no two reads share a request.
func BenchmarkCreateOrganizationsWithoutOr(b *testing.B) {
	const count = 100
	p := benchProject(b, organizations(count))
	p.sim.Inject(vsasim.Fault{Query: "%20or%20", Status: http.StatusBadRequest, Body: `{"ResponseCode":400,"Error":"The query specified in the URI is not valid."}`})
	p.measure(b, "apply", count*4+20, applyAll...)
	p.measure(b, "destroy", count*3+20, destroyAll...)
}

func BenchmarkCreatePackages(b *testing.B) {
	for _, count := range []int{80, 800} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			p := benchProject(b, "")
			p.configurePackages(count)
			p.measure(b, "apply", packagesCost(count), applyAll...)
			p.measure(b, "destroy", count+20, destroyAll...)
		})
	}
}

func BenchmarkOnboardCustomers(b *testing.B) {
	const count = 50
	p := benchProject(b, "")
	p.configureCustomers(count)
	p.measureWithin(b, "apply", onboardingCost(count), 170*time.Second, applyAll...)
	p.measure(b, "destroy", offboardingCost(count), destroyAll...)
}

func BenchmarkPlanCustomers(b *testing.B) {
	const count = 200
	p := benchProject(b, "")
	p.configureCustomers(count)
	p.apply("-parallelism=30")
	p.measure(b, "no-refresh", noBudget, noRefresh...)
	p.measure(b, "plan", customerPlanCost(count), emptyPlan...)
	p.measureUnbatched(b, "unbatched", emptyPlan...)
}

func BenchmarkOneCustomerOnALargeServer(b *testing.B) {
	p := benchProject(b, "")
	p.fillServer()
	p.configureCustomers(1)
	p.measure(b, "apply", 2*largeServerCost, applyAll...)
	p.measure(b, "plan", largeServerCost, emptyPlan...)
	p.measure(b, "destroy", 2*largeServerCost, destroyAll...)
}

func BenchmarkAgents(b *testing.B) {
	p := benchProject(b, `data "vsa_agents" "all" {}`)
	p.sim.AddAgents(p.spareGroup(), 10_000-p.sim.Agents.Len())
	p.measure(b, "parallel", 100, emptyPlan...)
	p.measureWith(b, "serial", "VSA_MAX_CONCURRENT_REQUESTS", "1", emptyPlan...)
}
