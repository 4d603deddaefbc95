package vsaapi_test

import (
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var awkwardNames = []string{`O'Brien "and" Sons`, "R&D $top=1", "100% a%2Fb", "in/out", "#1? a+b", `x') or ('1' eq '1`, "{}", "Ünïcode Привет 東京"}

func TestNamesSurviveAFilter(t *testing.T) {
	r := plainFixture(t)
	for _, name := range awkwardNames {
		want := r.sim.Roles.Add(vsasim.Role{Name: name})
		got, err := r.Roles().Resolve(t.Context(), strings.ToUpper(name))
		authtest.Must(t, err)
		authtest.Equal(t, name, got, want.ID)
		// A second request would be the fallback, after the server refused the filter.
		authtest.Equal(t, "requests for "+name, r.requests(), 1)
	}
}

func TestNamesSurviveAPath(t *testing.T) {
	r := plainFixture(t)
	agent := r.sim.Agents.All()[0].ID
	for _, name := range append(awkwardNames, "..") {
		r.sim.CustomFields.Add(vsasim.CustomField{Name: name, Type: "string"})
		authtest.Must(t, r.SetAgentCustomField(t.Context(), rest.ID(agent), vsaapi.FieldValue{Name: rest.Text(name), Value: rest.Text(name)}))
		stored, _ := r.sim.Agents.Get(agent)
		authtest.Equal(t, "the value on the server", stored.CustomFields[name], name)
	}
}

func TestARefusedFilterIsAppliedHereUnlessTheUserWroteIt(t *testing.T) {
	r := plainFixture(t)
	r.answer(vsasim.Fault{Times: 1, Status: 400, Body: `{"ResponseCode":400,"Error":"Unknown function tolower"}`})
	id, err := r.Organizations().Resolve(t.Context(), "Pinecrest")
	authtest.Must(t, err)
	authtest.Equal(t, "id", id, seeded(t, r.sim.Organizations, "pinecrest").ID)

	_, err = r.Agents().List(t.Context(), rest.OData[vsaapi.Agent]("Colour eq 'red'"))
	authtest.Mentions(t, err, "400", "Colour")
}

func TestAnEmptyOrMalformedKeyIsNeverSent(t *testing.T) {
	r := plainFixture(t)
	wantNoDeletion(t, r.Scopes().Delete(t.Context(), ""))
	wantNoDeletion(t, r.RunProcedure(t.Context(), "", "1", nil))
	wantNoDeletion(t, failure(r.MachineGroupsOf("").List(t.Context())))
	wantNoDeletion(t, failure(r.Organizations().Get(t.Context(), "types")))
	authtest.Mentions(t, failure(r.Departments().Resolve(t.Context(), "support")), "not the id of any department")
	authtest.Equal(t, "requests", r.requests(), 0)
}
