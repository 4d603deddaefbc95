package vsaapi_test

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestOnlyPassingFaultsAreRetried(t *testing.T) {
	r := plainFixture(t)
	for _, status := range []int{429, 502, 503, 504} {
		r.answer(vsasim.Fault{Times: 3, Status: status})
		authtest.Must(t, failure(r.Environment(t.Context())))

		r.answer(vsasim.Fault{Status: status})
		authtest.Mentions(t, failure(r.Environment(t.Context())), strconv.Itoa(status), "Try again later")
		authtest.Equal(t, "tries before giving up", r.requests(), 4)
	}
	for _, status := range []int{400, 403, 404, 500} {
		r.answer(vsasim.Fault{Status: status, Body: `{"Error":"No"}`})
		authtest.Mentions(t, failure(r.Environment(t.Context())), strconv.Itoa(status))
		authtest.Equal(t, "tries", r.requests(), 1)
	}
	for _, fault := range []vsasim.Fault{{Times: 3, Drop: true}, {Times: 3, Status: 200, Body: `{"ResponseCode":429}`}} {
		r.answer(fault)
		authtest.Must(t, failure(r.Environment(t.Context())))
	}
}

func TestRetryAfterHoldsTheNextTryBack(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// Left to its own pauses, the client would try again many times before this cancels it.
	r := plainFixture(t).with(func(o *rest.Options) {
		o.Log = func(context.Context, string) { time.AfterFunc(100*time.Millisecond, cancel) }
	})
	r.answer(vsasim.Fault{Status: 429, Header: http.Header{"Retry-After": {"30"}}})
	authtest.Mentions(t, failure(r.Environment(ctx)), "429")
	authtest.Equal(t, "tries", r.requests(), 1)
}

// lostReplies leave the client unable to tell whether the server acted.
var lostReplies = map[string]vsasim.Fault{
	"no reply": {Drop: true}, "502": {Status: 502}, "504": {Status: 504}, "a proxy's own status": {Status: 524},
	"a proxy's page": {Status: 200, Body: "<html></html>"},
}

func once(fault vsasim.Fault, method string, when vsasim.Moment) vsasim.Fault {
	fault.Method, fault.When, fault.Times = method, when, 1
	return fault
}

func TestACreateWithALostReplyIsLookedForBeforeItIsSentAgain(t *testing.T) {
	for name, fault := range lostReplies {
		for when, posts := range map[vsasim.Moment]int{vsasim.After: 1, vsasim.Before: 2} {
			t.Run(fmt.Sprint(name, ", sent ", posts), func(t *testing.T) {
				r := plainFixture(t)
				colleague := r.sim.Staff.All()[0]
				before := r.sim.Staff.Len()
				r.answer(once(fault, http.MethodPost, when))
				id, err := r.CreateStaff(t.Context(), vsaapi.Staff{
					Name: text("Newcomer"), OrganizationID: rest.Set(rest.ID(colleague.OrgID)), DepartmentID: rest.Set(rest.ID(colleague.DepartmentID)),
				})
				authtest.Must(t, err)
				authtest.Equal(t, "staff", r.sim.Staff.Len(), before+1)
				authtest.Equal(t, "id", id, r.sim.Staff.All()[before].ID)
				authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), posts)
			})
		}
	}
}

func TestTheCreateLagIsWaitedOut(t *testing.T) {
	sim, err := vsasim.Start(vsasim.Options{CreateLag: time.Minute})
	authtest.Must(t, err)
	t.Cleanup(sim.Close)
	r := fixtureOn(t, sim).with(func(o *rest.Options) { o.Pause = 200 * time.Millisecond })
	endLagAtRead := func(n int) {
		sim.Inject(vsasim.Fault{Method: http.MethodGet, Skip: n - 1, Times: 1, Hook: func() { sim.Advance(time.Minute) }})
	}

	r.answer(once(lostReplies["no reply"], http.MethodPost, vsasim.After))
	endLagAtRead(3)
	id, err := r.CreateOrganization(t.Context(), organization("lost"))
	authtest.Must(t, err)
	authtest.Equal(t, "id", id, seeded(t, sim.Organizations, "lost").ID)
	authtest.Equal(t, "POSTs", sim.Count(http.MethodPost, ""), 1)

	id, err = r.CreateOrganization(t.Context(), organization("late"))
	authtest.Must(t, err)
	endLagAtRead(2)
	got, err := r.Organizations().Await(t.Context(), id)
	authtest.Must(t, err)
	authtest.Equal(t, "ref", got.Ref.Value, "late")
}

func TestACreateThatLandsLateIsStillFound(t *testing.T) {
	r := plainFixture(t)
	r.answer(once(lostReplies["504"], http.MethodPost, vsasim.Before))
	r.sim.Inject(vsasim.Fault{Method: http.MethodPost, Hook: func() { r.sim.Organizations.Add(vsasim.Organization{Ref: "slow", Name: "slow"}) }})
	id, err := r.CreateOrganization(t.Context(), organization("slow"))
	authtest.Must(t, err)
	authtest.Equal(t, "id", id, seeded(t, r.sim.Organizations, "slow").ID)
}

func TestACreateThatCannotBeLookedForIsNotSentAgain(t *testing.T) {
	r := plainFixture(t)
	r.answer(vsasim.Fault{Skip: 1, Status: 504})
	wantKind(t, failure(r.CreateOrganization(t.Context(), organization("acme"))), rest.ErrUnidentified)
	authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), 1)
}

func TestAnOlderObjectIsNeverTakenForTheNewOne(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		_, err := r.CreateOrganization(t.Context(), organization("PineCrest"))
		wantKind(t, err, rest.ErrExists)
		authtest.Mentions(t, err, seeded(t, r.sim.Organizations, "pinecrest").ID, "import")
		authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), 0)
	})
}

func TestAProcedureNeverRunsTwice(t *testing.T) {
	r := plainFixture(t)
	run := func() error {
		return r.RunProcedure(t.Context(), rest.ID(r.sim.Agents.All()[0].ID), rest.ID(seeded(t, r.sim.Procedures, "Reboot").ID), nil)
	}
	faults := []vsasim.Fault{{Status: 503}}
	for _, fault := range lostReplies {
		faults = append(faults, fault)
	}
	for _, fault := range faults {
		// This leaves a used connection, on which net/http repeats some requests by itself.
		authtest.Must(t, run())
		r.answer(once(fault, http.MethodPut, vsasim.After))
		err := run()
		wantKind(t, err, rest.ErrOutcomeUnknown)
		authtest.Mentions(t, err, "runnow")
		authtest.Equal(t, "requests", r.requests(), 1)
	}

	before := r.sim.ProcedureRuns.Len()
	r.answer(vsasim.Fault{Times: 2, Status: 429})
	authtest.Must(t, run())
	authtest.Equal(t, "runs after being throttled", r.sim.ProcedureRuns.Len(), before+1)
}
