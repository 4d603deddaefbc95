package engine

import (
	"context"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Call is what every one of a resource's own functions is handed.
type Call[C any] struct {
	API     *C
	Run     *Run
	Now     time.Time
	Private *Private
	Diags   *diag.Diagnostics
	// Subject names the object. Terraform folds warnings with equal summaries into one, so each summary has it.
	Subject func() string
	// ProviderData is all that the provider block has made, in which a package finds its own part.
	ProviderData any
}

func (r *lifecycle[C, M, T]) call(object tftypes.Value, private *Private, diags *diag.Diagnostics) Call[C] {
	return Call[C]{
		API: r.API, Run: r.Run, Now: r.Now(), Private: private, Diags: diags, ProviderData: r.ProviderData,
		Subject: func() string { return r.subject(attributesOf(object)) },
	}
}

// Operation is one create, read, update, delete or import, as a resource's own functions see it.
type Operation[C any, M Model] struct {
	Call[C]
	ID string
	// Model is the plan while creating or updating, else the state. It is what gets saved.
	Model M
	// Prior is the state before an update, and is what gets saved if the update fails.
	Prior *M
	// Config is set while creating or updating. Only it holds write-only values.
	Config M
	// Pass is how the object that was read goes into the model.
	Pass pass
	// Replaced is set while an Update creates the object anew. It is the old state, which is saved if that fails.
	Replaced *M
	// Planned is set in PlanDestroy, to Destroyed, Replaced or Recreated. Successor is then the plan of the new object, if there is one.
	Planned   Action
	Successor Values
}

func (op *Operation[C, M]) Creating() bool { return op.Pass == Completing && op.Prior == nil }

// begin returns nil if the model cannot be read.
func (r *lifecycle[C, M, T]) begin(ctx context.Context, how pass, from tfsdk.State, private *Private, diags *diag.Diagnostics) *Operation[C, M] {
	op := &Operation[C, M]{Call: r.call(from.Raw, private, diags), Pass: how}
	if diags.Append(from.Get(ctx, &op.Model)...); diags.HasError() {
		return nil
	}
	op.ID = op.Model.shared().ID.ValueString()
	return op
}

func (op *Operation[C, M]) save(ctx context.Context, m M, state *tfsdk.State, private privateState) {
	op.saveModel(ctx, m, state)
	op.savePrivate(ctx, private)
}

// saveModel writes a model to state. What is still unknown, VSA does not show.
func (op *Operation[C, M]) saveModel(ctx context.Context, m M, state *tfsdk.State) {
	op.Diags.Append(state.Set(ctx, m)...)
	if m.shared().ID.ValueString() != op.ID {
		op.Diags.Append(state.SetAttribute(ctx, path.Root("id"), op.ID)...)
	}
	if !state.Raw.IsFullyKnown() {
		state.Raw, _ = tftypes.Transform(state.Raw, func(_ *tftypes.AttributePath, value tftypes.Value) (tftypes.Value, error) {
			if !value.IsKnown() {
				return tftypes.NewValue(value.Type(), nil), nil
			}
			return value, nil
		})
	}
}

func (op *Operation[C, M]) savePrivate(ctx context.Context, private privateState) {
	op.Private.planned = planned{}
	op.Diags.Append(op.Private.Save(ctx, private)...)
}

// expand makes an object what the model asks for, and notes what it had to change.
func (r *lifecycle[C, M, T]) expand(op *Operation[C, M], object *T) *Binding {
	b := NewWriting()
	b.misreported = op.Private.Misreported
	if r.Overlay {
		r.Bind(b, &op.Config, object)
		return b
	}
	if r.Bind(b, &op.Model, object); op.Prior != nil {
		b.Pass = clearing
		r.Bind(b, op.Prior, object)
	}
	return b
}

func (r *lifecycle[C, M, T]) change(op *Operation[C, M]) rest.Change[T] {
	return func(object *T) { r.expand(op, object) }
}

// NewObject returns a new object with a change made to it.
func NewObject[T any](change rest.Change[T]) (object T) {
	change(&object)
	return object
}

// fetch reads the object. A row from a listing may be thinner than the object,
// so it is believed only when it shows all that is managed and nothing has drifted.
func (r *lifecycle[C, M, T]) fetch(ctx context.Context, op *Operation[C, M]) (T, error) {
	if r.Resource.Read != nil {
		return r.Resource.Read(ctx, op)
	}
	return r.Objects(op).GetCached(ctx, op.ID, func(row T) bool { return op.Pass == Reading && r.expand(op, &row).Matches() })
}

// completes reports whether a row has every field that the model could take a value from.
func (r *lifecycle[C, M, T]) completes(op *Operation[C, M], row T) bool {
	b, model := &Binding{Pass: Completing}, op.Model
	r.Bind(b, &model, &row)
	return len(b.absent) == 0
}

// flatten takes an object into the model.
func (r *lifecycle[C, M, T]) flatten(ctx context.Context, op *Operation[C, M], object T) error {
	b := &Binding{Pass: op.Pass, misreported: op.Private.Misreported}
	if r.Bind(b, &op.Model, &object); op.Pass == Importing {
		hidden := slices.DeleteFunc(b.absent, func(name string) bool { return !slices.Contains(r.RequiresReplace, name) })
		*op.Private = Private{Imported: true, Unread: hidden}
	}
	if r.AfterRead == nil {
		return nil
	}
	return r.AfterRead(ctx, op, object)
}
