package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// lookupSource is a singular data source.
type lookupSource[C, T any] struct {
	ConfiguredDataSource[C]
	*DataSource[C, T]
}

func (d *DataSource[C, T]) Lookup() datasource.DataSource {
	return &lookupSource[C, T]{ConfiguredDataSource[C]{TypeName: d.Name}, d}
}

func (s *lookupSource[C, T]) noun() string { return s.Objects(new(C), nil).Noun() }

func (s *lookupSource[C, T]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := s.Columns.Attributes()
	if s.Extra != nil {
		maps.Copy(all, s.Extra.attributes)
	}
	// Each argument is also a column, which is filled in when the lookup went by another.
	open := func(name, note string, rules ...validator.String) {
		all[name] = schema.StringAttribute{Optional: true, Computed: true, MarkdownDescription: all[name].GetMarkdownDescription() + note, Validators: rules}
	}
	var needed path.Expressions
	for _, a := range s.Scope {
		open(a.Name, " It narrows a lookup by name.", append(slices.Clone(a.rules), stringvalidator.ConflictsWith(path.MatchRoot("id")))...)
		if a.required {
			needed = append(needed, path.MatchRoot(a.Name))
		}
	}
	names, keys := path.Expressions{path.MatchRoot("id")}, "`id`"
	for _, a := range s.Names {
		open(a.Name, " A lookup ignores case.", AName, stringvalidator.AlsoRequires(needed...))
		names, keys = append(names, path.MatchRoot(a.Name)), keys+" or `"+a.Name+"`"
	}
	open("id", "", AnID, stringvalidator.ExactlyOneOf(names...))
	resp.Schema = schema.Schema{
		MarkdownDescription: strings.TrimSpace(fmt.Sprintf("Looks up one %s by %s. It is an error if none matches, or several do. %s", s.noun(), keys, s.Caveat)),
		Attributes:          all,
	}
}

func (s *lookupSource[C, T]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	q := Query(attributesOf(req.Config.Raw))
	row, err := s.find(ctx, q)
	var extra map[string]tftypes.Value
	if err == nil && s.Extra != nil {
		extra, err = s.Extra.read(ctx, s.API, row)
	}
	if !s.Report(&resp.Diagnostics, "look up the "+s.noun(), err) {
		return
	}
	values := s.Columns.Values(row)
	maps.Copy(values, extra)
	s.Run.Note(&resp.Diagnostics, ObjectOf(s.Name, rawText(values["id"])), Kept)
	for name, given := range q {
		if !given.IsNull() {
			values[name] = given
		}
	}
	resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), values)
}

func (s *lookupSource[C, T]) find(ctx context.Context, q Query) (T, error) {
	objects := s.Objects(s.API, q)
	if id := q.Text("id"); id != "" {
		return objects.GetCached(ctx, id, func(T) bool { return !s.HasDetails })
	}
	arguments := slices.Concat(s.Names, s.Scope)
	var given []string
	for _, a := range arguments {
		if value := q.Text(a.Name); value != "" {
			given = append(given, fmt.Sprintf("%s %q", a.Name, value))
		}
	}
	row, err := objects.One(ctx, "with "+strings.Join(given, " and "), conditions(q, arguments)...)
	if err != nil || !s.HasDetails {
		return row, err
	}
	return objects.Get(ctx, objects.Key(row))
}
