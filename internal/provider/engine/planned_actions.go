package engine

import (
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Action is a set of things that a run has shown of an object. Terraform plans what a resource refers to before
// that resource while its block is in the configuration, and in any order once it is not. So an absent one proves nothing.
type Action uint16

const (
	// Refreshed proves that this process is planning the object, since an apply refreshes nothing.
	Refreshed Action = 1 << iota
	// Kept: a resource goes on managing it, or a data source has looked it up.
	Kept
	// Listed is noted of a type, with no key, when a data source lists it.
	Listed
	// Planned is noted of anyObject alone, by each plan call.
	Planned
	// Gone: the refresh did not find it.
	Gone
	// Recreated: its Update will make it anew. Replaced: Terraform will.
	Recreated
	Replaced
	Destroyed
	// Forgotten: it only leaves the state.
	Forgotten
	// Deleted: this apply has begun to delete it.
	Deleted

	// Removed are the ways in which a run takes an object away.
	Removed = Recreated | Replaced | Destroyed | Deleted
)

// Has reports whether it holds any of the actions.
func (a Action) Has(actions Action) bool { return a&actions != 0 }

// Goes reports whether the object is known not to outlive the run.
func (a Action) Goes() bool { return a.Has(Removed | Gone) }

// Stays reports whether something keeps the object, and nothing so far takes it away.
func (a Action) Stays() bool { return a.Has(Kept) && !a.Goes() }

// Refusal fails a plan as soon as its evidence is whole: at once, or in the call that shows the last piece.
type Refusal struct {
	// Key makes it fail the plan once, however many resources ask for it.
	Key string
	// When hears the actions of Objects, in their order.
	Objects []Object
	When    func([]Action) bool
	Explain func() (summary, detail string)
}

// anyObject is Refreshed or Planned once any object is.
var anyObject Object

// Action returns what the run has shown of an object so far.
func (r *Run) Action(of Object) Action {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.actions[of]
}

// Note records an action, and raises the refusals that it completes.
func (r *Run) Note(diags *diag.Diagnostics, of Object, action Action) {
	r.mu.Lock()
	var waiting []*Refusal
	if action&^r.actions[of] != 0 {
		r.actions[of], waiting = r.actions[of]|action, slices.Clone(r.refusals[of])
	}
	r.mu.Unlock()
	for _, refusal := range waiting {
		r.raiseIfDue(diags, refusal)
	}
}

// Refuse sets a refusal. An apply only repeats plans that have passed, and has none.
func (r *Run) Refuse(diags *diag.Diagnostics, refusal Refusal) {
	r.mu.Lock()
	if _, set := r.raised[refusal.Key]; !set {
		r.raised[refusal.Key] = false
		for _, object := range refusal.Objects {
			r.refusals[object] = append(r.refusals[object], &refusal)
		}
	}
	r.mu.Unlock()
	r.raiseIfDue(diags, &refusal)
}

func (r *Run) raiseIfDue(diags *diag.Diagnostics, refusal *Refusal) {
	r.mu.Lock()
	actions := make([]Action, len(refusal.Objects))
	for i, object := range refusal.Objects {
		actions[i] = r.actions[object]
	}
	due := !r.raised[refusal.Key] && !r.Applying() && refusal.When(actions)
	if due {
		r.raised[refusal.Key] = true
	}
	r.mu.Unlock()
	if due {
		diags.AddError(refusal.Explain())
	}
}

// RefuseIfRemoved fails a plan that takes an object away.
func (r *Run) RefuseIfRemoved(diags *diag.Diagnostics, of Object, explain func() (summary, detail string)) {
	r.Refuse(diags, Refusal{Key: of.typeName + " " + of.key, Objects: []Object{of}, When: func(of []Action) bool { return of[0].Has(Removed) }, Explain: explain})
}

// RefuseBesideOthers fails a plan that has any of the engine's resources, changed or not.
func (r *Run) RefuseBesideOthers(diags *diag.Diagnostics, summary, detail string) {
	r.refuseOnce(diags, Planned, summary, detail)
}

func (r *Run) refuseOnce(diags *diag.Diagnostics, seen Action, summary, detail string) {
	r.Refuse(diags, Refusal{summary, []Object{anyObject}, func(of []Action) bool { return of[0].Has(seen) }, func() (string, string) { return summary, detail }})
}

// refuseCreate fails the plan of a create, once the run is known to be a plan. An apply plans each create again, and with
// create_before_destroy it has set the old object aside by then. Terraform puts that back if the create fails, but not if its plan does.
func (r *Run) refuseCreate(diags *diag.Diagnostics, summary, detail string) {
	if r.Command.OnlyPlans {
		diags.AddError(summary, detail)
	} else if r.refuseOnce(diags, Refreshed, summary, detail); !diags.HasError() {
		diags.AddWarning(summary, detail)
	}
}

// NoteRenamed records that a dotted name changes, and with it every name under it.
func (r *Run) NoteRenamed(dotted string) { r.renamed.Store(rest.FoldName(dotted), true) }

// isUnderRenamed reports whether the plan changes a dotted name above this one.
func (r *Run) isUnderRenamed(dotted string) bool {
	for strings.Contains(dotted, ".") {
		dotted = dotted[:strings.LastIndexByte(dotted, '.')]
		if _, renamed := r.renamed.Load(rest.FoldName(dotted)); renamed {
			return true
		}
	}
	return false
}
