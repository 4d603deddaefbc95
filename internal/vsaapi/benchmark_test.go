package vsaapi_test

import (
	"strconv"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// The simulator runs in this process, so its time and allocations are in these figures.

func reportRequests(b *testing.B, r fixture, rows int) {
	b.Helper()
	b.ReportMetric(float64(r.requests())/float64(b.N), "requests/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
}

func BenchmarkListAgents(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			r := plainFixture(b)
			r.addAgents(rows - r.sim.Agents.Len())
			b.ReportAllocs()
			for b.Loop() {
				authtest.Equal(b, "agents", len(r.agentIDs(b)), rows)
			}
			reportRequests(b, r, rows)
		})
	}
}

func BenchmarkRecallOrganizations(b *testing.B) {
	for _, rows := range []int{1_000, 10_000} {
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			r := plainFixture(b)
			ids := r.sim.AddOrganizations(rows)
			b.ReportAllocs()
			for b.Loop() {
				r.Client = vsaapi.New(r.options) // Each plan starts knowing nothing.
				r.getAllCached(b, ids)
			}
			reportRequests(b, r, rows)
		})
	}
}
