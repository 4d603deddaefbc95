package e2e

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func BenchmarkReviewOneCustomerAmong200(b *testing.B) {
	const count, mostRequests = 200, 10
	p := newProject(b, vsasim.Options{}, "").reviewed()
	p.configureCustomers(count + 1)
	p.apply("-parallelism=30", fmt.Sprint("-var=size=", count))
	p.sim.AddAgents(named(p, p.sim.MachineGroups, fmt.Sprintf("c%d.root.office", count-1)).ID, 40)
	for name, size := range map[string]int{"onboard": count + 1, "offboard": count - 1} {
		p.savePlan(0, fmt.Sprint("-var=size=", size))
		b.Run(name, func(b *testing.B) {
			p := *p
			p.t = b
			p.sim.SetLatency(*latency)
			defer p.sim.SetLatency(0)
			requests := p.requests(func() { p.review(0).says("access right").lacks("Not seen") })
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(b.Elapsed().Seconds(), "seconds")
			b.ReportMetric(float64(requests), "requests")
			if requests > mostRequests {
				b.Errorf("it took %d requests, and may take %d:\n%s", requests, mostRequests, p.routes())
			}
		})
	}
}

func BenchmarkReviewOffline(b *testing.B) {
	const mostTime, mostMegabytes, mostGrowth = 3 * time.Second, 300, 12
	// Every resource of this plan changes: one customer comes, one goes, and one probably lacks a moved block.
	p := newProject(b, vsasim.Options{}, "").reviewed()
	p.fromExample("onboarding")
	customer := func(key, site string) string {
		return strings.NewReplacer("acme", "copy0"+key, "Acme", "Copy0"+key, "plant", "copy0"+site).Replace(reviewedAcme)
	}
	must(b, p.Write("customers.yaml", customer("a", "x")+customer("b", "y")))
	p.apply()
	must(b, p.Write("customers.yaml", customer("c", "y")+customer("d", "z")))
	p.savePlan(0)
	original := p.read(planJSON)

	var smaller time.Duration
	for _, count := range []int{1000, 10_000} {
		plan := multiplied(b, original, count)
		must(b, p.Write(planJSON, plan))
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			p := *p
			p.t = b
			p.Env[tfcli.UsageVariable] = b.TempDir()
			p.commandExits(0, "review", planJSON, "--offline", "--markdown").says("customers deleted", "moved blocks probably missing")
			took := b.Elapsed()
			megabytes, processor := p.usage()
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(took.Seconds(), "seconds")
			b.ReportMetric(processor.Seconds(), "cpu-seconds")
			b.ReportMetric(megabytes, "MB")
			b.ReportMetric(float64(len(plan))/1e6, "plan-MB")
			if took > mostTime || megabytes > mostMegabytes || smaller > 0 && processor > mostGrowth*smaller {
				b.Errorf("it took %v and %.0f MB, and %v of processor time where a tenth took %v", took, megabytes, processor, smaller)
			}
			smaller = processor
		})
	}
}

// multiplied returns a plan with copies of its modules, under other names and ids, until it has count resources.
func multiplied(t reporter, original string, count int) string {
	var plan struct {
		Changes []json.RawMessage `json:"resource_changes"`
		Planned struct {
			Root struct {
				Modules []json.RawMessage `json:"child_modules"`
			} `json:"root_module"`
		} `json:"planned_values"`
		Prior struct {
			Values struct {
				Root struct {
					Modules []json.RawMessage `json:"child_modules"`
				} `json:"root_module"`
			} `json:"values"`
		} `json:"prior_state"`
	}
	must(t, json.Unmarshal([]byte(original), &plan))
	copies := count/len(slices.DeleteFunc(slices.Clone(plan.Changes), func(change json.RawMessage) bool { return !copied.Match(change) })) + 1
	for _, list := range [][]json.RawMessage{plan.Changes, plan.Planned.Root.Modules, plan.Prior.Values.Root.Modules} {
		var more strings.Builder
		for _, element := range list {
			for i := 1; i < copies && copied.Match(element); i++ {
				more.Write(longID.ReplaceAll(copied.ReplaceAll(element, fmt.Append(nil, "${1}", i)), fmt.Appendf(nil, "${0}%04d", i)))
				more.WriteString(",")
			}
		}
		whole, err := json.Marshal(list)
		must(t, err)
		equal(t, "the plan holds the list", strings.Contains(original, string(whole)), true)
		original = strings.Replace(original, string(whole), "["+more.String()+string(whole[1:]), 1)
	}
	return original
}

var copied, longID = regexp.MustCompile(`([cC]opy)0`), regexp.MustCompile(`\d{7,}`)
