package vsasim

import (
	"fmt"
	"slices"
	"strings"
)

// Switches answer the questions that the public record leaves open. The zero value is the plainest server.
type Switches struct {
	// FilterIgnored makes every list ignore $filter.
	FilterIgnored bool
	// IDsAsNumbers sends decimals, 26-digit ids among them, as bare numbers.
	IDsAsNumbers bool
	// SingleAsArray wraps a single object in an array, on the routes where its form is not recorded.
	SingleAsArray bool
	// PutReplaces clears the fields that a PUT omits. Departments and users are documented to merge, and always do.
	PutReplaces bool
	// LowerCaseNames lower-cases the refs and the group, department, scope, role and user names that are written.
	LowerCaseNames bool
	// UnsetAsZero sends "" or 0 for an unset field, instead of null.
	UnsetAsZero bool
	// ZonelessTimestamps sends times without a zone, five hours behind UTC.
	ZonelessTimestamps bool
	// HTTP2LosesHeaders offers HTTP/2, then overlooks the Authorization header because HTTP/2 lower-cases its name.
	HTTP2LosesHeaders bool
	// RefreshEndsAccessTokens makes a refresh end the earlier access tokens of the same consent.
	RefreshEndsAccessTokens bool
	// StateNotEchoed leaves state out of the redirect that follows consent.
	StateNotEchoed bool
	// ErrorsInside200 sends every error envelope but the 401 with HTTP status 200.
	ErrorsInside200 bool
	// GroupsUnderDefault puts a machine group created without a parent under the organization's default group.
	GroupsUnderDefault bool
	// PutWantsFullRef makes a child organization's PUT take its dotted ref instead of the last segment.
	PutWantsFullRef bool
	// CreateReturnsNoID leaves the id out of the reply to creating a department, staff, role, scope, user or package.
	CreateReturnsNoID bool
	// DottedDepartmentNames reads a department's name and ref back as dotted paths, organization first.
	DottedDepartmentNames bool
	// OnlyAttestedFields leaves out of replies the fields that no source has seen there.
	OnlyAttestedFields bool
	// NoCustomFieldsError answers with an error, not an empty list, for an agent that has no custom field values.
	NoCustomFieldsError bool
	// UserPutMergesLists makes a user's PUT add roles and scopes but never remove one.
	UserPutMergesLists bool
	// SchedulePutAddsRow makes a second schedule for an agent and procedure stand beside the first.
	SchedulePutAddsRow bool
	// OrgDeleteTakesAgents deletes an organization's agents along with it, instead of refusing.
	OrgDeleteTakesAgents bool
	// NoRunNowGetID takes away the route runnowgetid.
	NoRunNowGetID bool
	// ShortPatchFields names a patch's fields Description, KBArticle and Product, as a shipped connector reads them.
	ShortPatchFields bool
	// ScheduleNeedsEnd refuses a recurrence that lacks EndOn or EndAt.
	ScheduleNeedsEnd bool
	// EndAtWantsT takes EndAt only with a leading T, as the help shows it, instead of only without.
	EndAtWantsT bool
	// TempDirKeyNamed takes a temp folder only under the key TempDirectory, instead of only under its own path.
	TempDirKeyNamed bool
	// NullIDsRefused refuses a PUT with null for an id.
	NullIDsRefused bool
	// DownloadRedirects makes a package's link redirect to the download route.
	DownloadRedirects bool
	// UnknownLinkGivesPage answers the link of no package with a web page and status 200.
	UnknownLinkGivesPage bool
	// MacZipHoldsPkg puts agentsetup.pkg in a macOS package's zip, in place of KcsSetup.app.
	MacZipHoldsPkg bool
	// ReinstallReusesAccount gives a new machine the offline account of its name and group, instead of a second one.
	ReinstallReusesAccount bool
	// HistoryKeepsLastRun leaves one row for each procedure in an agent's history.
	HistoryKeepsLastRun bool
	// RunNowIsListed shows a procedure that is run now among the scheduled ones until it ends.
	RunNowIsListed bool
	// RunNowErasesSchedule makes an audit or a patch scan that is run now erase its recurring schedule.
	RunNowErasesSchedule bool
	// ClosingTwiceRefused refuses to close an alarm that is closed.
	ClosingTwiceRefused bool
	// TrimsText drops the spaces and line breaks around each text that is written.
	TrimsText bool

	// The rest make some work impossible or matter to one test, so AllSwitches leaves them off.

	// Hardened resets the connection on every write to a user.
	Hardened bool
	// ThinListRows leaves the details of organizations, staff and users out of their list rows.
	ThinListRows bool
	// NullListDetails sends those details as null in list rows.
	NullListDetails bool
	// BareTokenErrors makes the token routes fail with an empty 400.
	BareTokenErrors bool
	// PutIgnoresClearing keeps a field that a PUT tries to clear.
	PutIgnoresClearing bool
	// ConsentEndsEarlierTokens makes each finished consent end the tokens of all earlier ones.
	ConsentEndsEarlierTokens bool
	// ReplayEndsChain makes a spent refresh token, when it is sent again, end every token of its consent.
	ReplayEndsChain bool
	// GrantErrors401 sends invalid_grant with HTTP status 401.
	GrantErrors401 bool
	// TokenRoutesMoved takes away /authorize and /token, and serves both grants at /{tenant}/oauth/token.
	TokenRoutesMoved bool
	// ByteOrderMark puts a UTF-8 byte-order mark before every reply.
	ByteOrderMark bool
	// LinkIDDiffers gives a package's link another number than its id.
	LinkIDDiffers bool
	// NoAutomaticAccounts makes no account for a newly installed agent, as a check-in policy may say.
	NoAutomaticAccounts bool
	// DeletedAgentsStayListed shows a deleted agent, offline, until the next day's purge.
	DeletedAgentsStayListed bool
	// DeletedAgentsRegisterAgain gives a new account to a running machine whose account was deleted.
	DeletedAgentsRegisterAgain bool
	// PatchScheduleScans makes the patch schedule route scan, instead of installing the patches that it names.
	PatchScheduleScans bool
	// StrictPathCharacters refuses a path that holds one of < > * % & : ?, as ASP.NET does by default.
	StrictPathCharacters bool
	// UserCreateNeedsStaff refuses a new user with no scope, staff organization or staff department.
	UserCreateNeedsStaff bool
	// HardenedAllowsUserCreate spares a user's create from Hardened: it is not among the writes recorded as blocked.
	HardenedAllowsUserCreate bool
	// RefIsFixed makes an organization's PUT leave its ref as it is.
	RefIsFixed bool
	// NullReadBacks sends null for a custom field's type, a role's types, and all of a package but its id and name.
	NullReadBacks bool
	// FilterCaseSensitive makes $filter compare text exactly.
	FilterCaseSensitive bool
	// Hosted is a tenant of Kaseya's own servers: the built-in scope is System, the role type VSA Admin is Kaseya Advanced, and the list of tenants is forbidden.
	Hosted bool
	// EnvironmentNeedsNoSignIn answers /environment whatever the token.
	EnvironmentNeedsNoSignIn bool
	// UserNamesAreEmails refuses a new user whose name is not an e-mail address.
	UserNamesAreEmails bool
	// OnePendingRun drops a run that has not ended when the same procedure is run on that agent again.
	OnePendingRun bool
	// NoHardwareIDs leaves MacAddr and SystemSerialNumber out of agents, as Kaseya's help does.
	NoHardwareIDs bool
}

