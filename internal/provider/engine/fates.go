package engine

import (
	"context"
	"slices"
	"sync"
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
	// refusals wait, under each of their objects, for all of them to stay.
	refusals map[Object][]*refusal
}

type refusal struct {
	objects         []Object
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
		f.fates = map[Object]Fate{}
	}
	f.fates[object] = max(f.fates[object], fate)
	for _, waiting := range f.refusals[object] {
		f.raiseIfDue(diags, waiting)
	}
}

func (f *Fates) raiseIfDue(diags *diag.Diagnostics, r *refusal) {
	if !r.raised && !slices.ContainsFunc(r.objects, func(o Object) bool { return f.fates[o] != Stays }) {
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

// AnyGoes reports whether the plan destroys one of the objects. It waits up to patience for those that are unheard of.
func (f *Fates) AnyGoes(ctx context.Context, patience time.Duration, objects ...Object) bool {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	anyIs := func(fate Fate) bool {
		return slices.ContainsFunc(objects, func(o Object) bool { return f.Of(o) == fate })
	}
	for !anyIs(Goes) && anyIs(Unheard) && ctx.Err() == nil {
		time.Sleep(10 * time.Millisecond)
	}
	return anyIs(Goes)
}

// RefuseIfAllStay fails the plan once all the objects are known to stay: now, or in the call that shows the last of them.
func (f *Fates) RefuseIfAllStay(diags *diag.Diagnostics, summary, detail string, objects ...Object) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.refusals == nil {
		f.refusals = map[Object][]*refusal{}
	}
	waiting := &refusal{objects: objects, summary: summary, detail: detail}
	for _, object := range objects {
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
