package vsaapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// These tests first make the client share its looks, and then check that each guarantee stands.

func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
	}
	return names
}

// createOrganizations leaves the client answering looks for names from a listing.
func (r fixture) createOrganizations(t *testing.T) {
	t.Helper()
	for _, ref := range numbered("warm", 5) {
		r.sim.ResetRequests()
		authtest.Must(t, failure(r.CreateOrganization(t.Context(), organization(ref))))
	}
	authtest.Equal(t, "requests of a create, once looks are shared", r.requests(), 1)
}

func (r fixture) newPackage(t testing.TB, name string) vsaapi.AgentPackage {
	group := seeded(t, r.sim.MachineGroups, "Unnamed.root").ID
	return vsaapi.AgentPackage{Name: text(name), AgentType: text("auto"), MachineGroupID: rest.Set(rest.ID(group))}
}

// createPackages leaves the client reading only the end of a long list.
func (r fixture) createPackages(t *testing.T) {
	t.Helper()
	for _, name := range numbered("old", 350) {
		r.sim.Packages.Add(vsasim.Package{Name: name})
	}
	for _, name := range numbered("warm", 2) {
		r.sim.ResetRequests()
		authtest.Must(t, failure(r.CreateAgentPackage(t.Context(), r.newPackage(t, name))))
	}
	authtest.Equal(t, "requests of a create, once the list is known", r.requests(), 2)
}

func TestALostReplyMakesNoDuplicateWhileLooksAreShared(t *testing.T) {
	for _, when := range []vsasim.Moment{vsasim.Before, vsasim.After} {
		bothWays(t, func(t *testing.T, r fixture) {
			r.createOrganizations(t)
			r.createPackages(t)
			organizations, packages := r.sim.Organizations.Len(), r.sim.Packages.Len()
			for _, route := range []string{"/system/orgs$", "/assetmgmt/agents/packages"} {
				r.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: route, When: when, Skip: 2, Times: 1, Status: 504})
			}
			inParallel(t, numbered("new", 12), func(name string) error {
				id, err := r.CreateOrganization(t.Context(), organization(name))
				if made, _ := r.sim.Organizations.Get(id); err != nil || made.Ref != name {
					return fmt.Errorf("organization %s got the id of %q: %w", name, made.Ref, err)
				}
				id, err = r.CreateAgentPackage(t.Context(), r.newPackage(t, name))
				if made, _ := r.sim.Packages.Get(id); err != nil || made.Name != name {
					return fmt.Errorf("package %s got the id of %q: %w", name, made.Name, err)
				}
				return nil
			})
			authtest.Equal(t, "organizations", r.sim.Organizations.Len(), organizations+12)
			authtest.Equal(t, "packages", r.sim.Packages.Len(), packages+12)
			authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), map[vsasim.Moment]int{vsasim.Before: 26, vsasim.After: 24}[when])
		})
	}
}

func TestANameThatTheClientPutToUseIsTaken(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		r.createOrganizations(t)
		r.createPackages(t)
		taken := func(err error) {
			t.Helper()
			wantKind(t, err, rest.ErrExists)
			authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), 0)
		}
		taken(failure(r.CreateOrganization(t.Context(), organization("WARM4"))))
		taken(failure(r.CreateAgentPackage(t.Context(), r.newPackage(t, "warm1"))))

		authtest.Must(t, failure(r.Organizations().List(t.Context())))
		id := seeded(t, r.sim.Organizations, "warm0").ID
		authtest.Must(t, r.UpdateOrganization(t.Context(), id, func(o *vsaapi.Organization) { o.Ref = text("renamed") }))
		taken(failure(r.CreateOrganization(t.Context(), organization("renamed"))))

		authtest.Must(t, failure(r.CreateCustomField(t.Context(), vsaapi.CustomField{Name: text("first"), Type: text("string")})))
		r.sim.ResetRequests()
		authtest.Must(t, r.RenameCustomField(t.Context(), "first", "second"))
		taken(failure(r.CreateCustomField(t.Context(), vsaapi.CustomField{Name: text("second"), Type: text("string")})))
	})
}