type namedSwitch struct {
	name string
	on   *bool
}

// workable are the switches that a client can cope with all at once.
func (s *Switches) workable() []namedSwitch {
	return []namedSwitch{
		{"filter-ignored", &s.FilterIgnored},
		{"ids-as-numbers", &s.IDsAsNumbers},
		{"single-as-array", &s.SingleAsArray},
		{"put-replaces", &s.PutReplaces},
		{"lower-case-names", &s.LowerCaseNames},
		{"unset-as-zero", &s.UnsetAsZero},
		{"zoneless-timestamps", &s.ZonelessTimestamps},
		{"http2-loses-headers", &s.HTTP2LosesHeaders},
		{"refresh-ends-access-tokens", &s.RefreshEndsAccessTokens},
		{"state-not-echoed", &s.StateNotEchoed},
		{"errors-inside-200", &s.ErrorsInside200},
		{"groups-under-default", &s.GroupsUnderDefault},
		{"put-wants-full-ref", &s.PutWantsFullRef},
		{"create-returns-no-id", &s.CreateReturnsNoID},
		{"dotted-department-names", &s.DottedDepartmentNames},
		{"only-attested-fields", &s.OnlyAttestedFields},
		{"no-custom-fields-error", &s.NoCustomFieldsError},
		{"user-put-merges-lists", &s.UserPutMergesLists},
		{"schedule-put-adds-row", &s.SchedulePutAddsRow},
		{"org-delete-takes-agents", &s.OrgDeleteTakesAgents},
		{"no-run-now-get-id", &s.NoRunNowGetID},
		{"short-patch-fields", &s.ShortPatchFields},
		{"schedule-needs-end", &s.ScheduleNeedsEnd},
		{"end-at-wants-t", &s.EndAtWantsT},
		{"temp-dir-key-named", &s.TempDirKeyNamed},
		{"null-ids-refused", &s.NullIDsRefused},
		{"download-redirects", &s.DownloadRedirects},
		{"unknown-link-gives-page", &s.UnknownLinkGivesPage},
		{"mac-zip-holds-pkg", &s.MacZipHoldsPkg},
		{"reinstall-reuses-account", &s.ReinstallReusesAccount},
		{"history-keeps-last-run", &s.HistoryKeepsLastRun},
		{"run-now-is-listed", &s.RunNowIsListed},
		{"run-now-erases-schedule", &s.RunNowErasesSchedule},
		{"closing-twice-refused", &s.ClosingTwiceRefused},
		{"trims-text", &s.TrimsText},
	}
}

