package provider_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var eachSwitch = flag.Bool("each-switch", false, "also run the life cycles with each of the simulator's switches alone")

// lifeCycle is what one resource type needs to go through the common steps.
type lifeCycle struct {
	// needs is the configuration around the resource.
	needs string
	// observe sums up the object as the console shows it, and gives "" when there is none.
	observe                   func() string
	created, updated, cleared stage
	// meddle changes the object in the console, and remove deletes it there.
	// meddle is nil for a type that refuses to undo such a change, since only a replacement could.
	meddle, remove func()
	// hidden is set where this server does not show what meddle changes.
	hidden bool
	// mending is the action that undoes meddle, if it is not the update's own.
	mending plancheck.ResourceActionType
	// restored comes before remove, where the cleared stage leaves nothing to delete.
	restored *stage
	// outlivesDestroy is set for a resource whose destroy leaves VSA alone.
	outlivesDestroy bool
}

type stage struct {
	arguments, want string
	// action is an update in place unless it is set.
	action plancheck.ResourceActionType
	// importDiffers is set where VSA does not show all of these arguments. The plan must then be an update in place.
	importDiffers bool
	// importID is a name to import it by, or "" for the resource's id.
	importID string
}

// TestLifeCycle takes every resource type through the steps together, in one
// configuration, since each step costs half a dozen runs of the CLI.
func TestLifeCycle(t *testing.T) {
	t.Parallel()
	servers := map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()}
	if *eachSwitch {
		for _, name := range vsasim.AllSwitches().Names() {
			servers[name], _ = vsasim.ParseSwitches(name)
		}
	}
	for name, switches := range servers {
		t.Run(name, func(t *testing.T) {
			s, all := start(t, switches), cycles{}
			for resourceType, describe := range lifeCycles {
				all[resourceType] = describe(s)
			}
			test := s.testCase(
				all.apply(func(c lifeCycle) move { return move{to: c.created, action: plancheck.ResourceActionCreate} }),
				all.apply(func(c lifeCycle) move { return move{to: c.updated, action: c.updated.action} }),
				all.adopt(func(c lifeCycle) stage { return c.updated }),
				all.apply(lifeCycle.afterChangeInConsole),
				all.apply(func(c lifeCycle) move { return move{to: c.cleared, action: c.cleared.action} }),
				all.adopt(func(c lifeCycle) stage { return c.cleared }),
				all.apply(lifeCycle.beforeDeletionInConsole),
				all.apply(lifeCycle.afterDeletionInConsole),
			)
			test.CheckDestroy = all.destroyed
			resource.UnitTest(t, test)
		})
	}
}

// move is one resource's part in a step.
type move struct {
	before func()
	to     stage
	action plancheck.ResourceActionType
}

func (c lifeCycle) afterChangeInConsole() move {
	if c.meddle == nil {
		return move{to: c.updated, action: plancheck.ResourceActionNoop}
	}
	if c.hidden {
		return move{before: c.meddle, to: stage{arguments: c.updated.arguments, want: anything}, action: plancheck.ResourceActionNoop}
	}
	return move{before: c.meddle, to: c.updated, action: cmp.Or(c.mending, c.updated.action)}
}

func (c lifeCycle) beforeDeletionInConsole() move {
	if c.restored != nil {
		return move{to: *c.restored}
	}
	return move{to: c.cleared, action: plancheck.ResourceActionNoop}
}

func (c lifeCycle) afterDeletionInConsole() move {
	again := c.beforeDeletionInConsole()
	if !c.outlivesDestroy {
		again.before, again.action = c.remove, plancheck.ResourceActionCreate
	}
	return again
}

const anything = "anything"

// cycles holds the life cycles by resource type.
type cycles map[string]lifeCycle

func block(resourceType, name, arguments string) string {
	return fmt.Sprintf("\nresource %q %q {\n%s\n}\n", resourceType, name, arguments)
}

func (all cycles) apply(next func(lifeCycle) move) (step resource.TestStep) {
	var befores []func()
	var checks []resource.TestCheckFunc
	for resourceType, c := range all {
		m := next(c)
		step.Config += c.needs + block(resourceType, "it", m.to.arguments)
		step.ConfigPlanChecks.PreApply = append(step.ConfigPlanChecks.PreApply,
			plancheck.ExpectResourceAction(resourceType+".it", cmp.Or(m.action, plancheck.ResourceActionUpdate)))
		if m.before != nil {
			befores = append(befores, m.before)
		}
		if m.to.want != anything {
			checks = append(checks, holds(c.observe, m.to.want))
		}
	}
	step.Check = resource.ComposeAggregateTestCheckFunc(checks...)
	step.PreConfig = func() {
		for _, before := range befores {
			before()
		}
	}
	return step
}

// adopt plans the import of each object into a second resource with the same arguments.
func (all cycles) adopt(current func(lifeCycle) stage) resource.TestStep {
	step := resource.TestStep{PlanOnly: true}
	for resourceType, c := range all {
		at, id, action := current(c), resourceType+".it.id", plancheck.ResourceActionNoop
		if at.importID != "" {
			id = fmt.Sprintf("%q", at.importID)
		}
		if at.importDiffers {
			action, step.ExpectNonEmptyPlan = plancheck.ResourceActionUpdate, true
		}
		step.Config += c.needs + block(resourceType, "it", at.arguments) + block(resourceType, "adopted", at.arguments) +
			fmt.Sprintf("import {\nto = %s.adopted\nid = %s\n}\n", resourceType, id)
		step.ConfigPlanChecks.PostApplyPostRefresh = append(step.ConfigPlanChecks.PostApplyPostRefresh,
			plancheck.ExpectResourceAction(resourceType+".adopted", action))
	}
	return step
}

func (all cycles) destroyed(state *terraform.State) (err error) {
	for _, c := range all {
		left := ""
		if c.outlivesDestroy {
			left = c.cleared.want
		}
		err = errors.Join(err, holds(c.observe, left)(state))
	}
	return err
}

// watch observes the first row that matches.
type watch[T any] struct {
	table   *vsasim.Table[T]
	matches func(T) bool
	id      func(T) string
}

func (w watch[T]) as(describe func(T) string) func() string {
	return func() string {
		switch rows := w.table.Where(w.matches); len(rows) {
		case 0:
			return ""
		case 1:
			return describe(rows[0])
		default:
			return fmt.Sprintf("%d objects", len(rows))
		}
	}
}

func (w watch[T]) edit(change func(*T)) func() {
	return func() {
		row, _ := w.table.Find(w.matches)
		w.table.Edit(w.id(row), change)
	}
}

func (w watch[T]) remove() {
	row, _ := w.table.Find(w.matches)
	w.table.Delete(w.id(row))
}
