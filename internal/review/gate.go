package review

import (
	"fmt"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

const anyLoss = "any-loss"

var (
	lossKinds = []effect.Kind{effect.CustomersDeleted, effect.AgentsDeleted, effect.ObjectsDeleted, effect.AccessLost}
	gateKinds = slices.Concat(lossKinds, []effect.Kind{effect.AccessGained, effect.Jobs, effect.MissingMoved, effect.WillFail, effect.Drift})
)

// Gates returns the words that --fail-on takes.
func Gates() (words []string) {
	for _, kind := range gateKinds {
		words = append(words, string(kind))
	}
	return append(words, anyLoss)
}

// HitError is a plan that does what a gate forbids.
type HitError struct{ Gates []string }

func (e *HitError) Error() string {
	return fmt.Sprintf("the plan hits --fail-on %s", strings.Join(e.Gates, ","))
}

// Gate returns nil if the plan is seen to pass all of the gates, and a *HitError if it hits some and passes the rest.
// A gate that could not be judged outranks a hit of another, which a pipeline may let somebody approve.
func (r *Report) Gate(gates []string) error {
	if len(gates) > 0 && r.Unreliable != "" {
		return advice.Errorf("no gate can be judged. %s", strings.TrimSuffix(r.Unreliable, ".")).Next("Plan again, and give review the same server as the provider.")
	}
	var hit []string
	for _, gate := range gates {
		kinds := []effect.Kind{effect.Kind(gate)}
		if gate == anyLoss {
			kinds = lossKinds
		}
		gated := func(kind effect.Kind) bool { return slices.Contains(kinds, kind) }
		if slices.ContainsFunc(r.Effects, func(e Effect) bool { return gated(e.Kind) }) {
			hit = append(hit, gate)
		} else if i := slices.IndexFunc(r.Unseen, func(u Unseen) bool { return slices.ContainsFunc(u.Gates, gated) }); i >= 0 {
			return r.unjudged(gate, r.Unseen[i])
		}
	}
	if len(hit) > 0 {
		return &HitError{hit}
	}
	return nil
}

func (r *Report) unjudged(gate string, unseen Unseen) error {
	next := "Mend that, or leave the gate out."
	if r.Offline {
		next = "Run it without --offline, or leave the gate out."
	}
	return advice.Errorf("--fail-on %s cannot be judged. Not seen: %s", gate, strings.TrimSuffix(unseen.sentence(), ".")).Next("%s", next)
}
