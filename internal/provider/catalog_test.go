package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// withoutLifeCycle says where else each of these types is taken through its life.
var withoutLifeCycle = map[string]string{
	"vsa_credential":           "the end-to-end tests, since it needs a token store",
	"vsa_agent":                "the tests of machines, since a create waits for an install",
	"vsa_agent_task":           "the tests of machines: VSA keeps no object",
	"vsa_agent_audit_schedule": "the tests of machines: VSA does not show it",
	"vsa_agent_procedure_run":  "the tests of runs: VSA keeps no object",
	"vsa_scope_member":         "the tests of access: it has nothing to update",
}

func TestEveryTypeHasEveryPart(t *testing.T) {
	p := start(t, vsasim.Switches{}).plugin()
	var readsSoFar []string
	for i, declared := range provider.Catalog {
		name, lacks := "vsa_"+declared.Name(), declared.Lacks
		if declared.Framework.Resource != nil {
			var metadata resource.MetadataResponse
			declared.Framework.Resource().Metadata(t.Context(), resource.MetadataRequest{}, &metadata)
			name = metadata.TypeName
		}
		need := func(part string, has bool, excuses ...string) {
			if excused := strings.Join(excuses, "") != ""; has == excused {
				t.Errorf("type %d, %s: it has %s: %t, and says why not: %t", i, name, part, has, excused)
			}
		}
		example := func(parts ...string) bool {
			_, err := os.Stat(filepath.Join("../../examples", filepath.Join(parts...)))
			return err == nil
		}
		if declared.Framework.EphemeralResource == nil {
			need("reads for the check", len(declared.Reads) > 0, lacks.Reads)
		}
		for _, read := range declared.Reads {
			need("an earlier read called "+read.Under, read.Under == "" || slices.Contains(readsSoFar, read.Under))
			readsSoFar = append(readsSoFar, read.Name)
		}
		described := p.schemas.ResourceSchemas[name]
		if described == nil {
			continue
		}
		need("an identity", p.identities[name] != nil, lacks.Identity)
		need("an example of its identity", example("resources", name, "import-by-identity.tf"), lacks.Identity)
		need("a list resource", p.schemas.ListResourceSchemas[name] != nil, lacks.Identity, lacks.Listing)
		need("an example of its list resource", example("list-resources", name, "list-resource.tfquery.hcl"), lacks.Identity, lacks.Listing)
		need("an export", declared.Exported(), lacks.Identity, lacks.Listing, lacks.Export)
		if declared.Exported() {
			need("a rehearsal for check --writes", len(declared.Rehearsal.Objects) > 0)
		}
		need("lines in a review", declared.Review != nil && declared.Review.Lines != nil)
		need("an example", example("resources", name, "resource.tf"))
		need("a life cycle", lifeCycles[name] != nil, withoutLifeCycle[name])
		for _, a := range described.Block.Attributes {
			if holdsIDs := strings.HasSuffix(strings.TrimSuffix(a.Name, "s"), "_id"); holdsIDs && declared.Exported() && (a.Required || a.Optional) {
				need("a reference for "+a.Name, provider.Catalog.Named(declared.References[a.Name]) != nil)
			}
		}
	}
}

// protocolClient speaks the plugin protocol, for what needs a newer CLI than the oldest that is supported.
type protocolClient struct {
	plugin.Server
	t          *testing.T
	schemas    *tfprotov6.GetProviderSchemaResponse
	identities map[string]*tfprotov6.ResourceIdentitySchema
}

