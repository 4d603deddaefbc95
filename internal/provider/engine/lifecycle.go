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
	duration, _ := limit(ctx, defaultTimeout) // The schema has checked its form.
	ctx, cancel := context.WithTimeout(ctx, duration)
	defer cancel()
	err := work(ctx)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil && advice.NextStep(err) == "" {
		return advice.Errorf("time ran out after %s: %w", duration, err).Next("Apply again, or raise the resource's timeouts.")
	}
	return err
}

// action completes "Cannot …" for an object in state.
func (r *lifecycle[C, M, T]) action(verb string, state tfsdk.State) string {
	return verb + " " + r.Noun + " " + r.label(attributesOf(state.Raw))
}

func (r *lifecycle[C, M, T]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	r.Ledger.applying.Store(true)
	op := r.begin(ctx, Completing, req.Plan, Private{}, &resp.Diagnostics)
	if op == nil {
		return
	}
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.Config)...)
	interruptible := ctx
	ctx = context.WithoutCancel(ctx)
	err := within(ctx, op.Model.shared().Timeouts.Create, func(ctx context.Context) error {
		return r.explainCreate(op, r.create(ctx, interruptible, op, attributesOf(req.Config.Raw)))
	})
	// Whatever failed after VSA gave the id, the object must not be forgotten.
	if op.ID != "" {
		op.save(ctx, op.Model, &resp.State, resp.Private)
	}
	r.Report(&resp.Diagnostics, "create the "+r.Noun, err)
}

// explainCreate adds the steps that depend on what Terraform does after a failed create.
func (r *lifecycle[C, M, T]) explainCreate(op *Operation[C, M], err error) error {
	var more string
	switch {
	case unfinished.Get(op.Private):
		more = "The " + r.Noun + " is in state as tainted. Apply again to finish it: it will be kept, not replaced."
		if r.MayCreateFirst() {
			more += " If it has create_before_destroy, run terraform untaint on it first."
		}
	case errors.Is(err, rest.ErrExists) && r.MayCreateFirst():
		more = "If this is a replacement with create_before_destroy, its own or that of a resource that depends on it, give the new " + r.Noun + " another name."
	default:
		return err
	}
	return advice.Instead(err).Next("%s %s", advice.NextStep(err), more)
}

// create makes the object, or takes over an unfinished one. Only interrupt ends at Ctrl-C.
func (r *lifecycle[C, M, T]) create(ctx, interrupt context.Context, op *Operation[C, M], config Values) (err error) {
	if prior := r.takeOver(r.uniqueKey(config)); prior != nil {
		err = r.resume(ctx, op, prior)
		unfinished.Set(op.Private, err != nil)
		return err
	}
	sending, cancel := context.WithCancel(ctx)
	defer cancel()
	if r.Interruptible {
		defer context.AfterFunc(interrupt, cancel)()
	}
	var id string
	if send := func() (string, error) { return r.Resource.Create(sending, op, r.change(op)) }; r.Uniqueness == Overwrites {
		id, err = r.placeOf(config).fill(ctx, send)
	} else {
		id, err = send()
	}
	if errors.Is(err, rest.ErrUnidentified) && r.canFindByName() {
		op.ID = PendingID
		unfinished.Set(op.Private, true)
	}
	if err != nil {
		return err
	}
	op.ID = id
	err = r.readBack(ctx, op)
	unfinished.Set(op.Private, err != nil && len(r.UniqueBy) > 0)
	return err
}

func (r *lifecycle[C, M, T]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	r.Ledger.applying.Store(true)
	ctx = context.WithoutCancel(ctx)
	op := r.begin(ctx, Completing, req.Plan, ReadPrivate(ctx, req.Private), &resp.Diagnostics)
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
	Imported.Set(op.Private, Imported.Get(op.Private) && slices.ContainsFunc(r.CaseInsensitive, func(name string) bool {
		return !config[name].IsNull() && !config[name].Equal(planned[name])
	}))
	err := within(ctx, op.Model.shared().Timeouts.Update, func(ctx context.Context) error {
		if r.Resource.Update == nil {
			return nil
		}
		if err := r.Resource.Update(ctx, op, r.change(op)); err != nil {
			return err
		}
		return r.readBack(ctx, op)
	})
	if r.Report(&resp.Diagnostics, r.action("update", req.State), err) {
		unfinished.Set(op.Private, false)
		drifted.Set(op.Private, nil)
	} else {
		op.Model = *op.Prior
	}
	op.save(ctx, op.Model, &resp.State, resp.Private)
}

