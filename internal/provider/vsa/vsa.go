// Package vsa is what the packages of VSA's types have in common: the engine's types, filled in with VSA's client.
package vsa

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type (
	Type                            = engine.Type[vsaapi.Client]
	Resource[M engine.Model, T any] = engine.Resource[vsaapi.Client, M, T]
	Operation[M engine.Model]       = engine.Operation[vsaapi.Client, M]
	PlanRules[M engine.Model]       = engine.PlanRules[vsaapi.Client, M]
	Plan[M engine.Model]            = engine.Plan[vsaapi.Client, M]
	Call                            = engine.Call[vsaapi.Client]
	Change                          = engine.Change[vsaapi.Client]
	DataSource[T any]               = engine.DataSource[vsaapi.Client, T]
	Rows[T any]                     = engine.Rows[vsaapi.Client, T]
	Reads                           = []engine.Read[vsaapi.Client]
	Rehearsal                       = rehearsal.Case[vsaapi.Client]
	References                      = map[string]string
)

const AgentIDDescription = "ID of the agent."

const LetGoAdvice = "To stop managing it and leave it in VSA, put a removed block with lifecycle { destroy = false } in place of the resource."

// RefuseBuiltIn fails a plan that deletes one of VSA's own objects.
func RefuseBuiltIn(diags *diag.Diagnostics, noun string, name rest.Text) {
	diags.AddError(fmt.Sprintf("This plan deletes the built-in %s %q", noun, name), "It comes with VSA, which relies on it. "+LetGoAdvice)
}
