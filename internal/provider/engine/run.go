package engine

import (
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Command is what the CLI's command line says of a run, which the protocol does not. The zero value says nothing.
type Command struct {
	// OnlyPlans is set for a command that applies nothing. Destroys is set for a destroy, and for a test, which ends in one.
	OnlyPlans, Destroys bool
	// Refreshes and SkipsRefresh say whether a plan refreshes. Neither is set where that is not known.
	Refreshes, SkipsRefresh bool
	// Partial is set by -target and -exclude.
	Partial bool
}

// Run is what one plan or one apply has shown the provider so far. Terraform tells a provider
// of every create, update and destroy, but one at a time, in no set order, and never under which address.
type Run struct {
	Command Command
	// after is time.After. Only a delete waits.
	after func(time.Duration) <-chan time.Time
	// applying is set by the first write.
	applying atomic.Bool
	// created holds new objects by type and name, and renamed the dotted names that change.
	created, renamed sync.Map

	mu sync.Mutex
	// inState holds each object as it is stored, or as a refresh left it. Packed, it takes a fraction of the memory.
	inState map[Object]tfprotov6.DynamicValue
	actions map[Object]Action
	// refusals wait under each object that they depend on. raised says of each one's key whether it has failed the plan.
	refusals map[Object][]*Refusal
	raised   map[string]bool
	claims   map[Object][]claim
	slots    map[Object]*slot
	// unfinished lists, by type, the objects in state whose create failed half-way. spared holds the models of those that wait for their Create.
	unfinished map[string][]string
	spared     map[Object][]any
	// deleted is closed, and renewed, by each delete that works.
	deleted chan struct{}
}

// NewRun returns a run that has shown nothing yet.
func NewRun(command Command, after func(time.Duration) <-chan time.Time) *Run {
	return &Run{
		Command: command, after: after, deleted: make(chan struct{}),
		inState: map[Object]tfprotov6.DynamicValue{}, actions: map[Object]Action{}, refusals: map[Object][]*Refusal{}, raised: map[string]bool{},
		claims: map[Object][]claim{}, slots: map[Object]*slot{}, unfinished: map[string][]string{}, spared: map[Object][]any{},
	}
}

// Applying reports whether this run has begun to write. A run that has not may still be an apply.
func (r *Run) Applying() bool { return r.applying.Load() }

// Object names one of VSA's objects by its id, or by another key of its type.
type Object struct{ typeName, key string }

// ObjectOf takes a type's name less the vsa_ prefix. An id that is a name may be in any case.
func ObjectOf[K ~string](typeName string, key K) Object {
	return Object{typeName, rest.FoldName(string(key))}
}

// NoteStored records a resource's state as Terraform stores it. With
// -refresh=false, that is all that a provider hears of a tainted object.
func (r *Run) NoteStored(typeName string, state []byte) {
	var object struct{ ID string }
	if json.Unmarshal(state, &object) == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.inState[ObjectOf(typeName, object.ID)] = tfprotov6.DynamicValue{JSON: state}
	}
}

func (r *Run) noteState(typeName, id string, state tftypes.Value, unfinished bool) {
	packed, _ := tfprotov6.NewDynamicValue(state.Type(), state) // A value always fits its own type.
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inState[ObjectOf(typeName, id)] = packed
	if unfinished && !slices.Contains(r.unfinished[typeName], id) {
		r.unfinished[typeName] = append(r.unfinished[typeName], id)
	}
}

// stateOf returns the state of an object, if Terraform has shown it yet.
func (r *Run) stateOf(of Object, as tftypes.Type) (tftypes.Value, bool) {
	r.mu.Lock()
	packed := r.inState[of]
	r.mu.Unlock()
	value, err := packed.Unmarshal(as)
	return value, err == nil
}
