package inventory

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type apiModel struct {
	Path   types.String `tfsdk:"path"`
	Query  types.Map    `tfsdk:"query"`
	Filter types.String `tfsdk:"filter"`
	JSON   types.String `tfsdk:"json"`
}

func apiSchema() schema.Schema {
	safePath := engine.Check(func(path string) error { _, err := rest.ParseRawRoute(path, nil); return err })
	safeName := engine.Check(func(name string) error {
		_, err := rest.ParseRawRoute("/echo", map[string]string{name: ""})
		return err
	})
	return schema.Schema{
		MarkdownDescription: "Reads any other JSON route under `/api/v1.0`, every page of it. It cannot leave that server or that prefix, " +
			"and it refuses the routes that return credentials or that change something on a GET.",
		Attributes: map[string]schema.Attribute{
			"path": schema.StringAttribute{Required: true, Validators: []validator.String{safePath},
				MarkdownDescription: "The route, like `/system/orgs/types`."},
			"query": schema.MapAttribute{Optional: true, ElementType: types.StringType, Validators: []validator.Map{mapvalidator.KeysAre(safeName)},
				MarkdownDescription: "Query parameters, unescaped, like `$orderby`. The provider does the paging."},
			"filter": schema.StringAttribute{Optional: true, MarkdownDescription: engine.FilterDescription},
			"json": schema.StringAttribute{Computed: true,
				MarkdownDescription: "The reply's `Result`, for `jsondecode`. IDs are strings, and fields named like a password, secret or token are null."},
		},
	}
}

func readRoute(ctx context.Context, api *vsaapi.Client, m *apiModel) error {
	parameters := engine.TextsOf(m.Query)
	if filter := m.Filter.ValueString(); filter != "" {
		parameters["$filter"] = filter
	}
	route, err := rest.ParseRawRoute(m.Path.ValueString(), parameters)
	if err != nil {
		return err
	}
	data, err := api.Raw(ctx, route)
	if len(data) > engine.MaxResultBytes {
		return engine.TooLarge(fmt.Sprintf("it has %d MiB", len(data)>>20))
	}
	m.JSON = types.StringValue(string(data))
	return err
}

var API = vsa.Type{Framework: engine.Framework{DataSource: engine.ModelSource("api", "read the route", apiSchema, readRoute)}, Lacks: engine.Lacks{Reads: "the user chooses its route"}}
