// Package engine is the life cycle that every type shares: mapping, plans, import and data sources.
// It knows no VSA type. C, throughout, is the API's client.
package engine

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const defaultTimeout = 20 * time.Minute

// Base is the part of the model that every managed resource has.
type Base struct {
	ID       types.String   `tfsdk:"id"`
	Timeouts timeouts.Value `tfsdk:"timeouts"`
}

func (c Base) shared() Base { return c }

// Model is a resource's attributes as a struct, which embeds Base.
type Model interface{ shared() Base }

// Resource is the one life cycle of VSA's objects. A resource type is a value
// of it: a schema for the model M, a mapping to the API's object T, and routes.
type Resource[C any, M Model, T any] struct {
	// Name lacks the vsa_ prefix. Noun names one object in a sentence.
	Name, Noun, Description string
	Attributes              Attributes
	Bind                    func(*Binding, *M, *T)

	// Objects serves the reads, the import and the delete that the type does not bring itself.
	Objects func(*Operation[C, M]) rest.Collection[T]
	// Create returns the id as soon as there is one.
	Create func(context.Context, *Operation[C, M], rest.Change[T]) (string, error)
	// Update is nil where VSA has no route for it.
	Update func(context.Context, *Operation[C, M], rest.Change[T]) error
	Delete func(context.Context, *Operation[C, M]) error
	Read   func(context.Context, *Operation[C, M]) (T, error)
	// Import turns an import ID into the id, and may fill in the model.
	Import func(ctx context.Context, op *Operation[C, M], importID string) (string, error)
	// AfterRead runs after each read, for what takes further requests. AfterGone runs when a refresh does not find the object.
	AfterRead func(context.Context, *Operation[C, M], T) error
	AfterGone func(*Operation[C, M])
	// Recreate takes the place of every replacement that the provider would ask for. It is
	// called in an Update, which has the old object and the new, and so can carry things over.
	Recreate func(context.Context, *Operation[C, M]) error

	// Overlay marks settings laid over something that Terraform does not own:
	// only what the configuration sets is written, and nothing is cleared.
	Overlay bool
	// Interruptible marks a create that mostly waits, and so stops at Ctrl-C. Any other create, and
	// every update, runs to its end: what VSA has accepted must reach the state.
	Interruptible bool
	PlanRules[C, M]
}

func (r *Resource[C, M, T]) typeName() string { return r.Name }

// Replaces implements AnyResource.
func (r *Resource[C, M, T]) Replaces(name string) bool {
	return slices.Contains(r.RequiresReplace, name)
}

// Complete implements AnyResource.
func (r *Resource[C, M, T]) Complete(t *effect.Traits) {
	t.Noun, t.Replacing, t.Recreates = r.Noun, slices.Concat(t.Replacing, r.RequiresReplace), r.recreates()
	if t.Overwrites = r.Uniqueness >= Overwrites; t.Overwrites || r.Uniqueness == NameIsUnique {
		t.Unique = r.UniqueBy
	}
}

// lifecycle serves a Resource to the plugin framework.
type lifecycle[C any, M Model, T any] struct {
	// Meta is nil while Terraform only validates.
	*Meta[C]
	*Resource[C, M, T]
	declared *Type[C]
}

var (
	_ resource.ResourceWithConfigure   = &lifecycle[struct{}, Base, struct{}]{}
	_ resource.ResourceWithModifyPlan  = &lifecycle[struct{}, Base, struct{}]{}
	_ resource.ResourceWithImportState = &lifecycle[struct{}, Base, struct{}]{}
)

func (r *lifecycle[C, M, T]) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Meta = metaOf[C](req.ProviderData)
}

func (r *lifecycle[C, M, T]) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = TypePrefix + r.Name
}

func (r *lifecycle[C, M, T]) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	const limit = ", like `30s` or `1h`. Defaults to `20m`."
	limits, _ := timeouts.Attributes(ctx, timeouts.Opts{
		Create: true, CreateDescription: "Time allowed for creating" + limit,
		Update: true, UpdateDescription: "Time allowed for updating" + limit,
		Delete: true, DeleteDescription: "Time allowed for deleting" + limit,
	}).(schema.SingleNestedAttribute)
	limits.MarkdownDescription = "Limits on each operation, with its retries and waits."
	all := Attributes{"id": ComputedText("ID of the " + r.Noun + "."), "timeouts": limits}
	maps.Copy(all, r.Attributes)
	for _, name := range r.RequiresReplace {
		all[name] = withNote(all[name], " A change replaces the "+r.Noun+".")
	}
	resp.Schema = schema.Schema{MarkdownDescription: r.Description, Attributes: all}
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
