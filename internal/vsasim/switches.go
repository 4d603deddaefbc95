package vsasim

import (
	"fmt"
	"slices"
	"strings"
)

// Switches answer the questions that the public record leaves open. The zero value is the plainest server.
// The lists below say what each does.
type Switches struct {
	FilterIgnored           bool
	IDsAsNumbers            bool
	SingleAsArray           bool
	PutReplaces             bool
	LowerCaseNames          bool
	UnsetAsZero             bool
	ZonelessTimestamps      bool
	HTTP2LosesHeaders       bool
	RefreshEndsAccessTokens bool
	StateNotEchoed          bool
	ErrorsInside200         bool
	GroupsUnderDefault      bool
	PutWantsFullRef         bool
	CreateReturnsNoID       bool
	DottedDepartmentNames   bool
	OnlyAttestedFields      bool
	NoCustomFieldsError     bool
	UserPutMergesLists      bool
	SchedulePutAddsRow      bool
	OrgDeleteTakesAgents    bool
	NoRunNowGetID           bool
	ShortPatchFields        bool
	ScheduleNeedsEnd        bool
	EndAtWantsT             bool
	TempDirKeyNamed         bool
	NullIDsRefused          bool
	DownloadRedirects       bool
	UnknownLinkGivesPage    bool
	MacZipHoldsPkg          bool
	ReinstallReusesAccount  bool
	HistoryKeepsLastRun     bool
	RunNowIsListed          bool
	RunNowErasesSchedule    bool
	ClosingTwiceRefused     bool
	TrimsText               bool

	Hardened                   bool
	ThinListRows               bool
	NullListDetails            bool
	BareTokenErrors            bool
	PutIgnoresClearing         bool
	ConsentEndsEarlierTokens   bool
	ReplayEndsChain            bool
	GrantErrors401             bool
	TokenRoutesMoved           bool
	ByteOrderMark              bool
	LinkIDDiffers              bool
	NoAutomaticAccounts        bool
	DeletedAgentsStayListed    bool
	DeletedAgentsRegisterAgain bool
	PatchScheduleScans         bool
	StrictPathCharacters       bool
	UserCreateNeedsStaff       bool
	HardenedAllowsUserCreate   bool
	RefIsFixed                 bool
	NullReadBacks              bool
	FilterCaseSensitive        bool
	Hosted                     bool
	EnvironmentNeedsNoSignIn   bool
	UserNamesAreEmails         bool
	OnePendingRun              bool
	NoHardwareIDs              bool
}

type namedSwitch struct {
	name string
	on   *bool
	// effect is what the server does while it is on.
	effect string
}

// workable are the switches that a client can cope with all at once.
func (s *Switches) workable() []namedSwitch {
	return []namedSwitch{
		{"filter-ignored", &s.FilterIgnored, "Lists ignore $filter"},
		{"ids-as-numbers", &s.IDsAsNumbers, "Long ids arrive as bare numbers, not strings"},
		{"single-as-array", &s.SingleAsArray, "A single object arrives as an array of one"},
		{"put-replaces", &s.PutReplaces, `A PUT clears the fields that it omits, except on departments and users. When off, an omitted or null field is kept, and "" or 0 clears it`},
		{"lower-case-names", &s.LowerCaseNames, "Refs and the names of groups, departments, scopes, roles and users are stored in lower case"},
		{"unset-as-zero", &s.UnsetAsZero, `Unset fields arrive as "" or 0, not null`},
		{"zoneless-timestamps", &s.ZonelessTimestamps, "Times have no zone and are five hours behind UTC"},
		{"http2-loses-headers", &s.HTTP2LosesHeaders, "The server offers HTTP/2 and answers 401 over it, as one that minds the case of header names would"},
		{"refresh-ends-access-tokens", &s.RefreshEndsAccessTokens, "A refresh ends the earlier access tokens of the same consent"},
		{"state-not-echoed", &s.StateNotEchoed, "The redirect after consent has no state"},
		{"errors-inside-200", &s.ErrorsInside200, "Every API error but a 401 arrives with HTTP status 200"},
		{"groups-under-default", &s.GroupsUnderDefault, "A machine group without a parent lands under the default group"},
		{"put-wants-full-ref", &s.PutWantsFullRef, "A child organization's PUT takes the dotted ref, not the last segment"},
		{"create-returns-no-id", &s.CreateReturnsNoID, "Creating a department, staff member, role, scope, user or package returns no id"},
		{"dotted-department-names", &s.DottedDepartmentNames, "A department's name and ref read back as org.parent.name"},
		{"only-attested-fields", &s.OnlyAttestedFields, "Schedules show only that they exist, agent settings only check-in control and the temp folder, packages only id and name. Departments lack OrgId, and custom fields FieldType"},
		{"no-custom-fields-error", &s.NoCustomFieldsError, "Reading the custom fields of an agent that has no values fails"},
		{"user-put-merges-lists", &s.UserPutMergesLists, "A user's PUT adds roles and scopes but removes none"},
		{"schedule-put-adds-row", &s.SchedulePutAddsRow, "Scheduling a procedure again adds a second schedule"},
		{"org-delete-takes-agents", &s.OrgDeleteTakesAgents, "Deleting an organization deletes its agents, instead of being refused"},
		{"no-run-now-get-id", &s.NoRunNowGetID, "The route runnowgetid is missing, so prompts must go to runnow"},
		{"short-patch-fields", &s.ShortPatchFields, "A patch's title, article and product arrive as Description, KBArticle and Product"},
		{"schedule-needs-end", &s.ScheduleNeedsEnd, "A schedule's recurrence is refused without EndOn and EndAt"},
		{"end-at-wants-t", &s.EndAtWantsT, "EndAt is taken only as T1345, not only as 1345"},
		{"temp-dir-key-named", &s.TempDirKeyNamed, "The temp folder is taken only under the key TempDirectory, not only under its own path. The other key is ignored"},
		{"null-ids-refused", &s.NullIDsRefused, "A PUT with null for an id is refused"},
		{"download-redirects", &s.DownloadRedirects, "A package's link redirects to the download route"},
		{"unknown-link-gives-page", &s.UnknownLinkGivesPage, "The link of no package gives a web page with status 200, not a 404"},
		{"mac-zip-holds-pkg", &s.MacZipHoldsPkg, "A macOS package's zip holds agentsetup.pkg, not KcsSetup.app"},
		{"reinstall-reuses-account", &s.ReinstallReusesAccount, "A new machine takes over the offline account of its name and group, instead of getting a second one"},
		{"history-keeps-last-run", &s.HistoryKeepsLastRun, "An agent's history has one row for each procedure, that of its last run"},
		{"run-now-is-listed", &s.RunNowIsListed, "A procedure that is run now is listed among the scheduled ones until it ends"},
		{"run-now-erases-schedule", &s.RunNowErasesSchedule, "Running an audit or a patch scan now erases its recurring schedule"},
		{"closing-twice-refused", &s.ClosingTwiceRefused, "Closing an alarm that is closed is refused"},
		{"trims-text", &s.TrimsText, "Spaces and line breaks around a text are dropped when it is written"},
	}
}

