package provider

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const defaultTimeout = 20 * time.Minute

// common is the part of the model that every managed resource has.
type common struct {
	ID       types.String   `tfsdk:"id"`
	Timeouts timeouts.Value `tfsdk:"timeouts"`
}

func (c common) shared() common { return c }

type model interface{ shared() common }

// managed is the one life cycle of VSA's objects. A resource type is a value
// of it: a schema for the model M, a mapping to the API's object T, and routes.
type managed[M model, T any] struct {
	linkedResource

	// name lacks the vsa_ prefix. noun names one object in a sentence.
	name, noun, description string
	attributes              attributes
	bind                    func(*binding, *M, *T)

	// objects serves the reads, the import and the delete that the type does not bring itself.
	objects func(*operation[M]) rest.Collection[T]
	// create returns the id as soon as there is one.
	create func(context.Context, *operation[M], rest.Change[T]) (string, error)
	// update is nil where VSA has no route for it.
	update func(context.Context, *operation[M], rest.Change[T]) error
	delete func(context.Context, *operation[M]) error
	read   func(context.Context, *operation[M]) (T, error)
	// resolve turns an import ID into the id, and may fill in the model.
	resolve func(ctx context.Context, op *operation[M], importID string) (string, error)
	// follow runs after each read, for what takes further requests.
	follow func(context.Context, *operation[M], T) error

	// overlay marks settings laid over something that Terraform does not own:
	// only what the configuration sets is written, and nothing is cleared.
	overlay bool
	planRules[M]
}

var (
	_ resource.ResourceWithConfigure   = &managed[common, struct{}]{}
	_ resource.ResourceWithModifyPlan  = &managed[common, struct{}]{}
	_ resource.ResourceWithImportState = &managed[common, struct{}]{}
)

func (r *managed[M, T]) instance() resource.Resource { return new(*r) }

func (r *managed[M, T]) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typePrefix + r.name
}

func (r *managed[M, T]) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	const limit = ", like `30s` or `1h`. Defaults to `20m`."
	limits, _ := timeouts.Attributes(ctx, timeouts.Opts{
		Create: true, CreateDescription: "Time allowed for creating" + limit,
		Update: true, UpdateDescription: "Time allowed for updating" + limit,
		Delete: true, DeleteDescription: "Time allowed for deleting" + limit,
	}).(schema.SingleNestedAttribute)
	limits.MarkdownDescription = "Limits on each operation, with its retries and waits."
	all := attributes{"id": computedText("ID of the " + r.noun + "."), "timeouts": limits}
	maps.Copy(all, r.attributes)
	for _, name := range r.replaceOn {
		all[name] = withNote(all[name], " A change replaces the "+r.noun+".")
	}
	resp.Schema = schema.Schema{MarkdownDescription: r.description, Attributes: all}
}

func withNote(attribute schema.Attribute, note string) schema.Attribute {
	switch typed := attribute.(type) {
	case schema.StringAttribute:
		typed.MarkdownDescription += note
		return typed
	case schema.SetAttribute:
		typed.MarkdownDescription += note
		return typed
	case schema.MapAttribute:
		typed.MarkdownDescription += note
		return typed
	}
	return attribute
}

// operation is one create, read, update, delete or import, as a resource's own functions see it.
type operation[M model] struct {
	api *vsaapi.Client
	now time.Time
	id  string
	// model is the plan while creating or updating, else the state. It is what gets saved.
	model M
	// prior is the state before an update, and is what gets saved if the update fails.
	prior *M
	// config is set while creating or updating. Only it holds write-only values.
	config M
	// pass is how the object that was read goes into the model.
	pass  pass
	memo  memo
	diags *diag.Diagnostics
}

func (op *operation[M]) creating() bool { return op.pass == completing && op.prior == nil }

type source interface {
	Get(ctx context.Context, target any) diag.Diagnostics
}

// begin returns nil if the model cannot be read.
func (r *managed[M, T]) begin(ctx context.Context, how pass, from source, private privateState, diags *diag.Diagnostics) *operation[M] {
	op := &operation[M]{api: r.Client, now: r.now(), pass: how, memo: readMemo(ctx, private), diags: diags}
	if diags.Append(from.Get(ctx, &op.model)...); diags.HasError() {
		return nil
	}
	op.id = op.model.shared().ID.ValueString()
	return op
}

// save writes a model to state. What is still unknown, VSA does not show.
func (op *operation[M]) save(ctx context.Context, m M, state *tfsdk.State, private privateState) {
	op.diags.Append(state.Set(ctx, m)...)
	if m.shared().ID.ValueString() != op.id {
		op.diags.Append(state.SetAttribute(ctx, path.Root("id"), op.id)...)
	}
	if !state.Raw.IsFullyKnown() {
		state.Raw, _ = tftypes.Transform(state.Raw, func(_ *tftypes.AttributePath, value tftypes.Value) (tftypes.Value, error) {
			if !value.IsKnown() {
				return tftypes.NewValue(value.Type(), nil), nil
			}
			return value, nil
		})
	}
	op.diags.Append(op.memo.save(ctx, private)...)
}

// impose makes an object what the model asks for, and notes what it had to change.
func (r *managed[M, T]) impose(op *operation[M], object *T) *binding {
	b := newWriting()
	if r.overlay {
		r.bind(b, &op.config, object)
		return b
	}
	if r.bind(b, &op.model, object); op.prior != nil {
		b.pass = clearing
		r.bind(b, op.prior, object)
	}
	return b
}

func (r *managed[M, T]) change(op *operation[M]) rest.Change[T] {
	return func(object *T) { r.impose(op, object) }
}

// fresh returns a new object with a change made to it.
func fresh[T any](change rest.Change[T]) (object T) {
	change(&object)
	return object
}

// fetch reads the object. A row from a listing may be thinner than the object,
// so it is believed only when it shows all that is managed and nothing has drifted.
func (r *managed[M, T]) fetch(ctx context.Context, op *operation[M]) (T, error) {
	if r.read != nil {
		return r.read(ctx, op)
	}
	return r.objects(op).Recall(ctx, op.id, func(row T) bool {
		if op.pass != reading {
			return false
		}
		b := r.impose(op, &row)
		return len(b.differing)+len(b.absent) == 0
	})
}

// absorb takes an object into the model.
func (r *managed[M, T]) absorb(ctx context.Context, op *operation[M], object T) error {
	b := &binding{pass: op.pass}
	if r.bind(b, &op.model, &object); op.pass == importing {
		unread := slices.DeleteFunc(b.absent, func(name string) bool { return !slices.Contains(r.replaceOn, name) })
		op.memo = memo{Imported: true, Unread: unread}
	}
	if r.follow == nil {
		return nil
	}
	return r.follow(ctx, op, object)
}
