package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// lookupSource is a singular data source.
type lookupSource[T any] struct {
	linkedSource
	*dataset[T]
}

func (d *dataset[T]) lookup() datasource.DataSource {
	return &lookupSource[T]{linkedSource{name: d.one}, d}
}

func (s *lookupSource[T]) noun() string { return s.objects(new(vsaapi.Client), nil).Noun }

func (s *lookupSource[T]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	all := s.columns.attributes()
	// Each argument is also a column, which is filled in when the lookup went by another.
	open := func(name, note string, rules ...validator.String) {
		all[name] = schema.StringAttribute{Optional: true, Computed: true, MarkdownDescription: all[name].GetMarkdownDescription() + note, Validators: rules}
	}
	var needed path.Expressions
	for _, a := range s.scope {
		open(a.name, " It narrows a lookup by name.", append(slices.Clone(a.rules), stringvalidator.ConflictsWith(path.MatchRoot("id")))...)
		if a.required {
			needed = append(needed, path.MatchRoot(a.name))
		}
	}
	names, keys := path.Expressions{path.MatchRoot("id")}, "`id`"
	for _, a := range s.names {
		open(a.name, " A lookup ignores case.", aName, stringvalidator.AlsoRequires(needed...))
		names, keys = append(names, path.MatchRoot(a.name)), keys+" or `"+a.name+"`"
	}
	open("id", "", anID, stringvalidator.ExactlyOneOf(names...))
	resp.Schema = schema.Schema{
		MarkdownDescription: strings.TrimSpace(fmt.Sprintf("Looks up one %s by %s. It is an error if none matches, or several do. %s", s.noun(), keys, s.caveat)),
		Attributes:          all,
	}
}

func (s *lookupSource[T]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	q := query(attributesOf(req.Config.Raw))
	row, err := s.find(ctx, q)
	if !s.report(&resp.Diagnostics, "look up the "+s.noun(), err) {
		return
	}
	values := s.columns.values(row)
	for name, given := range q {
		if !given.IsNull() {
			values[name] = given
		}
	}
	resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), values)
}

func (s *lookupSource[T]) find(ctx context.Context, q query) (T, error) {
	objects := s.objects(s.Client, q)
	if id := q.text("id"); id != "" {
		return objects.Recall(ctx, id, func(T) bool { return !s.hasDetails })
	}
	arguments := slices.Concat(s.names, s.scope)
	var given []string
	for _, a := range arguments {
		if value := q.text(a.name); value != "" {
			given = append(given, fmt.Sprintf("%s %q", a.name, value))
		}
	}
	row, err := objects.One(ctx, "with "+strings.Join(given, " and "), conditions(q, arguments)...)
	if err != nil || !s.hasDetails {
		return row, err
	}
	return objects.Get(ctx, objects.Key(row))
}
