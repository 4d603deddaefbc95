package e2e

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var orderSeeds = flag.Int("order-seeds", 1, "seeds of random latency for each way in which an edit is run")

// eitherExit is for an edit in which Terraform's order decides between success and a stop.
const eitherExit = -1

// shuffled is a project whose edits run under one seed of random latency, at one parallelism, with or without a refresh.
type shuffled struct {
	*project
	flags     []string
	refreshes bool
	source    *rand.Rand
	// exited is the status of the last command. ordered is set once one was allowed either.
	exited  int
	ordered bool
}

// inAnyOrder runs a test at parallelism 1 and 10, with and without a refresh, and under each seed.
// Each run must give the exit status that the test names, and all must leave the same server.
func inAnyOrder(t *testing.T, switches vsasim.Switches, test func(*shuffled)) {
	t.Helper()
	t.Parallel()
	var mu sync.Mutex
	servers := map[string]string{}
	for seed := range uint64(*orderSeeds) {
		for _, parallelism := range []uint64{1, 10} {
			for _, refreshes := range []bool{true, false} {
				flags := []string{fmt.Sprint("-parallelism=", parallelism), fmt.Sprint("-refresh=", refreshes)}
				t.Run(fmt.Sprint(strings.Join(flags, " "), " seed ", seed), func(t *testing.T) {
					s := &shuffled{project: start(t, switches, ""), flags: flags, refreshes: refreshes, source: rand.New(rand.NewPCG(seed, parallelism))}
					if test(s); !s.ordered {
						mu.Lock()
						defer mu.Unlock()
						servers[describeByName(s.sim)] = t.Name()
					}
				})
			}
		}
	}
	t.Cleanup(func() {
		if all := slices.Sorted(maps.Keys(servers)); len(all) > 1 {
			t.Errorf("%s left\n%s\n\nbut %s left\n%s", servers[all[0]], all[0], servers[all[1]], all[1])
		}
	})
}

// command runs plan or apply. The faults that the test has injected last until it ends.
func (s *shuffled) command(exit int, args ...string) output {
	s.t.Helper()
	var mu sync.Mutex
	for _, when := range []vsasim.Moment{vsasim.Before, vsasim.After} {
		s.sim.Inject(vsasim.Fault{When: when, Hook: func() {
			mu.Lock()
			pause := time.Duration(s.source.ExpFloat64() * float64(8*time.Millisecond))
			mu.Unlock()
			time.Sleep(pause)
		}})
	}
	defer s.sim.ClearFaults()
	command := s.terraform(slices.Insert(args, 1, s.flags...)...)
	printed, _ := command.CombinedOutput()
	s.exited, s.ordered = command.ProcessState.ExitCode(), s.ordered || exit == eitherExit
	if s.exited != exit && (exit != eitherExit || s.exited > 1) {
		s.t.Fatalf("terraform %s should exit with %d, not %d:\n%s", strings.Join(args, " "), exit, s.exited, printed)
	}
	return output{s.t, string(printed)}.lacks("bug in the provider")
}

func (s *shuffled) applies(exit int, args ...string) output {
	s.t.Helper()
	return s.command(exit, append([]string{"apply", "-auto-approve"}, args...)...)
}

// describeByName writes a server's facts with names for ids, which depend on the order of the creates.
func describeByName(sim *vsasim.Server) string {
	names := map[string]string{}
	addNames(names, sim.Organizations, func(o vsasim.Organization) (string, string) { return o.ID, o.FullRef })
	addNames(names, sim.MachineGroups, func(g vsasim.MachineGroup) (string, string) { return g.ID, g.FullName })
	addNames(names, sim.Departments, func(d vsasim.Department) (string, string) { return d.ID, d.FullName })
	addNames(names, sim.Staff, func(s vsasim.StaffMember) (string, string) { return s.ID, s.FullName })
	addNames(names, sim.Packages, func(p vsasim.Package) (string, string) { return p.ID, p.Name })
	addNames(names, sim.Roles, func(r vsasim.Role) (string, string) { return r.ID, r.Name })
	addNames(names, sim.Scopes, func(s vsasim.Scope) (string, string) { return s.ID, s.Name })
	addNames(names, sim.Users, func(u vsasim.User) (string, string) { return u.ID, u.Name })
	var lines []string
	for fact := range observe(sim) {
		words := strings.Fields(fact)
		for i, word := range words {
			if name, isID := names[word]; isID {
				words[i] = name
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func addNames[T any](names map[string]string, table *vsasim.Table[T], of func(T) (id, name string)) {
	for _, row := range table.All() {
		id, name := of(row)
		names[id] = name
	}
}

// writesOf runs work, and returns the requests of it that could change VSA.
func (p *project) writesOf(work func()) (writes []string) {
	before := len(p.sim.Requests())
	work()
	for _, request := range p.sim.Requests()[before:] {
		if request.Method != "GET" {
			writes = append(writes, request.Method+" "+request.Path)
		}
	}
	return writes
}

func (p *project) writesNothing(work func()) {
	p.t.Helper()
	equal(p.t, "writes", strings.Join(p.writesOf(work), "; "), "")
}
