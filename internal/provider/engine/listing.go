package engine

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Found is one object in a listing.
type Found struct {
	// ID is the resource's id.
	ID string
	// Identity is needed only where it is more than the id.
	Identity IdentityValues
	// Name is for people. ShortName, if set, is what a label is made from.
	Name, ShortName string
	// Owner is the id of the object that it belongs to.
	Owner rest.ID
	// BuiltIn marks what is VSA's own, which an export never makes a resource. A row says so with a method of this name.
	BuiltIn bool
}

func (f Found) identity() IdentityValues {
	values := IdentityValues{"id": f.ID}
	maps.Copy(values, f.Identity)
	return values
}

// Listing finds the objects of a type, for its list resource and for the export.
type Listing[C any] interface {
	// filters returns the arguments that narrow it.
	filters() []filter
	// find may stop reading once the caller has enough. With whole, the caller wants them all.
	find(ctx context.Context, api *C, q Values, whole bool) iter.Seq2[Found, error]
}

// Rows is a Listing of a data source's rows, with the same filters.
type Rows[C, T any] struct {
	// Of need not be a data source that the provider serves.
	Of *DataSource[C, T]
	// Describe completes what the row's key and name say. It may be nil.
	Describe func(q Values, row T, found *Found)
	// Only, if set, says which rows stand for an object.
	Only func(T) bool
	// Expand, if set, gives the objects of a row that stands for any number of them.
	Expand func(ctx context.Context, api *C, q Values, row T) ([]Found, error)
}

// filter is an Argument, whatever its rows.
type filter = Argument[struct{}]

func (r Rows[C, T]) filters() (all []filter) {
	for _, a := range r.Of.listArguments() {
		all = append(all, filter{Name: a.Name, Description: a.Description, required: a.required, IsBool: a.IsBool, rules: a.rules})
	}
	return all
}

func (r Rows[C, T]) find(ctx context.Context, api *C, q Values, whole bool) iter.Seq2[Found, error] {
	objects := r.Of.Objects(api, q)
	rows := objects.Stream(ctx, conditions(q, r.Of.listArguments())...)
	if whole {
		rows = objects.GetEachCached(ctx)
	}
	return func(yield func(Found, error) bool) {
		for row, err := range rows {
			var all []Found
			if err == nil {
				all, err = r.objectsOf(ctx, api, q, row)
			}
			if err != nil {
				yield(Found{}, err)
				return
			}
			for _, found := range all {
				if !yield(found, nil) {
					return
				}
			}
		}
	}
}

func (r Rows[C, T]) objectsOf(ctx context.Context, api *C, q Values, row T) ([]Found, error) {
	switch {
	case r.Only != nil && !r.Only(row):
		return nil, nil
	case r.Expand != nil:
		return r.Expand(ctx, api, q, row)
	}
	objects := r.Of.Objects(api, q)
	found := Found{ID: objects.Key(row), Name: objects.Name(row)}
	if own, canTell := any(row).(interface{ BuiltIn() bool }); canTell {
		found.BuiltIn = own.BuiltIn()
	}
	if r.Of.Owner != nil {
		found.Owner = r.Of.Owner(row)
	}
	if r.Describe != nil {
		r.Describe(q, row, &found)
	}
	return []Found{found}, nil
}

func (d *DataSource[C, T]) rows() Listing[C] { return Rows[C, T]{Of: d} }

func (d *DataSource[C, T]) typeName() string { return cmp.Or(d.Name, d.PluralName) }

// NameArgument implements AnyDataSource.
func (d *DataSource[C, T]) NameArgument() string {
	if len(d.Names) == 0 || slices.ContainsFunc(d.Scope, func(a Argument[T]) bool { return a.required }) {
		return ""
	}
	return d.Names[0].Name
}

func (d *DataSource[C, T]) dataSources() []func() datasource.DataSource {
	if d.Name == "" {
		return []func() datasource.DataSource{d.List}
	}
	return []func() datasource.DataSource{d.Lookup, d.List}
}

func (t *Type[C]) listing() Listing[C] {
	if t.Listing == nil && t.DataSource != nil {
		return t.DataSource.rows()
	}
	return t.Listing
}

// ListedUnder returns the argument for the parent that VSA lists the type under, or "" if it lists them all at once.
func (t *Type[C]) ListedUnder() string {
	for _, f := range t.listing().filters() {
		if f.required {
			return f.Name
		}
	}
	return ""
}

// ImportID returns the import ID of an object of the type.
func (t *Type[C]) ImportID(found Found) string { return t.Identity.ImportID(found.identity()) }

// FindAll lists every object of the type, or those of one parent if it is ListedUnder one.
func (t *Type[C]) FindAll(ctx context.Context, api *C, parent string) (all []Found, err error) {
	q := Values{}
	if argument := t.ListedUnder(); argument != "" {
		q[argument] = RawTextOrNull(parent)
	}
	for found, err := range t.listing().find(ctx, api, q, true) {
		if err != nil {
			return nil, err
		}
		all = append(all, found)
	}
	return all, nil
}
