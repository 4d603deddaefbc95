package vsaapi_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (r fixture) raw(t *testing.T, route string, query map[string]string) (json.RawMessage, error) {
	t.Helper()
	target, err := rest.ParseRawRoute(route, query)
	authtest.Must(t, err)
	return r.Raw(t.Context(), target)
}

func TestRawReadsEveryPageWithIDsAsStrings(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		r.sim.AddOrganizations(250)
		data, err := r.raw(t, " /API/v1.0/system/orgs/ ", nil)
		authtest.Must(t, err)
		var rows []struct{ OrgID string }
		authtest.Must(t, json.Unmarshal(data, &rows))
		want := r.sim.Organizations.All()
		authtest.Equal(t, "the ids are the server's",
			slices.EqualFunc(rows, want, func(row struct{ OrgID string }, o vsasim.Organization) bool { return row.OrgID == o.ID }), true)
		authtest.Equal(t, "requests", r.requests(), 3)
	})
}

func TestRawPassesItsQueryOn(t *testing.T) {
	r := plainFixture(t)
	r.sim.Scopes.Add(vsasim.Scope{Name: "R&D #1"})
	data, err := r.raw(t, "system/scopes", map[string]string{"$filter": "ScopeName eq 'R&D #1'"})
	authtest.Must(t, err)
	var rows []struct{ ScopeName string }
	authtest.Must(t, json.Unmarshal(data, &rows))
	authtest.Equal(t, "rows", fmt.Sprint(rows), "[{R&D #1}]")

	authtest.Mentions(t, failure(r.raw(t, "/automation/agentprocs/proclist", nil)), "XML")
}

func TestRawKeepsTheShapeButNoCredential(t *testing.T) {
	r := plainFixture(t)
	for body, want := range map[string]string{
		`{"Result":{"RoleIds":[1, 2.0],"Count":3,"Rate":1.50,"Big":12345678901234567890,"On":true,"In":[{},[],null]}}`: `{"RoleIds":["1","2"],"Count":3,"Rate":1.50,"Big":"12345678901234567890","On":true,"In":[{},[],null]}`,
		`{"Result":[{"AdminPassword":"x","ApiToken":12345678,"Secret":{"Value":"x"},"Name":"a\"b"}]}`:                  `[{"AdminPassword":null,"ApiToken":null,"Secret":null,"Name":"a\"b"}]`,
		`{"123":"KCB_BackupStatus_Ok"}`:  `{"123":"KCB_BackupStatus_Ok"}`,
		`{"Result":[],"TotalRecords":0}`: `[]`,
		`{"Result":true}`:                `true`,
		`{"ResponseCode":0}`:             `null`,
	} {
		r.answer(vsasim.Fault{Status: 200, Body: body})
		got, err := r.raw(t, "/environment", nil)
		authtest.Must(t, err)
		authtest.Equal(t, body, string(got), want)
	}
}
