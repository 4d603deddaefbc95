package engine

import (
	"context"
	"encoding/json"
	"reflect"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Private is a resource's private state, which Terraform keeps and never shows. Use it through a PrivateKey.
type Private map[string]json.RawMessage

// PrivateKey names one value of type V in private state. Released states hold these names, so none is ever changed.
type PrivateKey[V any] string

const (
	// importing lasts from an import to the read that follows it.
	importing PrivateKey[bool] = "importing"
	// Imported marks an object whose names in state may be in VSA's spelling, not the configuration's.
	Imported PrivateKey[bool] = "imported"
	// unread lists the arguments that VSA did not show at import.
	unread PrivateKey[[]string] = "unread"
	// misreported lists the RequiresReplace arguments that VSA showed otherwise straight after the create.
	misreported PrivateKey[[]string] = "misreported"
	// drifted holds, for each RequiresReplace argument that changed outside Terraform, what it was before.
	drifted PrivateKey[map[string]string] = "drifted"
)

// forgetPlan drops the keys that only carry something from a plan to its apply.
func (p Private) forgetPlan() {
	for _, key := range []string{string(replaces), string(destroyChecked), string(resumes), string(unfinishedIDs)} {
		delete(p, key)
	}
}

// Get returns the value, or the zero value if there is none.
func (k PrivateKey[V]) Get(p Private) (value V) {
	_ = json.Unmarshal(p[string(k)], &value) // Most keys are absent.
	return value
}

// Set stores the value. An empty one takes no room.
func (k PrivateKey[V]) Set(p Private, value V) {
	data, _ := json.Marshal(value) // No key holds what JSON cannot.
	if p[string(k)] = data; reflect.ValueOf(&value).Elem().IsZero() || string(data) == "[]" || string(data) == "{}" {
		delete(p, string(k))
	}
}

// frameworkKey holds all of them, as one object.
const frameworkKey = "memo"

type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// ReadPrivate reads the private state of a request.
func ReadPrivate(ctx context.Context, from privateState) Private {
	p := Private{}
	data, _ := from.GetKey(ctx, frameworkKey)
	_ = json.Unmarshal(data, &p) // Most resources have none.
	return p
}

// Save writes the private state to a response.
func (p Private) Save(ctx context.Context, to privateState) diag.Diagnostics {
	var data []byte
	if len(p) > 0 {
		data, _ = json.Marshal(p) // Its values are JSON already.
	}
	return to.SetKey(ctx, frameworkKey, data)
}
