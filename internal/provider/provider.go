// Package provider is the provider block and the catalogue of types. It speaks no HTTP.
package provider

import (
	"context"
	"os"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/provider"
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
