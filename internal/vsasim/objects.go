package vsasim

import "time"

// Ids are strings throughout, also where VSA sends an int. A zero value means unset. A field marked "derived" follows
// from others, and writing to it has no effect.

// Contact is the contact information of an organization or a staff member.
type Contact struct {
	PreferredContactMethod  string
	PrimaryPhone            string
	PrimaryFax              string
	PrimaryEmail            string
	Country                 string
	Street                  string
	City                    string
	State                   string
	ZipCode                 string
	PrimaryTextMessagePhone string
}

// FieldValue is the value of one custom field.
type FieldValue struct {
	FieldName  string
	FieldValue string
}

// Organization is a customer or one of its divisions. Adding one adds its default machine group and department.
type Organization struct {
	ID string
	// Ref is the last segment of FullRef.
	Ref           string
	Name          string
	ParentID      string
	Type          string
	Website       string
	EmployeeCount int
	AnnualRevenue string
	Contact       Contact
	CustomFields  []FieldValue
	// BuiltIn organizations cannot be deleted through the API.
	BuiltIn bool

	// The default names are read when the organization is added ("root" if empty), and derived from then on.
	DefaultMachineGroupName string
	DefaultDepartmentName   string
	DefaultMachineGroupID   string
	DefaultDepartmentID     string
	// FullRef is derived: parent.child.
	FullRef string
}

// MachineGroup holds agents.
type MachineGroup struct {
	ID       string
	OrgID    string
	ParentID string
	// Name is the last segment of FullName.
	Name string
	// FullName is derived: org.root.servers.
	FullName string
}

// Department holds staff.
type Department struct {
	ID        string
	OrgID     string
	ParentID  string
	Name      string
	Ref       string
	ManagerID string
	// FullName and FullRef are derived: org.parent.child.
	FullName string
	FullRef  string
}

// StaffMember is a contact at an organization.
type StaffMember struct {
	ID                   string
	DepartmentID         string
	FullName             string
	SupervisorID         string
	Title                string
	Function             string
	UserID               string
	ViewAllTickets       bool
	ApproveAllTimeSheets bool
	Contact              Contact
	// OrgID is derived.
	OrgID string
}

// RoleType is a licensed class of roles.
type RoleType struct {
	ID          string
	Name        string
	Description string
}

// Role is a set of rights. Its members are in User.RoleIDs.
type Role struct {
	ID          string
	Name        string
	RoleTypeIDs []string
	// BuiltIn roles cannot be deleted through the API.
	BuiltIn bool
}

// Scope is what its users can see. The API adds members, but neither lists nor removes them.
type Scope struct {
	ID              string
	Name            string
	OrgIDs          []string
	MachineGroupIDs []string
	// BuiltIn scopes cannot be deleted through the API.
	BuiltIn bool
	// UserIDs is derived from User.ScopeIDs.
	UserIDs []string
}

// User can sign in to VSA.
type User struct {
	ID                       string
	Name                     string
	Password                 string
	FirstName                string
	LastName                 string
	Email                    string
	AdminType                int
	Disabled                 bool
	RoleIDs                  []string
	ScopeIDs                 []string
	DefaultStaffOrgID        string
	DefaultStaffDepartmentID string
	CreatedAt                time.Time
}

// The codes of Agent.Online.
const (
	AgentOffline        = 0
	AgentOnline         = 1
	AgentIdle           = 2
	AgentUserActive     = 11
	AgentUserInactive   = 12
	AgentSuspended      = 198
	AgentNeverCheckedIn = 199
)

// Agent is a managed machine.
type Agent struct {
	ID             string
	MachineGroupID string
	ComputerName   string
	// AccountName is the first segment of Name. Unset, it follows ComputerName.
	AccountName string
	// Online reads as AgentSuspended through the API while Settings.Suspended is set.
	Online           int
	OSType           string
	OSInfo           string
	OperatingSystem  string
	IPAddress        string
	MACAddress       string
	SerialNumber     string
	Manufacturer     string
	LastLoggedInUser string
	RAMMegabytes     int
	CPUCount         int
	FirstCheckIn     time.Time
	LastCheckIn      time.Time
	LastReboot       time.Time
	LastPatchScan    time.Time
	// NextPatchScan is set while the agent has a recurring scan.
	NextPatchScan time.Time
	// BackupStatus is Cloud Backup's word. Unset, it is Ok for a server and NotScheduled for a workstation.
	BackupStatus string
	Settings     AgentSettings
	// CustomFields holds values by CustomField.Name. In a copy from the Table it is never nil.
	CustomFields map[string]string

	// OrgID, MachineGroup (root.org) and Name (pc1.root.org) are derived.
	OrgID        string
	MachineGroup string
	Name         string
}

// AgentSettings are what the settings routes write.
type AgentSettings struct {
	Profile   UserProfile
	CheckIn   CheckInControl
	TempDir   string
	Suspended bool
}

// UserProfile says whom to contact about a machine.
type UserProfile struct {
	AdminEmail        string
	UserName          string
	UserEmail         string
	UserPhone         string
	Notes             string
	ShowToolTip       int
	AutoAssignTickets bool
}

