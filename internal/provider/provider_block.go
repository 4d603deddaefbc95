package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/credential"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

func providerSchema() schema.Schema {
	lent := map[string]schema.Attribute{}
	for name, description := range credential.SessionAttributes {
		lent[name] = schema.StringAttribute{Optional: true, MarkdownDescription: description}
	}
	arguments := map[string]schema.Attribute{"session": schema.SingleNestedAttribute{
		Optional: true, Sensitive: true, Attributes: lent,
		MarkdownDescription: "The `session` of a `vsa_credential`, to use in place of signing in. It holds no refresh token, so this configuration never spends one.",
	}}
	for _, s := range config.Settings {
		description := fmt.Sprintf("%s Falls back on `%s`.", s.Description, s.Variable())
		switch s.Kind {
		case config.Text:
			arguments[s.Name] = schema.StringAttribute{Optional: true, Sensitive: s.Secret, MarkdownDescription: description}
		case config.Switch:
			arguments[s.Name] = schema.BoolAttribute{Optional: true, MarkdownDescription: description}
		case config.Count:
			arguments[s.Name] = schema.Int64Attribute{Optional: true, MarkdownDescription: description}
		}
	}
	return schema.Schema{MarkdownDescription: "Manages a Kaseya VSA 9 server through its REST API.", Attributes: arguments}
}

// readProviderBlock fills in the arguments and the session.
func readProviderBlock(ctx context.Context, block tfsdk.Config, input *config.Input) (diags diag.Diagnostics) {
	input.Arguments = map[*config.Setting]config.Argument{}
	for _, s := range config.Settings {
		var value attr.Value
		if diags.Append(block.GetAttribute(ctx, path.Root(s.Name), &value)...); diags.HasError() {
			return diags
		}
		input.Arguments[s] = config.Argument{Text: engine.TextOf(value), Unknown: value.IsUnknown()}
	}

	var object types.Object
	if diags.Append(block.GetAttribute(ctx, path.Root("session"), &object)...); object.IsNull() {
		return diags
	}
	var lent credential.Session
	diags.Append(object.As(ctx, &lent, basetypes.ObjectAsOptions{UnhandledUnknownAsEmpty: true})...)
	input.Session = &config.Session{URL: lent.URL.ValueString(), Access: lent.UsableToken()}
	return diags
}
