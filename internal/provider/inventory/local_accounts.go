package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type localUser = vsaapi.LocalUser

var LocalUser = audited("local user", (*vsaapi.Client).LocalUsers, vsa.DataSource[localUser]{
	PluralName: "agent_local_users", Subject: "the local accounts that an audit found on one agent", IgnoresOData: true,
	Caveat: "`vsa_agent_local_group_members` has their groups.",
	Columns: engine.Columns[localUser]{
		engine.TextColumn("name", "Name to sign in with.", func(l localUser) rest.Text { return l.Name }),
		engine.TextColumn("full_name", "Its full name.", func(l localUser) rest.Text { return l.FullName }),
		engine.TextColumn("description", "Its description.", func(l localUser) rest.Text { return l.Description }),
		engine.BoolColumn("enabled", "False if it is disabled.", func(l localUser) rest.Bool { return !l.Disabled }),
		engine.BoolColumn("locked_out", "Whether it is locked out.", func(l localUser) rest.Bool { return l.LockedOut }),
		engine.BoolColumn("password_required", "Whether it needs a password.", func(l localUser) rest.Bool { return l.PasswordRequired }),
		engine.BoolColumn("password_expired", "Whether its password has expired.", func(l localUser) rest.Bool { return l.PasswordExpired }),
		engine.BoolColumn("password_changeable", "Whether its user may change the password.", func(l localUser) rest.Bool { return l.PasswordChangeable }),
	},
})

type localGroupMember = vsaapi.LocalGroupMember

var LocalGroupMember = audited("local group member", (*vsaapi.Client).LocalGroupMembers, vsa.DataSource[localGroupMember]{
	PluralName: "agent_local_group_members", Subject: "the members of each local group that an audit found on one agent", IgnoresOData: true,
	Caveat: "Windows names its groups in the machine's language.",
	Columns: engine.Columns[localGroupMember]{
		engine.TextColumn("group_name", "Name of the group, such as `Administrators`.", func(l localGroupMember) rest.Text { return l.Group }),
		engine.TextColumn("member_name", "Name of the account or group that is in it.", func(l localGroupMember) rest.Text { return l.Member }),
	},
})
