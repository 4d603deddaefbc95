package credential

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform.local/community/terraform-provider-vsa/internal/lenient"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const defaultRotateAfter = "720h"

type credentialModel struct {
	RotateAfter types.String `tfsdk:"rotate_after"`
	Keepers     types.Map    `tfsdk:"keepers"`

	ID                    types.String `tfsdk:"id"`
	KeptIn                types.String `tfsdk:"kept_in"`
	URL                   types.String `tfsdk:"url"`
	ClientID              types.String `tfsdk:"client_id"`
	RedirectURI           types.String `tfsdk:"redirect_uri"`
	Generation            types.Int64  `tfsdk:"generation"`
	RotatedAt             types.String `tfsdk:"rotated_at"`
	RefreshToken          types.String `tfsdk:"refresh_token"`
	RefreshTokenExpiresAt types.String `tfsdk:"refresh_token_expires_at"`
	AccessToken           types.String `tfsdk:"access_token"`
	AccessTokenExpiresAt  types.String `tfsdk:"access_token_expires_at"`
	Session               types.Object `tfsdk:"session"`
}

func (*credential) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	output := func(description string) schema.StringAttribute {
		return schema.StringAttribute{Computed: true, MarkdownDescription: description}
	}
	secret := func(description string) schema.StringAttribute {
		return schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: description}
	}
	lent := engine.Attributes{}
	for name, description := range SessionAttributes {
		lent[name] = output(description)
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Rotates the provider's OAuth refresh token, and keeps a copy of it in state that can refill an empty token store.\n\n" +
			"Creating, updating and replacing it each rotate once, and reading it never does. " +
			"With `token_store = \"state\"` it is the only thing that spends a token, and it also rotates once half of the access token's life has passed.\n\n" +
			"~> The state holds the live refresh token, which is of no use without the client secret. " +
			"VSA has no route that revokes a token, so destroying this resource leaves it valid.",
		Attributes: engine.Attributes{
			"rotate_after": engine.DefaultText(defaultRotateAfter, "Rotate when the token is this old, like `720h` or `30d`.",
				engine.Check(func(text string) error { _, err := lenient.Duration(text); return err })),
			"keepers": engine.TextMap("Any values. A change rotates."),

			"id":                       output("Name of the chain: a hash of the server, the client ID and the first token. It is not secret."),
			"kept_in":                  output("The set-up that owns the chain, and alone may spend its token: `state`, `default` for a machine's default store, or the address of a named store."),
			"url":                      output("The server that issued the token."),
			"client_id":                output("The OAuth client that the token belongs to."),
			"redirect_uri":             output("The redirect URI that VSA last accepted."),
			"generation":               schema.Int64Attribute{Computed: true, MarkdownDescription: "Number of the token in its chain. It only rises."},
			"rotated_at":               output("When the token was issued."),
			"refresh_token":            secret("The refresh token. Never redeem it yourself: it works once, and the provider would lose the chain."),
			"refresh_token_expires_at": output("When the refresh token lapses, going by the provider's `refresh_token_lifetime`."),
			"access_token":             secret("The access token issued with it. For a live one that stays out of state, use the ephemeral `vsa_access_token`."),
			"access_token_expires_at":  output("When that access token ends."),
			"session": schema.SingleNestedAttribute{Computed: true, Sensitive: true, Attributes: lent,
				MarkdownDescription: "The value for another provider configuration's `session` argument."},
		},
	}
}

func (m credentialModel) checkpoint() vsaauth.Checkpoint {
	return vsaauth.Checkpoint{Record: m.record(), Owner: vsaauth.Owner(m.KeptIn.ValueString())}
}

