package check

import (
	"context"
	"fmt"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/check/experiments"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const (
	// stepGrace is how long a step may go on after Ctrl-C. A write that is cut short may be carried out later, unseen.
	stepGrace = 20 * time.Second
	// cleanUpLimit bounds the cleaning up, which Ctrl-C does not stop.
	cleanUpLimit = 5 * time.Minute
)

// Rehearsal is a check of writes that is ready to begin. So far it has only read.
type Rehearsal struct {
	Subject
	// Progress hears what is about to happen.
	Progress func(string)

	run      rehearsal.Run
	roleType vsaapi.RoleType
	// agent and procedure are zero if there is none.
	agent     vsaapi.Agent
	procedure vsaapi.Procedure
	sweeper   *sweeper
	earlier   []removable
}

// Prepare finds what a rehearsal will use, and what earlier ones have left. The names may be empty.
func Prepare(ctx context.Context, s Subject, agentName, procedureName string) (r *Rehearsal, err error) {
	r = &Rehearsal{Subject: s, Progress: func(string) {}, run: rehearsal.NewRun(), roleType: leastRoleType(ctx, s.Client)}
	if agentName != "" {
		if r.agent, err = findAgent(ctx, s.Client, agentName); err != nil {
			return nil, fmt.Errorf("--agent: %w", err)
		}
		if r.procedure, err = findProcedure(ctx, s.Client, r.agent.ID, procedureName); err != nil {
			return nil, fmt.Errorf("--procedure: %w", err)
		}
	}
	r.sweeper = newSweeper(s.Client, r.run)
	r.earlier = r.sweeper.find(ctx).all()
	return r, ctx.Err()
}

// Intent says all that Perform will write.
func (r *Rehearsal) Intent() string {
	var text strings.Builder
	list := func(onAgent bool) {
		for _, t := range provider.Catalog {
			if t.Rehearsal.Summary != "" && t.Rehearsal.OnAgent == onAgent {
				fmt.Fprintf(&text, "  - %s\n", t.Rehearsal.Summary)
			}
		}
	}
	fmt.Fprintf(&text, "On %s, this will create, change and delete the following, under the name %s:\n", r.Server, r.run)
	list(false)
	fmt.Fprintf(&text, "  - for experiments: %s\n", experiments.Summary)
	if r.agent.ID == "" {
		text.WriteString("It changes no agent.\n")
	} else {
		fmt.Fprintf(&text, "On the agent %q, it will change and put back:\n", r.agent.Name)
		list(true)
		if r.procedure.ID != "" {
			fmt.Fprintf(&text, "The procedure is %q. It is not run.\n", r.procedure.Name)
		}
	}
	if len(r.earlier) > 0 {
		text.WriteString("First it will remove what an earlier run left, so make sure that no other is running now:\n")
	}
	for _, leftover := range r.earlier {
		fmt.Fprintf(&text, "  - %s\n", leftover.Name)
	}
	return text.String()
}

// Perform rehearses each type, makes the experiments and cleans up. The spare logins may be nil.
// When ctx ends, it finishes the step in hand and still cleans up.
func (r *Rehearsal) Perform(ctx context.Context, spare *experiments.SpareLogins) (report Report) {
	work, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(stepGrace, abandon) })()
	var replies replyShapes
	var server contact
	work = rest.Observe(rest.Observe(work, replies.add), server.hear)
	stopped := func() bool { return ctx.Err() != nil || server.failure() != nil }

	if len(r.earlier) > 0 {
		r.Progress("Removing what an earlier run left")
		r.sweeper.sweep(work)
	}
	r.Progress("Trying each type")
	cycle := newCycle(work, r.Subject, r.run, stopped)
	cycle.inputs.RoleType = r.roleType.ID
	if r.agent.ID != "" && !stopped() {
		cycle.agentErr = r.borrowAgent(work, &cycle.inputs.Borrowed)
	}
	cycle.create(work)
	if !stopped() {
		// Now no type is without a row to show its shape.
		report.Checks = r.reads(work)
		cycle.forgetShown(work)
	}
	cycle.changeAndDelete(work)
	report.Writes = cycle.findings()

	r.Progress("Making the experiments")
	lab := &experiments.Lab{Connection: r.Connection, Run: r.run, Borrowed: cycle.inputs.Borrowed, Spare: spare}
	report.Answers = lab.Ask(work, stopped)
	interrupted, lost := ctx.Err() != nil, server.failure()
	if lost != nil {
		report = Report{Checks: append(report.Checks, troubled("writes", Failed, lost))}
	}

	r.Progress("Cleaning up")
	cleanUp, cancel := context.WithTimeout(context.WithoutCancel(work), cleanUpLimit)
	defer cancel()
	if lost != nil || cycle.troubled() || lab.Troubled {
		// What a failed step created may still be out of sight.
		_ = r.Client.Poll(cleanUp, rest.CreateLag, func() (bool, error) { return false, nil }) // It fails only with cleanUp.
	}
	hidden := cycle.hidden(cleanUp)
	report.Leftovers = append(r.sweeper.sweep(cleanUp), hidden...)
	report.Replies, report.Interrupted = replies.sorted(), interrupted
	return report
}
