package customers

import (
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const forceDestroyDescription = "Delete it even while it holds agents, and their accounts with it. The software stays on the machines. Apply the change before destroying."

// planForAgents speaks up in the plan, because an apply reaches the holder last,
// when all that depends on it is gone. A plain destroy is not refused: the
// agents may go earlier in the same apply, as vsa_agent resources or with their group.
func planForAgents[M engine.Model](op *vsa.Operation[M], holder string, force types.Bool, agents []vsaapi.Agent) {
	if op.Successor == nil {
		agents = slices.DeleteFunc(slices.Clone(agents), func(agent vsaapi.Agent) bool {
			_, retired := engine.Shared[vsa.RetiredAgents](op.Ledger).Load(agent.ID)
			return retired
		})
	}
	held := fmt.Sprintf("%s holds agents (%d): %s.", holder, len(agents), rest.SomeOf(agents, op.API.Agents().Name))
	switch {
	case len(agents) == 0:
	case op.Successor != nil && (!force.ValueBool() || !op.Successor.IsTrue("force_destroy")):
		op.Diags.AddError("This replacement would need its agents deleted", held+" VSA's API cannot move them to the new one. "+
			"If only its address changed, add a moved block. Otherwise undo the change; or add the new one as a resource of its own, move the agents in the console, and then remove the old one. "+
			"To delete them instead, apply force_destroy = true first, and leave it set during the replacement.")
	case force.ValueBool():
		op.Diags.AddWarning("This plan deletes agents", held+" force_destroy is set, so they go with it.")
	default:
		op.Diags.AddWarning("This destroy will stop at agents", held+" Unless they go first, the apply deletes what depends on it and then fails. "+
			"Move them in the console; or, to delete them too, set force_destroy = true and apply that before destroying.")
	}
}
