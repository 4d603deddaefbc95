package provider

import (
	"context"
	"math"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type remoteControlServiceModel struct {
	common
	Name      types.String `tfsdk:"name"`
	Port      types.Int64  `tfsdk:"port"`
	ClientApp types.String `tfsdk:"client_app"`
	Path      types.String `tfsdk:"path"`
	Force     types.Bool   `tfsdk:"force"`
}

type remoteControlServiceOp = operation[remoteControlServiceModel]

var remoteControlServiceResource = managed[remoteControlServiceModel, vsaapi.RemoteControlService]{
	name: "remote_control_service", noun: "remote-control service",
	description: "A port that technicians may open on an asset. Assign it to assets in the console: VSA's API can assign a service but never take it away.",
	attributes: attributes{
		"name":       requiredText("Name of the service.", aName),
		"port":       requiredCount(1, math.MaxUint16, "TCP port on the asset."),
		"client_app": requiredText("One of `http`, `https`, `ssh`, `telnet` and `tunnelonly`.", stringvalidator.OneOf("http", "https", "ssh", "telnet", "tunnelonly")),
		"path":       optionalText("Path to open, for the two web clients."),
		"force":      defaultSwitch(false, "Update or delete it even while assets use it."),
	},
	bind: func(b *binding, m *remoteControlServiceModel, s *vsaapi.RemoteControlService) {
		always(b, "name", asName, &m.Name, &s.Name)
		always(b, "port", asInt, &m.Port, &s.Port)
		always(b, "client_app", asKeyword, &m.ClientApp, &s.ClientApp)
		ifSet(b, "path", asText, &m.Path, &s.Path)
		offAtImport(b, &m.Force)
	},
	objects: func(op *remoteControlServiceOp) rest.Collection[vsaapi.RemoteControlService] {
		return op.api.RemoteControlServices()
	},
	create: func(ctx context.Context, op *remoteControlServiceOp, change rest.Change[vsaapi.RemoteControlService]) (string, error) {
		return op.api.CreateRemoteControlService(ctx, fresh(change))
	},
	update: func(ctx context.Context, op *remoteControlServiceOp, change rest.Change[vsaapi.RemoteControlService]) error {
		return op.api.UpdateRemoteControlService(ctx, op.id, op.model.Force.ValueBool(), change)
	},
	delete: func(ctx context.Context, op *remoteControlServiceOp) error {
		return op.api.DeleteRemoteControlService(ctx, op.id, op.model.Force.ValueBool())
	},
}
