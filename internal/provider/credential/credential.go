// Package credential declares vsa_credential and vsa_access_token.
package credential

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Data is what this package needs of a configured provider, whose own data embeds it.
type Data struct {
	*config.Connection
	*engine.Meta[vsaapi.Client]
}

func (d *Data) credentialData() *Data { return d }

// dataOf returns nil while Terraform only validates.
func dataOf(providerData any) *Data {
	if data, configured := providerData.(interface{ credentialData() *Data }); configured {
		return data.credentialData()
	}
	return nil
}

const credentialTypeName = engine.TypePrefix + "credential"

// credential keeps a checkpoint of the token chain in state. Only Create and
// Update spend a token, because only after them does Terraform save.
type credential struct{ *Data }

var (
	_ resource.ResourceWithModifyPlan  = &credential{}
	_ resource.ResourceWithImportState = &credential{}
)

func (c *credential) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	c.Data = dataOf(req.ProviderData)
}

func (*credential) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = credentialTypeName
	resp.ResourceBehavior.MutableIdentity = true // A new login starts a new chain.
}

// requireOAuth passes a configuration that is OAuth, even one that is not yet known.
func (c *credential) requireOAuth() error {
	if c.Method == config.WithOAuth {
		return nil
	}
	return advice.Errorf("vsa_credential rotates an OAuth refresh token, and its provider signs in with %s", c.Method.Name).
		Next("Give it a provider configuration with client_id, client_secret and redirect_uri (provider = vsa.auth), or remove the resource.")
}

// requireChain returns the reason why there is no chain to work on, or nil.
func (c *credential) requireChain(ctx context.Context) error {
	if err := c.requireOAuth(); err != nil || c.Chain != nil {
		return err
	}
	_, unknown := c.Client.Tokens().Token(ctx)
	return unknown
}

func (c *credential) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer credentialIdentity.Save(resp.Identity, &resp.State)
	var model credentialModel
	if resp.Diagnostics = req.Plan.Get(ctx, &model); resp.Diagnostics.HasError() {
		return
	}
	err := c.rotate(ctx, model, nil, &resp.State, &resp.Diagnostics)
	if err == nil || c.Chain == nil || errors.Is(err, vsaauth.ErrOtherOwner) {
		return
	}
	// A replacement has already taken the chain out of state. Put back, though tainted, it outlives this machine.
	if record, err := c.Chain.Current(context.WithoutCancel(ctx)); err == nil && record.Generation > 0 {
		resp.Diagnostics.Append(model.save(ctx, c.own(record), &resp.State)...)
	}
}

func (c *credential) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer credentialIdentity.Save(resp.Identity, &resp.State)
	var prior, planned credentialModel
	resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
	if resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...); resp.Diagnostics.HasError() {
		return
	}
	saved := new(engine.Private)
	if !planned.Generation.IsUnknown() {
		// Only the arguments change, since the chain is another set-up's.
		resp.State.Raw = req.Plan.Raw
		engine.PrivateAs[private](saved).RotationIsOwed = true
	} else if c.rotate(ctx, planned, new(prior.checkpoint()), &resp.State, &resp.Diagnostics) != nil {
		return
	}
	resp.Diagnostics.Append(saved.Save(ctx, resp.Private)...)
}

// rotate reports its error too.
func (c *credential) rotate(ctx context.Context, model credentialModel, held *vsaauth.Checkpoint, state *tfsdk.State, diags *diag.Diagnostics) error {
	var record vsaauth.Record
	err := c.requireChain(ctx)
	if err == nil {
		record, err = c.Chain.Rotate(ctx, held)
	}
	if err == nil {
		diags.Append(model.save(ctx, c.own(record), state)...)
	}
	c.Report(diags, "rotate the refresh token", err)
	return err
}

func (c *credential) own(record vsaauth.Record) vsaauth.Checkpoint {
	return vsaauth.Checkpoint{Record: record, Owner: c.Chain.Owner()}
}

func (c *credential) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer credentialIdentity.Save(resp.Identity, &resp.State)
	var model credentialModel
	if resp.Diagnostics = req.State.Get(ctx, &model); resp.Diagnostics.HasError() || c.Chain == nil {
		return
	}
	held, _, err := c.Chain.Reconcile(ctx, model.checkpoint())
	if err != nil && c.Chain.InState() && !vsaauth.Unreadable(err) {
		c.Warn(fmt.Errorf("only the state holds %s: %w", held.Record, err))
		err = nil
	}
	if c.Report(&resp.Diagnostics, "compare the state with the token store", err) {
		resp.Diagnostics.Append(model.save(ctx, held, &resp.State)...)
		saved := engine.ReadPrivate(ctx, req.Private)
		engine.PrivateAs[private](saved).RotationWasDue = c.rotationDue(model)
		resp.Diagnostics.Append(saved.Save(ctx, resp.Private)...)
	}
}

// Delete leaves the chain in the store, where the Create of a replacement finds it.
func (c *credential) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var model credentialModel
	if resp.Diagnostics = req.State.Get(ctx, &model); resp.Diagnostics.HasError() {
		return
	}
	var keptIn string
	if c.Chain != nil {
		held, standing, err := c.Chain.Reconcile(ctx, model.checkpoint())
		if !c.Report(&resp.Diagnostics, "hand the token over to the token store", cmp.Or(err, c.Chain.Guard(held, standing))) {
			return
		}
		if standing == vsaauth.Own {
			keptIn = c.Chain.Location(held.Key)
		}
	}
	warn(&resp.Diagnostics, vsaauth.RemovalNotice(keptIn, c.Chain != nil && c.Chain.InState()))
}

func (c *credential) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	defer credentialIdentity.Save(resp.Identity, &resp.State)
	record, err := c.current(ctx, strings.TrimSpace(credentialIdentity.Requested(req)))
	if c.Report(&resp.Diagnostics, "import the credential", err) {
		model := credentialModel{RotateAfter: types.StringValue(defaultRotateAfter), Keepers: types.MapNull(types.StringType)}
		resp.Diagnostics.Append(model.save(ctx, c.own(record), &resp.State)...)
	}
}

// current returns the chain in use, if importID names it. The ID is never quoted: someone may have pasted a token.
func (c *credential) current(ctx context.Context, importID string) (vsaauth.Record, error) {
	if err := c.requireChain(ctx); err != nil {
		return vsaauth.Record{}, err
	}
	record, err := c.Chain.Current(ctx)
	if err == nil && importID != "current" && importID != string(record.Chain) {
		err = advice.Errorf("the import ID does not name the provider's chain, which is %s", record.Chain).
			Next(`Use that, or "current". Never give a token as an import ID: set refresh_token instead.`)
	}
	return record, err
}

// credentialIdentity is the chain's id.
var credentialIdentity engine.Identity

func (c *credential) IdentitySchema(ctx context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = credentialIdentity.Schema(ctx, c)
}

var Credential = vsa.Type{
	Framework: engine.Framework{Resource: func() resource.Resource { return &credential{} }},
	Lacks:     engine.Lacks{Listing: "it is no object in VSA", Reads: "the check of the sign-in covers it"},
	Rehearsal: vsa.Rehearsal{Omitted: "it would spend the refresh token; --renew tests a renewal"},
	Review:    consequence.Credential,
}
