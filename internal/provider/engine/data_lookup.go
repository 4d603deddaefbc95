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

func (d *DataSource[C, T]) Lookup() datasource.DataSource {
	return &servedSource[C]{name: d.Name, schema: d.lookupSchema, read: d.readLookup}
}

func (d *DataSource[C, T]) noun() string { return d.Objects(new(C), nil).Noun() }

func (d *DataSource[C, T]) lookupSchema() schema.Schema {
	all := d.Columns.Attributes()
	if d.Extra != nil {
		maps.Copy(all, d.Extra.attributes)
	}
	// Each argument is also a column, which is filled in when the lookup went by another.
	open := func(name, note string, rules ...validator.String) {
		all[name] = schema.StringAttribute{Optional: true, Computed: true, MarkdownDescription: all[name].GetMarkdownDescription() + note, Validators: rules}
	}
	var needed path.Expressions
	for _, a := range d.Scope {
		open(a.Name, " It narrows a lookup by name.", append(slices.Clone(a.rules), stringvalidator.ConflictsWith(path.MatchRoot("id")))...)
		if a.required {
			needed = append(needed, path.MatchRoot(a.Name))
		}
	}
	names, keys := path.Expressions{path.MatchRoot("id")}, "`id`"
	for _, a := range d.Names {
		open(a.Name, " A lookup ignores case.", AName, stringvalidator.AlsoRequires(needed...))
		names, keys = append(names, path.MatchRoot(a.Name)), keys+" or `"+a.Name+"`"
	}
	open("id", "", AnID, stringvalidator.ExactlyOneOf(names...))
	return schema.Schema{
		MarkdownDescription: strings.TrimSpace(fmt.Sprintf("Looks up one %s by %s. It is an error if none matches, or several do. %s", d.noun(), keys, d.Caveat)),
		Attributes:          all,
	}
}

func (d *DataSource[C, T]) readLookup(ctx context.Context, m *Meta[C], req datasource.ReadRequest, resp *datasource.ReadResponse) {
	q := attributesOf(req.Config.Raw)
	row, err := d.lookUp(ctx, m.API, q)
	var extra map[string]tftypes.Value
	if err == nil && d.Extra != nil {
		extra, err = d.Extra.read(ctx, m.API, row)
	}
	if !m.Report(&resp.Diagnostics, "look up the "+d.noun(), err) {
		return
	}
	values := d.Columns.Values(row)
	maps.Copy(values, extra)
	m.Run.Note(&resp.Diagnostics, ObjectOf(d.Name, rawText(values["id"])), Kept)
	for name, given := range q {
		if !given.IsNull() {
			values[name] = given
		}
	}
	resp.State.Raw = tftypes.NewValue(req.Config.Raw.Type(), values)
}

func (d *DataSource[C, T]) lookUp(ctx context.Context, api *C, q Values) (T, error) {
	objects := d.Objects(api, q)
	if id := q.Text("id"); id != "" {
		return objects.GetCached(ctx, id, func(T) bool { return !d.HasDetails })
	}
	arguments := slices.Concat(d.Names, d.Scope)
	var given []string
	for _, a := range arguments {
		if value := q.Text(a.Name); value != "" {
			given = append(given, fmt.Sprintf("%s %q", a.Name, value))
		}
	}
	row, err := objects.One(ctx, "with "+strings.Join(given, " and "), conditions(q, arguments)...)
	if err != nil || !d.HasDetails {
		return row, err
	}
	return objects.Get(ctx, objects.Key(row))
}