func (s *server) plugin() *protocolClient {
	options := provider.Options{Now: s.Now, Getenv: func(name string) string { return s.env[name] }}
	p := &protocolClient{Server: plugin.NewServer(options), t: s.t}
	p.schemas, _ = p.GetProviderSchema(s.t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	identities, _ := p.GetResourceIdentitySchemas(s.t.Context(), &tfprotov6.GetResourceIdentitySchemasRequest{})
	p.identities = identities.IdentitySchemas
	configured, _ := p.ConfigureProvider(s.t.Context(), &tfprotov6.ConfigureProviderRequest{Config: asObject(nil)})
	p.succeeds(slices.Concat(p.schemas.Diagnostics, identities.Diagnostics, configured.Diagnostics))
	return p
}

// asObject leaves null the attributes that it is not given.
func asObject(texts map[string]string) *tfprotov6.DynamicValue {
	all := map[string]string{}
	maps.Copy(all, texts)
	data, _ := json.Marshal(all)
	return &tfprotov6.DynamicValue{JSON: data}
}

func asIdentity(texts map[string]string) *tfprotov6.ResourceIdentityData {
	return &tfprotov6.ResourceIdentityData{IdentityData: asObject(texts)}
}

func complaints(diagnostics []*tfprotov6.Diagnostic, severity tfprotov6.DiagnosticSeverity) (text string) {
	for _, d := range diagnostics {
		if d.Severity == severity {
			text += d.Summary + ": " + d.Detail + "\n"
		}
	}
	return text
}

func (p *protocolClient) succeeds(diagnostics []*tfprotov6.Diagnostic) {
	p.t.Helper()
	if text := complaints(diagnostics, tfprotov6.DiagnosticSeverityError); text != "" {
		p.t.Fatal(text)
	}
}

func (p *protocolClient) decoded(value *tfprotov6.DynamicValue, objectType tftypes.Type) tftypes.Value {
	p.t.Helper()
	decoded, err := value.Unmarshal(objectType)
	if err != nil {
		p.t.Fatal(err)
	}
	return decoded
}

func (p *protocolClient) identityIs(name string, got *tfprotov6.ResourceIdentityData, want *tfprotov6.ResourceIdentityData) {
	p.t.Helper()
	objectType := p.identities[name].ValueType()
	if got, want := p.decoded(got.IdentityData, objectType), p.decoded(want.IdentityData, objectType); !got.Equal(want) {
		p.t.Errorf("%s has the identity %v, and should have %v", name, got, want)
	}
}

// list returns the results that have an identity, and the warnings.
func (p *protocolClient) list(req tfprotov6.ListResourceRequest, filters map[string]string) (results []tfprotov6.ListResourceResult, warnings string) {
	p.t.Helper()
	req.Config = asObject(filters)
	stream, _ := p.ListResource(p.t.Context(), &req)
	for result := range stream.Results {
		p.succeeds(result.Diagnostics)
		if warnings += complaints(result.Diagnostics, tfprotov6.DiagnosticSeverityWarning); result.Identity != nil {
			results = append(results, result)
		}
	}
	return results, warnings
}

func (p *protocolClient) read(req *tfprotov6.ReadResourceRequest) *tfprotov6.ReadResourceResponse {
	p.t.Helper()
	read, _ := p.ReadResource(p.t.Context(), req)
	p.succeeds(read.Diagnostics)
	return read
}

func (p *protocolClient) importByIdentity(name string, identity *tfprotov6.ResourceIdentityData) *tfprotov6.ReadResourceResponse {
	p.t.Helper()
	imported, _ := p.ImportResourceState(p.t.Context(), &tfprotov6.ImportResourceStateRequest{TypeName: name, Identity: identity})
	p.succeeds(imported.Diagnostics)
	stub := imported.ImportedResources[0]
	return p.read(&tfprotov6.ReadResourceRequest{TypeName: name, CurrentState: stub.State, Private: stub.Private, CurrentIdentity: stub.Identity})
}

// This is what terraform query -generate-config-out and the plan after it do.
func TestEveryListedObjectImportsByIdentityWithNoChange(t *testing.T) {
	bothWays(t, func(t *testing.T, s *server) {
		s.Schedules.Add(vsasim.Schedule{AgentID: named(s, s.Agents, domainController).ID, ProcedureID: named(s, s.Procedures, "Reboot").ID})
		p := s.plugin()
		for name := range p.schemas.ListResourceSchemas {
			results, warnings := p.list(tfprotov6.ListResourceRequest{TypeName: name, IncludeResource: true}, nil)
			if len(results) == 0 && !strings.Contains(warnings, "VSA does not show") {
				t.Errorf("%s lists nothing: %s", name, warnings)
			}
			for _, result := range results {
				imported, objectType := p.importByIdentity(name, result.Identity), p.schemas.ResourceSchemas[name].ValueType()
				p.identityIs(name, imported.NewIdentity, result.Identity)
				generated, _ := p.GenerateResourceConfig(t.Context(), &tfprotov6.GenerateResourceConfigRequest{TypeName: name, State: result.Resource})
				validated, _ := p.ValidateResourceConfig(t.Context(), &tfprotov6.ValidateResourceConfigRequest{TypeName: name, Config: generated.Config})
				plan, _ := p.PlanResourceChange(t.Context(), &tfprotov6.PlanResourceChangeRequest{
					TypeName: name, Config: generated.Config, PriorState: imported.NewState, ProposedNewState: result.Resource,
					PriorPrivate: imported.Private, PriorIdentity: imported.NewIdentity,
				})
				p.succeeds(slices.Concat(generated.Diagnostics, validated.Diagnostics, plan.Diagnostics))
				if planned, state := p.decoded(plan.PlannedState, objectType), p.decoded(imported.NewState, objectType); !planned.Equal(state) {
					t.Errorf("%s %s would go from\n%v\nto\n%v", name, result.DisplayName, state, planned)
				}
			}
		}
	})
}

func TestListsFilterAndStopAtTheLimit(t *testing.T) {
	s := start(t, vsasim.Switches{})
	clinic := named(s, s.Organizations, "harborlight").ID
	s.Departments.Add(vsasim.Department{OrgID: clinic, Name: "St. Paul"})
	s.AddOrganizations(250)
	p := s.plugin()
	expect := func(what string, got, want any) {
		t.Helper()
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}

	some, _ := p.list(tfprotov6.ListResourceRequest{TypeName: "vsa_organization", Limit: 5}, nil)
	expect("results and requests for five", []int{len(some), s.Count("GET", "/system/orgs")}, []int{5, 1})
	all, _ := p.list(tfprotov6.ListResourceRequest{TypeName: "vsa_organization", Limit: 1000}, nil)
	expect("results", len(all), s.Organizations.Len())
	children, _ := p.list(tfprotov6.ListResourceRequest{TypeName: "vsa_organization"}, map[string]string{"parent_id": clinic})
	expect("children", []any{len(children), children[0].DisplayName}, []any{1, "harborlight.east"})

	departments, warnings := p.list(tfprotov6.ListResourceRequest{TypeName: "vsa_department", IncludeResource: true}, map[string]string{"organization_id": clinic})
	expect("departments, and a warning of the one with a dot", []any{len(departments), strings.Contains(warnings, "St. Paul")}, []any{3, true})

	s.Deny("GET", "/system/roles")
	stream, _ := p.ListResource(t.Context(), &tfprotov6.ListResourceRequest{TypeName: "vsa_role", Config: asObject(nil)})
	refused := slices.Collect(stream.Results)
	expect("a refused list fails", strings.Contains(complaints(refused[0].Diagnostics, tfprotov6.DiagnosticSeverityError), "Access denied"), true)
}

func TestAListLeavesOutAScheduleThatNoConfigurationDescribes(t *testing.T) {
	s := start(t, vsasim.Switches{})
	for procedure, at := range map[string]string{"Reboot": "T0210", "Disk Cleanup": "T0215"} {
		s.Schedules.Add(vsasim.Schedule{
			AgentID: named(s, s.Agents, domainController).ID, ProcedureID: named(s, s.Procedures, procedure).ID,
			Start: vsasim.ScheduleStart{StartOn: s.Now(), StartAt: at},
		})
	}
	results, warnings := s.plugin().list(tfprotov6.ListResourceRequest{TypeName: "vsa_agent_procedure_schedule", IncludeResource: true}, nil)
	if len(results) != 1 || !strings.Contains(results[0].DisplayName, "Disk Cleanup") || !strings.Contains(warnings, "02:10") {
		t.Errorf("it lists %d schedules, and warns: %s", len(results), warnings)
	}
}

func TestIdentityLasts(t *testing.T) {
	s := start(t, vsasim.Switches{})
	p, role := s.plugin(), named(s, s.Roles, "auditor").ID
	byID := map[string]string{"id": role}

	t.Log("a state with no identity gains it, also while no token is usable, and when the object is gone")
	refresh := &tfprotov6.ReadResourceRequest{TypeName: "vsa_role", CurrentState: asObject(byID)}
	p.identityIs("vsa_role", p.read(refresh).NewIdentity, asIdentity(byID))
	locked := &server{Server: s.Server, t: t, env: maps.Clone(s.env)}
	locked.env["VSA_TOKEN_STORE"], locked.env["VSA_REFRESH_TOKEN"] = "state", ""
	beforeRotation := locked.plugin()
	planned, _ := beforeRotation.PlanResourceChange(t.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: "vsa_credential", Config: asObject(map[string]string{}), PriorState: &tfprotov6.DynamicValue{JSON: []byte("null")}, ProposedNewState: asObject(map[string]string{}),
	})
	p.succeeds(planned.Diagnostics)
	unchecked := beforeRotation.read(refresh)
	if p.identityIs("vsa_role", unchecked.NewIdentity, asIdentity(byID)); !strings.Contains(complaints(unchecked.Diagnostics, tfprotov6.DiagnosticSeverityWarning), "not checked") {
		t.Error("the read found a token")
	}

	t.Log("an identity takes no name in place of an id")
	byName, _ := p.ImportResourceState(t.Context(), &tfprotov6.ImportResourceStateRequest{TypeName: "vsa_role", Identity: asIdentity(map[string]string{"id": "auditor"})})
	if text := complaints(byName.Diagnostics, tfprotov6.DiagnosticSeverityError); !strings.Contains(text, role) {
		t.Errorf("the import said %q", text)
	}
	s.Roles.Delete(role)
	if !p.decoded(s.plugin().read(refresh).NewState, p.schemas.ResourceSchemas["vsa_role"].ValueType()).IsNull() {
		t.Error("a deleted role stayed in state")
	}

	t.Log("a rename changes a custom field's")
	field := p.importByIdentity("vsa_custom_field", asIdentity(map[string]string{"id": "Asset Tag"}))
	config := asObject(map[string]string{"name": "Tag"})
	plan, _ := p.PlanResourceChange(t.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: "vsa_custom_field", Config: config, PriorState: field.NewState, PriorIdentity: field.NewIdentity,
		ProposedNewState: asObject(map[string]string{"id": "Asset Tag", "name": "Tag", "type": "string"}),
	})
	p.succeeds(plan.Diagnostics)
	applied, _ := p.ApplyResourceChange(t.Context(), &tfprotov6.ApplyResourceChangeRequest{
		TypeName: "vsa_custom_field", Config: config, PriorState: field.NewState, PlannedState: plan.PlannedState, PlannedIdentity: plan.PlannedIdentity,
	})
	p.succeeds(applied.Diagnostics)
	p.identityIs("vsa_custom_field", applied.NewIdentity, asIdentity(map[string]string{"id": named(s, s.CustomFields, "Tag").Name}))

	t.Log("the credential's is its chain")
	chain := p.importByIdentity("vsa_credential", asIdentity(map[string]string{"id": "current"})).NewIdentity
	p.identityIs("vsa_credential", p.importByIdentity("vsa_credential", chain).NewIdentity, chain)
}
