package engine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Fate is what a plan has shown so far of an object's future. A later constant outweighs an earlier one.
type Fate int

const (
	// Unheard: no resource or data source has named it yet, and perhaps none will.
	Unheard Fate = iota
	// Listed: a data source has listed its type, which says little of any one object.
	Listed
	// Stays: a resource keeps it, or a data source has looked it up.
	Stays
	// Goes: it is destroyed or replaced.
	Goes
)

// Object is one of VSA's objects. Type lacks the vsa_ prefix.
type Object struct{ Type, ID string }

// Fates lets the plan of one resource ask what becomes of the objects that it refers to.
// Terraform plans those first while the resource is in the configuration, and in any order once it is not.
type Fates struct {
	mu      sync.Mutex
	fates   map[Object]Fate
	creates map[string]int
	// staysSince is when each object was first heard to stay.
	staysSince map[Object]time.Time
	// anyStays is set by the first fate other than Goes. firstLook waits for it once.
	anyStays  atomic.Bool
	firstLook sync.Once
	// refusals wait, under each of their objects, for all of them to have one fate.
	refusals map[Object][]*refusal
}

type refusal struct {
	objects         []Object
	when            Fate
	summary, detail string
	raised          bool
}

// Fates returns the fates of this plan.
func (l *Ledger) Fates() *Fates { return Shared[Fates](l) }

// note records a fate. An object with no ID stands for its type.
func (f *Fates) note(diags *diag.Diagnostics, object Object, fate Fate) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.fates == nil {
		f.fates, f.staysSince = map[Object]Fate{}, map[Object]time.Time{}
	}
	if fate == Stays && f.fates[object] < Stays {
		f.staysSince[object] = time.Now()
	}
	if f.fates[object] = max(f.fates[object], fate); fate != Goes {
		f.anyStays.Store(true)
	}
	for _, waiting := range f.refusals[object] {
		f.raiseIfDue(diags, waiting)
	}
}

func (f *Fates) raiseIfDue(diags *diag.Diagnostics, r *refusal) {
	if !r.raised && !slices.ContainsFunc(r.objects, func(o Object) bool { return f.fates[o] != r.when }) {
		r.raised = true
		diags.AddError(r.summary, r.detail)
	}
}

// Of returns an object's fate.
func (f *Fates) Of(object Object) Fate {
	f.mu.Lock()
	defer f.mu.Unlock()
	return max(f.fates[object], f.fates[Object{Type: object.Type}])
}

// AnyGoes reports whether the plan destroys one of the objects. It waits up to patience for those that no resource has named yet.
func (f *Fates) AnyGoes(ctx context.Context, patience time.Duration, objects ...Object) bool {
	anyIs := func(fate Fate) bool {
		return slices.ContainsFunc(objects, func(o Object) bool { return f.Of(o) == fate })
	}
	await(ctx, patience, func() bool {
		return anyIs(Goes) || !anyIs(Unheard) && !anyIs(Listed) && !slices.ContainsFunc(objects, f.mayYetBeReplaced)
	})
	return anyIs(Goes)
}

// replacePause is how soon Terraform follows the plan of an update with that of a create, when -replace names the object.
const replacePause = 500 * time.Millisecond

func (f *Fates) mayYetBeReplaced(object Object) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return time.Since(f.staysSince[object]) < replacePause
}

// AnyStays reports whether the plan keeps or looks up anything, as terraform destroy never does. Only its first call waits.
func (f *Fates) AnyStays(ctx context.Context, patience time.Duration) bool {
	f.firstLook.Do(func() { await(ctx, patience, f.anyStays.Load) })
	return f.anyStays.Load()
}

func await(ctx context.Context, patience time.Duration, done func() bool) {
	for deadline := time.Now().Add(patience); !done() && ctx.Err() == nil && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
}

// RefuseIfAllStay fails the plan once all the objects are known to stay: now, or in the call that shows the last of them.
func (f *Fates) RefuseIfAllStay(diags *diag.Diagnostics, summary, detail string, objects ...Object) {
	f.refuse(diags, &refusal{objects: objects, when: Stays, summary: summary, detail: detail})
}

func (f *Fates) refuse(diags *diag.Diagnostics, waiting *refusal) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.refusals == nil {
		f.refusals = map[Object][]*refusal{}
	}
	for _, object := range waiting.objects {
		f.refusals[object] = append(f.refusals[object], waiting)
	}
	f.raiseIfDue(diags, waiting)
}

func (f *Fates) noteCreate(typeName string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.creates == nil {
		f.creates = map[string]int{}
	}
	f.creates[typeName]++
}

// Creates returns how many objects of a type the plan creates, so far.
func (f *Fates) Creates(typeName string) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.creates[typeName]
}
