package rest

import (
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// RawRoute is a route that a user chose, checked to be safe to read.
type RawRoute struct{ escaped, plain string }

const (
	givesCredentials = "returns credentials, which would end up in state"
	changesState     = "changes something on the server, even on a GET"
)

// refusedRoutes is matched against the decoded path in lower case.
var refusedRoutes = []struct {
	pattern *regexp.Regexp
	reason  string
}{
	{regexp.MustCompile(`^/(auth|authx|authorize|token)(/|$)|/oauth(/|$)`), givesCredentials},
	{regexp.MustCompile(`/(credentials?|password[a-z]*)(/|$)|^/automation/variables(/|$)`), givesCredentials},
	{regexp.MustCompile(`^/(bmsi|itglue|cluster|syncserver)(/|$)`), "is internal to VSA, and may return credentials"},
	{regexp.MustCompile(`/(runnow[a-z]*|scannow)$|^/system/users/session$`), changesState},
	// With false, VSA gives only the alarms that nobody has fetched yet, and marks them fetched.
	{regexp.MustCompile(`^/assetmgmt/alarms(/(false|0+)(/|$)|$)`), changesState + "; /assetmgmt/alarms/true does not"},
}

// ParseRawRoute checks a path under /api/v1.0, which may be percent-encoded, and its query.
func ParseRawRoute(path string, query map[string]string) (RawRoute, error) {
	const example = "Write a path under " + vsahttp.APIPrefix + ", like /system/orgs/types, and put parameters in query."
	path = strings.TrimSpace(path)
	if strings.ContainsAny(path, "?#") || strings.Contains(path, "//") {
		return RawRoute{}, advice.Errorf("the path holds a host, a query, a fragment or an empty segment").Next(example)
	}
	path = "/" + strings.Trim(path, "/")
	if prefix := len(vsahttp.APIPrefix) + 1; len(path) > prefix && SameName(path[:prefix], vsahttp.APIPrefix+"/") {
		path = path[prefix-1:]
	}
	var checked RawRoute
	for segment := range strings.SplitSeq(path[1:], "/") {
		plain, err := url.PathUnescape(segment)
		// A web server trims or splits on these, so that the route it runs would not be the one checked here.
		if err != nil || plain == "" || !utf8.ValidString(plain) || strings.ContainsAny(plain, `/\%;`) || strings.ContainsFunc(plain, unicode.IsControl) ||
			strings.TrimRight(strings.TrimSpace(plain), ".") != plain {
			return RawRoute{}, advice.Errorf("the path segment %q could lead to another route", segment).Next(example)
		}
		checked.escaped += "/" + escape(plain)
		checked.plain += "/" + strings.ToLower(strings.ToUpper(plain))
	}
	if strings.HasPrefix(checked.plain+"/", "/api/") {
		return RawRoute{}, advice.Errorf("the path is not under %s", vsahttp.APIPrefix).Next(example)
	}
	for _, refusal := range refusedRoutes {
		if refusal.pattern.MatchString(checked.plain) {
			return RawRoute{}, advice.Errorf("this route %s", refusal.reason).Next("Choose another route.")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		lower := strings.ToLower(strings.TrimSpace(name))
		if lower == "$top" || lower == "$skip" || lower == "returnallrecords" || holdsCredential(lower) {
			return RawRoute{}, advice.Errorf("the query parameter %q is not allowed", name).Next("Remove it: the provider signs in and reads every page itself.")
		}
		checked.escaped = withQuery(checked.escaped, strings.ReplaceAll(escape(name), "%24", "$")+"="+escape(query[name]))
	}
	return checked, nil
}

var credentialName = regexp.MustCompile(`(?i)(password|passwd|secret|token)$`)

func holdsCredential(field string) bool { return credentialName.MatchString(field) }
