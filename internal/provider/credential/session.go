package credential

import (
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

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
