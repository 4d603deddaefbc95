// Package experiments asks a server the questions that the public record of VSA's API leaves open.
// It sends each request in the one form that the question is about, where the client would try another.
package experiments

import (
	"context"
	"errors"
	"slices"
)

// Result is how a question was answered.
type Result string

// The results.
const (
	Yes     Result = "yes"
	No      Result = "no"
	Unknown Result = "unknown"
)

// Answer is what one experiment showed. Its JSON form holds nothing from the server.
type Answer struct {
	// Name is that of the simulator's switch that stands for a yes, unless NoSwitch is set.
	Name     string `json:"name"`
	NoSwitch bool   `json:"no_switch,omitzero"`
	Question string `json:"question"`
	Result   Result `json:"answer"`
	// Reason says why the result is unknown.
	Reason string `json:"-"`
}

type question struct {
	name, text string
	ask        func(*Lab, context.Context) (bool, error)
}

var switchQuestions = []question{
	{"token-routes-moved", "Are the documented token routes missing?", (*Lab).tokenRoutesMoved},
	{"bare-token-errors", "Does a refused token request come with no body?", (*Lab).bareTokenErrors},
	{"grant-errors-401", "Is an unknown refresh token answered with 401?", (*Lab).grantErrors401},
	{"state-not-echoed", "Is state left out of the redirect after consent?", (*Lab).stateNotEchoed},
	{"consent-ends-earlier-tokens", "Does a second consent end the first one's tokens?", (*Lab).consentEndsEarlierTokens},
	{"refresh-ends-access-tokens", "Does a refresh end the access token before it?", (*Lab).refreshEndsAccessTokens},
	{"replay-ends-chain", "Does sending a spent refresh token end its successor?", (*Lab).replayEndsChain},

	{"http2-loses-headers", "Is a sign-in overlooked over HTTP/2?", (*Lab).http2LosesHeaders},
	{"environment-needs-no-sign-in", "Does /environment answer without a sign-in?", (*Lab).environmentNeedsNoSignIn},
	{"hosted", "Is the built-in scope System, as on a hosted tenant?", (*Lab).hosted},
	{"no-hardware-ids", "Do agents lack a MAC address or a serial number?", (*Lab).noHardwareIDs},
	{"byte-order-mark", "Do replies begin with a byte-order mark?", (*Lab).byteOrderMark},
	{"errors-inside-200", "Do errors come with HTTP status 200?", (*Lab).errorsInside200},
	{"strict-path-characters", "Is & refused in a path?", (*Lab).strictPathCharacters},
	{"ids-as-numbers", "Are long ids sent as numbers?", (*Lab).idsAsNumbers},
	{"single-as-array", "Does one object come in an array?", (*Lab).singleAsArray},
	{"unset-as-zero", `Is an unset field "" or 0, and not null?`, (*Lab).unsetAsZero},
	{"zoneless-timestamps", "Do times come without a zone?", (*Lab).zonelessTimestamps},
	{"thin-list-rows", "Do list rows leave details out?", (*Lab).thinListRows},
	{"null-list-details", "Are those details null in list rows?", (*Lab).nullListDetails},
	{"only-attested-fields", "Do replies lack fields that only requests are known to have?", (*Lab).onlyAttestedFields},
	{"filter-ignored", "Is $filter ignored?", (*Lab).filterIgnored},
	{"filter-case-sensitive", "Does $filter mind the case of text?", (*Lab).filterCaseSensitive},
	{"no-custom-fields-error", "Is an agent with no custom field values an error?", (*Lab).noCustomFieldsError},
	{"short-patch-fields", "Are a patch's fields named Description, KBArticle and Product?", (*Lab).shortPatchFields},

	{"lower-case-names", "Are names put in lower case?", (*Lab).lowerCaseNames},
	{"create-returns-no-id", "Does a department's create answer without its id?", (*Lab).createReturnsNoID},
	{"dotted-department-names", "Is a department's name read back as a dotted path?", (*Lab).dottedDepartmentNames},
	{"groups-under-default", "Does a machine group with no parent land under the default group?", (*Lab).groupsUnderDefault},
	{"put-replaces", "Does a PUT clear the fields that it leaves out?", (*Lab).putReplaces},
	{"put-ignores-clearing", "Does a PUT keep a text that it sets to empty?", (*Lab).putIgnoresClearing},
	{"null-ids-refused", "Is null refused for an id in a PUT?", (*Lab).nullIDsRefused},
	{"put-wants-full-ref", "Does a child organization's PUT want its dotted ref?", (*Lab).putWantsFullRef},
	{"trims-text", "Are the spaces around a text dropped?", (*Lab).trimsText},
	{"ref-is-fixed", "Does a PUT leave an organization's ref as it is?", (*Lab).refIsFixed},
	{"null-read-backs", "Are a role's types read back as null?", (*Lab).nullReadBacks},

	{"hardened", "Are changes to users blocked?", (*Lab).hardened},
	{"hardened-allows-user-create", "Is a user's create let through all the same?", (*Lab).hardenedAllowsUserCreate},
	{"user-create-needs-staff", "Does a new user need a scope, a staff organization and a department?", (*Lab).userCreateNeedsStaff},
	{"user-names-are-emails", "Must a new user's name be an e-mail address?", (*Lab).userNamesAreEmails},
	{"user-put-merges-lists", "Does a user keep a role that its PUT leaves out?", (*Lab).userPutMergesLists},

	{"download-redirects", "Does a package's link redirect?", (*Lab).downloadRedirects},
	{"unknown-link-gives-page", "Is the link of no package answered with status 200?", (*Lab).unknownLinkGivesPage},
	{"link-id-differs", "Does a package's link need another number than its id?", (*Lab).linkIDDiffers},
	{"mac-zip-holds-pkg", "Does a macOS package hold agentsetup.pkg?", (*Lab).macZipHoldsPkg},

	{"temp-dir-key-named", "Is a temp folder taken only under the key TempDirectory?", (*Lab).tempDirKeyNamed},
	{"schedule-needs-end", "Does a schedule need an end?", (*Lab).scheduleNeedsEnd},
	{"end-at-wants-t", "Does a schedule's EndAt need a leading T?", (*Lab).endAtWantsT},
	{"schedule-put-adds-row", "Does scheduling a procedure twice make two schedules?", (*Lab).schedulePutAddsRow},
}

