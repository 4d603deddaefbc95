package vsaapi

import "terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"

// Asset is a discovered device, with or without an agent.
type Asset struct {
	ID             rest.ID   `json:"AssetId"`
	Name           rest.Text `json:"AssetName"`
	DisplayName    rest.Text `json:"DisplayName"`
	TypeID         rest.ID   `json:"AssetTypeId"`
	OrganizationID rest.ID   `json:"OrgId"`
	MachineGroupID rest.ID   `json:"MachineGroupId"`
	AgentID        rest.ID   `json:"AgentId"`
	HasAgent       rest.Bool `json:"IsComputerAgent"`
	HostName       rest.Text `json:"HostName"`
	OSName         rest.Text `json:"OSName"`
	OSType         rest.Text `json:"OSType"`
	Manufacturer   rest.Text `json:"DeviceManufacturer"`
	LastSeen       rest.Text `json:"LastSeenDate"`
}

// Assets is every asset.
func (c *Client) Assets() rest.Collection[Asset] {
	return rest.NewCollection(rest.Routes[Asset]{Client: c.Client, Noun: "asset", ListRoute: "/assetmgmt/assets", KeyOf: func(a Asset) string { return string(a.ID) }})
}

// AssetsInOrganization matches an organization's own assets.
func AssetsInOrganization(id rest.ID) rest.Where[Asset] {
	return rest.IDIs("OrgId", id, func(a Asset) rest.ID { return a.OrganizationID })
}

// AuditSummary is the latest audit of an agent, in one flat row.
type AuditSummary struct {
	AgentID      rest.ID   `json:"AgentGuid"`
	DisplayName  rest.Text `json:"DisplayName"`
	ComputerName rest.Text `json:"ComputerName"`
	GroupName    rest.Text `json:"GroupName"`
	OSType       rest.Text `json:"OsType"`
	OSInfo       rest.Text `json:"OsInfo"`
	IPAddress    rest.Text `json:"IpAddress"`
	MACAddress   rest.Text `json:"MacAddress"`
	Manufacturer rest.Text `json:"Manufacturer"`
	ProductName  rest.Text `json:"ProductName"`
	SerialNumber rest.Text `json:"SystemSerialNumber"`
	CPUType      rest.Text `json:"CpuType"`
	CPUCount     rest.Int  `json:"CpuCount"`
	RAMMegabytes rest.Int  `json:"RamMBytes"`
	FreeSpace    rest.Int  `json:"FreeSpace"`
	TotalSize    rest.Int  `json:"TotalSize"`
	LastCheckIn  rest.Text `json:"LastCheckinTime"`
}

// AuditSummaries is the audit summary of every agent.
func (c *Client) AuditSummaries() rest.Collection[AuditSummary] {
	return rest.NewCollection(rest.Routes[AuditSummary]{Client: c.Client, Noun: "audit summary", ListRoute: "/assetmgmt/audit", KeyOf: func(a AuditSummary) string { return string(a.AgentID) }})
}

// Application is a program that an audit found.
type Application struct {
	Name         rest.Text `json:"ApplicationName"`
	Description  rest.Text `json:"Description"`
	Version      rest.Text `json:"Version"`
	Manufacturer rest.Text `json:"Manufacturer"`
	ProductName  rest.Text `json:"ProductName"`
	Directory    rest.Text `json:"DirectoryPath"`
	Size         rest.Int  `json:"Size"`
	LastModified rest.Text `json:"LastModifiedDate"`
}

// Applications is the programs on an agent.
func (c *Client) Applications(agent rest.ID) rest.Collection[Application] {
	return rest.NewCollection(rest.Routes[Application]{Client: c.Client, Noun: "application", ListRoute: rest.Route("/assetmgmt/audit/{}/software/installedapplications", agent)})
}

// Disk is a volume that an audit found.
type Disk struct {
	Drive          rest.Text `json:"Drive"`
	Type           rest.Text `json:"Type"`
	Format         rest.Text `json:"Format"`
	Label          rest.Text `json:"Label"`
	FreeMegabytes  rest.Int  `json:"FreeMBytes"`
	UsedMegabytes  rest.Int  `json:"UsedMBytes"`
	TotalMegabytes rest.Int  `json:"TotalMBytes"`
}

// Disks is the volumes of an agent.
func (c *Client) Disks(agent rest.ID) rest.Collection[Disk] {
	return rest.NewCollection(rest.Routes[Disk]{Client: c.Client, Noun: "disk", ListRoute: rest.Route("/assetmgmt/audit/{}/hardware/diskvolumes", agent)})
}

// Program is an entry of Add/Remove Programs.
type Program struct {
	Name             rest.Text `json:"DisplayName"`
	UninstallCommand rest.Text `json:"UninstallString"`
}

// Programs is what is installed on an agent.
func (c *Client) Programs(agent rest.ID) rest.Collection[Program] {
	return rest.NewCollection(rest.Routes[Program]{Client: c.Client, Noun: "program", ListRoute: rest.Route("/assetmgmt/audit/{}/software/addremoveprograms", agent)})
}

// License is a software licence that an audit found. Its key and code are secrets.
type License struct {
	ProductName rest.Text `json:"ProductName"`
	Publisher   rest.Text `json:"Publisher"`
	Version     rest.Text `json:"Version"`
	InstalledAt rest.Text `json:"InstallationDate"`
	ProductKey  rest.Text `json:"ProductKey"`
	Code        rest.Text `json:"LicenseCode"`
}

// Licenses is the software licences on an agent.
func (c *Client) Licenses(agent rest.ID) rest.Collection[License] {
	return rest.NewCollection(rest.Routes[License]{Client: c.Client, Noun: "licence", ListRoute: rest.Route("/assetmgmt/audit/{}/software/licenses", agent)})
}
