package credential

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var credentialReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "credential", Label: func(effect.Side) string { return "the provider's credential" },
		Alike: [][]string{{}}, NotDrift: []string{effect.AllAttributes},
	},
	Lines: func(_ context.Context, _ *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
		for _, c := range changes {
			switch {
			case c.Creates || c.Updates && !c.After.Get("generation").Equal(c.Before.Get("generation")):
				p.Say(c, effect.Changed, "Rotates the provider's refresh token.")
			case c.Deletes || c.Forgets:
				p.Say(c, effect.Changed, "The state drops its copy of the provider's refresh token, which stays valid.")
			default:
				p.DescribeHarmless(c)
			}
		}
	},
}