func (m credentialModel) record() vsaauth.Record {
	account := vsaauth.Account{Server: vsahttp.Server(m.URL.ValueString()), ClientID: m.ClientID.ValueString()}
	return vsaauth.Record{
		Key:                   vsaauth.Key{Account: account, Chain: vsaauth.ChainID(m.ID.ValueString())},
		Generation:            m.Generation.ValueInt64(),
		RotatedAt:             timeOf(m.RotatedAt),
		RefreshToken:          m.RefreshToken.ValueString(),
		RefreshTokenExpiresAt: timeOf(m.RefreshTokenExpiresAt),
		AccessToken:           m.AccessToken.ValueString(),
		AccessTokenExpiresAt:  timeOf(m.AccessTokenExpiresAt),
		RedirectURI:           m.RedirectURI.ValueString(),
	}
}

// save takes on a checkpoint and writes the model to state. The session keeps its previous token.
func (m *credentialModel) save(ctx context.Context, record vsaauth.Checkpoint, state *tfsdk.State) diag.Diagnostics {
	m.KeptIn = engine.TextOrNull(record.Owner)
	m.ID, m.Generation = types.StringValue(string(record.Chain)), types.Int64Value(record.Generation)
	m.URL, m.ClientID, m.RedirectURI = engine.TextOrNull(record.Server), engine.TextOrNull(record.ClientID), engine.TextOrNull(record.RedirectURI)
	m.RotatedAt = timeValue(record.RotatedAt)
	m.RefreshToken, m.RefreshTokenExpiresAt = engine.TextOrNull(record.RefreshToken), timeValue(record.RefreshTokenExpiresAt)
	m.AccessToken, m.AccessTokenExpiresAt = engine.TextOrNull(record.AccessToken), timeValue(record.AccessTokenExpiresAt)

	var lent Session
	diags := m.Session.As(ctx, &lent, basetypes.ObjectAsOptions{UnhandledNullAsEmpty: true, UnhandledUnknownAsEmpty: true})
	lent.URL, lent.Token, lent.ExpiresAt = m.URL, m.AccessToken, m.AccessTokenExpiresAt
	session, more := types.ObjectValueFrom(ctx, sessionType(), lent)
	m.Session = session
	diags.Append(more...)
	diags.Append(state.Set(ctx, m)...)
	return diags
}

// Session is what vsa_credential lends to another provider configuration.
type Session struct {
	URL               types.String `tfsdk:"url"`
	Token             types.String `tfsdk:"access_token"`
	ExpiresAt         types.String `tfsdk:"access_token_expires_at"`
	PreviousToken     types.String `tfsdk:"previous_access_token"`
	PreviousExpiresAt types.String `tfsdk:"previous_access_token_expires_at"`
}

var SessionAttributes = map[string]string{ //nolint:gosec // These are descriptions.
	"url":                              "The server that the tokens are for.",
	"access_token":                     "The current access token. It is unknown while a rotation is planned.",
	"access_token_expires_at":          "When the current access token ends.",
	"previous_access_token":            "The access token before it, with which a plan reads while a rotation is planned.",
	"previous_access_token_expires_at": "When the previous access token ends.",
}

func sessionType() map[string]attr.Type {
	attributeTypes := map[string]attr.Type{}
	for name := range SessionAttributes {
		attributeTypes[name] = types.StringType
	}
	return attributeTypes
}

// UsableToken prefers the current token, because a rotation may end the one before it.
func (s Session) UsableToken() vsaauth.AccessToken {
	if s.Token.IsUnknown() {
		return vsaauth.AccessToken{Value: s.PreviousToken.ValueString(), ExpiresAt: timeOf(s.PreviousExpiresAt)}
	}
	return vsaauth.AccessToken{Value: s.Token.ValueString(), ExpiresAt: timeOf(s.ExpiresAt)}
}

// timeValue gives null for the zero time.
func timeValue(t time.Time) types.String {
	if t.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(t.UTC().Format(time.RFC3339))
}

// timeOf gives the zero time for anything that timeValue did not write.
func timeOf(value types.String) time.Time {
	parsed, _ := time.Parse(time.RFC3339, value.ValueString())
	return parsed
}
