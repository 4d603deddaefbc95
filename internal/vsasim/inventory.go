package vsasim

import "time"

// SecurityProduct is an antivirus, a firewall or the like that the audit found on an agent.
type SecurityProduct struct {
	ID, AgentID                       string
	Type, Name, Manufacturer, Version string
	Active, UpToDate                  bool
}

// Program is an entry of an agent's Add/Remove Programs.
type Program struct {
	ID, AgentID            string
	Name, UninstallCommand string
}

// License is a software licence that the audit found on an agent.
type License struct {
	ID, AgentID                     string
	Publisher, ProductName, Version string
	ProductKey, Code                string
	InstalledAt                     time.Time
}

// LocalUser is an account on an agent's machine.
type LocalUser struct {
	ID, AgentID                                           string
	Name, FullName, Description                           string
	Disabled, LockedOut                                   bool
	PasswordRequired, PasswordExpired, PasswordChangeable bool
}

// LocalGroupMember is one member of a group on an agent's machine.
type LocalGroupMember struct {
	ID, AgentID   string
	Group, Member string
}

// agentTable makes a table whose rows go with their agent.
func agentTable[T any](c *Console, noun string, identify func(*T) (id *string, name, agentID string)) *Table[T] {
	table := newTable(c, noun, intIDsFrom(1), func(row *T) (*string, string) { id, name, _ := identify(row); return id, name })
	others := c.Agents.removed
	c.Agents.removed = func(a *Agent) {
		others(a)
		table.removeWhere(func(row *T) bool { _, _, agentID := identify(row); return agentID == a.ID })
	}
	return table
}

func (c *Console) addInventoryTables() {
	c.SecurityProducts = agentTable(c, "Security product", func(p *SecurityProduct) (*string, string, string) { return &p.ID, p.Name, p.AgentID })
	c.Programs = agentTable(c, "Program", func(p *Program) (*string, string, string) { return &p.ID, p.Name, p.AgentID })
	c.Licenses = agentTable(c, "License", func(l *License) (*string, string, string) { return &l.ID, l.ProductName, l.AgentID })
	c.LocalUsers = agentTable(c, "Local user", func(u *LocalUser) (*string, string, string) { return &u.ID, u.Name, u.AgentID })
	c.LocalGroupMembers = agentTable(c, "Local group member", func(m *LocalGroupMember) (*string, string, string) { return &m.ID, m.Member, m.AgentID })
}

// seedInventory fills in an agent. No source shows a real row, so the values are made up.
func (c *Console) seedInventory(agent *Agent) {
	c.SecurityProducts.insert(SecurityProduct{
		AgentID: agent.ID, Type: "AntiVirus", Name: "Example Antivirus", Manufacturer: "Example Software", Version: "4.2.0", Active: true, UpToDate: true,
	})
	c.Programs.insert(Program{AgentID: agent.ID, Name: "Example Browser", UninstallCommand: `"C:\Program Files\Example Browser\uninstall.exe"`})
	c.Licenses.insert(License{
		AgentID: agent.ID, Publisher: "Example Software", ProductName: "Example Backup", Version: "4.2.0",
		ProductKey: "SIMUL-ATED0-KEY00-00001", Code: "00000-SIM-0000001", InstalledAt: seededAt.AddDate(0, -2, 0),
	})
	c.LocalUsers.insert(LocalUser{AgentID: agent.ID, Name: "Administrator", Description: "Administers the computer", PasswordRequired: true, PasswordChangeable: true})
	c.LocalUsers.insert(LocalUser{AgentID: agent.ID, Name: "Guest", Disabled: true})
	c.LocalGroupMembers.insert(LocalGroupMember{AgentID: agent.ID, Group: "Administrators", Member: "Administrator"})
	c.LocalGroupMembers.insert(LocalGroupMember{AgentID: agent.ID, Group: "Guests", Member: "Guest"})
}

var securityProductColumns = columns[SecurityProduct]{
	textField("ProductType", func(p *SecurityProduct) string { return p.Type }),
	textField("ProductName", func(p *SecurityProduct) string { return p.Name }),
	textField("Manufacturer", func(p *SecurityProduct) string { return p.Manufacturer }),
	textField("Version", func(p *SecurityProduct) string { return p.Version }),
	boolField("IsActive", func(p *SecurityProduct) bool { return p.Active }),
	boolField("IsUpToDate", func(p *SecurityProduct) bool { return p.UpToDate }),
	attributes[SecurityProduct](),
}

var programColumns = columns[Program]{
	textField("DisplayName", func(p *Program) string { return p.Name }).is(indexed),
	textField("UninstallString", func(p *Program) string { return p.UninstallCommand }),
	attributes[Program](),
}

var licenseColumns = columns[License]{
	textField("Publisher", func(l *License) string { return l.Publisher }),
	textField("ProductName", func(l *License) string { return l.ProductName }),
	textField("ProductKey", func(l *License) string { return l.ProductKey }),
	textField("LicenseCode", func(l *License) string { return l.Code }),
	textField("Version", func(l *License) string { return l.Version }),
	timeField("InstallationDate", func(l *License) time.Time { return l.InstalledAt }),
	attributes[License](),
}

var localUserColumns = columns[LocalUser]{
	textField("LogonName", func(u *LocalUser) string { return u.Name }),
	textField("FullName", func(u *LocalUser) string { return u.FullName }),
	textField("Description", func(u *LocalUser) string { return u.Description }),
	boolField("IsDisabled", func(u *LocalUser) bool { return u.Disabled }),
	boolField("IsLockedOut", func(u *LocalUser) bool { return u.LockedOut }),
	boolField("IsPasswordRequired", func(u *LocalUser) bool { return u.PasswordRequired }),
	boolField("IsPasswordExpired", func(u *LocalUser) bool { return u.PasswordExpired }),
	boolField("IsPasswordChangeable", func(u *LocalUser) bool { return u.PasswordChangeable }),
	attributes[LocalUser](),
}

var localGroupMemberColumns = columns[LocalGroupMember]{
	textField("UserGroupName", func(m *LocalGroupMember) string { return m.Group }),
	textField("MemberName", func(m *LocalGroupMember) string { return m.Member }),
	attributes[LocalGroupMember](),
}