func TestTheConsoleOutranksAnEarlierLookForAName(t *testing.T) {
	var ahead atomic.Int64
	r := plainFixture(t).with(func(o *rest.Options) {
		o.Now = func() time.Time { return time.Now().Add(time.Duration(ahead.Load())) }
	})
	r.createOrganizations(t)

	theirs := r.sim.Organizations.Add(vsasim.Organization{Ref: "theirs", Name: "Theirs"})
	_, err := r.CreateOrganization(t.Context(), organization("theirs"))
	wantKind(t, err, rest.ErrExists)
	authtest.Mentions(t, err, theirs.ID, "import")

	r.sim.Organizations.Delete(seeded(t, r.sim.Organizations, "warm0").ID)
	authtest.Must(t, failure(r.CreateOrganization(t.Context(), organization("warm0"))))

	r.sim.Organizations.Add(vsasim.Organization{Ref: "later", Name: "Later"})
	ahead.Store(int64(time.Minute))
	r.sim.ResetRequests()
	wantKind(t, failure(r.CreateOrganization(t.Context(), organization("later"))), rest.ErrExists)
	authtest.Equal(t, "POSTs, once the look is a minute old", r.sim.Count(http.MethodPost, ""), 0)
}

func TestANewRowIsFoundWhenTheListHasShifted(t *testing.T) {
	for _, removed := range []int{3, 60} {
		r := plainFixture(t)
		r.createPackages(t)
		for _, name := range numbered("old", removed) {
			r.sim.Packages.Delete(seeded(t, r.sim.Packages, name).ID)
		}
		for _, name := range []string{"new", "old1"} {
			id, err := r.CreateAgentPackage(t.Context(), r.newPackage(t, name))
			authtest.Must(t, err)
			authtest.Equal(t, "id", id, seeded(t, r.sim.Packages, name).ID)
		}
	}
}

func TestANewRowIsFoundAwayFromTheEndOfTheList(t *testing.T) {
	r := plainFixture(t)
	r.createPackages(t)
	// The server puts it in an old row's place, so the list's length and its end are as before.
	place := seeded(t, r.sim.Packages, "old7").ID
	r.answer(vsasim.Fault{Method: http.MethodPost, Status: 200, Body: `{"ResponseCode":0}`, Hook: func() {
		r.sim.Packages.Edit(place, func(p *vsasim.Package) { p.Name = "new" })
	}})
	id, err := r.CreateAgentPackage(t.Context(), r.newPackage(t, "new"))
	authtest.Must(t, err)
	authtest.Equal(t, "id", id, place)
}

func TestACachedListIsNeverOlderThanAWrite(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		org := rest.ID(seeded(t, r.sim.Organizations, "pinecrest").ID)
		inParallel(t, numbered("d", 20), func(name string) error {
			id, err := r.CreateDepartment(t.Context(), vsaapi.Department{Name: text(name), OrganizationID: rest.Set(org)})
			if err == nil {
				err = r.UpdateDepartment(t.Context(), id, func(d *vsaapi.Department) { d.Name = text(name + "x") })
			}
			if err != nil {
				return err
			}
			anyDepartment := func(vsaapi.Department) bool { return true }
			awaited, _ := r.DepartmentsOf(org).AwaitRow(t.Context(), id, anyDepartment)
			cached, _ := r.Departments().GetCached(t.Context(), id, anyDepartment)
			listed, _ := r.DepartmentsOf(org).ListCached(t.Context(), vsaapi.DepartmentsNamed(name+"x"))
			if !strings.HasSuffix(string(awaited.Name.Value), "x") || !strings.HasSuffix(string(cached.Name.Value), "x") || len(listed) != 1 {
				return fmt.Errorf("after the rename of %s: awaited %q, cached %q and listed %d", name, awaited.Name.Value, cached.Name.Value, len(listed))
			}
			return nil
		})
	})
}

func TestConcurrentCreatesShareAReadBack(t *testing.T) {
	for name, test := range map[string]struct {
		switches vsasim.Switches
		refuseOr bool
		byID     int
	}{
		"plain":          {byID: 3},
		"thin rows":      {switches: vsasim.Switches{ThinListRows: true}, byID: 17},
		"filter ignored": {switches: vsasim.Switches{FilterIgnored: true}, byID: 17},
		"filter refused": {refuseOr: true, byID: 17},
	} {
		t.Run(name, func(t *testing.T) {
			// With so long a pause, a batch leaves only when it is full.
			r := newFixture(t, test.switches).with(func(o *rest.Options) { o.Pause = 24 * time.Hour })
			ids := r.sim.AddOrganizations(300)[:17]
			for _, id := range ids {
				r.sim.Organizations.Edit(id, func(o *vsasim.Organization) { o.Website = id })
			}
			if test.refuseOr {
				r.answer(vsasim.Fault{Path: "/system/orgs$", Status: 400, Body: `{"Error":"The $filter is not valid."}`})
			}
			await := func(id string) error {
				whole := func(o vsaapi.Organization) bool { return string(o.Website.Value) == id }
				if got, err := r.Organizations().AwaitRow(t.Context(), id, whole); err != nil || !whole(got) {
					return fmt.Errorf("for %s, got the website %q: %w", id, got.Website.Value, err)
				}
				return nil
			}
			for _, wave := range [][]string{ids[:3], ids[3:10], ids[10:]} {
				inParallel(t, wave, await)
			}
			authtest.Equal(t, "reads by id", r.sim.Count(http.MethodGet, "/system/orgs/*$"), test.byID)
			atMost(t, "shared reads", r.sim.Count(http.MethodGet, "/system/orgs$"), 2)
		})
	}
}

