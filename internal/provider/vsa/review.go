package vsa

import (
	"context"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Review is a type's part in a review of a plan.
type Review = effect.Rules[vsaapi.Client]

// FindIn returns Review.Find for a collection.
func FindIn[T any](all func(*vsaapi.Client) rest.Collection[T], describe func(T) effect.Found) func(context.Context, *vsaapi.Client, string) (effect.Found, error) {
	return func(ctx context.Context, api *vsaapi.Client, id string) (effect.Found, error) {
		row, err := all(api).GetCached(ctx, id, func(row T) bool { return describe(row).Name != "" })
		return describe(row), err
	}
}
