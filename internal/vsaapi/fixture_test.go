package vsaapi_test

import (
	"errors"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// fixture is a client and the simulator that it talks to.
type fixture struct {
	*vsaapi.Client
	sim *vsasim.Server
	// options made the client. Its Pause is short, so that retries cost no time.
	options rest.Options
}

func newFixture(t testing.TB, switches vsasim.Switches) fixture {
	t.Helper()
	sim := authtest.Simulator(t)
	sim.SetSwitches(switches)
	return fixtureOn(t, sim)
}

func fixtureOn(t testing.TB, sim *vsasim.Server) fixture {
	t.Helper()
	transport, err := vsahttp.NewTransport(vsahttp.Options{CACertificate: sim.CACertificate()})
	authtest.Must(t, err)
	options := rest.Options{Server: vsahttp.Server(sim.URL()), Transport: transport, Tokens: vsaauth.Static(sim.IssueAccessToken()), Pause: time.Millisecond}
	return fixture{vsaapi.New(options), sim, options}
}

func plainFixture(t testing.TB) fixture { return newFixture(t, vsasim.Switches{}) }

// with returns a new client of the same simulator.
func (r fixture) with(change func(*rest.Options)) fixture {
	change(&r.options)
	r.Client = vsaapi.New(r.options)
	return r
}

// bothWays runs a test against the plainest server and against its opposite.
func bothWays(t *testing.T, test func(*testing.T, fixture)) {
	t.Helper()
	opposite := vsasim.AllSwitches()
	opposite.ByteOrderMark = true
	t.Run("plain", func(t *testing.T) { test(t, plainFixture(t)) })
	t.Run("switched", func(t *testing.T) { test(t, newFixture(t, opposite)) })
}

// requests counts those since it was last called.
func (r fixture) requests() int {
	defer r.sim.ResetRequests()
	return len(r.sim.Requests())
}

// answer replaces all faults with this one.
func (r fixture) answer(fault vsasim.Fault) {
	r.sim.ClearFaults()
	r.sim.ResetRequests()
	r.sim.Inject(fault)
}

func seeded[T any](t testing.TB, table *vsasim.Table[T], name string) T {
	t.Helper()
	row, found := table.Named(name)
	if !found {
		t.Fatalf("the simulator has nothing named %q", name)
	}
	return row
}

func text(value string) rest.Field[rest.Text] { return rest.Set(rest.Text(value)) }

func organization(ref string) vsaapi.Organization {
	return vsaapi.Organization{Ref: text(ref), Name: text(ref)}
}

func wantKind(t testing.TB, err, kind error) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Errorf("got %v, want %q", err, kind)
	}
}

// wantNoDeletion fails unless err is one that leaves a resource in state and says what to do.
func wantNoDeletion(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, rest.ErrNotFound) || advice.NextStep(err) == "" {
		t.Errorf("got %v, want an error with a next step that is not ErrNotFound", err)
	}
}

func atMost(t testing.TB, what string, got, most int) {
	t.Helper()
	if got > most {
		t.Errorf("%s: got %d, want at most %d", what, got, most)
	}
}

// inParallel visits each item, ten at a time as Terraform does.
func inParallel[T any](t testing.TB, items []T, visit func(T) error) {
	t.Helper()
	var group errgroup.Group
	group.SetLimit(10)
	for _, item := range items {
		group.Go(func() error { return visit(item) })
	}
	authtest.Must(t, group.Wait())
}

// failure drops the value of a call that is made for its error.
func failure[T any](_ T, err error) error { return err }
