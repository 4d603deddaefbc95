package machines

import (
	"context"
	"math"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type remoteControlServiceModel struct {
	engine.Base
	Name      types.String `tfsdk:"name"`
	Port      types.Int64  `tfsdk:"port"`
	ClientApp types.String `tfsdk:"client_app"`
	Path      types.String `tfsdk:"path"`
	Force     types.Bool   `tfsdk:"force"`
}

type remoteControlServiceOp = vsa.Operation[remoteControlServiceModel]

var remoteControlServiceResource = vsa.Resource[remoteControlServiceModel, vsaapi.RemoteControlService]{
	Name: "remote_control_service", Noun: "remote-control service",
	Description: "A port that technicians may open on an asset.\n\nAssign it to assets in the console: VSA's API can assign a service but never take it away.",
	Attributes: engine.Attributes{
		"name":       engine.RequiredText("Name of the service.", engine.AName),
		"port":       engine.RequiredCount(1, math.MaxUint16, "TCP port on the asset."),
		"client_app": engine.RequiredText("One of `http`, `https`, `ssh`, `telnet` and `tunnelonly`.", stringvalidator.OneOf("http", "https", "ssh", "telnet", "tunnelonly")),
		"path":       engine.OptionalText("Path to open, for the two web clients."),
		"force":      engine.DefaultBool(false, "Update or delete it even while assets use it."),
	},
	Bind: func(b *engine.Binding, m *remoteControlServiceModel, s *vsaapi.RemoteControlService) {
		engine.Always(b, "name", engine.AsName, &m.Name, &s.Name)
		engine.Always(b, "port", engine.AsInt, &m.Port, &s.Port)
		engine.Always(b, "client_app", engine.AsKeyword, &m.ClientApp, &s.ClientApp)
		engine.IfSet(b, "path", engine.AsText, &m.Path, &s.Path)
		engine.OffAtImport(b, &m.Force)
	},
	PlanRules: vsa.PlanRules[remoteControlServiceModel]{UniqueBy: []string{"name"}, CaseInsensitive: []string{"name"}},
	Objects: func(op *remoteControlServiceOp) rest.Collection[vsaapi.RemoteControlService] {
		return op.API.RemoteControlServices()
	},
	Create: func(ctx context.Context, op *remoteControlServiceOp, change rest.Change[vsaapi.RemoteControlService]) (string, error) {
		return op.API.CreateRemoteControlService(ctx, engine.NewObject(change))
	},
	Update: func(ctx context.Context, op *remoteControlServiceOp, change rest.Change[vsaapi.RemoteControlService]) error {
		return op.API.UpdateRemoteControlService(ctx, op.ID, op.Model.Force.ValueBool(), change)
	},
	Delete: func(ctx context.Context, op *remoteControlServiceOp) error {
		return op.API.DeleteRemoteControlService(ctx, op.ID, op.Model.Force.ValueBool())
	},
}

var RemoteControlService = vsa.Type{
	Resource: &remoteControlServiceResource,
	Listing:  vsa.Rows[vsaapi.RemoteControlService]{Of: &vsa.DataSource[vsaapi.RemoteControlService]{Objects: engine.EveryOne((*vsaapi.Client).RemoteControlServices), IgnoresOData: true}},
	Export:   engine.Export{ByHand: []string{"force"}},
	Reads:    vsa.Reads{engine.ReadAll((*vsaapi.Client).RemoteControlServices)},
	Review:   consequence.RemoteControlService,
	Rehearsal: vsa.Rehearsal{
		Summary: "a remote-control service",
		Objects: []rehearsal.Object{{
			Label: "service", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *remoteControlServiceModel) {
				m.Name, m.Port, m.ClientApp, m.Path = in.Name(""), types.Int64Value(443), types.StringValue("https"), types.StringValue("/check")
			}),
			Update: rehearsal.Set(func(in *rehearsal.Inputs, m *remoteControlServiceModel) {
				m.Name, m.Port = in.Name("renamed"), types.Int64Value(8443)
			}),
			Clear: rehearsal.Set(func(_ *rehearsal.Inputs, m *remoteControlServiceModel) { m.Path = types.StringNull() }),
		}},
		Leftovers: rehearsal.ByName((*vsaapi.Client).RemoteControlServices, func(api *vsaapi.Client, ctx context.Context, id string) error {
			return api.DeleteRemoteControlService(ctx, id, false)
		}),
	},
}
