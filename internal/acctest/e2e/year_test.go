//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var yearSteps = flag.Int("year-steps", 3, "applies in each of the years that TestAProvidersYear plays; -rapid.checks gives the number of years")

// year is a service provider's configuration and server, as pull requests and console changes arrive.
type year struct {
	*project
	rapid *rapid.T
	// onModule is false where the customers are written as bare resources.
	onModule bool
	parts    []yearPart
	// unmanaged is what the sample data and the console have put on the server. Terraform must leave it alone.
	unmanaged facts
	// inFlux holds the ids of what the pending edits may take away for a moment, and so for longer if the apply fails.
	inFlux []string
	// factsInFlux is the same for one fact about an object that stays.
	factsInFlux []string
	names       int
	unknowns    unknowns
}

// yearPart is a family of resources that takes part in the year. A file adds its own to yearParts, in init.
type yearPart interface {
	// edits lists what may happen to the part.
	edits() []yearEdit
	// configure writes the part's own files in the working folder.
	configure()
	// applied follows an apply that succeeded. It looks up the ids of new objects; one that is known must never change.
	applied()
	// expect adds what the server should hold because of the part's configuration.
	expect(facts)
}

// yearEdit changes the configuration, or the server through year.console. It does nothing if it has nothing to act on.
type yearEdit struct {
	name string
	make func()
}

var yearParts []func(*year) yearPart

// The rule: a change takes away only what it says. After each apply the server holds exactly what the configuration and
// the console gave it, under the same ids as before, and the next plan is empty and shows no drift. Each plan's review
// foretells what its apply does.
func TestAProvidersYear(t *testing.T) {
	t.Parallel()
	for name, onModule := range map[string]bool{"module": true, "resources": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, func(t *rapid.T) { playYear(t, onModule) })
		})
	}
}

