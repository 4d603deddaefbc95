package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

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

// warnOfImport names the values that an import has read and the configuration leaves out. A provider
// cannot tell them from arguments that were removed, since a plan with no changes saves nothing of its own.
func (r *lifecycle[C, M, T]) warnOfImport(c *Change[C], replacing bool) {
	if !c.Private.Imported || r.Overlay || r.Run.Applying() {
		return
	}
	subject, reset := "the imported "+c.Subject(), r.resetToDefault(c)
	for _, name := range reset {
		if slices.Contains(r.RequiresReplace, name) {
			c.Diags.AddError("A default would replace "+subject, fmt.Sprintf("The configuration leaves out %s. To keep the %s, set that to %s. To replace it, set it to %s.",
				name, r.Noun, comparableText(c.Prior[name]), comparableText(c.Planned[name])))
		}
	}
	if names := append(cleared("", c.Prior, c.Planned), reset...); len(names) > 0 && !replacing {
		c.Diags.AddWarning("This plan clears values of "+subject,
			"VSA has values for "+strings.Join(names, ", ")+", and the configuration leaves them out. To keep them, set them, or list them in ignore_changes.")
	}
}

// resetToDefault returns the arguments that are left out, and whose default is not the value that VSA has.
func (r *lifecycle[C, M, T]) resetToDefault(c *Change[C]) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r.Attributes)), func(name string) bool {
		planned := c.Planned[name]
		return !r.Attributes[name].IsOptional() || !c.Config[name].IsNull() || c.Prior[name].IsNull() || planned.IsNull() || !planned.IsKnown() || !c.Alters(name)
	})
}

// cleared returns the attributes and map entries that have a value before and none after.
func cleared(prefix string, before, after Values) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(before)) {
		var innerBefore, innerAfter map[string]tftypes.Value
		was := before[name]
		switch is, kept := after[name]; {
		case was.IsNull() || kept && !is.IsKnown() || prefix+name == "timeouts":
		case !kept || is.IsNull():
			names = append(names, prefix+name)
		case was.As(&innerBefore) == nil && is.As(&innerAfter) == nil:
			names = append(names, cleared(prefix+name+".", innerBefore, innerAfter)...)
		}
	}
	return names
}
