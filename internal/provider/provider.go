// Package provider is the Terraform side: schemas, plans and diagnostics. It speaks no HTTP.
package provider

import (
	"context"
	"os"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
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
	// outlook is set by Serve.
	outlook func() vsaauth.Outlook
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
}

type vsaProvider struct{ options Options }

var _ provider.ProviderWithEphemeralResources = vsaProvider{}

// New returns the provider.
func New(options Options) provider.Provider {
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Getenv == nil {
		options.Getenv = os.Getenv
	}
	return vsaProvider{options}
}

func (p vsaProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "vsa", p.options.Version
}

func (vsaProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = providerSchema()
}

func (p vsaProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	made := &providerData{Connection: p.options.Connection, Meta: &engine.Meta[vsaapi.Client]{Now: p.options.Now}}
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
	resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData = made, made, made
	resp.ActionData = made
}

func (vsaProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		newCredential,
		organizationResource.New, machineGroupResource.New,
		departmentResource.New, departmentManagerResource.New, staffResource.New,
		roleResource.New, scopeResource.New, scopeMemberResource.New, userResource.New,
		customFieldResource.New, agentCustomFieldResource.New, agentSettingsResource.New, agentPackageResource.New,
		scheduleResource.New, procedureRunResource.New, remoteControlServiceResource.New,
		agentResource.New, agentTaskResource.New, auditScheduleResource.New,
	}
}

func (vsaProvider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		organizationData.Lookup, organizationData.List, machineGroupData.Lookup, machineGroupData.List,
		departmentData.Lookup, departmentData.List, staffData.Lookup, staffData.List,
		userData.Lookup, userData.List, roleData.Lookup, roleData.List, roleTypeData.Lookup, roleTypeData.List, scopeData.Lookup, scopeData.List,
		agentData.Lookup, agentData.List, viewData.Lookup, viewData.List, procedureData.Lookup, procedureData.List,
		customFieldData.List, agentCustomFieldData.List, agentPackageData.List,
		assetData.List, auditSummaryData.List, applicationData.List, diskData.List, patchData.List,
		serviceDeskData.List, ticketData.List, tenantData.List,
		newInstallerSource, patchStatusData.New, procedureHistoryData.New,
		newEnvironmentSource, newAPISource,
	}
}

func (vsaProvider) EphemeralResources(context.Context) []func() ephemeral.EphemeralResource {
	return []func() ephemeral.EphemeralResource{newAccessToken}
}
