package vsaapi_test

import (
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (r fixture) addAgents(count int) { r.sim.AddAgents(r.sim.MachineGroups.All()[0].ID, count) }

func (r fixture) agentIDs(t testing.TB) []string {
	t.Helper()
	agents, err := r.Agents().List(t.Context())
	authtest.Must(t, err)
	ids := make([]string, len(agents))
	for i, agent := range agents {
		ids[i] = string(agent.ID)
	}
	return ids
}

func TestEachPageIsReadOnce(t *testing.T) {
	r := plainFixture(t)
	for _, size := range []struct{ rows, pages int }{{99, 1}, {100, 1}, {101, 2}, {300, 3}} {
		r.addAgents(size.rows - r.sim.Agents.Len())
		authtest.Equal(t, "distinct rows", len(slices.Compact(r.agentIDs(t))), size.rows)
		authtest.Equal(t, "requests", r.requests(), size.pages)
	}
}

func TestAllListsShareOneLimit(t *testing.T) {
	const limit = 3
	r := plainFixture(t).with(func(o *rest.Options) { o.MaxConcurrency = limit })
	r.addAgents(500)
	r.sim.AddOrganizations(500)
	// The server holds a list's later pages until the limit is reached, which serial paging would never do.
	var arrived atomic.Int32
	full := make(chan struct{})
	r.answer(vsasim.Fault{Skip: 1, Times: limit, Hook: func() {
		if arrived.Add(1) == limit {
			close(full)
		}
		<-full
	}})
	r.agentIDs(t)

	r.sim.SetLatency(10 * time.Millisecond)
	inParallel(t, []func() error{
		func() error { return failure(r.Agents().List(t.Context())) },
		func() error { return failure(r.Organizations().List(t.Context())) },
		func() error { return failure(r.MachineGroups().List(t.Context())) },
	}, func(list func() error) error { return list() })
	authtest.Equal(t, "most requests in flight", r.sim.PeakConcurrency(), limit)
}

func TestThrottlingLowersTheLimit(t *testing.T) {
	r := plainFixture(t)
	r.addAgents(400)
	r.answer(vsasim.Fault{Times: 3, Status: 429})
	r.sim.SetLatency(10 * time.Millisecond)
	r.agentIDs(t)
	// Three halvings leave 1. The first page makes that 2, and it reaches 3 only when two pages remain.
	atMost(t, "most requests in flight", r.sim.PeakConcurrency(), 2)
}

func TestRowsThatMoveBetweenPagesAreNeitherLostNorDoubled(t *testing.T) {
	for name, times := range map[string]int{"once": 1, "all the time": 0} {
		for change, removes := range map[string]bool{"added": false, "removed": true} {
			t.Run(change+" "+name, func(t *testing.T) {
				r := plainFixture(t).with(func(o *rest.Options) { o.MaxConcurrency = 1 })
				r.addAgents(250)
				before := r.agentIDs(t)
				r.answer(vsasim.Fault{Skip: 1, Times: times, Hook: func() {
					if removes {
						r.sim.Agents.Delete(r.sim.Agents.All()[0].ID)
					} else {
						r.addAgents(1)
					}
				}})
				got := r.agentIDs(t)
				authtest.Equal(t, "distinct rows", len(slices.Compact(slices.Clone(got))), len(got))
				for _, id := range before {
					if _, stands := r.sim.Agents.Get(id); stands && !slices.Contains(got, id) {
						t.Errorf("agent %s was there throughout, and is not listed", id)
					}
				}
			})
		}
	}
}

func TestARowHiddenByAnUnseenShiftIsNotGone(t *testing.T) {
	r := plainFixture(t)
	add := func() {
		r.sim.CustomFields.Add(vsasim.CustomField{Name: fmt.Sprint("Field ", r.sim.CustomFields.Len()), Type: "string"})
	}
	for range 150 {
		add()
	}
	fields := r.sim.CustomFields.All()
	// The total stays as it was, while the second page's first row slips onto the first page.
	r.answer(vsasim.Fault{Skip: 1, Times: 1, Hook: func() { add(); r.sim.CustomFields.Delete(fields[0].ID) }})
	authtest.Must(t, failure(r.CustomFields().Get(t.Context(), fields[100].Name)))
	authtest.Equal(t, "requests", r.requests(), 4)
}

func TestAListThatCannotBeReadWholeIsRefusedQuickly(t *testing.T) {
	r := plainFixture(t)
	for _, test := range []struct {
		body, phrase string
		requests     int
	}{
		{`{"Result":[{"AgentId":1}],"TotalRecords":9223372036854775807}`, "over the limit of 10000 pages", 1},
		{`{"Result":[],"TotalRecords":5}`, "gives only 0 of its 5 rows", 1},
		{`{"Result":[{"AgentId":1},{"AgentId":2}],"TotalRecords":3}`, "gives only 2 of its 3 rows", 2},
		{`{"Result":[{"AgentId":1}],"TotalRecords":9000}`, "gives only 1 of its 9000 rows", 20},
	} {
		r.answer(vsasim.Fault{Status: 200, Body: test.body})
		authtest.Mentions(t, failure(r.Agents().List(t.Context())), test.phrase)
		authtest.Mentions(t, failure(r.Disks("1").List(t.Context())), test.phrase)
		atMost(t, "requests", r.requests(), 2*test.requests)
	}
}

func TestAFailedPageFailsTheList(t *testing.T) {
	r := plainFixture(t)
	r.addAgents(400)
	r.answer(vsasim.Fault{Skip: 2, Times: 1, Status: 500, Body: `{"Error":"Deadlock victim"}`})
	authtest.Mentions(t, failure(r.Agents().List(t.Context())), "Deadlock victim")
}