// readWritten reads the object after a write. A new one may take a moment to appear.
func (r *lifecycle[C, M, T]) readWritten(ctx context.Context, op *Operation[C, M]) (object T, err error) {
	switch {
	case r.Resource.Read != nil:
		object, err = r.Resource.Read(ctx, op)
	case op.Creating():
		object, err = r.Objects(op).AwaitRow(ctx, op.ID, func(row T) bool { return r.completes(op, row) && r.expand(op, &row).Matches() })
	default:
		object, err = r.Objects(op).ReadBack(ctx, op.ID)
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
		op.Diags.AddWarning("VSA does not show the "+r.Noun+" as it was written", advice.Sentence(KeptByServer(kept...)))
		// Taken for drift, these would replace the object in every apply.
		misreported.Set(op.Private, slices.DeleteFunc(kept, func(name string) bool { return !slices.Contains(r.RequiresReplace, name) }))
	}
	return r.flatten(ctx, op, object)
}

// KeptByServer is the error for a write that VSA accepted and did not carry out.
func KeptByServer(names ...string) error {
	return advice.Errorf("VSA accepted the request, but kept another value for %s", strings.Join(names, ", ")).
		Next("Make that change in the console, or set the argument to the value that VSA has.")
}

func (r *lifecycle[C, M, T]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	r.Ledger.planning.Store(true)
	op := r.begin(ctx, Reading, req.State, ReadPrivate(ctx, req.Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	if importing.Get(op.Private) {
		op.Pass = Importing
	}
	var object T
	err := r.identify(ctx, op, req.State)
	if err == nil {
		object, err = r.fetch(ctx, op)
	}
	if errors.Is(err, rest.ErrNotFound) {
		resp.State.RemoveResource(ctx)
		err = nil
	} else if err == nil {
		// Saving is the dearest step of a read, and most reads find nothing new.
		before := op.Model
		if err = r.flatten(ctx, op, object); err == nil && (op.Pass == Importing || unfinished.Get(op.Private) || !reflect.DeepEqual(before, op.Model)) {
			op.saveModel(ctx, op.Model, &resp.State)
			r.noteDrift(op, req.State.Raw, resp.State.Raw)
			op.savePrivate(ctx, resp.Private)
		}
	}
	if !resp.State.Raw.IsNull() {
		r.Ledger.noteObject(TypePrefix+r.Name, op.ID, refreshed(resp.State.Raw), unfinished.Get(op.Private))
	}
	if errors.Is(err, vsaauth.ErrNoUsableToken) && op.Pass == Reading {
		if !r.driftUnchecked.Swap(true) {
			resp.Diagnostics.AddWarning("Drift in VSA was not checked", "VSA's resources keep their prior state, because "+err.Error())
		}
		err = nil
	}
	action := ""
	if err != nil { // Naming the object costs too much for every read.
		action = r.action("read", req.State)
	}
	r.Report(&resp.Diagnostics, action, err)
}

func (r *lifecycle[C, M, T]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	r.Ledger.applying.Store(true)
	op := r.begin(ctx, Reading, req.State, ReadPrivate(ctx, req.Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	err := within(ctx, op.Model.shared().Timeouts.Delete, func(ctx context.Context) error {
		prior := attributesOf(req.State.Raw)
		if kept, err := r.handOver(op, prior); kept || err != nil {
			return err
		}
		remove := func() error {
			if r.Resource.Delete != nil {
				return r.Resource.Delete(ctx, op)
			}
			return r.Objects(op).Delete(ctx, op.ID)
		}
		if r.Uniqueness == Overwrites {
			return r.placeOf(prior).empty(remove)
		}
		return r.Ledger.deleteOnceEmpty(ctx, remove)
	})
	if !r.Report(&resp.Diagnostics, r.action("delete", req.State), err) {
		resp.Diagnostics.Append(op.Private.Save(ctx, resp.Private)...)
	}
}

// NothingToDelete suits a resource that only leaves state.
func NothingToDelete[C any, M Model](context.Context, *Operation[C, M]) error { return nil }
