package vsaapi_test

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func anyRow(vsaapi.Organization) bool { return true }

func (r fixture) getAllCached(t testing.TB, ids []string) {
	t.Helper()
	inParallel(t, ids, func(id string) error {
		got, err := r.Organizations().GetCached(t.Context(), id, anyRow)
		if err == nil && string(got.ID) != id {
			return fmt.Errorf("asked for %s, got %s", id, got.ID)
		}
		return err
	})
}

// listed adds organizations and reads them until the client answers from a listing.
func listed(t *testing.T, r fixture) []string {
	t.Helper()
	ids := r.sim.AddOrganizations(40)
	r.getAllCached(t, ids)
	r.sim.ResetRequests()
	r.getAllCached(t, ids)
	authtest.Equal(t, "requests once listed", r.requests(), 0)
	return ids
}

func TestAThousandOrganizationsCostAtMostFortyRequests(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		r.getAllCached(t, r.sim.AddOrganizations(1000))
		atMost(t, "requests", r.requests(), 40)
	})
}

func TestAFewOrganizationsNeverListALargeServer(t *testing.T) {
	r := plainFixture(t)
	ids := r.sim.AddOrganizations(20_000)
	// Past a handful, one request goes to learning the list's length.
	for count, extra := range map[int]int{3: 0, 50: 1} {
		for _, off := range []bool{true, false} {
			r.with(func(o *rest.Options) { o.NoBatching = off }).getAllCached(t, ids[:count])
			if off {
				authtest.Equal(t, "requests with batching off", r.requests(), count)
			} else {
				atMost(t, "requests", r.requests(), count+extra)
			}
		}
	}
}

func TestAnObjectMissingFromTheListingIsConfirmedByID(t *testing.T) {
	r := plainFixture(t)
	listed(t, r)
	r.getAllCached(t, []string{r.sim.Organizations.Add(vsasim.Organization{Ref: "newer", Name: "Newer"}).ID})
	wantKind(t, failure(r.Organizations().GetCached(t.Context(), "404", anyRow)), rest.ErrNotFound)
	authtest.Equal(t, "reads by id", r.sim.Count(http.MethodGet, "/system/orgs/*$"), 2)
}

func TestAReadAfterAWriteSeesIt(t *testing.T) {
	r := plainFixture(t)
	ids := listed(t, r)
	inParallel(t, ids, func(id string) error {
		if err := r.UpdateOrganization(t.Context(), id, func(o *vsaapi.Organization) { o.Name = text("Renamed") }); err != nil {
			return err
		}
		for range 12 {
			if got, err := r.Organizations().GetCached(t.Context(), id, anyRow); err != nil || got.Name.Value != "Renamed" {
				return errors.Join(err, fmt.Errorf("read %q after the rename", got.Name.Value))
			}
		}
		return nil
	})
	r.getAllCached(t, ids)
	authtest.Must(t, r.DeleteOrganization(t.Context(), ids[0], false))
	wantKind(t, failure(r.Organizations().GetCached(t.Context(), ids[0], anyRow)), rest.ErrNotFound)
}

func TestAReadAfterAWriteJoinsNoOlderRequest(t *testing.T) {
	r := plainFixture(t)
	answered, release := make(chan struct{}), make(chan struct{})
	r.answer(vsasim.Fault{When: vsasim.After, Times: 1, Hook: func() { close(answered); <-release }})
	var older errgroup.Group
	older.Go(func() error { return failure(r.CustomFields().List(t.Context())) })
	<-answered
	authtest.Must(t, r.AddToScope(t.Context(), r.sim.Scopes.All()[1].ID, vsaapi.OrganizationMember, seeded(t, r.sim.Organizations, "pinecrest").ID))
	r.sim.CustomFields.Add(vsasim.CustomField{Name: "Newer", Type: "string"})
	r.sim.Inject(vsasim.Fault{Times: 1, Hook: func() { close(release) }})
	authtest.Must(t, failure(r.CustomFields().GetCached(t.Context(), "Newer", nil)))
	authtest.Must(t, older.Wait())
}

func TestThinListRowsAreNeverTrusted(t *testing.T) {
	for _, switches := range []vsasim.Switches{{ThinListRows: true}, {NullListDetails: true}} {
		t.Run(switches.Names()[0], func(t *testing.T) {
			r := newFixture(t, switches)
			ids := r.sim.AddOrganizations(60)
			// Only the last has a city, so no earlier reply shows that the list leaves it out.
			r.sim.Organizations.Edit(ids[59], func(o *vsasim.Organization) { o.Contact.City = "Oslo" })
			r.getAllCached(t, ids[:59])
			authtest.Equal(t, "listings", r.sim.Count(http.MethodGet, "/system/orgs$"), 1)
			got, err := r.Organizations().GetCached(t.Context(), ids[59], anyRow)
			authtest.Must(t, err)
			authtest.Equal(t, "city", got.Contact.Value.City.Value, "Oslo")
		})
	}
}

func TestAnUnexpectedRowIsReadByID(t *testing.T) {
	r := plainFixture(t)
	ids := listed(t, r)
	authtest.Must(t, failure(r.Organizations().GetCached(t.Context(), ids[0], func(vsaapi.Organization) bool { return false })))
	authtest.Equal(t, "reads by id", r.sim.Count(http.MethodGet, "/system/orgs/*$"), 1)
}

func TestAForbiddenListingIsTriedOnce(t *testing.T) {
	r := plainFixture(t)
	r.sim.Deny(http.MethodGet, "/system/orgs$")
	r.getAllCached(t, r.sim.AddOrganizations(40))
	authtest.Equal(t, "requests", r.requests(), 41)
}

func TestAKindWithNoRouteByIDIsListedOnce(t *testing.T) {
	r := plainFixture(t)
	inParallel(t, slices.Repeat([]string{"Asset Tag", "warranty end"}, 20), func(name string) error {
		return failure(r.CustomFields().GetCached(t.Context(), name, nil))
	})
	authtest.Equal(t, "requests", r.requests(), 1)
}
