package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// warnOfAgents speaks up in the plan, because an apply reaches the holder last,
// when all that depends on it is gone. It is no error: a group with
// force_destroy may take the agents away earlier in the same apply.
func warnOfAgents(diags *diag.Diagnostics, holder string, force types.Bool, agents int) {
	switch {
	case agents == 0:
	case force.ValueBool():
		diags.AddWarning("This plan deletes agents", fmt.Sprintf("force_destroy is set, so the agents in %s (%d) go with it.", holder, agents))
	default:
		diags.AddWarning("This destroy will stop at agents", fmt.Sprintf("There are agents in %s (%d). Unless they go first, the apply deletes "+
			"what depends on it and then fails. Move them in the console; or, to delete them too, set force_destroy = true and apply that before destroying.", holder, agents))
	}
}
