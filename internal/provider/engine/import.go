package engine

import (
	"context"
	"errors"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func (r *lifecycle[C, M, T]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics = resp.State.SetAttribute(ctx, path.Root("id"), "")
	op := r.begin(ctx, Importing, resp.State, new(Private), &resp.Diagnostics)
	if op == nil {
		return
	}
	if r.Report(&resp.Diagnostics, "import the "+r.Noun, r.resolve(ctx, op, req.ID)) {
		op.Private.Importing = true
		op.save(ctx, op.Model, &resp.State, resp.Private)
	}
}

// resolve gives an operation the id that an import ID stands for.
func (r *lifecycle[C, M, T]) resolve(ctx context.Context, op *Operation[C, M], importID string) (err error) {
	switch importID = strings.TrimSpace(importID); {
	case importID == "":
		err = advice.Errorf("the import ID is empty").Next("The resource's page in the manual shows its forms.")
	case r.Import != nil:
		op.ID, err = r.Import(ctx, op, importID)
	default:
		op.ID, err = r.Objects(op).Resolve(ctx, importID)
	}
	return err
}

// splitImportID reads an ID of two parts. The second may hold slashes itself.
func splitImportID(importID, form string) (first, second string, err error) {
	first, second, _ = strings.Cut(importID, "/")
	if first, second = strings.TrimSpace(first), strings.TrimSpace(second); first == "" || second == "" {
		return "", "", advice.Errorf("the import ID %q does not have two parts", importID).Next("Write it as %s, each an id or a name.", form)
	}
	return first, second, nil
}

// ResolveWithin resolves PARENT/CHILD, where the children are listed for each parent.
func ResolveWithin[P, C any](ctx context.Context, importID, form string, parents rest.Collection[P],
	child func(parent rest.ID, keyOrName string) (C, error)) (parent string, found C, err error) {
	first, second, err := splitImportID(importID, form)
	if err == nil {
		parent, err = parents.Resolve(ctx, first)
	}
	if errors.As(err, new(rest.NoMatchError)) && strings.Contains(second, "/") {
		err = advice.Instead(err).Next("%s The ID is cut at its first slash: if the name before it has one, give that object's id.", advice.NextStep(err))
	}
	if err == nil {
		found, err = child(rest.ID(parent), second)
	}
	return parent, found, err
}
