package engine

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Ledger is what one plan or one apply has shown the provider so far. Terraform
// tells a provider of every create, update and destroy, but one at a time and
// never under which address. The ledger puts them side by side. Its zero value is ready.
type Ledger struct {
	mu sync.Mutex
	// objects are those in state, by type and id.
	objects map[objectKey]*stateObject
	// unfinished lists, by type, the objects in state whose create failed half-way.
	unfinished map[string][]string
	claims     map[objectKey][]claim
	// applying is set by the first write. From then on, a plan call only repeats one that has passed the guards.
	applying atomic.Bool
	// planning is set by the first refresh, which an apply never makes.
	planning  atomic.Bool
	firstLook sync.Once
	shared    sync.Map
}

// objectKey names an object of one type, by its id or by its unique arguments.
type objectKey struct{ typeName, key string }

// stateObject is an object that Terraform has in state: as it is stored, or as a refresh left it.
type stateObject struct {
	id     string
	stored []byte
	packed tfprotov6.DynamicValue
}

// refreshed packs a state. The ledger keeps one for each resource, and as a tree of values it takes many times the memory.
func refreshed(state tftypes.Value) *stateObject {
	packed, _ := tfprotov6.NewDynamicValue(state.Type(), state) // A value always fits its own type.
	return &stateObject{packed: packed}
}

// Shared returns the one V of this plan or apply, for resources that must know of each other. V does its own locking.
func Shared[V any](l *Ledger) *V {
	value, _ := l.shared.LoadOrStore((*V)(nil), new(V))
	return value.(*V)
}

// Applying reports whether this run has begun to write. A run that has not may still be an apply.
func (l *Ledger) Applying() bool { return l.applying.Load() }

// refreshPatience is how long a plan may take to reach its first refresh.
const refreshPatience = 2 * time.Second

// surelyPlanning reports whether this run has refreshed anything. Only its first call waits.
func (l *Ledger) surelyPlanning(ctx context.Context) bool {
	l.firstLook.Do(func() { await(ctx, refreshPatience, l.planning.Load) })
	return l.planning.Load()
}

// NoteStored records a resource's state as Terraform stores it. With
// -refresh=false, that is all that a provider hears of a tainted object.
func (l *Ledger) NoteStored(typeName string, state []byte) {
	var object struct{ ID string }
	if json.Unmarshal(state, &object) == nil {
		l.noteObject(typeName, object.ID, &stateObject{stored: state}, false)
	}
}

func (l *Ledger) noteObject(typeName, id string, object *stateObject, isUnfinished bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.objects == nil {
		l.objects, l.unfinished = map[objectKey]*stateObject{}, map[string][]string{}
	}
	object.id, l.objects[objectKey{typeName, rest.FoldName(id)}] = id, object
	if isUnfinished && !slices.Contains(l.unfinished[typeName], id) {
		l.unfinished[typeName] = append(l.unfinished[typeName], id)
	}
}

// inState returns the state of an object, if Terraform has shown it yet.
func (l *Ledger) inState(typeName, id string, as tftypes.Type) (tftypes.Value, bool) {
	l.mu.Lock()
	object := l.objects[objectKey{typeName, rest.FoldName(id)}]
	l.mu.Unlock()
	switch {
	case object == nil:
		return tftypes.Value{}, false
	case object.stored == nil:
		value, err := object.packed.Unmarshal(as)
		return value, err == nil
	}
	value, err := tftypes.ValueFromJSONWithOpts(object.stored, as, tftypes.ValueFromJSONOpts{IgnoreUndefinedAttributes: true})
	return value, err == nil
}

func (l *Ledger) unfinishedOf(typeName string) []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.unfinished[typeName])
}

// intent is what one resource instance means to do with an object or its name.
type intent int

const (
	// keeping: it has it, and goes on having it.
	keeping intent = iota
	// destroying: it has it, and deletes it.
	destroying
	// leaving: it has the name, and takes another.
	leaving
	// taking: it creates an object with the name, or renames its own to it.
	taking
)

type claim struct {
	intent intent
	// owner is the id of the object that the instance has in state, or "" if it has none.
	owner string
}

// claim records an intent, and returns the earlier ones on the same key.
func (l *Ledger) claim(key objectKey, c claim) []claim {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.claims == nil {
		l.claims = map[objectKey][]claim{}
	}
	earlier := l.claims[key]
	l.claims[key] = append(earlier, c)
	return earlier
}

func (l *Ledger) has(key objectKey, c claim) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Contains(l.claims[key], c)
}

// idInState returns an object's id as the state spells it. Where the id is a name, VSA may spell it otherwise.
func (l *Ledger) idInState(typeName, id string) (string, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if object := l.objects[objectKey{typeName, rest.FoldName(id)}]; object != nil {
		return object.id, true
	}
	return "", false
}