func playYear(t *rapid.T, onModule bool) {
	var options vsasim.Options
	if rapid.Bool().Draw(t, "all switches") {
		options.Switches = vsasim.AllSwitches()
	}
	y := &year{project: newProject(t, options, credential).hurried().reviewed(), rapid: t, onModule: onModule}
	y.unmanaged = observe(y.sim)
	// A member whose block is deleted with its scope's may be planned first, and such a server then needs the setting.
	if options.Switches.UserPutMergesLists {
		y.Env["VSA_ALLOW_LEFTOVER_ACCESS"] = "true"
	}
	y.chooseUnknowns()
	var edits []yearEdit
	for _, newPart := range yearParts {
		part := newPart(y)
		y.parts, edits = append(y.parts, part), append(edits, part.edits()...)
	}
	y.settle()

	// Edits are dealt from a shuffled deck, so that a year of any length has each about as often as any other.
	var deck []int
	for step := range *yearSteps {
		t.Logf("step %d", step+1)
		for range 1 + y.choose("further edits", 4) {
			if len(deck) == 0 {
				deck = rapid.Permutation(indexes(len(edits))).Draw(t, "deck")
			}
			t.Logf("edit: %s", edits[deck[0]].name)
			edits[deck[0]].make()
			deck = deck[1:]
		}
		if y.choose("make the unchanged arguments unknown too", 2) == 1 {
			y.unknowns.round++
		}
		y.settleAfter(mishaps[y.choose("mishap", len(mishaps))])
	}
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// choose draws evenly from 0 to n-1, where rapid's own ranges favour the ends.
func (y *year) choose(label string, n int) int {
	return rapid.Map(rapid.Permutation(indexes(n)), func(order []int) int { return order[0] }).Draw(y.rapid, label)
}

// withOne acts on one of the candidates that fit, if there is any.
func withOne[T any](y *year, candidates []T, fits func(T) bool, act func(T)) {
	if candidates = slices.DeleteFunc(slices.Clone(candidates), func(each T) bool { return !fits(each) }); len(candidates) > 0 {
		act(candidates[y.choose("which", len(candidates))])
	}
}

func always[T any](T) bool { return true }

// newName is one that nothing has had.
func (y *year) newName(stem string) string {
	y.names++
	return fmt.Sprintf("%s%d", stem, y.names)
}

// console makes a change that Terraform must leave as it is. A change made outside it is drift, for the next apply to undo.
func (y *year) console(change func()) {
	before := observe(y.sim)
	change()
	after := observe(y.sim)
	maps.DeleteFunc(y.unmanaged, func(fact string, _ bool) bool { return !after[fact] })
	for _, fact := range after.without(before) {
		y.unmanaged[fact] = true
	}
}

// goesWith says that an edit deletes an object, and so whatever the console has put in it or tied to it.
func (y *year) goesWith(id string) {
	maps.DeleteFunc(y.unmanaged, func(fact string, _ bool) bool { return mentions(fact, id) })
}

func (y *year) expected() facts {
	expected := maps.Clone(y.unmanaged)
	for _, part := range y.parts {
		part.expect(expected)
	}
	return expected
}

func (y *year) configureParts() {
	for _, part := range y.parts {
		part.configure()
	}
}

// settle applies the pending edits, and checks the rule.
func (y *year) settle() {
	y.configureParts()
	y.savePlan(0)
	y.confirm(y.applyAsReviewed().text)
}

func (y *year) confirm(printed string) {
	y.rapid.Logf("%s", printed)
	for _, part := range y.parts {
		part.applied()
	}
	y.inFlux, y.factsInFlux = nil, nil
	held, expected := observe(y.sim), y.expected()
	if lacks, extra := expected.without(held), held.without(expected); len(lacks)+len(extra) > 0 {
		y.t.Fatalf("after an apply that succeeded, the server lacks:\n%s\nand should not have:\n%s", strings.Join(lacks, "\n"), strings.Join(extra, "\n"))
	}
	y.savePlan(0, "-detailed-exitcode")
	y.hits("")
}

// mishap is what goes wrong at some of an apply's writes. interrupt presses Ctrl-C.
type mishap struct {
	name  string
	fault func(y *year, interrupt func()) vsasim.Fault
}

var mishaps = []mishap{
	{}, {}, {}, {}, {},
	{"VSA refuses a write", func(*year, func()) vsasim.Fault { return vsasim.Fault{Status: http.StatusBadRequest} }},
	{"a write fails", func(*year, func()) vsasim.Fault { return vsasim.Fault{Status: http.StatusInternalServerError} }},
	{"a write's reply is lost", func(*year, func()) vsasim.Fault { return vsasim.Fault{When: vsasim.After, Drop: true} }},
	{"every read after a write fails", func(y *year, _ func()) vsasim.Fault {
		return vsasim.Fault{When: vsasim.After, Hook: func() { y.sim.Inject(vsasim.Fault{Method: http.MethodGet, Status: http.StatusBadRequest}) }}
	}},
	{"Ctrl-C while a write's reply is on its way", func(_ *year, interrupt func()) vsasim.Fault {
		return vsasim.Fault{When: vsasim.After, Hook: interrupt, Delay: 200 * time.Millisecond}
	}},
}

// settleAfter is settle for a pipeline that runs again when it fails. The failed run may leave its own edits half done,
// and nothing else.
func (y *year) settleAfter(trouble mishap) {
	if trouble.fault == nil {
		y.settle()
		return
	}
	y.rapid.Logf("mishap: %s", trouble.name)
	y.configureParts()
	before, expected := observe(y.sim), y.expected()
	forecast, teamScope := y.forecast(), y.inState()[teamScopeAddress].Attributes.ID
	printed, succeeded := y.applyWith(trouble)
	if succeeded {
		forecast.cameTrue(false)
		y.confirm(printed)
		return
	}
	y.rapid.Logf("%s", printed)
	for _, fact := range before.without(observe(y.sim)) {
		if expected[fact] && !mentions(fact, y.inFlux...) && !slices.Contains(y.factsInFlux, fact) {
			y.t.Fatalf("an apply that failed took away what no edit named: %s", fact)
		}
	}
	forecast = y.forecast()
	forecast.countAsOne(simObject{"vsa_scope", teamScope}, simObject{"vsa_scope", y.inState()[teamScopeAddress].Attributes.ID})
	printed = y.run("apply", savedPlan).text
	forecast.cameTrue(true)
	y.confirm(printed)
}

func (y *year) applyWith(trouble mishap) (printed string, succeeded bool) {
	var output strings.Builder
	command, started := y.terraform("apply", savedPlan), make(chan struct{})
	command.Stdout, command.Stderr, command.SysProcAttr = &output, &output, &syscall.SysProcAttr{Setpgid: true}
	fault := trouble.fault(y, sync.OnceFunc(func() {
		<-started
		_ = syscall.Kill(-command.Process.Pid, syscall.SIGINT) // The run may just have ended.
	}))
	fault.Times, fault.Skip = 1, y.choose("writes to spare", 2)
	for _, fault.Method = range []string{http.MethodPost, http.MethodPut, http.MethodDelete} {
		for _, fault.Path = range []string{"/system/", "/assetmgmt/", "/automation/"} {
			y.sim.Inject(fault)
		}
	}
	defer y.sim.ClearFaults()
	must(y.t, command.Start())
	close(started)
	err := command.Wait()
	return output.String(), err == nil
}
