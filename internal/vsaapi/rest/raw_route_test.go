package rest

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

var refusedPaths = map[string][]string{
	"holds a host":  {"https://other.invalid/x", "//other.invalid/x", "/system/orgs?$top=1", "/system/orgs#x"},
	"another route": {"", "/", "/../v1.5/x", "/system/%2e%2e/auth", "/system%2Forgs", `/system\orgs`, "/%2561uth", "/auth.", "/auth%20", "/auth;x", "/auth%00", "/%c0%afauth", "/%zz"},
	"not under":     {"/api/v1.5/x", "/api/v1.0", "/api/v1.0/api/v1.0/auth"},
	"credentials":   {"/auth", "AUTHX/", "/api/v1.0/%61uth", "/token", "/acme/oauth/token", "/assetmgmt/audit/1/Credentials", "/system/users/1/password/x/update", "/automation/variables", "/itglue/x"},
	"even on a GET": {"/assetmgmt/alarms/False", "/assetmgmt/alarms", "/assetmgmt/alarms/0", "/automation/agentprocs/1/2/runnowgetid", "/assetmgmt/patch/1/scannow", "/system/users/session"},
}

var allowedPaths = []string{"/system/orgs/types", "environment", "/assetmgmt/alarms/true", "/assetmgmt/alarms/10", "/assetmgmt/documents/1/folder/My%20Files", "/echoauth"}

func TestRawRoutes(t *testing.T) {
	for reason, paths := range refusedPaths {
		for _, typed := range paths {
			if _, err := ParseRawRoute(typed, nil); !strings.Contains(fmt.Sprint(err), reason) {
				t.Errorf("%q: got %v, want a refusal with %q", typed, err, reason)
			}
		}
	}
	for _, typed := range allowedPaths {
		_, err := ParseRawRoute(typed, nil)
		authtest.Must(t, err)
	}
	for _, name := range []string{"$top", " $SKIP", "access_token", "returnAllRecords"} {
		_, err := ParseRawRoute("/system/orgs", map[string]string{name: "1"})
		authtest.Mentions(t, err, "is not allowed")
	}
}

func FuzzParseRawRoute(f *testing.F) {
	for _, typed := range allowedPaths {
		f.Add(typed, "$filter", "a eq '&$top=1#'")
	}
	for _, paths := range refusedPaths {
		for _, typed := range paths {
			f.Add(typed, "a&b", "")
		}
	}
	f.Fuzz(func(t *testing.T, typed, name, value string) {
		checked, err := ParseRawRoute(typed, map[string]string{name: value})
		if err != nil {
			return
		}
		sent, err := url.Parse(vsahttp.Server("https://vsa.invalid").API(checked.escaped))
		authtest.Must(t, err)
		authtest.Equal(t, "host and fragment", sent.Host+sent.Fragment, "vsa.invalid")
		authtest.Equal(t, "query", sent.Query().Encode(), url.Values{name: {value}}.Encode())
		// What a web server makes of the path must be the route that was checked.
		served, under := strings.CutPrefix(path.Clean(strings.ReplaceAll(sent.Path, `\`, "/")), vsahttp.APIPrefix+"/")
		authtest.Equal(t, "under the prefix", under, true)
		authtest.Equal(t, "route", "/"+strings.ToLower(strings.ToUpper(served)), checked.plain)
		first, _, _ := strings.Cut(served, "/")
		authtest.Equal(t, "reaches the sign-in", strings.EqualFold(first, "auth"), false)
	})
}