func TestNoDeleteIsDecidedOnAnEarlierLook(t *testing.T) {
	r := newFixture(t, vsasim.Switches{OrgDeleteTakesAgents: true})
	org := r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Acme"})
	site := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, Name: "site"})
	lookAsAPlanDoes := func() {
		for range 5 {
			r.sim.ResetRequests()
			authtest.Must(t, failure(r.AgentsUnderMachineGroup(t.Context(), site.ID)))
			authtest.Must(t, failure(r.MachineGroupsOf(rest.ID(org.ID)).ListCached(t.Context())))
			authtest.Must(t, failure(r.Agents().ListCached(t.Context())))
			authtest.Must(t, failure(r.Organizations().ListCached(t.Context())))
		}
		authtest.Equal(t, "requests, once all is known", r.requests(), 0)
	}

	lookAsAPlanDoes()
	floor := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, ParentID: site.ID, Name: "floor"})
	agent := r.sim.AddAgents(floor.ID, 1)[0]
	authtest.Mentions(t, r.DeleteMachineGroup(t.Context(), rest.ID(site.OrgID), site.ID, false), "holds agents (1)")
	authtest.Mentions(t, r.DeleteOrganization(t.Context(), org.ID, false), "holds agents (1)")
	authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)

	r.sim.Agents.Delete(agent)
	lookAsAPlanDoes()
	r.sim.Organizations.Add(vsasim.Organization{Ref: "east", Name: "East", ParentID: org.ID})
	authtest.Mentions(t, r.DeleteOrganization(t.Context(), org.ID, true), "acme.east")
	authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)
}

func TestALookupFailsOnlyOnAFreshLook(t *testing.T) {
	r := plainFixture(t)
	fields := r.CustomFields()
	for range 3 {
		authtest.Must(t, failure(fields.One(t.Context(), "", fields.Named("Asset Tag"))))
	}
	authtest.Equal(t, "requests", r.requests(), 1)
	r.sim.CustomFields.Add(vsasim.CustomField{Name: "Newer", Type: "string"})
	authtest.Must(t, failure(fields.One(t.Context(), "", fields.Named("Newer"))))
}

func TestALostRefusalAdoptsNobodyElsesOrganization(t *testing.T) {
	r := plainFixture(t)
	r.createOrganizations(t)
	r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Another Acme"})
	r.answer(once(lostReplies["504"], http.MethodPost, vsasim.After))
	wantKind(t, failure(r.CreateOrganization(t.Context(), organization("acme"))), rest.ErrExists)
}

func TestAnUpdateIsReadBackFromTheServer(t *testing.T) {
	r := newFixture(t, vsasim.Switches{PutIgnoresClearing: true})
	ids := listed(t, r)
	for _, id := range ids[:10] {
		r.sim.Organizations.Edit(id, func(o *vsasim.Organization) { o.Website = "kept" })
		authtest.Must(t, r.UpdateOrganization(t.Context(), id, func(o *vsaapi.Organization) { o.Name, o.Website = text("Renamed"), text("") }))
		got, err := r.Organizations().ReadBack(t.Context(), id, nil)
		authtest.Must(t, err)
		authtest.Equal(t, "what was read back", got.Name.Value+" "+got.Website.Value, "Renamed kept")
	}
	authtest.Equal(t, "requests", r.requests(), 30)
}

func TestTheFormThatClearsAReferenceIsLearnedOnce(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		manager := r.sim.Staff.All()[0]
		for range 3 {
			r.sim.Departments.Edit(manager.DepartmentID, func(d *vsasim.Department) { d.ManagerID = manager.ID })
			r.sim.ResetRequests()
			authtest.Must(t, r.UpdateDepartment(t.Context(), manager.DepartmentID, func(d *vsaapi.Department) { d.ManagerID = rest.Set(rest.ID("")) }))
			stored, _ := r.sim.Departments.Get(manager.DepartmentID)
			authtest.Equal(t, "manager", stored.ManagerID, "")
		}
		authtest.Equal(t, "PUTs of the last update", r.sim.Count(http.MethodPut, ""), 1)
	})
}
