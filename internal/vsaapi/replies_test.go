package vsaapi_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestAnObjectIsReadInEveryEnvelope(t *testing.T) {
	const id = "52361412952525411214415725"
	r := plainFixture(t)
	for _, body := range []string{
		`{"Result":{"OrgId":"` + id + `"},"ResponseCode":0,"Status":"OK","Error":"None"}`,
		`{"Result":[{"OrgId":` + id + `}],"ResponseCode":"0","TotalRecords":"1"}`,
		`{"Result":{"OrgId":` + id + `.0},"ResponseCode":200,"Error":null}`,
		"\uFEFF\r\n" + `{ "result" : [ { "orgid" : ` + id + ` } ], "status" : "OK" }`,
		`{"OrgId":` + id + `}`,
	} {
		r.answer(vsasim.Fault{Status: 200, Body: body})
		got, err := r.Organizations().Get(t.Context(), id)
		if err != nil || got.ID != id {
			t.Errorf("%s: got id %q and %v", body, got.ID, err)
		}
	}
}

func TestAWriteIsJudgedByItsEnvelope(t *testing.T) {
	r := plainFixture(t)
	for _, test := range []struct {
		status      int
		body, fault string
	}{
		{204, "", ""},
		{200, " \r\n", ""},
		{200, `{"ResponseCode":0,"Status":"OK","Error":"None"}`, ""},
		{200, `{"Result":true,"ResponseCode":200}`, ""},
		{200, `{"ResponseCode":4030001,"Status":"OK","Error":"Access denied"}`, `403 "Access denied"`},
		{200, `{"ResponseCode":17,"Status":"Failed","Error":"None"}`, `"Failed"`},
		{200, `{"Error":"No licence"}`, `"No licence"`},
		{200, `{"Result":null,"Error":"No licence"}`, `"No licence"`},
		{200, `{"error":"blocked"}`, "not VSA's JSON"},
		{400, `{"Error":{"Detail":"Too long"}}`, "Too long"},
	} {
		r.answer(vsasim.Fault{Status: test.status, Body: test.body})
		err := r.SetAgentCustomField(t.Context(), "1", vsaapi.FieldValue{Name: "Asset Tag"})
		if (err == nil) != (test.fault == "") || !strings.Contains(fmt.Sprint(err), test.fault) {
			t.Errorf("%d %s: got %v, want %q", test.status, test.body, err, test.fault)
		}
	}
}

func TestVSASaysWhatIsGoneAndWhatIsForbidden(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		wantKind(t, failure(r.Organizations().Get(t.Context(), "404")), rest.ErrNotFound)
		wantKind(t, failure(r.CustomFields().Get(t.Context(), "No Such Field")), rest.ErrNotFound)
		wantKind(t, failure(r.Schedules("404").Get(t.Context(), "1")), rest.ErrNotFound)
		authtest.Must(t, r.DeleteOrganization(t.Context(), "404", false))

		r.sim.Deny("", "/system/orgs")
		_, err := r.Organizations().Get(t.Context(), "404")
		wantKind(t, err, rest.ErrForbidden)
		wantNoDeletion(t, err)
		authtest.Mentions(t, err, "GET /api/v1.0/system/orgs/404", "Access denied", "lacks a permission")
	})
}

func TestNobodyElseCanSayThatAnObjectIsGone(t *testing.T) {
	r := plainFixture(t)
	for _, test := range []struct {
		status       int
		body, phrase string
	}{
		{404, "<html><head><title>404 - File or directory not found.</title></head></html>", "not VSA 9"},
		{404, "", "no body"},
		{404, `{"Message":"No HTTP resource was found"}`, "VSA 10 has another API"},
		{404, `{"status":404,"error":"Not Found"}`, "not VSA's JSON"},
		{404, `{"responseCode":404}`, "not VSA's JSON"},
		{200, `{"responseCode":404}`, "not VSA's JSON"},
		{200, "<!DOCTYPE html><TITLE>\n Back  soon &amp; better</TITLE>", `titled "Back soon & better"`},
		{503, "<h1>Maintenance</h1>", "down for maintenance"},
		{302, "", "never follow a redirect"},
		{200, `{"Result":[{"OrgId":`, "not VSA's JSON"},
		{200, "", "shape"},
		{200, "null", "shape"},
		{200, "[]", "shape"},
		{200, `{"status":"ok"}`, "shape"},
		{200, `{"Result":[{"Renamed":1}],"ResponseCode":0}`, "has no id"},
		{200, strings.Repeat("[", 20_000), "nests deeper than the limit"},
	} {
		r.answer(vsasim.Fault{Status: test.status, Body: test.body})
		byID, listed := failure(r.Organizations().Get(t.Context(), "1")), failure(r.CustomFields().Get(t.Context(), "Asset Tag"))
		for _, err := range []error{byID, listed} {
			wantNoDeletion(t, err)
			authtest.Mentions(t, err, test.phrase)
		}
	}
}

func TestAMissingListIsNotAMissingObject(t *testing.T) {
	r := plainFixture(t)
	notFound := vsasim.Fault{Path: "/assetmgmt", Status: 404, Body: `{"ResponseCode":404,"Error":"Not found"}`}
	r.answer(notFound)
	wantNoDeletion(t, failure(r.CustomFields().Get(t.Context(), "Asset Tag")))
	wantNoDeletion(t, r.DeleteOrganization(t.Context(), seeded(t, r.sim.Organizations, "pinecrest").ID, false))

	r.answer(vsasim.Fault{Status: 204})
	wantKind(t, failure(r.CustomFields().Get(t.Context(), "Asset Tag")), rest.ErrNotFound)
}

func TestLongIDsArriveWhole(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		want := seeded(t, r.sim.Organizations, "harborlight.east")
		authtest.Equal(t, "digits in the seeded id", len(want.ParentID), 26)
		children, err := r.Organizations().List(t.Context(), vsaapi.OrganizationsUnder(rest.ID(want.ParentID)))
		authtest.Must(t, err)
		if len(children) != 1 || string(children[0].ID) != want.ID {
			t.Errorf("got %v, want only %s", children, want.ID)
		}
	})
}
