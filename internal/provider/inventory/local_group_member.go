package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type localGroupMember = vsaapi.LocalGroupMember

var localGroupMemberData = vsa.DataSource[localGroupMember]{
	PluralName: "agent_local_group_members", Subject: "the members of each local group that an audit found on one agent", Unkeyed: true, IgnoresOData: true,
	Caveat:  "Windows names its groups in the machine's language.",
	Objects: engine.Under("agent_id", (*vsaapi.Client).LocalGroupMembers),
	Scope:   engine.RequiredID[localGroupMember]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[localGroupMember]{
		engine.TextColumn("group_name", "Name of the group, such as `Administrators`.", func(l localGroupMember) rest.Text { return l.Group }),
		engine.TextColumn("member_name", "Name of the account or group that is in it.", func(l localGroupMember) rest.Text { return l.Member }),
	},
}

var LocalGroupMember = vsa.Type{DataSource: &localGroupMemberData, Reads: vsa.Reads{engine.ReadUnder("local group member", "agent", (*vsaapi.Client).LocalGroupMembers)}}
