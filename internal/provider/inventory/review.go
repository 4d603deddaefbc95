package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// procedureReview only names the procedures of jobs and schedules.
var procedureReview = vsa.Review{
	Traits: effect.Traits{Noun: "procedure", Name: []string{"name"}},
	Find:   vsa.FindIn((*vsaapi.Client).Procedures, func(p vsaapi.Procedure) effect.Found { return effect.Found{Name: string(p.Name)} }),
}
