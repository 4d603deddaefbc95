package customers

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const forceDestroyDescription = "Delete it even while it holds agents, and their accounts with it. The software stays on the machines. Apply the change before destroying."

// private is this package's private state. Released states hold these keys.
type private struct {
	// ParentChosen marks a group whose parent came from the configuration, not from VSA.
	ParentChosen bool `json:"parent_chosen,omitempty"`
	// SparesAgents goes from the plan of a replacement that turns force_destroy off to its Delete, whose state still has it on.
	SparesAgents bool `json:"spares_agents,omitempty"`
}

func privateOf(call vsa.Call) *private { return engine.PrivateAs[private](call.Private) }

// noteForce is a part of each plan but a destroy. That of a create may be all that is seen of a replacement.
func noteForce(c *vsa.Change) {
	privateOf(c.Call).SparesAgents = c.Prior == nil && !c.Planned.IsTrue("force_destroy")
}

func forced(call vsa.Call, force types.Bool) bool {
	return force.ValueBool() && !privateOf(call).SparesAgents
}

// planForAgents speaks up in the plan, because an apply reaches the holder last,
// when all that depends on it is gone. A plain destroy is not refused: the
// agents may go earlier in the same apply, as vsa_agent resources or with their group.
func planForAgents[M engine.Model](op *vsa.Operation[M], force types.Bool, agents []vsaapi.Agent, err error) {
	if op.Successor == nil {
		privateOf(op.Call).SparesAgents = false
		agents = slices.DeleteFunc(slices.Clone(agents), func(agent vsaapi.Agent) bool {
			action := op.Run.Action(engine.ObjectOf("agent", agent.ID))
			return action.Goes() && !action.Has(engine.Forgotten)
		})
	}
	deletesAgents := force.ValueBool() && (op.Successor == nil || op.Successor.IsTrue("force_destroy"))
	held := fmt.Sprintf("The %s holds agents (%d): %s.", op.Subject(), len(agents), rest.SomeOf(agents, op.API.Agents().Name))
	switch {
	case op.Planned == engine.Recreated: // The Update stops at any agent.
	case engine.Unchecked(rest.IgnoreNotFound(err)) && (!deletesAgents || !errors.Is(err, rest.ErrForbidden)):
		op.Diags.AddError("Cannot tell whether "+op.Subject()+" holds agents", advice.Sentence(err))
	case len(agents) == 0:
	case deletesAgents:
		op.Diags.AddWarning("This plan deletes agents of "+op.Subject(), held+" force_destroy is set, so they go with it.")
	case op.Successor != nil:
		op.Diags.AddError("This replacement would need its agents deleted", held+" VSA's API cannot move them to the new one. "+
			"If only its address changed, add a moved block. Otherwise undo the change; or add the new one as a resource of its own, move the agents in the console, and then remove the old one. "+
			"To delete them instead, apply force_destroy = true first, and leave it set during the replacement.")
	default:
		op.Diags.AddWarning("This destroy will stop at agents of "+op.Subject(), held+" Unless they go first, the apply deletes what depends on it and then fails. "+
			"Move them in the console; or, to delete them too, set force_destroy = true and apply that before destroying.")
	}
}
