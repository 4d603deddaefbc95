package vsaapi_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestAgentsAreDeletedOnlyByForce(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		before := r.sim.Agents.Len()
		org := r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Acme"})
		site := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, Name: "site"})
		floor := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, ParentID: site.ID, Name: "floor"})
		neighbour := r.sim.MachineGroups.Add(vsasim.MachineGroup{OrgID: org.ID, Name: "site2"})
		r.sim.AddAgents(floor.ID, 2)
		r.sim.AddAgents(neighbour.ID, 1)

		authtest.Mentions(t, r.DeleteMachineGroup(t.Context(), rest.ID(site.OrgID), site.ID, false), "holds agents (2)", "floor.site.acme", "force_destroy")
		authtest.Mentions(t, r.DeleteOrganization(t.Context(), org.ID, false), "holds agents (3)", "force_destroy")
		authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)

		authtest.Must(t, r.DeleteMachineGroup(t.Context(), rest.ID(site.OrgID), site.ID, true))
		authtest.Equal(t, "agents, with the neighbour's", r.sim.Agents.Len(), before+1)
		authtest.Must(t, r.DeleteOrganization(t.Context(), org.ID, true))
		authtest.Equal(t, "agents", r.sim.Agents.Len(), before)
		authtest.Equal(t, "uninstalls", r.sim.Count(http.MethodDelete, "/assetmgmt/agents/*/true"), 0)
		wantKind(t, failure(r.Organizations().Get(t.Context(), org.ID)), rest.ErrNotFound)
	})
}

func TestForceNeverReachesChildOrganizations(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		authtest.Mentions(t, r.DeleteOrganization(t.Context(), seeded(t, r.sim.Organizations, "harborlight").ID, true), "harborlight.east")
		authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)
	})
}

func TestNothingIsDeletedWhileItsAgentsCannotBeSeen(t *testing.T) {
	r := newFixture(t, vsasim.Switches{OrgDeleteTakesAgents: true})
	id := seeded(t, r.sim.Organizations, "pinecrest").ID
	r.answer(vsasim.Fault{Path: "/assetmgmt/agents", Status: 200})
	authtest.Mentions(t, r.DeleteOrganization(t.Context(), id, false), "cannot tell whether it holds agents")
	r.sim.ClearFaults()
	r.sim.Deny(http.MethodGet, "/assetmgmt/agents")
	wantKind(t, r.DeleteOrganization(t.Context(), id, false), rest.ErrForbidden)
	authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)

	authtest.Must(t, r.DeleteOrganization(t.Context(), id, true))
}

func TestARenameOrAMoveTakesOrSaysWhyNot(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		id := seeded(t, r.sim.Organizations, "harborlight.east").ID
		place := func(parent, ref string) error {
			above, _ := r.sim.Organizations.Named(parent)
			return r.UpdateOrganization(t.Context(), id, func(o *vsaapi.Organization) { o.ParentID, o.Ref = rest.Set(rest.ID(above.ID)), text(ref) })
		}
		for _, step := range [][2]string{{"harborlight", "west"}, {"pinecrest", "north"}, {"", "south"}, {"quillstone", "south"}, {"", "south"}} {
			authtest.Must(t, place(step[0], step[1]))
			stored, _ := r.sim.Organizations.Get(id)
			authtest.Equal(t, "ref", stored.FullRef, strings.TrimPrefix(step[0]+"."+step[1], "."))
		}
		authtest.Mentions(t, place("", "pinecrest"), "400", "pinecrest")
	})
}

func TestAChangeInsideANullFieldIsSent(t *testing.T) {
	for _, reply := range []string{`{"ContactInfo":null}`, `{}`} {
		var org vsaapi.Organization
		authtest.Must(t, json.Unmarshal([]byte(reply), &org))
		unchanged, err := json.Marshal(org)
		authtest.Must(t, err)
		authtest.Equal(t, "unchanged", string(unchanged), reply)

		org.Contact.Value.City = text("Oslo")
		changed, err := json.Marshal(org)
		authtest.Must(t, err)
		authtest.Equal(t, "changed", string(changed), `{"ContactInfo":{"City":"Oslo"}}`)
	}
}
