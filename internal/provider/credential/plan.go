package credential

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// lendAbove is the share of its life that an access token must have left to be
// lent to an apply, where nothing can renew it on the way.
const lendAbove = 0.5

// private is this package's private state. Released states hold these keys.
type private struct {
	// RotationWasDue carries the verdict from the plan to an apply whose clock may be behind.
	RotationWasDue bool `json:"rotation_due,omitempty"`
	// RotationIsOwed means that the arguments were changed by a run that could not rotate. The chain's owner does it.
	RotationIsOwed bool `json:"rotation_owed,omitempty"`
}

func (c *credential) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	destroying := req.Plan.Raw.IsNull()
	if c.Data == nil || !destroying && !c.Report(&resp.Diagnostics, "plan the credential", c.requireOAuth()) {
		return
	}
	if req.State.Raw.IsNull() {
		if c.Chain != nil && !destroying {
			c.Report(&resp.Diagnostics, "rotate the refresh token", cmp.Or(c.Chain.Forbidden(), c.Chain.NoCheckpoint(ctx)))
		}
		return
	}
	var prior credentialModel
	if resp.Diagnostics.Append(req.State.Get(ctx, &prior)...); resp.Diagnostics.HasError() {
		return
	}
	standing := vsaauth.Own
	if c.Chain != nil {
		// Read reports the store's faults, and so does the apply. It may have been skipped with -refresh=false.
		_, standing, _ = c.Chain.Reconcile(ctx, prior.checkpoint())
		c.Report(&resp.Diagnostics, "", nil) // For its warnings.
	}
	if !destroying {
		c.planUpdate(ctx, prior, standing, req, resp)
	} else if c.Chain != nil {
		c.Report(&resp.Diagnostics, "destroy the credential", c.Chain.Guard(prior.checkpoint(), standing))
	} else if c.Method == config.WithAccessToken && prior.checkpoint().Owner == vsaauth.OwnerState {
		resp.Diagnostics.AddError("This plan destroys the only copy of the refresh token", "The state keeps the chain, and this run has only an access token. "+
			"If the token's workspace shares this state, give this workspace another one. To give the chain up, run `terraform state rm vsa_credential.this`.")
	}
}

func (c *credential) planUpdate(ctx context.Context, prior credentialModel, standing vsaauth.Standing, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var planned credentialModel
	if resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...); resp.Diagnostics.HasError() {
		return
	}
	if standing == vsaauth.Foreign {
		warn(&resp.Diagnostics, c.Chain.ChangeNotice(ctx, prior.checkpoint(), standing))
		prior.RotateAfter, prior.Keepers = planned.RotateAfter, planned.Keepers
		resp.Diagnostics.Append(resp.Plan.Set(ctx, prior)...)
		return
	}
	own := engine.PrivateAs[private](engine.ReadPrivate(ctx, req.Private))
	rotating := standing != vsaauth.Own || !req.Plan.Raw.Equal(req.State.Raw) || own.RotationWasDue || own.RotationIsOwed || c.rotationDue(prior)
	warn(&resp.Diagnostics, prior.record().LapseNotice(c.Now(), rotating))
	if !rotating {
		return
	}
	next := c.rotation(ctx, prior, planned)
	if standing == vsaauth.Movable {
		next.KeptIn = types.StringValue(string(c.Chain.Owner()))
		// A chain that moves into the state stays within every run's reach.
		if !c.Chain.InState() {
			// Any other plan is everyday work on a machine that lacks the owner's token_store, and would lock the owner out.
			c.Run.RefuseBesideOthers(&resp.Diagnostics, "Cannot move the token chain together with other resources", advice.Sentence(vsaauth.KeptBy(prior.checkpoint().Owner)))
		}
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, next)...)
	if c.Chain != nil && c.Report(&resp.Diagnostics, "rotate the refresh token", c.Chain.Forbidden()) {
		warn(&resp.Diagnostics, c.Chain.ChangeNotice(ctx, prior.checkpoint(), standing))
	}
}

func (c *credential) rotationDue(m credentialModel) bool {
	record, now := m.record(), c.Now()
	after, err := lenient.Duration(m.RotateAfter.ValueString())
	if err != nil || record.Generation == 0 || !now.Before(record.RotatedAt.Add(after)) {
		return true
	}
	return c.Chain != nil && c.Chain.InState() && record.AccessLeft(now) < lendAbove
}

// rotation plans every output as unknown, but for the token in hand: as the
// session's previous token it lets the rest of the plan read.
func (c *credential) rotation(ctx context.Context, prior, planned credentialModel) credentialModel {
	unknown := types.StringUnknown()
	next := credentialModel{
		RotateAfter: planned.RotateAfter, Keepers: planned.Keepers,
		ID: unknown, KeptIn: unknown, URL: unknown, ClientID: unknown, RedirectURI: unknown, Generation: types.Int64Unknown(), RotatedAt: unknown,
		RefreshToken: unknown, RefreshTokenExpiresAt: unknown, AccessToken: unknown, AccessTokenExpiresAt: unknown,
		Session: types.ObjectUnknown(sessionType()),
	}
	// An unknown rotate_after may prove unchanged. The apply then keeps the whole session, its previous token too.
	if string(c.Server) == prior.URL.ValueString() && !planned.RotateAfter.IsUnknown() {
		next.Session, _ = types.ObjectValueFrom(ctx, sessionType(), Session{
			URL: prior.URL, Token: unknown, ExpiresAt: unknown, PreviousToken: prior.AccessToken, PreviousExpiresAt: prior.AccessTokenExpiresAt,
		})
	}
	return next
}

func warn(diags *diag.Diagnostics, notice *vsaauth.Notice) {
	if notice != nil {
		diags.AddWarning(notice.Summary, notice.Detail)
	}
}
