package credential

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
)

type accessToken struct{ *Data }

var _ ephemeral.EphemeralResourceWithConfigure = &accessToken{}

type accessTokenModel struct {
	Token     types.String `tfsdk:"access_token"`
	ExpiresAt types.String `tfsdk:"expires_at"`
	URL       types.String `tfsdk:"url"`
}

func (*accessToken) Metadata(_ context.Context, _ ephemeral.MetadataRequest, resp *ephemeral.MetadataResponse) {
	resp.TypeName = engine.TypePrefix + "access_token"
}

func (a *accessToken) Configure(_ context.Context, req ephemeral.ConfigureRequest, _ *ephemeral.ConfigureResponse) {
	a.Data = dataOf(req.ProviderData)
}

func (*accessToken) Schema(_ context.Context, _ ephemeral.SchemaRequest, resp *ephemeral.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "A live bearer token for other providers and scripts. It enters neither state nor a plan file. " +
			"With a token store it has at least 5 of its 30 minutes left. It is not renewed once handed over, and VSA may end it at the next rotation.",
		Attributes: map[string]schema.Attribute{
			"access_token": schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: "The value for `Authorization: Bearer …`."},
			"expires_at":   schema.StringAttribute{Computed: true, MarkdownDescription: "When it ends. Null for a token that did not come from OAuth."},
			"url":          schema.StringAttribute{Computed: true, MarkdownDescription: "The server that it is for, with no path."},
		},
	}
}

func (a *accessToken) Open(ctx context.Context, _ ephemeral.OpenRequest, resp *ephemeral.OpenResponse) {
	token, err := a.Client.Tokens().Token(ctx)
	if a.Report(&resp.Diagnostics, "get an access token", err) {
		model := accessTokenModel{Token: types.StringValue(token.Value), ExpiresAt: timeValue(token.ExpiresAt), URL: engine.TextOrNull(a.Server)}
		resp.Diagnostics.Append(resp.Result.Set(ctx, model)...)
	}
}

var AccessToken = vsa.Type{Framework: engine.Framework{EphemeralResource: func() ephemeral.EphemeralResource { return &accessToken{} }}}
