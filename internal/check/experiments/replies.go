package experiments

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func (l *Lab) http2LosesHeaders(ctx context.Context) (bool, error) {
	token, err := l.Client.Tokens().Token(ctx)
	if err != nil {
		return false, err
	}
	if works, err := l.admits(ctx, l.Transport.OfferingHTTP2(), token.Value); works || err != nil {
		return false, err
	}
	works, err := l.admits(ctx, l.Transport, token.Value)
	if !works {
		err = cmp.Or(err, error(unanswerable("the access token ended during the experiment")))
	}
	return true, err
}

func (l *Lab) byteOrderMark(ctx context.Context) (bool, error) {
	exchange, err := l.get(ctx, "/environment")
	return exchange.Reply.ByteOrderMark, err
}

// askForMissing returns VSA's answer about a department that does not exist.
func (l *Lab) askForMissing(ctx context.Context) (rest.Exchange, *rest.Error, error) {
	exchange, err := l.get(ctx, rest.Route(l.Client.Departments().ItemRoute(), vsaapi.UnusedID))
	if answer, ok := failsWith(err); ok {
		return exchange, answer, nil
	}
	return exchange, &rest.Error{}, err
}

func (l *Lab) errorsInside200(ctx context.Context) (bool, error) {
	exchange, answer, err := l.askForMissing(ctx)
	if err == nil && answer.Status == 0 {
		err = unanswerable("a missing object is no error on this server")
	}
	return exchange.Reply.Status == http.StatusOK, err
}

func (l *Lab) missingIs404(ctx context.Context) (bool, error) {
	_, answer, err := l.askForMissing(ctx)
	return answer.Status == http.StatusNotFound, err
}

// strictPathCharacters only reads: a field with & in its name could never be deleted from such a server.
func (l *Lab) strictPathCharacters(ctx context.Context) (bool, error) {
	turnedAway := func(segment string) (bool, error) {
		exchange, err := l.get(ctx, rest.Route(l.Client.CustomFields().ListRoute()+"/{}", segment))
		if exchange.Reply.Status == 0 || exchange.Reply.Status >= http.StatusInternalServerError {
			return false, err
		}
		return exchange.Reply.Status == http.StatusBadRequest, nil
	}
	if away, err := turnedAway(l.Run.With("a&b")); !away {
		return false, err
	}
	plainToo, err := turnedAway(l.Run.With("ab"))
	if plainToo {
		err = unanswerable("a path with no & is refused too")
	}
	return true, err
}

func (l *Lab) idsAsNumbers(ctx context.Context) (bool, error) {
	organization, err := l.readOrganization(ctx)
	return !strings.HasPrefix(organization.raw("OrgId"), `"`), err
}

func (l *Lab) singleAsArray(ctx context.Context) (bool, error) {
	id, err := l.throwawayOrganization(ctx)
	if err != nil {
		return false, err
	}
	exchange, err := l.get(ctx, l.organizationRoute(id))
	jsonType, _ := exchange.Shape()
	return jsonType == "array", err
}

func (l *Lab) unsetAsZero(ctx context.Context) (bool, error) {
	organization, err := l.readOrganization(ctx)
	return organization.raw("ParentOrgId") != "null", cmp.Or(err, organization.needs("ParentOrgId"))
}

var endsInZone = regexp.MustCompile(`(Z|[+-][0-9]{2}:?[0-9]{2})$`)

func (l *Lab) zonelessTimestamps(ctx context.Context) (bool, error) {
	user, err := l.row(ctx, currentUserRoute)
	stamp := user.text("CreationDate")
	if _, isTime := rest.ParseTime(stamp); err == nil && !isTime {
		err = unanswerable("the signed-in user's record holds no time")
	}
	return !endsInZone.MatchString(string(stamp)), err
}

