package engine

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Private is a resource's private state, which Terraform keeps and never shows: the engine's fields, and
// beside them one value of the resource's own package. Released states hold these keys, so none is ever changed.
type Private struct {
	// Importing lasts from an import to the read that follows it.
	Importing bool `json:"importing,omitempty"`
	// Imported marks an object whose names in state may be in VSA's spelling, not the configuration's.
	Imported bool `json:"imported,omitempty"`
	// Unread lists the arguments that VSA did not show at import.
	Unread []string `json:"unread,omitempty"`
	// Misreported lists the RequiresReplace arguments that VSA showed otherwise straight after the create.
	Misreported []string `json:"misreported,omitempty"`
	// Drifted holds, for each RequiresReplace argument that changed outside Terraform, what it was before.
	Drifted map[string]string `json:"drifted,omitempty"`
	// Unfinished marks an object that VSA made, but whose create failed afterwards.
	Unfinished bool `json:"unfinished,omitempty"`
	// Predecessor is the id of an object that this one has replaced, and that a failed apply has left in VSA.
	Predecessor string `json:"predecessor,omitempty"`
	planned

	stored []byte
	own    any
}

// planned goes from a plan to its apply, and no further.
type planned struct {
	// Replaces goes from the first plan of a replacement to its second, which Terraform shows no prior state.
	Replaces string `json:"replaces,omitempty"`
	// DestroyChecked tells that second plan that the first has run PlanDestroy.
	DestroyChecked bool `json:"destroy_checked,omitempty"`
	// Changed tells an Update the arguments that VSA cannot change in place, and that have changed.
	Changed []string `json:"changed,omitempty"`
	// Resumes goes from the plan of a create to the Delete of the unfinished object that it replaces.
	Resumes string `json:"resumes,omitempty"`
	// UnfinishedIDs goes to that Delete instead when the plan could not tell which of them it replaces.
	UnfinishedIDs []string `json:"unfinished_ids,omitempty"`
}

// PrivateAs returns the part that belongs to the resource's package, whose one type is P. Changes to it are saved.
func PrivateAs[P any](p *Private) *P {
	if p.own == nil {
		p.own = new(P)
		_ = json.Unmarshal(p.stored, p.own) // Most resources have none.
	}
	return p.own.(*P)
}

// frameworkKey holds all of it, as one object.
const frameworkKey = "memo"

type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// ReadPrivate reads the private state of a request.
func ReadPrivate(ctx context.Context, from privateState) *Private {
	p := new(Private)
	p.stored, _ = from.GetKey(ctx, frameworkKey)
	_ = json.Unmarshal(p.stored, p) // Most resources have none.
	return p
}

// Save writes the private state to a response. A package's part that nothing has opened stays as it was.
func (p *Private) Save(ctx context.Context, to privateState) diag.Diagnostics {
	fields := map[string]json.RawMessage{}
	merge := func(into map[string]json.RawMessage, value any) {
		data, _ := json.Marshal(value) // No field holds what JSON cannot.
		_ = json.Unmarshal(data, &into)
	}
	if p.own != nil {
		merge(fields, p.own)
	} else if before, engines := new(Private), map[string]json.RawMessage{}; json.Unmarshal(p.stored, before) == nil {
		merge(fields, json.RawMessage(p.stored))
		merge(engines, before)
		for key := range engines {
			delete(fields, key)
		}
	}
	var data []byte
	if merge(fields, p); len(fields) > 0 {
		data, _ = json.Marshal(fields) // Its values are JSON already.
	}
	return to.SetKey(ctx, frameworkKey, data)
}
