package engine

import (
	"context"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
)

// recreate is the Update of an argument that VSA cannot change in place. Terraform does not let an apply turn an
// update into a replacement, so this makes the object anew where little is at stake, and otherwise stops.
func (r *lifecycle[C, M, T]) recreate(ctx, interrupt context.Context, op *Operation[C, M], prior, config Values) error {
	if r.Recreate != nil {
		r.noteWithParts(op.Diags, prior, Deleted)
		return r.Recreate(ctx, op)
	}
	old := *op
	old.Model, old.Prior, old.Pass = *op.Prior, nil, Reading
	var held string
	if r.Holds != nil {
		var err error
		if held, err = r.Holds(ctx, &old); err != nil {
			return err
		}
	}
	if held != "" || !r.Recreatable {
		if held != "" {
			held = ", and it holds " + held
		}
		return advice.Errorf("%s turns out to change, which takes a replacement that the plan did not show%s", strings.Join(op.Private.Changed, " and "), held).
			Next("The %s has not been changed. Apply again: once the value is known in the plan, that shows the replacement. "+
				"If it is unknown in every plan, apply with -replace for this resource.", r.Noun)
	}
	if err := r.remove(ctx, &old, prior); err != nil {
		return err
	}
	next := *op
	next.ID, next.Prior, next.Replaced, next.Private = "", nil, op.Prior, new(Private)
	err := r.create(ctx, interrupt, &next, config)
	// Terraform taints nothing after an Update. So what has failed keeps the old state, unless VSA has an object for it.
	if err == nil || next.Private.Unfinished {
		op.ID, op.Model, *op.Prior, *op.Private = next.ID, next.Model, next.Model, *next.Private
		op.Private.Unfinished = false
	} else if !r.Interruptible { // A job deletes nothing.
		err = advice.Also(err, "The update was making the %s anew, and has destroyed the old one. The next apply makes the new one.", r.Noun)
	}
	return err
}

// recreates reports whether an Update can make the object anew.
func (r *Resource[C, M, T]) recreates() bool { return r.Recreatable || r.Recreate != nil }
