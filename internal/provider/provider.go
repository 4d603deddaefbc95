// Package provider is the provider block and the catalogue of types. It speaks no HTTP.
package provider

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/access"
	"terraform.local/community/terraform-provider-vsa/internal/provider/credential"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/functions"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// Address is the provider's source address, as required_providers writes it.
const Address = "terraform.local/community/vsa"

// Requirements is the terraform block that finds the provider.
const Requirements = `terraform {
  required_providers {
    vsa = { source = "` + Address + `" }
  }
}
`

// Options configure a provider. The zero value suits a real run.
type Options struct {
	Version string
	Now     func() time.Time
	Getenv  func(string) string
	// Connection, when set, is used in place of the provider block.
	Connection *config.Connection
	// Command is the CLI's, where it is known.
	Command engine.Command
	// Outlook and OnConfigure are set by the plugin's server, which hears what the framework does not pass on.
	Outlook     func() vsaauth.Outlook
	OnConfigure func(*credential.Data)
}

// providerData is made anew for each plan and each apply. Each package finds its own part in it.
type providerData struct {
	*credential.Data
	*access.Run
}

type vsaProvider struct {
	options Options
	engine.Catalog[vsaapi.Client]
}

var (
	_ provider.ProviderWithEphemeralResources = vsaProvider{}
	_ provider.ProviderWithListResources      = vsaProvider{}
	_ provider.ProviderWithFunctions          = vsaProvider{}
	_ provider.ProviderWithActions            = vsaProvider{}
)

// New returns the provider.
func New(options Options) provider.Provider {
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Getenv == nil {
		options.Getenv = os.Getenv
	}
	return vsaProvider{options, Catalog}
}

func (p vsaProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "vsa", p.options.Version
}

func (vsaProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = providerSchema()
}

func (vsaProvider) Functions(context.Context) []func() function.Function { return functions.All() }

func (p vsaProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	meta := &engine.Meta[vsaapi.Client]{Now: p.options.Now, Run: engine.NewRun(p.options.Command, time.After)}
	made := &credential.Data{Connection: p.options.Connection, Meta: meta}
	if made.Connection == nil {
		input := config.Input{
			Getenv: p.options.Getenv, Now: p.options.Now, Version: p.options.Version, Warn: made.Warn, Outlook: p.options.Outlook,
			Log: func(ctx context.Context, line string) { tflog.Debug(ctx, line) },
		}
		if resp.Diagnostics = readProviderBlock(ctx, req.Config, &input); resp.Diagnostics.HasError() {
			return
		}
		var err error
		if made.Connection, err = config.Connect(input); err != nil {
			resp.Diagnostics.AddError("Cannot configure the VSA provider", advice.Sentence(err))
			return
		}
	}
	made.API = made.Client
	if p.options.OnConfigure != nil {
		p.options.OnConfigure(made)
	}
	all := providerData{made, access.NewRun(made.AllowLeftoverAccess)}
	meta.ProviderData, resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData = all, all, all, all
	resp.ListResourceData, resp.ActionData = all, all
}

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