// CheckInControl says where and how often an agent checks in.
type CheckInControl struct {
	PrimaryKServer            string
	PrimaryKServerPort        int
	SecondaryKServer          string
	SecondaryKServerPort      int
	QuickCheckInTimeInSeconds int
	BandwidthThrottle         int
}

// View is a saved selection of agents.
type View struct {
	ID       string
	Name     string
	AgentIDs []string
}

// Asset is a discovered device, with or without an agent.
type Asset struct {
	ID             string
	Name           string
	TypeID         string
	MachineGroupID string
	AgentID        string
	OSName         string
	Manufacturer   string
	LastSeen       time.Time
	// OrgID and MachineGroup are derived.
	OrgID        string
	MachineGroup string
}

// CustomField is the definition of a field on agents. The API knows it by name alone.
type CustomField struct {
	ID   string
	Name string
	Type string
}

// Package is an agent installer.
type Package struct {
	ID                      string
	Name                    string
	Description             string
	MachineGroupID          string
	AgentType               string
	CommandLineSwitches     string
	CopySettingsFromAgentID string
}

// Prompt is an input of a procedure.
type Prompt struct {
	Caption string
	Name    string
	Value   string
}

// Procedure is a script that agents run.
type Procedure struct {
	ID          string
	Name        string
	Path        string
	Description string
	Prompts     []Prompt
	// Duration is how long a run takes, and Fails makes every run fail.
	Duration time.Duration
	Fails    bool
}

// Schedule is a procedure scheduled on an agent. The API knows it by that pair alone.
type Schedule struct {
	ID               string
	AgentID          string
	ProcedureID      string
	ServerTimeZone   bool
	SkipIfOffline    bool
	PowerUpIfOffline bool
	SchedInAgentTime bool
	Recurrence       Recurrence
	Distribution     Distribution
	Start            ScheduleStart
	Exclusion        Exclusion
	Prompts          []Prompt
	// Body is the request's JSON as it was sent.
	Body string
	// ProcedureName is derived.
	ProcedureName string
}

// Recurrence says how a Schedule repeats.
type Recurrence struct {
	Repeat                string
	Times                 int
	DaysOfWeek            string
	DayOfMonth            string
	SpecificDayOfMonth    int
	MonthOfYear           string
	EndAt                 string
	EndOn                 time.Time
	EndAfterIntervalTimes int
}

// Distribution is the window over which the runs of a Schedule are spread.
type Distribution struct {
	Interval  string
	Magnitude int
}

// ScheduleStart is the first run of a Schedule.
type ScheduleStart struct {
	StartOn time.Time
	StartAt string
}

// Exclusion is the time of day in which a Schedule does not run.
type Exclusion struct {
	From string
	To   string
}

// ProcedureRun records one request to run a procedure now.
type ProcedureRun struct {
	ID            string
	AgentID       string
	ProcedureID   string
	ProcedureName string
	Prompts       []Prompt
	At            time.Time
	// Status and FinishedAt are set when the run ends.
	Status     string
	FinishedAt time.Time
}

// RemoteControlService is a port that technicians can open on an asset.
type RemoteControlService struct {
	ID        string
	Name      string
	Port      int
	ClientApp string
	Path      string
	// InUse makes an update or a delete need force=true.
	InUse bool
}

// ServiceDesk holds tickets.
type ServiceDesk struct {
	ID          string
	Name        string
	Prefix      string
	Description string
}

// Ticket is a request at a ServiceDesk.
type Ticket struct {
	ID             string
	ServiceDeskID  string
	Ref            string
	Summary        string
	Status         string
	Stage          string
	Priority       string
	Severity       string
	Category       string
	Submitter      string
	SubmitterEmail string
	Assignee       string
	Organization   string
	AgentID        string
	CreatedAt      time.Time
	ModifiedAt     time.Time
	ClosedAt       time.Time
	DueAt          time.Time
}

// Application is a program that the audit found on an agent.
type Application struct {
	ID           string
	AgentID      string
	Name         string
	Description  string
	Version      string
	Manufacturer string
	ProductName  string
	Directory    string
	Size         int
	ModifiedAt   time.Time
}

// Disk is a volume that the audit found on an agent.
type Disk struct {
	ID             string
	AgentID        string
	Drive          string
	Type           string
	Format         string
	Label          string
	UsedMegabytes  int
	TotalMegabytes int
}

// Patch is an update for an agent. It is missing until InstalledAt is set.
type Patch struct {
	ID          string
	AgentID     string
	KBArticleID string
	Title       string
	ProductName string
	PublishedAt time.Time
	InstalledAt time.Time
	Denied      bool
	// Classification is VSA's code, such as 100 for a critical security update.
	Classification int
}

// Alarm is an alert on an agent. No source shows a field of it but the id.
type Alarm struct {
	ID      string
	AgentID string
	Closed  bool
	Notes   string
}

// Tenant is a partition of the server.
type Tenant struct {
	ID   string
	Ref  string
	Type string
}
