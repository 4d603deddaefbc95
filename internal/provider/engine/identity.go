package engine

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Identity says which of a resource's string attributes name one object.
type Identity struct {
	// Attributes are in the order of the import ID's parts. None means id alone.
	Attributes []string
	// Optional lists those that an import may leave out.
	Optional []string
	// FormatImportID is needed only where the import ID is not the values joined by slashes.
	FormatImportID func(IdentityValues) string
}

// IdentityValues holds one object's identity, by attribute. One that is null is "".
type IdentityValues map[string]string

func (i Identity) names() []string {
	if len(i.Attributes) == 0 {
		return []string{"id"}
	}
	return i.Attributes
}

// ImportID returns the import ID that names the same object.
func (i Identity) ImportID(values IdentityValues) string {
	if i.FormatImportID != nil {
		return i.FormatImportID(values)
	}
	var parts []string
	for _, name := range i.names() {
		if values[name] != "" {
			parts = append(parts, values[name])
		}
	}
	return strings.Join(parts, "/")
}

// Schema describes each attribute with the first sentence that the resource has for it.
func (i Identity) Schema(ctx context.Context, of resource.Resource) identityschema.Schema {
	var described resource.SchemaResponse
	of.Schema(ctx, resource.SchemaRequest{}, &described)
	all := map[string]identityschema.Attribute{}
	for _, name := range i.names() {
		sentence, _, _ := strings.Cut(described.Schema.Attributes[name].GetMarkdownDescription(), ". ")
		optional := slices.Contains(i.Optional, name)
		all[name] = identityschema.StringAttribute{RequiredForImport: !optional, OptionalForImport: optional, Description: strings.TrimSuffix(sentence, ".") + "."}
	}
	return identityschema.Schema{Attributes: all}
}

func (i Identity) valuesIn(object tftypes.Value) IdentityValues {
	values, attributes := IdentityValues{}, attributesOf(object)
	for _, name := range i.names() {
		if value, known := attributes[name]; known {
			values[name] = rawText(value)
		}
	}
	return values
}

func (i Identity) set(identity *tfsdk.ResourceIdentity, values IdentityValues) {
	attributes := map[string]tftypes.Value{}
	for _, name := range i.names() {
		attributes[name] = RawTextOrNull(values[name])
	}
	identity.Raw = tftypes.NewValue(identity.Raw.Type(), attributes)
}

// Save takes the identity from a state, so the two cannot disagree. A null state, or a type with no identity, leaves it alone.
func (i Identity) Save(identity *tfsdk.ResourceIdentity, state *tfsdk.State) {
	if identity != nil && !state.Raw.IsNull() {
		i.set(identity, i.valuesIn(state.Raw))
	}
}

// Requested returns the import ID of a request, which may give an identity in its place.
func (i Identity) Requested(req resource.ImportStateRequest) string {
	if req.ID != "" || req.Identity == nil {
		return req.ID
	}
	return i.ImportID(i.valuesIn(req.Identity.Raw))
}

// requireSame refuses an import that found its object by a name, as an import ID may but an identity may not.
func (i Identity) requireSame(given, found IdentityValues, diags *diag.Diagnostics) {
	for _, name := range i.names() {
		if value := strings.TrimSpace(given[name]); value != "" && !rest.SameName(value, found[name]) {
			diags.AddError("The identity does not name an object",
				"Its "+name+" is "+value+", but the object that this finds has "+found[name]+". Give that, or import by name with id in place of identity.")
		}
	}
}

// identified tells the plugin framework that a resource has an identity.
type identified[C any, M Model, T any] struct{ *lifecycle[C, M, T] }

var _ resource.ResourceWithIdentity = identified[struct{}, Base, struct{}]{}

func (r *Resource[C, M, T]) serve(declared *Type[C]) resource.Resource {
	served := &lifecycle[C, M, T]{Resource: r, declared: declared}
	if declared.Lacks.Identity != "" {
		return served
	}
	return identified[C, M, T]{served}
}

func (r identified[C, M, T]) Metadata(ctx context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	r.lifecycle.Metadata(ctx, req, resp)
	// An id that is made from a name changes with it, and other attributes can be respelled, or shown only later.
	// So can the id itself, after a create that failed half-way, or an Update that makes the object anew.
	resp.ResourceBehavior.MutableIdentity = len(r.declared.Identity.Attributes) > 0 || len(r.DerivedFrom["id"]) > 0 || r.canFindByName() || r.recreates()
}

func (r identified[C, M, T]) IdentitySchema(ctx context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = r.declared.Identity.Schema(ctx, r)
}

func (r identified[C, M, T]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	byIdentity := req.ID == "" && req.Identity != nil
	req.ID = r.declared.Identity.Requested(req)
	if r.lifecycle.ImportState(ctx, req, resp); resp.Diagnostics.HasError() {
		return
	}
	if byIdentity {
		r.declared.Identity.requireSame(r.declared.Identity.valuesIn(req.Identity.Raw), r.declared.Identity.valuesIn(resp.State.Raw), &resp.Diagnostics)
	}
	r.declared.Identity.Save(resp.Identity, &resp.State)
}
