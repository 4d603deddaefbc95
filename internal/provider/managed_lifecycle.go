package provider

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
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

func (r *managed[M, T]) action(verb string, op *operation[M]) string {
	if op.id == "" {
		return verb + " the " + r.noun
	}
	return verb + " " + r.noun + " " + op.id
}

func (r *managed[M, T]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	op := r.begin(ctx, completing, req.Plan, resp.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.config)...)
	err := within(ctx, op.model.shared().Timeouts.Create, func(ctx context.Context) error {
		id, err := r.create(ctx, op, r.change(op))
		if err != nil {
			return err
		}
		op.id = id
		return r.readBack(ctx, op)
	})
	// Whatever failed after VSA gave the id, the object must not be forgotten.
	if op.id != "" {
		op.save(ctx, op.model, &resp.State, resp.Private)
	}
	r.report(&resp.Diagnostics, r.action("create", op), err)
}

func (r *managed[M, T]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	op := r.begin(ctx, completing, req.Plan, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	op.prior = new(M)
	resp.Diagnostics.Append(req.Config.Get(ctx, &op.config)...)
	if resp.Diagnostics.Append(req.State.Get(ctx, op.prior)...); resp.Diagnostics.HasError() {
		return
	}
	op.id, op.memo.Imported = (*op.prior).shared().ID.ValueString(), false
	err := within(ctx, op.model.shared().Timeouts.Update, func(ctx context.Context) error {
		if r.update == nil {
			return nil
		}
		if err := r.update(ctx, op, r.change(op)); err != nil {
			return err
		}
		return r.readBack(ctx, op)
	})
	if !r.report(&resp.Diagnostics, r.action("update", op), err) {
		op.model = *op.prior
	}
	op.save(ctx, op.model, &resp.State, resp.Private)
}

// readBack completes the model after a write, and says what the write did not achieve.
func (r *managed[M, T]) readBack(ctx context.Context, op *operation[M]) error {
	var object T
	var err error
	if op.creating() && r.read == nil {
		object, err = r.objects(op).Await(ctx, op.id)
	} else {
		object, err = r.fetch(ctx, op)
	}
	if err != nil {
		return fmt.Errorf("VSA accepted the request, but reading the %s back failed: %w", r.noun, err)
	}
	if kept := r.impose(op, new(object)).differing; len(kept) > 0 {
		// An error would taint a new object, and an agent takes its settings only at its next check-in.
		if !op.creating() && !r.overlay {
			return keptByServer(kept...)
		}
		op.diags.AddWarning("VSA does not show the "+r.noun+" as it was written", sentence(keptByServer(kept...)))
	}
	return r.absorb(ctx, op, object)
}

func keptByServer(names ...string) error {
	return advice.Errorf("VSA accepted the request, but kept another value for %s", strings.Join(names, ", ")).
		Next("Make that change in the console, or set the argument to the value that VSA has.")
}

func (r *managed[M, T]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	op := r.begin(ctx, reading, req.State, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	if op.memo.Importing {
		op.pass = importing
	}
	object, err := r.fetch(ctx, op)
	if errors.Is(err, rest.ErrNotFound) {
		resp.State.RemoveResource(ctx)
		err = nil
	} else if err == nil {
		// Saving is the dearest step of a read, and most reads find nothing new.
		before := op.model
		if err = r.absorb(ctx, op, object); err == nil && (op.pass == importing || !reflect.DeepEqual(before, op.model)) {
			op.save(ctx, op.model, &resp.State, resp.Private)
		}
	}
	if errors.Is(err, vsaauth.ErrNoUsableToken) && op.pass == reading {
		if !r.driftUnchecked.Swap(true) {
			resp.Diagnostics.AddWarning("Drift in VSA was not checked", "VSA's resources keep their prior state, because "+err.Error())
		}
		err = nil
	}
	r.report(&resp.Diagnostics, r.action("read", op), err)
}

func (r *managed[M, T]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	op := r.begin(ctx, reading, req.State, req.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	err := within(ctx, op.model.shared().Timeouts.Delete, func(ctx context.Context) error {
		if r.delete != nil {
			return r.delete(ctx, op)
		}
		return r.objects(op).Delete(ctx, op.id)
	})
	r.report(&resp.Diagnostics, r.action("delete", op), err)
}

// nothingToDelete suits a resource that only leaves state.
func nothingToDelete[M model](context.Context, *operation[M]) error { return nil }

func (r *managed[M, T]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics = resp.State.SetAttribute(ctx, path.Root("id"), "")
	op := r.begin(ctx, importing, resp.State, resp.Private, &resp.Diagnostics)
	if op == nil {
		return
	}
	var err error
	switch importID := strings.TrimSpace(req.ID); {
	case importID == "":
		err = advice.Errorf("the import ID is empty").Next("The resource's page in the manual shows its forms.")
	case r.resolve != nil:
		op.id, err = r.resolve(ctx, op, importID)
	default:
		op.id, err = r.objects(op).Resolve(ctx, importID)
	}
	if r.report(&resp.Diagnostics, "import the "+r.noun, err) {
		op.memo.Importing = true
		op.save(ctx, op.model, &resp.State, resp.Private)
	}
}

// splitImportID reads an ID of two parts. The second may hold slashes itself.
func splitImportID(importID, form string) (first, second string, err error) {
	first, second, _ = strings.Cut(importID, "/")
	if first, second = strings.TrimSpace(first), strings.TrimSpace(second); first == "" || second == "" {
		return "", "", advice.Errorf("the import ID %q does not have two parts", importID).Next("Write it as %s, each an id or a name.", form)
	}
	return first, second, nil
}

// resolveWithin resolves PARENT/CHILD, where the children are listed for each parent.
func resolveWithin[P, C any](ctx context.Context, importID, form string, parents rest.Collection[P],
	child func(parent rest.ID, keyOrName string) (C, error)) (parent string, found C, err error) {
	first, second, err := splitImportID(importID, form)
	if err == nil {
		parent, err = parents.Resolve(ctx, first)
	}
	if err != nil && strings.Contains(second, "/") {
		err = advice.Instead(err).Next("%s The ID is cut at its first slash: if the name before it has one, give that object's id.", advice.NextStep(err))
	}
	if err == nil {
		found, err = child(rest.ID(parent), second)
	}
	return parent, found, err
}