func (s *Switches) named() []namedSwitch {
	return append(s.workable(), []namedSwitch{
		{"hardened", &s.Hardened},
		{"thin-list-rows", &s.ThinListRows},
		{"null-list-details", &s.NullListDetails},
		{"bare-token-errors", &s.BareTokenErrors},
		{"put-ignores-clearing", &s.PutIgnoresClearing},
		{"consent-ends-earlier-tokens", &s.ConsentEndsEarlierTokens},
		{"replay-ends-chain", &s.ReplayEndsChain},
		{"grant-errors-401", &s.GrantErrors401},
		{"token-routes-moved", &s.TokenRoutesMoved},
		{"byte-order-mark", &s.ByteOrderMark},
		{"link-id-differs", &s.LinkIDDiffers},
		{"no-automatic-accounts", &s.NoAutomaticAccounts},
		{"deleted-agents-stay-listed", &s.DeletedAgentsStayListed},
		{"deleted-agents-register-again", &s.DeletedAgentsRegisterAgain},
		{"patch-schedule-scans", &s.PatchScheduleScans},
		{"strict-path-characters", &s.StrictPathCharacters},
		{"user-create-needs-staff", &s.UserCreateNeedsStaff},
		{"hardened-allows-user-create", &s.HardenedAllowsUserCreate},
		{"ref-is-fixed", &s.RefIsFixed},
		{"null-read-backs", &s.NullReadBacks},
		{"filter-case-sensitive", &s.FilterCaseSensitive},
		{"hosted", &s.Hosted},
		{"environment-needs-no-sign-in", &s.EnvironmentNeedsNoSignIn},
		{"user-names-are-emails", &s.UserNamesAreEmails},
		{"one-pending-run", &s.OnePendingRun},
		{"no-hardware-ids", &s.NoHardwareIDs},
	}...)
}

// AllSwitches gives the opposite answer to every open question at once, short of making any work impossible.
func AllSwitches() Switches {
	var all Switches
	all.turnOnWorkable()
	return all
}

func (s *Switches) turnOnWorkable() {
	for _, each := range s.workable() {
		*each.on = true
	}
}

// SwitchNames lists the kebab-case name of every switch.
func SwitchNames() []string {
	var names []string
	for _, each := range new(Switches).named() {
		names = append(names, each.name)
	}
	return names
}

// Names lists the switches that are on.
func (s Switches) Names() []string {
	names := []string{}
	for _, each := range s.named() {
		if *each.on {
			names = append(names, each.name)
		}
	}
	return names
}

// Set turns one switch on or off by its kebab-case name.
func (s *Switches) Set(name string, on bool) error {
	named := s.named()
	i := slices.IndexFunc(named, func(each namedSwitch) bool { return each.name == name })
	if i < 0 {
		return fmt.Errorf("no switch is named %q; choose from all, none, %s", name, strings.Join(SwitchNames(), ", "))
	}
	*named[i].on = on
	return nil
}

// ParseSwitches reads a comma-separated list of names, in which "all" stands for AllSwitches and "none" for nothing.
func ParseSwitches(list string) (Switches, error) {
	var switches Switches
	for name := range strings.SplitSeq(list, ",") {
		switch name = strings.TrimSpace(name); name {
		case "", "none":
		case "all":
			switches.turnOnWorkable()
		default:
			if err := switches.Set(name, true); err != nil {
				return Switches{}, err
			}
		}
	}
	return switches, nil
}
