package engine

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// within runs work under one of the resource's timeouts.
func within(ctx context.Context, limit func(context.Context, time.Duration) (time.Duration, diag.Diagnostics), work func(context.Context) error) error {
	duration, _ := limit(ctx, defaultTimeout)         // The schema has checked its form.
	ctx, cancel := context.WithTimeout(ctx, duration) //nolint:forbidigo // The user's own limit on waiting for VSA.
	defer cancel()
	err := work(ctx)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil && advice.NextStep(err) == "" {
		return advice.Errorf("time ran out after %s: %w", duration, err).Next("Apply again, or raise the resource's timeouts.")
	}
	return err
}

func (r *lifecycle[C, M, T]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer r.declared.Identity.Save(resp.Identity, &resp.State)
	r.Run.applying.Store(true)
	op := r.begin(ctx, Completing, tfsdk.State(req.Plan), new(Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.Config)...)
	interruptible := ctx
	ctx = context.WithoutCancel(ctx)
	err := within(ctx, op.Model.shared().Timeouts.Create, func(ctx context.Context) error {
		return r.create(ctx, interruptible, op, attributesOf(req.Config.Raw))
	})
	if op.Private.Unfinished {
		err = advice.Also(err, "The %s is in state as tainted. Apply again to finish it: it will be kept, not replaced. "+
			"If it has create_before_destroy, run terraform untaint on it first.", r.Noun)
	} else if errors.Is(err, rest.ErrExists) {
		err = advice.Also(err, "If this is a replacement with create_before_destroy, its own or that of a resource that depends on it, give the new %s another name.", r.Noun)
	}
	// Whatever failed after VSA gave the id, the object must not be forgotten.
	if op.ID != "" {
		op.save(ctx, op.Model, &resp.State, resp.Private)
	}
	r.Report(&resp.Diagnostics, "create the "+r.Noun, err)
}

// create makes the object, or takes over an unfinished one. Only interrupt ends at Ctrl-C.
func (r *lifecycle[C, M, T]) create(ctx, interrupt context.Context, op *Operation[C, M], config Values) (err error) {
	if prior, spared := r.takeSpared(config); spared {
		err = r.resume(ctx, op, prior)
		op.Private.Unfinished = err != nil
		return err
	}
	sending, cancel := context.WithCancel(ctx)
	defer cancel()
	if r.Interruptible {
		defer context.AfterFunc(interrupt, cancel)()
	}
	var id string
	err = r.slotOf(config).write(true, func() (err error) {
		id, err = r.Resource.Create(sending, op, r.change(op))
		return err
	})
	if errors.Is(err, rest.ErrUnidentified) && r.canFindByName() {
		op.ID, op.Private.Unfinished = PendingID, true
	}
	if err != nil {
		return err
	}
	op.ID = id
	err = r.readBack(ctx, op)
	op.Private.Unfinished = err != nil && len(r.UniqueBy) > 0
	return err
}

func (r *lifecycle[C, M, T]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer r.declared.Identity.Save(resp.Identity, &resp.State)
	r.Run.applying.Store(true)
	interrupt := ctx
	ctx = context.WithoutCancel(ctx)
	op := r.begin(ctx, Completing, tfsdk.State(req.Plan), ReadPrivate(ctx, req.Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	op.Prior = new(M)
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.Config)...)
	if resp.Diagnostics.Append(req.State.Get(ctx, op.Prior)...); resp.Diagnostics.HasError() {
		return
	}
	op.ID = (*op.Prior).shared().ID.ValueString()
	config, planned := attributesOf(req.Config.Raw), attributesOf(req.Plan.Raw)
	op.Private.Imported = op.Private.Imported && slices.ContainsFunc(r.CaseInsensitive, func(name string) bool {
		return !config[name].IsNull() && !config[name].Equal(planned[name])
	})
	limit := op.Model.shared().Timeouts.Update
	if len(op.Private.Changed) > 0 {
		limit = op.Model.shared().Timeouts.Create
	}
	err := within(ctx, limit, func(ctx context.Context) error {
		if len(op.Private.Changed) > 0 {
			return r.recreate(ctx, interrupt, op, attributesOf(req.State.Raw), config)
		}
		if r.Resource.Update == nil {
			return nil
		}
		if err := r.Resource.Update(ctx, op, r.change(op)); err != nil {
			return err
		}
		return r.readBack(ctx, op)
	})
	if r.Report(&resp.Diagnostics, "update "+r.subject(attributesOf(req.State.Raw)), err) {
		op.Private.Unfinished, op.Private.Drifted = false, nil
	} else {
		op.Model = *op.Prior
	}
	op.save(ctx, op.Model, &resp.State, resp.Private)
}

