package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/inprocess"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

// The steps of an object's life.
const (
	stepCreate = "create"
	stepRead   = "read"
	stepUpdate = "update"
	stepClear  = "clear"
	stepDelete = "delete"
)

const cutShort = "the rehearsal was stopped"

// cycle takes each type's objects through their lives, by the provider's own resources.
// All are created before any is changed, so that an update may refer to any other object.
type cycle struct {
	inputs  rehearsal.Inputs
	stopped func() bool
	// agentErr says why the agent that the user named cannot be used.
	agentErr error
	subject  Subject
	trials   []*trial
	// standing is in the order of creation.
	standing []*object
	// unfinished holds the objects whose create failed after VSA had accepted it.
	unfinished []*object
}

// trial is one type's rehearsal.
type trial struct {
	*provider.Type
	name           string
	implementation resource.Resource
	// passed lists the steps that have worked, and trouble is the first that did not.
	passed  []string
	trouble *Finding
	lacks   string
	// cutShort: the rehearsal stopped before one of its steps.
	cutShort bool
}

type object struct {
	rehearsal.Object
	*inprocess.Resource
	trial *trial
}

func newCycle(ctx context.Context, s Subject, run rehearsal.Run, stopped func() bool) *cycle {
	c := &cycle{subject: s, stopped: stopped, inputs: rehearsal.Inputs{Run: run, IDs: map[string]string{}}}
	for _, t := range provider.Catalog {
		for _, newResource := range (engine.Catalog[vsaapi.Client]{t}).Resources(ctx) {
			c.trials = append(c.trials, &trial{Type: t, name: inprocess.TypeName(ctx, newResource()), implementation: newResource()})
		}
	}
	return c
}

// attempt runs one step, and reports whether it worked.
func (c *cycle) attempt(ctx context.Context, t *trial, step string, work func(context.Context) error) bool {
	if c.stopped() {
		t.cutShort = true
		return false
	}
	var seen lastFailure
	err := work(seen.watch(ctx))
	if err != nil && t.trouble == nil {
		t.trouble = new(seen.judge(t.name, step, err))
		if ctx.Err() != nil {
			t.trouble = &Finding{Name: t.name, Outcome: Skipped, Step: step, Detail: cutShort}
		}
	}
	return err == nil
}

func (c *cycle) step(ctx context.Context, t *trial, step string, work func(context.Context) error) bool {
	worked := c.attempt(ctx, t, step, work)
	if worked && !slices.Contains(t.passed, step) {
		t.passed = append(t.passed, step)
	}
	return worked
}

func (c *cycle) create(ctx context.Context) {
	var waiting []*object
	options := provider.Options{Connection: c.subject.Connection, Now: c.subject.Now}
	for _, t := range c.trials {
		if t.Rehearsal.OnAgent && c.inputs.Agent == "" {
			continue
		}
		precondition := t.Rehearsal.Precondition
		if precondition != nil && !c.attempt(ctx, t, stepDelete, func(ctx context.Context) error { return precondition(c.subject.Client, ctx) }) {
			continue
		}
		for _, each := range t.Rehearsal.Objects {
			waiting = append(waiting, &object{Object: each, Resource: inprocess.NewResource(ctx, options, t.implementation), trial: t})
		}
	}
	// Each round creates the objects whose references are there by then.
	for before := 0; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(o *object) bool { return c.configure(ctx, o, stepCreate, o.Create) })
	}
	for _, o := range waiting {
		c.configure(ctx, o, stepCreate, o.Create)
		o.trial.lacks = cmp.Or(o.trial.lacks, c.inputs.Lacks)
	}
}

// configure edits an object's configuration, applies it, and plans again. It returns false if the configuration lacks something.
func (c *cycle) configure(ctx context.Context, o *object, step string, edit rehearsal.Edit) bool {
	config := o.Config
	c.inputs.Lacks = ""
	diags := edit(ctx, &c.inputs, &config)
	if c.inputs.Lacks != "" {
		return false
	}
	o.Config = config
	var warning error
	applied := c.step(ctx, o.trial, step, func(ctx context.Context) (err error) {
		if diags.HasError() {
			return errors.New(diags.Errors()[0].Detail())
		}
		if o.Exists() {
			if err := o.Refresh(ctx); err != nil {
				return err
			}
		}
		warning, err = o.Apply(ctx)
		return err
	})
	if step == stepCreate && applied {
		c.standing, c.inputs.IDs[o.Label] = append(c.standing, o), o.ID()
	} else if step == stepCreate && o.Exists() {
		c.unfinished = append(c.unfinished, o)
	}
	if applied && c.step(ctx, o.trial, stepRead, func(ctx context.Context) error { return cmp.Or(warning, o.settled(ctx, step)) }) {
		c.inputs.ClearingWorks = c.inputs.ClearingWorks || step == stepClear && o.trial.Rehearsal.ProvesClearing
	}
	return true
}

