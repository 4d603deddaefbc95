package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

func (r *lifecycle[C, M, T]) planReplacement(c *Change[C], resp *resource.ModifyPlanResponse) {
	var causes, adopted []string
	edited := len(resp.RequiresReplace) > 0
	for _, name := range r.RequiresReplace {
		switch {
		case !c.Alters(name):
		case slices.Contains(r.CaseInsensitive, name) && rest.SameName(c.Prior.Text(name), c.Planned.Text(name)):
		case c.unread(name):
			adopted = append(adopted, name)
		default:
			causes = append(causes, name)
			edited = edited || drifted.Get(c.Private)[name] != comparableText(c.Planned[name])
			resp.RequiresReplace.Append(path.Root(name))
		}
	}
	subject, arguments := r.Noun+" "+r.label(c.Prior), strings.Join(causes, " and ")
	switch {
	case len(causes) > 0 && r.ReplaceWarning != "" && !edited:
		c.Diags.AddError("A change in the console would replace "+subject,
			fmt.Sprintf("Its %s changed outside Terraform, and VSA's API cannot change that back in place. %s\n\n"+
				"To keep it, set %s to what VSA has now (%s), or undo the change in the console.", arguments, r.ReplaceWarning, arguments, comparableText(c.Prior[causes[0]])))
	case len(causes) > 0 && r.ReplaceWarning != "":
		c.Diags.AddWarning("This plan replaces "+subject, fmt.Sprintf("VSA's API cannot change %s in place. %s", arguments, r.ReplaceWarning))
	case len(causes) == 0 && len(adopted) > 0:
		c.Diags.AddWarning("Arguments of an imported "+r.Noun+" are taken on trust",
			fmt.Sprintf("VSA does not show %s, so this plan records the configuration's values and changes nothing in VSA. "+
				"If the %s may differ from them, replace it with -replace.", strings.Join(adopted, ", "), r.Noun))
	}
}

// noteDrift remembers what the RequiresReplace arguments were before a refresh
// changed them. The plan can then tell a change in the console from an edit.
func (r *lifecycle[C, M, T]) noteDrift(op *Operation[C, M], before, after tftypes.Value) {
	if op.Pass != Reading || r.ReplaceWarning == "" {
		return
	}
	was, is := attributesOf(before), attributesOf(after)
	earlier := map[string]string{}
	maps.Copy(earlier, drifted.Get(op.Private))
	for _, name := range r.RequiresReplace {
		switch first, noted := earlier[name]; {
		case noted && first == comparableText(is[name]):
			delete(earlier, name)
		case !noted && !was[name].Equal(is[name]):
			earlier[name] = comparableText(was[name])
		}
	}
	drifted.Set(op.Private, earlier)
}

// comparableText writes a string or a set of strings the same way each time, and never as "".
func comparableText(value tftypes.Value) string {
	var elements []tftypes.Value
	switch {
	case !value.IsKnown():
		return "unknown"
	case value.IsNull():
		return "null"
	case value.As(&elements) != nil:
		return fmt.Sprintf("%q", rawText(value))
	}
	texts := make([]string, len(elements))
	for i, element := range elements {
		texts[i] = comparableText(element)
	}
	slices.Sort(texts)
	return "[" + strings.Join(texts, ", ") + "]"
}
