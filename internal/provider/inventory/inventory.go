// Package inventory declares the types that are only read.
package inventory

import (
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// listed declares a type that VSA lists whole.
func listed[T any](all func(*vsaapi.Client) rest.Collection[T], source vsa.DataSource[T]) vsa.Type {
	source.Objects = engine.EveryOne(all)
	return vsa.Type{DataSource: &source, Reads: vsa.Reads{engine.ReadAll(all)}}
}

// audited declares a list of what an audit found on one agent. finding names its route in a check.
func audited[T any](finding string, of func(*vsaapi.Client, rest.ID) rest.Collection[T], source vsa.DataSource[T]) vsa.Type {
	source.Objects, source.Scope, source.Unkeyed = engine.Under("agent_id", of), engine.RequiredID[T]("agent_id", vsa.AgentIDDescription), true
	return vsa.Type{DataSource: &source, Reads: vsa.Reads{engine.ReadUnder(finding, "agent", of)}}
}

// summarized declares one value that has no id of its own.
func summarized[T any](reads vsa.Reads, source engine.Summary[vsaapi.Client, T]) vsa.Type {
	return vsa.Type{Framework: engine.Framework{DataSource: source.New}, Reads: reads}
}
