package engine

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// shelf is the API of one type, a box, which cannot be moved to another room.
type shelf struct {
	writes    []string
	createErr error
	contents  string
}

type boxModel struct {
	Base
	Name   types.String `tfsdk:"name"`
	RoomID types.String `tfsdk:"room_id"`
}

type boxOp = Operation[shelf, boxModel]

func boxResource() *Resource[shelf, boxModel, struct{}] {
	return &Resource[shelf, boxModel, struct{}]{
		Name: "box", Noun: "box",
		Attributes: Attributes{"name": RequiredText(""), "room_id": RequiredText("")},
		Bind:       func(*Binding, *boxModel, *struct{}) {},
		PlanRules: PlanRules[shelf, boxModel]{
			RequiresReplace: []string{"room_id"}, Recreatable: true, ReplaceWarning: "Its label is lost.", UniqueBy: []string{"name"},
			Conflict: func(context.Context, *shelf, Values) (string, error) { return "", nil },
		},
		Create: func(_ context.Context, op *boxOp, _ rest.Change[struct{}]) (string, error) {
			op.API.writes = append(op.API.writes, "create in "+op.Model.RoomID.ValueString())
			return "2", op.API.createErr
		},
		Read: func(context.Context, *boxOp) (struct{}, error) { return struct{}{}, nil },
		Delete: func(_ context.Context, op *boxOp) error {
			op.API.writes = append(op.API.writes, "delete "+op.ID)
			return nil
		},
	}
}

// process is one provider process, which serves a box through the protocol.
type process struct {
	Catalog[shelf]
	*Meta[shelf]
	t      *testing.T
	server tfprotov6.ProviderServer
	object tftypes.Object
}

func (*process) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "vsa"
}

func (*process) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse) {}

func (p *process) Configure(_ context.Context, _ provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	resp.ResourceData = p.Meta
}

func never(time.Duration) <-chan time.Time { return nil }

func startProcess(t *testing.T, box *Resource[shelf, boxModel, struct{}], command Command) *process {
	t.Helper()
	p := &process{
		t: t, Meta: &Meta[shelf]{API: new(shelf), Now: func() time.Time { return time.Time{} }, Run: NewRun(command, never)},
		Catalog: Catalog[shelf]{{Resource: box, References: map[string]string{"room_id": "room"}, Lacks: Lacks{Identity: "none"}}},
	}
	var described resource.SchemaResponse
	box.serve(p.Catalog[0]).Schema(t.Context(), resource.SchemaRequest{}, &described)
	p.object, p.server = described.Schema.Type().TerraformType(t.Context()).(tftypes.Object), providerserver.NewProtocol6(p)()
	if _, err := p.server.ConfigureProvider(t.Context(), &tfprotov6.ConfigureProviderRequest{}); err != nil {
		t.Fatal(err)
	}
	return p
}

const unknown = "?"

// box returns a configuration or a state.
func (p *process) box(id, room string) *tfprotov6.DynamicValue {
	values := Values{"timeouts": tftypes.NewValue(p.object.AttributeTypes["timeouts"], nil)}
	for attribute, text := range map[string]string{"id": id, "name": "tools", "room_id": room} {
		if values[attribute] = RawTextOrNull(text); text == unknown {
			values[attribute] = tftypes.NewValue(tftypes.String, tftypes.UnknownValue)
		}
	}
	packed, err := tfprotov6.NewDynamicValue(p.object, values.as(p.object))
	if err != nil {
		p.t.Fatal(err)
	}
	return &packed
}

func (p *process) describe(packed *tfprotov6.DynamicValue, diagnostics []*tfprotov6.Diagnostic, err error) string {
	p.t.Helper()
	value, unpacking := packed.Unmarshal(p.object)
	if err != nil || unpacking != nil {
		p.t.Fatal(err, unpacking)
	}
	parts := []string{"id " + comparableText(attributesOf(value)["id"])}
	for _, each := range diagnostics {
		parts = append(parts, fmt.Sprint(each.Severity, " ", each.Summary))
	}
	return strings.Join(parts, "; ")
}

func (p *process) refresh() {
	if _, err := p.server.ReadResource(p.t.Context(), &tfprotov6.ReadResourceRequest{TypeName: "vsa_box", CurrentState: p.box("1", "a")}); err != nil {
		p.t.Fatal(err)
	}
}

// plan plans the box "tools", which has the id 1 and is in room a, into a room.
func (p *process) plan(room string) (*tfprotov6.PlanResourceChangeResponse, string) {
	resp, err := p.server.PlanResourceChange(p.t.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: "vsa_box", PriorState: p.box("1", "a"), Config: p.box("", room), ProposedNewState: p.box("1", room),
	})
	if len(resp.RequiresReplace) > 0 {
		return resp, "replace"
	}
	return resp, p.describe(resp.PlannedState, resp.Diagnostics, err)
}

// update is an apply's second plan and its Update.
func (p *process) update(room string) string {
	planned, _ := p.plan(room)
	resp, err := p.server.ApplyResourceChange(p.t.Context(), &tfprotov6.ApplyResourceChangeRequest{
		TypeName: "vsa_box", PriorState: p.box("1", "a"), Config: p.box("", room), PlannedState: planned.PlannedState, PlannedPrivate: planned.PlannedPrivate,
	})
	return fmt.Sprint(p.describe(resp.NewState, resp.Diagnostics, err), " ", p.API.writes)
}

func errorsIn(diags diag.Diagnostics) (summaries string) {
	for _, each := range diags.Errors() {
		summaries += each.Summary()
	}
	return summaries
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
