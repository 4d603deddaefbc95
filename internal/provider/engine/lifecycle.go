package engine

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// within runs work under one of the resource's timeouts.
func within(ctx context.Context, limit func(context.Context, time.Duration) (time.Duration, diag.Diagnostics), work func(context.Context) error) error {
	duration, _ := limit(ctx, defaultTimeout) // The schema has checked its form.
	ctx, cancel := context.WithTimeout(ctx, duration)
	defer cancel()
	err := work(ctx)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil && advice.NextStep(err) == "" {
		return advice.Errorf("time ran out after %s: %w", duration, err).Next("Apply again, or raise the resource's timeouts.")
	}
	return err
}

func (r *lifecycle[C, M, T]) action(verb string, op *Operation[C, M]) string {
	if op.ID == "" {
		return verb + " the " + r.Noun
	}
	return verb + " " + r.Noun + " " + op.ID
}

func (r *lifecycle[C, M, T]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	op := r.begin(ctx, Completing, req.Plan, resp.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.Config)...)
	err := within(ctx, op.Model.shared().Timeouts.Create, func(ctx context.Context) error {
		id, err := r.Resource.Create(ctx, op, r.change(op))
		if err != nil {
			return err
		}
		op.ID = id
		return r.readBack(ctx, op)
	})
	// Whatever failed after VSA gave the id, the object must not be forgotten.
	if op.ID != "" {
		op.save(ctx, op.Model, &resp.State, resp.Private)
	}
	r.Report(&resp.Diagnostics, r.action("create", op), err)
}

func (r *lifecycle[C, M, T]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	op := r.begin(ctx, Completing, req.Plan, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	op.Prior = new(M)
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.Config)...)
	if resp.Diagnostics.Append(req.State.Get(ctx, op.Prior)...); resp.Diagnostics.HasError() {
		return
	}
	op.ID = (*op.Prior).shared().ID.ValueString()
	Imported.Set(op.Private, false)
	err := within(ctx, op.Model.shared().Timeouts.Update, func(ctx context.Context) error {
		if r.Resource.Update == nil {
			return nil
		}
		if err := r.Resource.Update(ctx, op, r.change(op)); err != nil {
			return err
		}
		return r.readBack(ctx, op)
	})
	if !r.Report(&resp.Diagnostics, r.action("update", op), err) {
		op.Model = *op.Prior
	}
	op.save(ctx, op.Model, &resp.State, resp.Private)
}

// readBack completes the model after a write, and says what the write did not achieve.
func (r *lifecycle[C, M, T]) readBack(ctx context.Context, op *Operation[C, M]) error {
	var object T
	var err error
	if op.Creating() && r.Resource.Read == nil {
		object, err = r.Objects(op).Await(ctx, op.ID)
	} else {
		object, err = r.fetch(ctx, op)
	}
	if err != nil {
		return fmt.Errorf("VSA accepted the request, but reading the %s back failed: %w", r.Noun, err)
	}
	if kept := r.expand(op, new(object)).differing; len(kept) > 0 {
		// An error would taint a new object, and an agent takes its settings only at its next check-in.
		if !op.Creating() && !r.Overlay {
			return KeptByServer(kept...)
		}
		op.Diags.AddWarning("VSA does not show the "+r.Noun+" as it was written", advice.Sentence(KeptByServer(kept...)))
	}
	return r.flatten(ctx, op, object)
}

func KeptByServer(names ...string) error {
	return advice.Errorf("VSA accepted the request, but kept another value for %s", strings.Join(names, ", ")).
		Next("Make that change in the console, or set the argument to the value that VSA has.")
}

func (r *lifecycle[C, M, T]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	op := r.begin(ctx, Reading, req.State, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	if importing.Get(op.Private) {
		op.Pass = Importing
	}
	object, err := r.fetch(ctx, op)
	if errors.Is(err, rest.ErrNotFound) {
		resp.State.RemoveResource(ctx)
		err = nil
	} else if err == nil {
		// Saving is the dearest step of a read, and most reads find nothing new.
		before := op.Model
		if err = r.flatten(ctx, op, object); err == nil && (op.Pass == Importing || !reflect.DeepEqual(before, op.Model)) {
			op.save(ctx, op.Model, &resp.State, resp.Private)
		}
	}
	if errors.Is(err, vsaauth.ErrNoUsableToken) && op.Pass == Reading {
		if !r.driftUnchecked.Swap(true) {
			resp.Diagnostics.AddWarning("Drift in VSA was not checked", "VSA's resources keep their prior state, because "+err.Error())
		}
		err = nil
	}
	r.Report(&resp.Diagnostics, r.action("read", op), err)
}

func (r *lifecycle[C, M, T]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	op := r.begin(ctx, Reading, req.State, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	err := within(ctx, op.Model.shared().Timeouts.Delete, func(ctx context.Context) error {
		if r.Resource.Delete != nil {
			return r.Resource.Delete(ctx, op)
		}
		return r.Objects(op).Delete(ctx, op.ID)
	})
	r.Report(&resp.Diagnostics, r.action("delete", op), err)
}

// NothingToDelete suits a resource that only leaves state.
func NothingToDelete[C any, M Model](context.Context, *Operation[C, M]) error { return nil }
