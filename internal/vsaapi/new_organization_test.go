package vsaapi_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// onboard makes the calls of an organization's create, and checks the defaults against the server's.
func (r fixture) onboard(ctx context.Context, ref string) (rest.ID, error) {
	id, err := r.CreateOrganization(ctx, organization(ref))
	if err != nil {
		return "", err
	}
	r.PrefetchOrganization(ctx, id)
	made, err := r.Organizations().AwaitRow(ctx, id, func(vsaapi.Organization) bool { return true })
	if err != nil {
		return "", err
	}
	defaults, err := r.OrganizationDefaults(ctx, made, true)
	held, _ := r.sim.Organizations.Get(id)
	if err == nil && (string(defaults.MachineGroup.ID) != held.DefaultMachineGroupID || string(defaults.Department.ID) != held.DefaultDepartmentID) {
		err = fmt.Errorf("%s got the defaults %+v", ref, defaults)
	}
	return made.ID, err
}

func TestOrganizationsThatAreMadeTogetherShareReads(t *testing.T) {
	const count = 50
	for name, test := range map[string]struct {
		refuseOr bool
		most     int
	}{"plain": {most: count * 33 / 10}, "or is refused": {refuseOr: true, most: count*4 + 15}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := plainFixture(t).with(func(o *rest.Options) { o.Pause = 200 * time.Millisecond })
			r.sim.SetLatency(200 * time.Millisecond)
			if test.refuseOr {
				fault := refusal(400, "The query is not valid.")
				fault.Query = "%20or%20"
				r.sim.Inject(fault)
			}
			inParallel(t, numbered("n", count), func(ref string) error { return failure(r.onboard(t.Context(), ref)) })
			atMost(t, "requests", r.requests(), test.most)
		})
	}
}

func TestAServerThatHidesANewOrganizationIsPrefetchedFromOnce(t *testing.T) {
	r := plainFixture(t)
	r.sim.Inject(vsasim.Fault{Method: http.MethodGet, Path: "/system/orgs/*$", Times: 1, Status: 404, Body: `{"ResponseCode":404,"Error":"Not found"}`})
	id, err := r.onboard(t.Context(), "acme")
	authtest.Must(t, err)
	authtest.Equal(t, "lists of departments", r.sim.Count(http.MethodGet, "/system/orgs/*/departments"), 1)
	r.sim.ResetRequests()
	r.PrefetchOrganization(t.Context(), string(id))
	authtest.Equal(t, "requests of the next prefetch", r.requests(), 0)
}

func TestNamesInANewOrganizationAreStillGuarded(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		id, err := r.onboard(t.Context(), "acme")
		authtest.Must(t, err)
		department := func(name string) error {
			return failure(r.CreateDepartment(t.Context(), vsaapi.Department{Name: text(name), OrganizationID: rest.Set(id)}))
		}
		authtest.Must(t, department("desk"))
		r.sim.ResetRequests()
		wantKind(t, department("root"), rest.ErrExists)
		wantKind(t, department("Desk"), rest.ErrExists)
		authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), 0)

		held, _ := r.sim.Organizations.Get(string(id))
		r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: held.ID, ParentID: held.DefaultMachineGroupID, Name: "site"})
		wantKind(t, failure(r.CreateMachineGroup(t.Context(), vsaapi.MachineGroup{
			Name: text("site"), OrganizationID: rest.Set(id), ParentID: rest.Set(rest.ID(held.DefaultMachineGroupID)),
		})), rest.ErrExists)
	})
}
