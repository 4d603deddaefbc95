// Package provider is the Terraform side: schemas, plans and diagnostics. It speaks no HTTP.
package provider

import (
	"context"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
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
	// outlook and configured are set by NewServer.
	outlook    func() vsaauth.Outlook
	configured *atomic.Pointer[providerData]
}

// The engine's types, for this provider's client.
type (
	resourceType[M engine.Model, T any] = engine.Resource[vsaapi.Client, M, T]
	operation[M engine.Model]           = engine.Operation[vsaapi.Client, M]
	planRules[M engine.Model]           = engine.PlanRules[vsaapi.Client, M]
	plan[M engine.Model]                = engine.Plan[vsaapi.Client, M]
	plannedChange                       = engine.Change[vsaapi.Client]
	dataSource[T any]                   = engine.DataSource[vsaapi.Client, T]
	configuredDataSource                = engine.ConfiguredDataSource[vsaapi.Client]
)

// providerData is what one configured provider shares with its types. There is none while Terraform only validates.
type providerData struct {
	*config.Connection
	*engine.Meta[vsaapi.Client]
	move chainMove
}

type vsaProvider struct {
	options Options
	engine.Catalog[vsaapi.Client]
}

var (
	_ provider.ProviderWithEphemeralResources = vsaProvider{}
	_ provider.ProviderWithListResources      = vsaProvider{}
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

func (p vsaProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	meta := &engine.Meta[vsaapi.Client]{Now: p.options.Now, MayCreateFirst: sync.OnceValue(configuresCreateBeforeDestroy)}
	made := &providerData{Connection: p.options.Connection, Meta: meta}
	if made.Connection == nil {
		input := config.Input{
			Getenv: p.options.Getenv, Now: p.options.Now, Version: p.options.Version, Warn: made.Warn, Outlook: p.options.outlook,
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
	if p.options.configured != nil {
		p.options.configured.Store(made)
	}
	resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData = made, made, made
	resp.ListResourceData, resp.ActionData = made, made
}
