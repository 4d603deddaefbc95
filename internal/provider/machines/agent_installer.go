package machines

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/installscript"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

type installerModel struct {
	PackageID       types.String `tfsdk:"package_id"`
	DownloadURL     types.String `tfsdk:"download_url"`
	OperatingSystem types.String `tfsdk:"operating_system"`
	CACertificate   types.String `tfsdk:"ca_certificate"`
	Revision        types.Int64  `tfsdk:"revision"`
	Script          types.String `tfsdk:"script"`
}

var anHTTPSURL engine.Check = func(text string) error {
	_, err := vsahttp.ParseURL(text)
	return err
}

func installerSchema() schema.Schema {
	return schema.Schema{
		MarkdownDescription: "A script that downloads a package and installs its agent, for a virtual machine's user data or run command.\n\n" +
			"It asks no questions, does nothing where an agent is installed, retries the download and verifies TLS. " +
			"No script has been run with Kaseya's real installer, or on Windows or macOS. See [Installing and retiring agents](../guides/machines.md).",
		Attributes: map[string]schema.Attribute{
			"package_id": schema.StringAttribute{Optional: true, MarkdownDescription: "ID of the package. Set this, `download_url`, or both.",
				Validators: []validator.String{engine.AnID, stringvalidator.AtLeastOneOf(path.MatchRoot("download_url"))}},
			"download_url": schema.StringAttribute{Optional: true, Computed: true, Sensitive: true, Validators: []validator.String{anHTTPSURL},
				MarkdownDescription: "The link to download. Defaults to one made from the package's id. Set it if the link under Agent > Packages > Manage Packages differs, " +
					"or if machines reach the server by another name."},
			"operating_system": schema.StringAttribute{Required: true, MarkdownDescription: "One of `windows`, `linux` and `mac`. It must suit the package's `agent_type`.",
				Validators: []validator.String{stringvalidator.OneOf(installscript.Windows, installscript.Linux, installscript.Mac)}},
			"ca_certificate": schema.StringAttribute{Optional: true,
				MarkdownDescription: "PEM text of a CA that the download trusts beside the machine's own. `\"\"` means none. " +
					"Defaults to the provider's `ca_certificate`, or from revision 2 to the part of it that the server's certificate needs."},
			"revision": schema.Int64Attribute{Optional: true, Validators: []validator.Int64{int64validator.Between(1, installscript.LatestRevision)},
				MarkdownDescription: "Which text of the script to give. Set `2` for new machines. It defaults to `1`, because a changed script may restart or replace a machine that has it."},
			"script": schema.StringAttribute{Computed: true, Sensitive: true,
				MarkdownDescription: "PowerShell for Windows, and a POSIX shell script for the others. It holds the link."},
		},
	}
}

func writeInstaller(ctx context.Context, api *vsaapi.Client, m *installerModel) (err error) {
	options := installscript.Options{Revision: int(m.Revision.ValueInt64()), OperatingSystem: m.OperatingSystem.ValueString(), PackageName: "from its link"}
	switch {
	case !m.CACertificate.IsNull():
		options.CACertificate = m.CACertificate.ValueString()
	case options.Revision <= 1:
		options.CACertificate = api.CACertificate()
	default:
		if options.CACertificate, err = api.NeededCertificates(ctx); err != nil {
			return err
		}
	}
	if !m.PackageID.IsNull() {
		found, err := api.AgentPackages().GetCached(ctx, m.PackageID.ValueString(), nil)
		if err != nil {
			return err
		}
		if agentType := agentTypeOf(found.AgentType.Value); agentType != options.OperatingSystem && agentType != "auto" && slices.Contains(agentTypes, agentType) {
			return advice.Errorf("package %q is for %s, not for %s", found.Name.Value, agentType, options.OperatingSystem).Next("Make a package with that agent_type, or change operating_system.")
		}
		options.PackageName = string(found.Name.Value)
	}
	if m.DownloadURL.IsNull() {
		m.DownloadURL = types.StringValue(api.DownloadURL(engine.IDOf(m.PackageID)))
	}
	link, err := vsahttp.ParseURL(m.DownloadURL.ValueString())
	if err != nil {
		return err
	}
	options.DownloadURL = link.String()
	script, err := installscript.Render(options)
	m.Script = types.StringValue(script)
	return err
}

var Installer = vsa.Type{
	Framework: engine.Framework{DataSource: engine.ModelSource("agent_installer", "write the install script", installerSchema, writeInstaller)},
	Lacks:     engine.Lacks{Reads: "it reads only the package"},
}
