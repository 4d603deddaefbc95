package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// lendAbove is the share of its life that an access token must have left to be
// lent to an apply, where nothing can renew it on the way.
const lendAbove = 0.5

// rotationWasDue carries the verdict from the plan to an apply whose clock may be behind.
const rotationWasDue engine.PrivateKey[bool] = "rotation_due"

func (c *credential) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() || c.providerData == nil || !c.Report(&resp.Diagnostics, "plan the credential", c.requireOAuth()) {
		return
	}
	if !req.State.Raw.IsNull() {
		var prior, planned credentialModel
		resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
		if resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...); resp.Diagnostics.HasError() {
			return
		}
		rotating := !req.Plan.Raw.Equal(req.State.Raw) || rotationWasDue.Get(engine.ReadPrivate(ctx, req.Private)) || c.rotationDue(ctx, prior)
		c.warnOfLapse(prior.record(), rotating, &resp.Diagnostics)
		if !rotating {
			return
		}
		resp.Diagnostics.Append(resp.Plan.Set(ctx, c.rotation(ctx, prior, planned))...)
	}
	if c.Chain != nil {
		c.Report(&resp.Diagnostics, "rotate the refresh token", c.Chain.Forbidden())
	}
}

func (c *credential) rotationDue(ctx context.Context, m credentialModel) bool {
	record, now := m.record(), c.Now()
	after, err := lenient.Duration(m.RotateAfter.ValueString())
	if err != nil || record.Generation == 0 || !now.Before(record.RotatedAt.Add(after)) {
		return true
	}
	return c.Chain != nil && (c.Chain.InState() && record.AccessLeft(now) < lendAbove || c.hasNewChain(ctx, record))
}

// hasNewChain reports whether a new bootstrap token, login, client or server has replaced the chain in state.
func (c *credential) hasNewChain(ctx context.Context, held vsaauth.Record) bool {
	key, err := c.Chain.Resolve(ctx, held.Key)
	return c.Chain.Account() != held.Account || err == nil && key != held.Key
}

// rotation plans every output as unknown, but for the token in hand: as the
// session's previous token it lets the rest of the plan read.
func (c *credential) rotation(ctx context.Context, prior, planned credentialModel) credentialModel {
	unknown := types.StringUnknown()
	next := credentialModel{
		RotateAfter: planned.RotateAfter, Keepers: planned.Keepers,
		ID: unknown, URL: unknown, ClientID: unknown, RedirectURI: unknown, Generation: types.Int64Unknown(), RotatedAt: unknown,
		RefreshToken: unknown, RefreshTokenExpiresAt: unknown, AccessToken: unknown, AccessTokenExpiresAt: unknown,
		Session: types.ObjectUnknown(sessionType()),
	}
	if string(c.Server) == prior.URL.ValueString() {
		next.Session, _ = types.ObjectValueFrom(ctx, sessionType(), sessionModel{
			URL: prior.URL, Token: unknown, ExpiresAt: unknown, PreviousToken: prior.AccessToken, PreviousExpiresAt: prior.AccessTokenExpiresAt,
		})
	}
	return next
}

func (c *credential) warnOfLapse(record vsaauth.Record, rotating bool, diags *diag.Diagnostics) {
	if !record.Lapsing(c.Now()) {
		return
	}
	summary, next := fmt.Sprintf("The VSA refresh token has %d days left", record.DaysLeft(c.Now())), "Applying this plan rotates it."
	switch {
	case record.DaysLeft(c.Now()) < 0:
		summary, next = "The VSA refresh token has probably lapsed", "If VSA rejects it, sign in again with `terraform-provider-vsa login`."
	case !rotating:
		next = "This plan does not rotate it: lower rotate_after, or change a value in keepers, and apply."
	}
	diags.AddWarning(summary, fmt.Sprintf("Left unused, it lapses at %s. %s If this server keeps tokens for another length of time, set refresh_token_lifetime.",
		timeValue(record.RefreshTokenExpiresAt).ValueString(), next))
}