func (s *Switches) named() []namedSwitch {
	return append(s.workable(), []namedSwitch{
		{"hardened", &s.Hardened, "Every write to a user resets the connection, as on hardened VSA builds"},
		{"thin-list-rows", &s.ThinListRows, "List rows of organizations, staff and users lack their details, such as ContactInfo"},
		{"null-list-details", &s.NullListDetails, "Those details are present in list rows, but null"},
		{"bare-token-errors", &s.BareTokenErrors, "The token routes fail with an empty 400"},
		{"put-ignores-clearing", &s.PutIgnoresClearing, "A PUT cannot clear a field"},
		{"consent-ends-earlier-tokens", &s.ConsentEndsEarlierTokens, "A new consent ends the tokens of earlier ones"},
		{"replay-ends-chain", &s.ReplayEndsChain, "Sending a spent refresh token again ends every token that came from the same consent"},
		{"grant-errors-401", &s.GrantErrors401, "The token routes reject a code or a refresh token with 401 instead of 400"},
		{"token-routes-moved", &s.TokenRoutesMoved, "/api/v1.0/authorize and /api/v1.0/token are gone. /api/v1.0/TENANT/oauth/token does the work of both, for any tenant name"},
		{"byte-order-mark", &s.ByteOrderMark, "Replies begin with a UTF-8 byte-order mark"},
		{"link-id-differs", &s.LinkIDDiffers, "The number in a package's link is not its id: it begins with 9 instead"},
		{"no-automatic-accounts", &s.NoAutomaticAccounts, "A newly installed agent gets no account, as a check-in policy may say"},
		{"deleted-agents-stay-listed", &s.DeletedAgentsStayListed, "A deleted agent is still listed and read, as offline, for a day"},
		{"deleted-agents-register-again", &s.DeletedAgentsRegisterAgain, "A running machine whose account was deleted gets a new one"},
		{"patch-schedule-scans", &s.PatchScheduleScans, "The route that installs named patches only scans"},
		{"strict-path-characters", &s.StrictPathCharacters, "A path that holds one of < > * % & : ?, even escaped, is refused with a web page"},
		{"user-create-needs-staff", &s.UserCreateNeedsStaff, "A new user is refused without a scope, a staff organization and a staff department"},
		{"hardened-allows-user-create", &s.HardenedAllowsUserCreate, "With hardened, creating a user still works"},
		{"ref-is-fixed", &s.RefIsFixed, "A PUT cannot change an organization's ref"},
		{"null-read-backs", &s.NullReadBacks, "A custom field's type, a role's types and a package's details are read back as null"},
		{"filter-case-sensitive", &s.FilterCaseSensitive, "$filter compares text exactly"},
		{"hosted", &s.Hosted, `As on Kaseya's own servers, the scope Master is System, the role type "VSA Admin" is "Kaseya Advanced", and the list of tenants is forbidden`},
		{"environment-needs-no-sign-in", &s.EnvironmentNeedsNoSignIn, "/environment answers whatever the token"},
		{"user-names-are-emails", &s.UserNamesAreEmails, "A new user's name must be an e-mail address"},
		{"one-pending-run", &s.OnePendingRun, "Running a procedure drops its unfinished run on that agent"},
		{"no-hardware-ids", &s.NoHardwareIDs, "Agents show no MAC address or serial number"},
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

// Describe gives a line for every switch: whether it is on, its name, whether "all" includes it, and its effect.
func (s Switches) Describe() string {
	var lines []string
	for i, each := range s.named() {
		state, group := "off", ""
		if *each.on {
			state = "on"
		}
		if i < len(s.workable()) {
			group = "all"
		}
		lines = append(lines, fmt.Sprintf("%-3s %-29s %-3s  %s", state, each.name, group, each.effect))
	}
	return strings.Join(lines, "\n")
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
