// Package rehearsal is how a type tells `check --writes` what to create, change and clear, and how to find what a run left behind.
package rehearsal

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Case is one resource type's part in a rehearsal. C is the API's client.
type Case[C any] struct {
	// Omitted says why the type is never rehearsed. The other fields are then unset.
	Omitted string
	// Summary tells the user, who has yet to agree, what will be written.
	Summary string
	// OnAgent marks a type that changes the agent that the user names.
	OnAgent bool
	// Precondition fails where an object could be created but never removed. It may be nil.
	Precondition func(*C, context.Context) error
	Objects      []Object
	// ProvesClearing marks a type whose Clear empties a text. Once that has worked, Inputs.ClearingWorks is set.
	ProvesClearing bool
	// OutlivesDelete marks a type whose delete only takes it out of the state.
	OutlivesDelete bool
	// Leftovers is nil for a type that goes with the object that holds it.
	Leftovers Search[C]
}

// Object is one instance of a resource, and the configurations that it goes through. Each edits the one before it, and
// the first edits an empty one. Update and Clear may be nil.
type Object struct {
	// Label is what other configurations know it by.
	Label                 string
	Create, Update, Clear Edit
}

// Edit changes a configuration in place.
type Edit func(context.Context, *Inputs, *tfsdk.State) diag.Diagnostics

// Set returns the Edit of a resource whose model is M.
func Set[M any](edit func(*Inputs, *M)) Edit {
	return func(ctx context.Context, in *Inputs, config *tfsdk.State) diag.Diagnostics {
		var model M
		if diags := config.Get(ctx, &model); diags.HasError() {
			return diags
		}
		edit(in, &model)
		return config.Set(ctx, model)
	}
}

// Borrowed is what a run uses without having made it. What could not be read is zero.
type Borrowed struct {
	RoleType rest.ID
	// Agent is the machine that the user named, and Procedure is not scheduled on it.
	Agent, Procedure rest.ID
	// Notes and TempFolder are that agent's own, from before the run.
	Notes, TempFolder rest.Field[rest.Text]
}

// Inputs are what a configuration may refer to.
type Inputs struct {
	Run Run
	Borrowed
	// IDs holds the ID of each object that has been created, by its label.
	IDs map[string]string
	// ClearingWorks tells a type on an agent that a text which it fills in can be emptied again.
	ClearingWorks bool
	// Lacks is the first thing that the configuration needs and cannot have.
	Lacks string
}

// Name returns the run's throwaway name with a suffix.
func (in *Inputs) Name(suffix string) types.String { return types.StringValue(in.Run.With(suffix)) }

// AgentID refers to the agent that the user named.
func (in *Inputs) AgentID() types.String { return types.StringValue(string(in.Agent)) }

// ID refers to another object. A configuration waits for those that it refers to.
func (in *Inputs) ID(label string) types.String {
	in.Need(in.IDs[label] != "", "the throwaway "+label)
	return types.StringValue(in.IDs[label])
}

// IDIfAny is null where the other object could not be created.
func (in *Inputs) IDIfAny(label string) types.String {
	if in.IDs[label] == "" {
		return types.StringNull()
	}
	return in.ID(label)
}

// IDSet refers to several objects.
func (in *Inputs) IDSet(labels ...string) types.Set {
	var ids []types.String
	for _, label := range labels {
		ids = append(ids, in.ID(label))
	}
	set, _ := types.SetValueFrom(context.Background(), types.StringType, ids) // Strings always convert.
	return set
}

// Need notes that the configuration cannot be applied unless a condition holds.
func (in *Inputs) Need(holds bool, what string) {
	if !holds {
		in.Lacks = cmp.Or(in.Lacks, what)
	}
}