// otherQuestions have no switch in the simulator.
var otherQuestions = []question{
	{"missing-is-404", "Is a missing department answered with 404?", (*Lab).missingIs404},
	{"disabling-is-shown", "Does DisableUntil show that a user is disabled?", (*Lab).disablingIsShown},
	{"maker-gets-scope", "Is a new scope given to the user who made it?", (*Lab).makerGetsScope},
}

// Switches names the simulator's switches that an experiment can reveal.
func Switches() (names []string) {
	for _, q := range switchQuestions {
		names = append(names, q.name)
	}
	return names
}

// Ask makes each experiment in turn, until stopped says so. It removes nothing: what it creates has the run's name.
func (l *Lab) Ask(ctx context.Context, stopped func() bool) (answers []Answer) {
	for i, q := range slices.Concat(switchQuestions, otherQuestions) {
		if stopped() {
			break
		}
		answer := Answer{Name: q.name, NoSwitch: i >= len(switchQuestions), Question: q.text, Result: No}
		yes, err := q.ask(l, ctx)
		if yes && err == nil {
			err = l.stillAnswers(ctx)
		}
		switch {
		case err != nil:
			_, foreseen := errors.AsType[unanswerable](err)
			answer.Result, answer.Reason, l.Troubled = Unknown, err.Error(), l.Troubled || !foreseen
		case yes:
			answer.Result = Yes
		}
		answers = append(answers, answer)
	}
	return answers
}

// unanswerable is a question that this run, or this server's other answers, leave no way to ask.
type unanswerable string

func (u unanswerable) Error() string { return string(u) }
