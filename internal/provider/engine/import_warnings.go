package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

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
