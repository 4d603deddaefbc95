package machines

import (
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var (
	nameArgument = []string{"name"}
	ofAgent      = []string{"agent_id"}
)

var agentReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "agent", Name: []string{"name", "computer_name"}, Owners: []string{"current_organization_id", "organization_id", "machine_group_id"},
		References: vsa.References{
			"organization_id": "organization", "machine_group_id": "machine_group", "current_organization_id": "organization", "current_machine_group_id": "machine_group",
		},
		Alike:     [][]string{{"computer_name", "organization_id", "machine_group_id"}, {"computer_name"}, {"triggers"}},
		Replacing: []string{"computer_name", "organization_id", "machine_group_id"},
		NotDrift:  []string{"name", "operating_system", "ip_address", "unconfirmed"},
	},
	Find:  vsa.FindIn((*vsaapi.Client).Agents, consequence.FoundAgent),
	Lines: effect.Each[vsaapi.Client](consequence.DescribeAgent),
}

var agentPackageReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "agent package", Name: nameArgument, Owners: []string{"machine_group_id"},
		Unique: nameArgument, Alike: [][]string{nameArgument, {"machine_group_id"}}, NotDrift: []string{"download_url"},
	},
	Lines: effect.Plain[vsaapi.Client]("Its download link stops working."),
}

var customFieldReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "custom field", Name: nameArgument, NamedByID: true,
		Unique: nameArgument, Alike: [][]string{nameArgument, {"type"}}, NotDrift: []string{"id"},
	},
	Lines: effect.Plain[vsaapi.Client]("Its value on every agent goes with it."),
}

var remoteControlServiceReview = vsa.Review{
	Traits: effect.Traits{Noun: "remote-control service", Name: nameArgument, Unique: nameArgument, Alike: [][]string{nameArgument, {"port", "client_app"}}},
	Lines:  effect.Plain[vsaapi.Client](""),
}

var agentSettingsReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "agent settings", Owners: ofAgent,
		Label: func(s effect.Side) string { return "the set-up of " + s.Ref("agent_id").String() },
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		if c.Deletes && !c.Creates {
			p.Say(c, effect.Changed, "Terraform lets go of %s, which stays as it is.", c.Before.Label())
		}
		p.DescribeHarmless(c)
	}),
}

var agentCustomFieldReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "custom field value", Owners: ofAgent, Unique: []string{"agent_id", "name"}, Overwrites: true,
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the value of %s on %s", s.Ref("name"), s.Ref("agent_id"))
		},
	},
	Lines: effect.Plain[vsaapi.Client](""),
}

var jobReferences = vsa.References{"agent_id": "agent", "procedure_id": "agent_procedure"}

var scheduleReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "schedule", Owners: ofAgent, Unique: []string{"agent_id", "procedure_id"}, Overwrites: true, Alike: [][]string{{"agent_id", "procedure_id"}},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the schedule of %s on %s", s.Ref("procedure_id"), s.Ref("agent_id"))
		},
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		p.Describe(c, effect.ObjectsDeleted, "")
		consequence.DescribeStart(p, c)
	}),
}

var auditScheduleReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "audit schedule", Owners: ofAgent, References: jobReferences, Alike: [][]string{{"agent_id", "kind"}},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the recurring %s on %s", consequence.Audit(s.Get("kind")), s.Ref("agent_id"))
		},
	},
	Lines: effect.Each[vsaapi.Client](func(p *effect.Plan, c *effect.Change) {
		if c.Deletes && !c.Creates && !c.Before.Ref("agent_id").Deleted() {
			p.Say(c, effect.Changed, "Terraform lets go of %s, which VSA's API cannot cancel.", c.Before.Label())
		}
		p.DescribeHarmless(c)
		consequence.DescribeStart(p, c)
	}),
}

var procedureRunReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "procedure run", Owners: ofAgent, References: jobReferences, Alike: [][]string{{"agent_id", "procedure_id", "prompts", "triggers"}},
		Label: consequence.JobLabel,
	},
	Lines: effect.Each[vsaapi.Client](consequence.DescribeJob),
}

// A task has its job's arguments under the job's name, and so has an action.
var agentTaskReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "task", References: jobReferences, Alike: [][]string{append([]string{"triggers"}, consequence.JobNames...)},
		Label: consequence.JobLabel, Replacing: consequence.JobNames, Recreates: true,
	},
	Lines: effect.Each[vsaapi.Client](consequence.DescribeJob),
}
