package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Terraform taints an object whose create reports an error, and replaces it in
// the next apply. If VSA had accepted the create, people may have added to the
// object since. So that replacement deletes nothing: its Delete hands the
// object to its Create, which finishes the work.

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
func (r *lifecycle[C, M, T]) planResume(change *Change[C], key, holder string) bool {
	r.Run.mu.Lock()
	ids := slices.Clone(r.Run.unfinished[r.Name])
	r.Run.mu.Unlock()
	// Without a refresh there is no private state to say so, but an object that was never read has no dotted name.
	if state, found := r.Run.stateOf(ObjectOf(r.Name, holder), change.objectType); found && r.DottedName != "" && attributesOf(state)[r.DottedName].IsNull() {
		ids = append(ids, holder)
	}
	for _, id := range ids {
		state, _ := r.Run.stateOf(ObjectOf(r.Name, id), change.objectType)
		prior := attributesOf(state)
		differs := func(name string) bool {
			return change.Planned[name].IsFullyKnown() && !change.Planned[name].Equal(prior[name])
		}
		if key != "" && slices.Contains(r.priorKeys(prior), key) && !slices.ContainsFunc(r.RequiresReplace, differs) {
			change.Private.Resumes = id
			change.Diags.AddWarning("This plan finishes "+r.subject(prior),
				"VSA made it in an apply that failed afterwards, so Terraform shows it as tainted. It will be kept, with its id and all that it holds. "+
					"If the apply fails before it, it leaves the state, and the next plan prints its import block.")
			return true
		}
	}
	change.Private.UnfinishedIDs = ids
	return false
}

// spare reports whether the Delete is to leave the object standing, for its Create.
func (r *lifecycle[C, M, T]) spare(op *Operation[C, M], state tftypes.Value) (bool, error) {
	if op.ID == PendingID {
		op.Private.Unfinished = true
		return false, advice.Errorf("its id is not known yet, because its create failed half-way").Next("Apply again without -refresh=false, which finds it.")
	}
	if slices.Contains(op.Private.UnfinishedIDs, op.ID) {
		op.Private.Unfinished = true
		return false, advice.Errorf("it is tainted only because its create failed half-way, and the configuration has changed since").
			Next("Run terraform untaint on it and apply again, which changes it in place where VSA can.")
	}
	if op.Private.Resumes != op.ID {
		return false, nil
	}
	r.Run.mu.Lock()
	defer r.Run.mu.Unlock()
	for _, key := range r.priorKeys(attributesOf(state)) {
		r.Run.spared[Object{r.Name, key}] = append(r.Run.spared[Object{r.Name, key}], &op.Model)
	}
	return true, nil
}

// takeSpared returns the state of an object that was spared for a create with these arguments.
func (r *lifecycle[C, M, T]) takeSpared(config Values) (*M, bool) {
	r.Run.mu.Lock()
	defer r.Run.mu.Unlock()
	waiting := r.Run.spared[Object{r.Name, r.uniqueKey(config)}]
	if len(waiting) == 0 {
		return nil, false
	}
	taken := waiting[0]
	for key, others := range r.Run.spared {
		r.Run.spared[key] = slices.DeleteFunc(others, func(other any) bool { return other == taken })
	}
	return taken.(*M), true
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