// listedWebsite returns the JSON that the list has for a detail that a read by id shows.
func (l *Lab) listedWebsite(ctx context.Context) (string, error) {
	whole, err := l.readOrganization(ctx)
	if err == nil && whole.text("Website") == "" {
		err = unanswerable("a read by id shows no details either")
	}
	if err != nil {
		return "", err
	}
	var listed row
	_, err = l.Client.Organizations().List(rest.Observe(ctx, func(page rest.Exchange) {
		if i := slices.IndexFunc(rowsIn(page), func(r row) bool { return r.text("OrgId") == whole.text("OrgId") }); i >= 0 {
			listed = rowsIn(page)[i]
		}
	}), l.Client.Organizations().Named(string(whole.text("OrgRef"))))
	if err == nil && listed == nil {
		err = unanswerable("the throwaway organization is not listed")
	}
	return listed.raw("Website"), err
}

func (l *Lab) thinListRows(ctx context.Context) (bool, error) {
	website, err := l.listedWebsite(ctx)
	return website == "", err
}

func (l *Lab) nullListDetails(ctx context.Context) (bool, error) {
	website, err := l.listedWebsite(ctx)
	return website == "null", err
}

// onlyAttestedFields is yes if any of them is missing, as the switch then tests the harder case.
func (l *Lab) onlyAttestedFields(ctx context.Context) (bool, error) {
	department, err := l.readDepartment(ctx)
	if err != nil {
		return false, err
	}
	lacks := department.raw("OrgId") == ""
	for _, sample := range [][2]string{
		{l.Client.CustomFields().ListRoute(), "FieldType"}, {l.Client.AgentPackages().ListRoute(), "MachineGroupId"},
	} {
		// A list that cannot be read has no say.
		rows, _ := l.rows(ctx, sample[0])
		lacks = lacks || len(rows) > 0 && rows[0].raw(sample[1]) == ""
	}
	return lacks, nil
}

// countTitled is how many organizations the server gives for a filter on the display name.
func (l *Lab) countTitled(ctx context.Context, name string) (int, error) {
	if _, err := l.throwawayOrganization(ctx); err != nil {
		return 0, err
	}
	filter := strings.ReplaceAll(url.QueryEscape("OrgName eq '"+name+"'"), "+", "%20")
	rows, err := l.rows(ctx, l.Client.Organizations().ListRoute()+"?$filter="+filter)
	return len(rows), err
}

func (l *Lab) filterIgnored(ctx context.Context) (bool, error) {
	count, err := l.countTitled(ctx, l.Run.With("none"))
	return count > 0, err
}

func (l *Lab) filterCaseSensitive(ctx context.Context) (bool, error) {
	if ignored, err := l.filterIgnored(ctx); ignored || err != nil {
		return false, cmp.Or(err, error(unanswerable("$filter is ignored")))
	}
	count, err := l.countTitled(ctx, strings.ToUpper(l.organizationName()))
	return count == 0, err
}

func (l *Lab) noCustomFieldsError(ctx context.Context) (bool, error) {
	agents, err := l.sampleAgents(ctx)
	for _, agent := range agents {
		values := l.Client.AgentCustomFields(agent)
		if rows, err := l.rows(ctx, values.ListRoute()); vsaapi.HasNoCustomFields(err) {
			return true, nil
		} else if len(rows) == 0 {
			return false, err
		}
	}
	return false, cmp.Or(err, error(unanswerable("none of the first agents is without values")))
}

func (l *Lab) shortPatchFields(ctx context.Context) (bool, error) {
	agents, err := l.sampleAgents(ctx)
	for _, agent := range agents {
		if rows, err := l.rows(ctx, l.Client.MissingPatches(agent).ListRoute()); err != nil {
			return false, err
		} else if len(rows) > 0 {
			return rows[0].raw("UpdateTitle") == "" && rows[0].raw("Description") != "", nil
		}
	}
	return false, cmp.Or(err, error(unanswerable("none of the first agents lacks a patch; name one that does with --agent")))
}
