package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type program = vsaapi.Program

var programData = vsa.DataSource[program]{
	PluralName: "agent_programs", Subject: "what Add/Remove Programs shows on one agent", Unkeyed: true, IgnoresOData: true,
	Caveat:  "`vsa_agent_applications` lists the program files, with their versions.",
	Objects: engine.Under("agent_id", (*vsaapi.Client).Programs),
	Scope:   engine.RequiredID[program]("agent_id", vsa.AgentIDDescription),
	Columns: engine.Columns[program]{
		engine.TextColumn("name", "Name of the program.", func(p program) rest.Text { return p.Name }),
		engine.TextColumn("uninstall_command", "The command that removes it.", func(p program) rest.Text { return p.UninstallCommand }),
	},
}

var Program = vsa.Type{DataSource: &programData, Reads: vsa.Reads{engine.ReadUnder("program", "agent", (*vsaapi.Client).Programs)}}
