package consequence

import (
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var ofAgent = []string{"agent_id"}

var Agent = &rules{
	Traits: effect.Traits{
		Name: []string{"name", "computer_name"}, Owners: []string{"current_organization_id", "organization_id", "machine_group_id"},
		References: map[string]string{
			"organization_id": "organization", "machine_group_id": "machine_group", "current_organization_id": "organization", "current_machine_group_id": "machine_group",
		},
		Alike:     [][]string{{"computer_name", "organization_id", "machine_group_id"}, {"computer_name"}, {"triggers"}},
		Replacing: []string{"computer_name", "organization_id", "machine_group_id"},
		NotDrift:  []string{"name", "operating_system", "ip_address", "unconfirmed"},
	},
	Find:  findIn((*vsaapi.Client).Agents, foundAgent),
	Lines: effect.Each[vsaapi.Client](describeAgent),
}

var AgentPackage = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Owners: []string{"machine_group_id"}, Alike: [][]string{nameArgument, {"machine_group_id"}}, NotDrift: []string{"download_url"},
	},
	Lines: effect.Plain[vsaapi.Client]("Its download link stops working."),
}

var CustomField = &rules{
	Traits: effect.Traits{
		Name: nameArgument, NamedByID: true, Alike: [][]string{nameArgument, {"type"}}, NotDrift: []string{"id"},
	},
	Lines: effect.Plain[vsaapi.Client]("Its value on every agent goes with it."),
}

var RemoteControlService = &rules{
	Traits: effect.Traits{Name: nameArgument, Alike: [][]string{nameArgument, {"port", "client_app"}}},
	Lines:  effect.Plain[vsaapi.Client](""),
}

var AgentSettings = &rules{
	Traits: effect.Traits{
		Owners: ofAgent,
		Label:  func(s effect.Side) string { return "the set-up of " + s.Ref("agent_id").String() },
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		if c.Deletes && !c.Creates {
			p.Say(c, effect.Changed, "Terraform lets go of %s, which stays as it is.", c.Before.Label())
		}
		p.DescribeHarmless(c)
	}),
}

var AgentCustomField = &rules{
	Traits: effect.Traits{
		Owners: ofAgent,
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the value of %s on %s", s.Ref("name"), s.Ref("agent_id"))
		},
	},
	Lines: effect.Plain[vsaapi.Client](""),
}

var jobReferences = map[string]string{"agent_id": "agent", "procedure_id": "agent_procedure"}

var Schedule = &rules{
	Traits: effect.Traits{
		Owners: ofAgent, Alike: [][]string{{"agent_id", "procedure_id"}},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the schedule of %s on %s", s.Ref("procedure_id"), s.Ref("agent_id"))
		},
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		p.Describe(c, effect.ObjectsDeleted, "")
		describeStart(p, c)
	}),
}

var AuditSchedule = &rules{
	Traits: effect.Traits{
		Owners: ofAgent, References: jobReferences, Alike: [][]string{{"agent_id", "kind"}},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the recurring %s on %s", auditName(s.Get("kind")), s.Ref("agent_id"))
		},
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		if c.Deletes && !c.Creates && !c.Before.Ref("agent_id").Deleted() {
			p.Say(c, effect.Changed, "Terraform lets go of %s, which VSA's API cannot cancel.", c.Before.Label())
		}
		p.DescribeHarmless(c)
		describeStart(p, c)
	}),
}

var ProcedureRun = &rules{
	Traits: effect.Traits{
		Owners: ofAgent, References: jobReferences, Alike: [][]string{{"agent_id", "procedure_id", "prompts", "triggers"}},
		Label: jobLabel,
	},
	Lines: effect.Each[vsaapi.Client](describeJob),
}

// A task has its job's arguments under the job's name, and so has an action.
var AgentTask = &rules{
	Traits: effect.Traits{
		References: jobReferences, Alike: [][]string{append([]string{"triggers"}, jobNames...)},
		Label: jobLabel, Replacing: jobNames,
	},
	Lines: effect.Each[vsaapi.Client](describeJob),
}

// Procedure only names the procedures of jobs and schedules.
var Procedure = &rules{
	Traits: effect.Traits{Noun: "procedure", Name: nameArgument},
	Find:   findIn((*vsaapi.Client).Procedures, func(p vsaapi.Procedure) effect.Found { return effect.Found{Name: string(p.Name)} }),
}