// forgetShown leaves to the sweep the unfinished objects that VSA shows by now. Later, one that went with its parent would look hidden.
func (c *cycle) forgetShown(ctx context.Context) {
	c.unfinished = slices.DeleteFunc(c.unfinished, func(o *object) bool {
		refreshed := *o.Resource
		return refreshed.Refresh(ctx) == nil && refreshed.Exists()
	})
}

// hidden describes what VSA created and still does not show. No search can find that.
func (c *cycle) hidden(ctx context.Context) (described []Leftover) {
	for _, o := range c.unfinished {
		if id := o.ID(); o.trial.Rehearsal.Leftovers != nil && o.Refresh(ctx) == nil && !o.Exists() {
			what := fmt.Sprintf("perhaps each %s of %s", o.trial.name, c.inputs.Run)
			if id != engine.PendingID {
				what += ", such as the one with id " + id
			}
			described = append(described, Leftover{o.trial.name, what + ", which VSA created but does not show; it may be outside the VSA user's scope"})
		}
	}
	return described
}

// settled fails unless the next plan would be empty.
func (o *object) settled(ctx context.Context, step string) error {
	if err := o.Refresh(ctx); err != nil {
		return err
	}
	if !o.Exists() {
		return fmt.Errorf("after the %s, VSA does not show it", step)
	}
	changes, err := o.Changes(ctx)
	if len(changes) > 0 {
		return fmt.Errorf("after the %s, the next plan would change %s", step, strings.Join(changes, ", "))
	}
	return err
}

func (c *cycle) changeAndDelete(ctx context.Context) {
	// The agent comes last: it is given a text only once the server has been seen to clear one.
	for _, onAgent := range []bool{false, true} {
		c.change(ctx, onAgent, stepUpdate, func(o *object) rehearsal.Edit { return o.Update })
		c.change(ctx, onAgent, stepClear, func(o *object) rehearsal.Edit { return o.Clear })
	}
	for _, o := range slices.Backward(c.standing) {
		if o.Exists() {
			c.step(ctx, o.trial, stepDelete, o.destroy)
		}
	}
}

func (c *cycle) change(ctx context.Context, onAgent bool, step string, edit func(*object) rehearsal.Edit) {
	for _, o := range c.standing {
		if o.trial.Rehearsal.OnAgent == onAgent && edit(o) != nil && o.trial.trouble == nil && !c.configure(ctx, o, step, edit(o)) {
			o.trial.lacks = cmp.Or(o.trial.lacks, c.inputs.Lacks)
		}
	}
}

func (o *object) destroy(ctx context.Context) error {
	// Deleting another object may have changed this one.
	if err := o.Refresh(ctx); err != nil || !o.Exists() {
		return cmp.Or(err, errors.New("it was gone before it was deleted"))
	}
	if warning, err := o.Destroy(ctx); cmp.Or(err, warning) != nil || o.trial.Rehearsal.OutlivesDelete {
		return cmp.Or(err, warning)
	}
	if err := o.Refresh(ctx); err != nil || !o.Exists() {
		return err
	}
	return errors.New("VSA accepted the delete, but still shows it")
}

func (c *cycle) troubled() bool {
	return c.agentErr != nil || slices.ContainsFunc(c.trials, func(t *trial) bool { return t.trouble != nil && t.trouble.mayHaveCreated() })
}

func (c *cycle) findings() (findings []Finding) {
	for _, t := range c.trials {
		finding := Finding{Name: t.name, Outcome: Works, Detail: strings.Join(t.passed, ", ")}
		switch {
		case t.Rehearsal.Omitted != "":
			finding = skipped(t.name, t.Rehearsal.Omitted)
		case t.Rehearsal.OnAgent && c.agentErr != nil:
			finding = troubled(t.name, Failed, c.agentErr)
		case t.Rehearsal.OnAgent && c.inputs.Agent == "":
			finding = skipped(t.name, "it needs --agent")
		case t.trouble != nil:
			finding = *t.trouble
		case t.cutShort:
			finding = skipped(t.name, cutShort)
		case len(t.passed) == 0:
			finding = skipped(t.name, "it needs "+t.lacks)
		case t.lacks != "":
			finding.Detail += "; the rest needs " + t.lacks
		}
		finding.Steps = t.passed
		findings = append(findings, finding)
	}
	return findings
}
