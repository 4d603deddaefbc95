package consequence

import (
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// describeAgent speaks of a vsa_agent, whose destroy may or may not delete the account.
func describeAgent(p *effect.Plan, c *effect.Change) {
	switch why := whyAccountStays(c); {
	case !c.Deletes:
	case why != "":
		p.Say(c, effect.Changed, "Terraform lets go of %s, whose account stays in VSA. %s", c.Before.Label(), why)
	default:
		// The apply keeps an account that has gained a namesake, or that its successor has taken.
		possible := !c.Before.Get("unconfirmed").Null() || c.CreatesFirst || c.Deposed
		what := "deleted"
		if c.Before.Get("on_destroy").Text() == "uninstall" {
			what = "uninstalled and deleted"
		}
		p.Say(c, effect.AgentsDeleted, "%s %s %s, with its history.", c.Before.Label(), effect.Verb(possible, "is", "may be"), what).Possible = possible
	}
	p.DescribeHarmless(c)
}

func whyAccountStays(c *effect.Change) string {
	if c.Before.Get("on_destroy").Text() == "keep" {
		return "Its on_destroy is keep."
	}
	return vsaapi.Doubt(c.Before.Get("unconfirmed").Text()).WhyKept(len(c.Before.Get("triggers").Attributes()) > 0)
}

func isRetired(agent *effect.Object) bool {
	return agent.Deleted() && whyAccountStays(agent.Change) == ""
}
