package engine

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Terraform taints an object whose create reports an error, and replaces it in
// the next apply. If VSA had accepted the create, people may have added to the
// object since. So that replacement deletes nothing: its Delete hands the
// object to its Create, which finishes the work.

const (
	// unfinished marks an object that VSA made, but whose create failed afterwards.
	unfinished PrivateKey[bool] = "unfinished"
	// resumes goes from the plan of a create to the Delete of the unfinished object that it replaces.
	resumes PrivateKey[string] = "resumes"
	// unfinishedIDs goes to that Delete instead when the plan could not tell which of them it replaces.
	unfinishedIDs PrivateKey[[]string] = "unfinished_ids"
)

// PendingID stands in state for the id of an unfinished object that could not be looked for. No real id has this form.
const PendingID = "pending/lookup"

func (r *lifecycle[C, M, T]) canFindByName() bool {
	return len(r.UniqueBy) > 0 && (r.Uniqueness == NameIsUnique || r.Conflict != nil)
}

// identify finds the real id in place of PendingID. If nothing has the name, VSA did not make the object.
func (r *lifecycle[C, M, T]) identify(ctx context.Context, op *Operation[C, M], state tfsdk.State) error {
	if op.ID != PendingID {
		return nil
	}
	id, err := r.findHolder(ctx, attributesOf(state.Raw))
	if err != nil || id == "" {
		return cmp.Or(err, rest.ErrNotFound)
	}
	op.ID = id
	return nil
}

// planResume reports whether a create is to take over an unfinished object.
func (r *lifecycle[C, M, T]) planResume(change *Change[C], as tftypes.Type, key, holder string) bool {
	typeName := TypePrefix + r.Name
	ids := r.Ledger.unfinishedOf(typeName)
	// Without a refresh there is no private state to say so, but an object that was never read has no dotted name.
	if state, found := r.Ledger.inState(typeName, holder, as); found && r.DottedName != "" && attributesOf(state)[r.DottedName].IsNull() {
		ids = append(ids, holder)
	}
	for _, id := range ids {
		state, _ := r.Ledger.inState(typeName, id, as)
		prior := attributesOf(state)
		differs := func(name string) bool {
			return change.Planned[name].IsFullyKnown() && !change.Planned[name].Equal(prior[name])
		}
		if key != "" && slices.Contains(r.priorKeys(prior), key) && !slices.ContainsFunc(r.RequiresReplace, differs) {
			resumes.Set(change.Private, id)
			change.Diags.AddWarning("This plan finishes "+r.Noun+" "+r.label(prior),
				"VSA made it in an apply that failed afterwards, so Terraform shows it as tainted. It will be kept, with its id and all that it holds.")
			return true
		}
	}
	unfinishedIDs.Set(change.Private, ids)
	return false
}

// handovers holds the unfinished objects of one type between their Delete and their Create, by unique key.
type handovers[M any] struct {
	mu     sync.Mutex
	states map[string][]M
}

// handOver reports whether the Delete is to leave the object standing.
func (r *lifecycle[C, M, T]) handOver(op *Operation[C, M], prior Values) (bool, error) {
	if op.ID == PendingID {
		unfinished.Set(op.Private, true)
		return false, advice.Errorf("its id is not known yet, because its create failed half-way").Next("Apply again without -refresh=false, which finds it.")
	}
	if slices.Contains(unfinishedIDs.Get(op.Private), op.ID) {
		unfinished.Set(op.Private, true)
		return false, advice.Errorf("it is tainted only because its create failed half-way, and the configuration has changed since").
			Next("Run terraform untaint on it and apply again, which changes it in place where VSA can.")
	}
	if resumes.Get(op.Private) != op.ID {
		return false, nil
	}
	waiting := Shared[handovers[M]](&r.Ledger)
	waiting.mu.Lock()
	defer waiting.mu.Unlock()
	if waiting.states == nil {
		waiting.states = map[string][]M{}
	}
	for _, key := range r.priorKeys(prior) {
		waiting.states[key] = append(waiting.states[key], op.Model)
	}
	return true, nil
}

// takeOver returns the state of an object that was handed over under the key, or nil.
func (r *lifecycle[C, M, T]) takeOver(key string) *M {
	waiting := Shared[handovers[M]](&r.Ledger)
	waiting.mu.Lock()
	defer waiting.mu.Unlock()
	if len(waiting.states[key]) == 0 {
		return nil
	}
	state := waiting.states[key][0]
	for other, states := range waiting.states {
		waiting.states[other] = slices.DeleteFunc(states, func(m M) bool { return m.shared().ID.Equal(state.shared().ID) })
	}
	return &state
}

// resume finishes a create, and brings the object in line with a configuration that may have changed since.
func (r *lifecycle[C, M, T]) resume(ctx context.Context, op *Operation[C, M], prior *M) error {
	op.ID = (*prior).shared().ID.ValueString()
	object, err := r.readWritten(ctx, op)
	if err == nil {
		err = r.flatten(ctx, op, object)
	}
	if err != nil || r.Resource.Update == nil || len(r.expand(op, &object).differing) == 0 {
		return err
	}
	op.Prior = prior
	if err := r.Resource.Update(ctx, op, r.change(op)); err != nil {
		return err
	}
	return r.readBack(ctx, op)
}