// readWritten reads the object after a write. A new one may take a moment to appear.
func (r *lifecycle[C, M, T]) readWritten(ctx context.Context, op *Operation[C, M]) (object T, err error) {
	confirms := func(row T) bool {
		if !r.completes(op, row) {
			return false
		}
		b := r.expand(op, &row)
		return b.Matches() && (op.Creating() || !b.emptied)
	}
	switch {
	case r.Resource.Read != nil:
		object, err = r.Resource.Read(ctx, op)
	case op.Creating():
		object, err = r.Objects(op).AwaitRow(ctx, op.ID, confirms)
	default:
		object, err = r.Objects(op).ReadBack(ctx, op.ID, confirms)
	}
	if err != nil {
		err = fmt.Errorf("VSA accepted the request, but reading the %s back failed: %w", r.Noun, err)
	}
	return object, err
}

// readBack completes the model after a write, and says what the write did not achieve.
func (r *lifecycle[C, M, T]) readBack(ctx context.Context, op *Operation[C, M]) error {
	object, err := r.readWritten(ctx, op)
	if err != nil {
		return err
	}
	if kept := r.expand(op, new(object)).differing; len(kept) > 0 {
		// An error would taint a new object, and an agent takes its settings only at its next check-in.
		if !op.Creating() && !r.Overlay {
			return KeptByServer(kept...)
		}
		op.Diags.AddWarning("VSA does not show "+op.Subject()+" as it was written", advice.Sentence(KeptByServer(kept...)))
		// Taken for drift, these would replace the object in every apply.
		op.Private.Misreported = slices.DeleteFunc(kept, func(name string) bool { return !slices.Contains(r.RequiresReplace, name) })
	}
	return r.flatten(ctx, op, object)
}

// KeptByServer is the error for a write that VSA accepted and did not carry out.
func KeptByServer(names ...string) error {
	return advice.Errorf("VSA accepted the request, but kept another value for %s", strings.Join(names, ", ")).
		Next("Make that change in the console, or set the argument to the value that VSA has.")
}

func (r *lifecycle[C, M, T]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	// The framework wants an identity even for an object that is gone, and an older state has none.
	r.declared.Identity.Save(resp.Identity, &req.State)
	defer r.declared.Identity.Save(resp.Identity, &resp.State)
	op := r.begin(ctx, Reading, req.State, ReadPrivate(ctx, req.Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	if op.Private.Importing {
		op.Pass = Importing
	}
	var object T
	err := r.identify(ctx, op, req.State)
	if err == nil {
		object, err = r.fetch(ctx, op)
	}
	if errors.Is(err, rest.ErrNotFound) {
		resp.State.RemoveResource(ctx)
		if r.noteWithParts(op.Diags, attributesOf(req.State.Raw), Gone); r.AfterGone != nil {
			r.AfterGone(op)
		}
		err = nil
	} else if err == nil {
		// Saving is the dearest step of a read, and most reads find nothing new.
		before := op.Model
		if err = r.flatten(ctx, op, object); err == nil && (op.Pass == Importing || op.Private.Unfinished || !reflect.DeepEqual(before, op.Model)) {
			op.saveModel(ctx, op.Model, &resp.State)
			r.noteDrift(op, req.State.Raw, resp.State.Raw)
			op.savePrivate(ctx, resp.Private)
		}
	}
	if !resp.State.Raw.IsNull() {
		r.Run.noteState(r.Name, op.ID, resp.State.Raw, op.Private.Unfinished)
	}
	// A refusal here would keep Terraform from planning the object, so it is left to that plan, if one is to come.
	if r.Run.Note(op.Diags, ObjectOf(r.Name, op.ID), Refreshed); r.Run.Action(ObjectOf(r.Name, op.ID)).Goes() {
		r.Run.Note(op.Diags, anyObject, Refreshed)
	}
	if errors.Is(err, vsaauth.ErrNoUsableToken) && op.Pass == Reading {
		if !r.driftUnchecked.Swap(true) {
			resp.Diagnostics.AddWarning("Drift in VSA was not checked", "VSA's resources keep their prior state, because "+err.Error())
		}
		err = nil
	}
	action := ""
	if err != nil { // Naming the object costs too much for every read.
		action = "read " + op.Subject()
	}
	r.Report(&resp.Diagnostics, action, err)
}

func (r *lifecycle[C, M, T]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	r.Run.applying.Store(true)
	op := r.begin(ctx, Reading, req.State, ReadPrivate(ctx, req.Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	err := within(ctx, op.Model.shared().Timeouts.Delete, func(ctx context.Context) error {
		if spared, err := r.spare(op, req.State.Raw); spared || err != nil {
			return err
		}
		return r.remove(ctx, op, attributesOf(req.State.Raw))
	})
	if !r.Report(&resp.Diagnostics, "delete "+op.Subject(), err) {
		resp.Diagnostics.Append(op.Private.Save(ctx, resp.Private)...)
	}
}

func (r *lifecycle[C, M, T]) remove(ctx context.Context, op *Operation[C, M], prior Values) error {
	r.noteWithParts(op.Diags, prior, Deleted)
	return r.slotOf(prior).write(false, func() error {
		return r.Run.deleteOnceEmpty(ctx, func() error {
			if r.Resource.Delete != nil {
				return r.Resource.Delete(ctx, op)
			}
			return r.Objects(op).Delete(ctx, op.ID)
		})
	})
}
