package engine

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	listschema "github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// listResource serves a type's Listing to terraform query.
type listResource[C any, M Model, T any] struct {
	*lifecycle[C, M, T]
	catalog Catalog[C]
}

var _ list.ListResourceWithConfigure = listResource[struct{}, Base, struct{}]{}

func (r *Resource[C, M, T]) listResource(catalog Catalog[C], declared *Type[C]) list.ListResource {
	return listResource[C, M, T]{&lifecycle[C, M, T]{Resource: r, declared: declared}, catalog}
}

func (r listResource[C, M, T]) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	all := map[string]listschema.Attribute{}
	for _, f := range r.declared.listing().filters() {
		if f.required {
			f.Description += " Unset, each one is asked in turn, at one request apiece."
		}
		all[f.Name] = listschema.StringAttribute{Optional: true, MarkdownDescription: f.Description, Validators: f.rules}
		if f.IsBool {
			all[f.Name] = listschema.BoolAttribute{Optional: true, MarkdownDescription: f.Description}
		}
	}
	resp.Schema = listschema.Schema{
		MarkdownDescription: fmt.Sprintf("Finds what can be imported as `%s%s`. It is for `terraform query`, which needs Terraform 1.14 or later.", TypePrefix, r.Name),
		Attributes:          all,
	}
}

func (r listResource[C, M, T]) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	stream.Results = func(push func(list.ListResult) bool) {
		var given int64
		for found, err := range r.find(ctx, attributesOf(req.Config.Raw)) {
			result := req.NewListResult(ctx)
			result.DisplayName = found.Name
			r.declared.Identity.set(result.Identity, found.identity())
			if err == nil && req.IncludeResource {
				err = r.readWhole(ctx, found, &result)
			}
			if _, unfit := errors.AsType[unconfigurable](err); unfit || found.ID != "" && errors.Is(err, rest.ErrForbidden) {
				result = list.ListResult{}
				result.Diagnostics.AddWarning(fmt.Sprintf("Skipped %s %q", r.Noun, found.Name), advice.Sentence(err))
			} else if found.ID != "" && errors.Is(err, rest.ErrNotFound) {
				continue // It was deleted meanwhile.
			} else if r.Report(&result.Diagnostics, "list every "+r.Noun, err) {
				given++
			}
			if !push(result) || result.Diagnostics.HasError() || req.Limit > 0 && given >= req.Limit {
				return
			}
		}
	}
}

// find goes through every parent, for a type that VSA lists under one and a query that names none.
func (r listResource[C, M, T]) find(ctx context.Context, q Values) iter.Seq2[Found, error] {
	listing, argument := r.declared.listing(), r.declared.ListedUnder()
	if argument == "" || q.Text(argument) != "" {
		return listing.find(ctx, r.API, q, false)
	}
	return func(yield func(Found, error) bool) {
		for parent, err := range r.catalog.Named(r.declared.References[argument]).listing().find(ctx, r.API, nil, false) {
			if err != nil {
				yield(Found{}, err)
				return
			}
			under := Values{}
			maps.Copy(under, q)
			under[argument] = RawTextOrNull(parent.ID)
			for found, err := range listing.find(ctx, r.API, under, false) {
				if errors.Is(err, rest.ErrNotFound) {
					break // The parent was deleted meanwhile.
				}
				if found.Name = parent.Name + "/" + found.Name; !yield(found, err) {
					return
				}
			}
		}
	}
}

// readWhole gives a result the state that an import would.
func (r listResource[C, M, T]) readWhole(ctx context.Context, found Found, result *list.ListResult) error {
	state := tfsdk.State(*result.Resource)
	result.Diagnostics.Append(state.SetAttribute(ctx, path.Root("id"), "")...)
	op := r.begin(ctx, Importing, state, new(Private), &result.Diagnostics)
	if op == nil {
		return nil
	}
	if err := r.resolve(ctx, op, r.declared.ImportID(found)); err != nil {
		return err
	}
	object, err := r.fetch(ctx, op)
	if err == nil {
		err = r.flatten(ctx, op, object)
	}
	if err != nil {
		return err
	}
	op.saveModel(ctx, op.Model, &state)
	result.Resource.Raw = state.Raw
	r.declared.Identity.Save(result.Identity, &state)
	return checkConfigurable(ctx, tfsdk.Config(state), path.Empty(), r.Attributes)
}

// unconfigurable is the error of an object that no valid configuration describes.
type unconfigurable struct{ error }

// checkConfigurable keeps one odd object from spoiling a whole generated file.
func checkConfigurable(ctx context.Context, config tfsdk.Config, parent path.Path, attributes map[string]schema.Attribute) error {
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		var value attr.Value
		at := parent.AtName(name)
		config.GetAttribute(ctx, at, &value)
		if value.IsNull() && attributes[name].IsRequired() {
			return unconfigurable{fmt.Errorf("VSA does not show its %s, so write this resource by hand", at)}
		}
		if refusals := validate(ctx, config, at, attributes[name], value).Errors(); len(refusals) > 0 {
			return unconfigurable{errors.New(refusals[0].Detail())}
		}
		if nested, is := attributes[name].(schema.SingleNestedAttribute); is && !value.IsNull() {
			if err := checkConfigurable(ctx, config, at, nested.Attributes); err != nil {
				return err
			}
		}
	}
	return nil
}

func validate(ctx context.Context, config tfsdk.Config, at path.Path, attribute schema.Attribute, value attr.Value) (all diag.Diagnostics) {
	switch typed := attribute.(type) {
	case schema.StringAttribute:
		for _, rule := range typed.Validators {
			var resp validator.StringResponse
			rule.ValidateString(ctx, validator.StringRequest{Path: at, PathExpression: at.Expression(), Config: config, ConfigValue: value.(types.String)}, &resp)
			all.Append(resp.Diagnostics...)
		}
	case schema.Int64Attribute:
		for _, rule := range typed.Validators {
			var resp validator.Int64Response
			rule.ValidateInt64(ctx, validator.Int64Request{Path: at, PathExpression: at.Expression(), Config: config, ConfigValue: value.(types.Int64)}, &resp)
			all.Append(resp.Diagnostics...)
		}
	case schema.SingleNestedAttribute:
		for _, rule := range typed.Validators {
			var resp validator.ObjectResponse
			rule.ValidateObject(ctx, validator.ObjectRequest{Path: at, PathExpression: at.Expression(), Config: config, ConfigValue: value.(types.Object)}, &resp)
			all.Append(resp.Diagnostics...)
		}
	}
	return all
}
