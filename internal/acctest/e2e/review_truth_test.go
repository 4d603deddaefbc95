package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	commands "terraform.local/community/terraform-provider-vsa/internal/cli"
	"terraform.local/community/terraform-provider-vsa/internal/review"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const savedPlan, planJSON = "saved.tfplan", "plan.json"

// savePlan saves a plan and its JSON, also one that failed.
func (p *project) savePlan(wantExit int, args ...string) {
	p.t.Helper()
	p.exits(wantExit, append([]string{"plan", "-out=" + savedPlan}, args...)...)
	shown, err := p.terraform("show", "-json", savedPlan).Output()
	must(p.t, err)
	must(p.t, p.Write(planJSON, string(shown)))
}

// review reviews the saved plan, and returns what it printed on both streams.
func (p *project) review(wantExit int, args ...string) output {
	p.t.Helper()
	var printed bytes.Buffer
	code := commands.Run(p.t.Context(), append([]string{"review", filepath.Join(p.Dir, planJSON)}, args...), commands.Options{
		Getenv: func(name string) string { return p.Env[name] }, Now: p.sim.Now, Stdout: &printed, Stderr: &printed,
	})
	if code != wantExit {
		p.t.Fatalf("review %v should exit with %d, not %d:\n%s", args, wantExit, code, &printed)
	}
	return output{p.t, printed.String()}.lacks(p.sim.Secrets()...)
}

// reviewed has the project keep its tokens where the commands of this process find them too.
func (p *project) reviewed() *project {
	p.Env["VSA_TOKEN_STORE"] = tfcli.FileURL(tempDir(p.t))
	return p
}

// forecast is a review, and the server as it then stood.
type forecast struct {
	p      *project
	report review.Report
	before serverView
}

func (p *project) forecast(args ...string) forecast {
	p.t.Helper()
	p.savePlan(0, args...)
	return p.forecastOfSaved()
}

func (p *project) forecastOfSaved() forecast {
	p.t.Helper()
	f := forecast{p: p, before: viewOf(p.sim)}
	must(p.t, json.Unmarshal([]byte(p.review(0, "--json").text), &f.report))
	equal(p.t, "what the review could not see", fmt.Sprint(f.report.Unreliable, f.report.Unseen), "[]")
	return f
}

// applyAsReviewed applies the saved plan, and holds its review to what happened.
func (p *project) applyAsReviewed() output {
	p.t.Helper()
	f := p.forecastOfSaved()
	printed := p.run("apply", savedPlan)
	f.cameTrue(true)
	return printed
}

// simObject is an object by its resource type and id.
type simObject struct{ typeName, id string }

// serverView is read from the simulator's own tables.
type serverView struct {
	names map[simObject]string
	// parts maps what goes silently with another object to those others.
	parts map[simObject][]simObject
	// access pairs a user with a scope or a role, a scope with what it shows, and an enabled user with itself.
	access map[[2]simObject]bool
	jobs   map[string]int
}

func viewOf(sim *vsasim.Server) serverView {
	v := serverView{map[simObject]string{}, map[simObject][]simObject{}, map[[2]simObject]bool{}, map[string]int{}}
	add := func(typeName, id, name string, goesWith ...simObject) simObject {
		o := simObject{"vsa_" + typeName, strings.ToLower(id)}
		v.names[o], v.parts[o] = strings.ToLower(name), goesWith
		return o
	}
	link := func(holder simObject, typeName string, ids []string) {
		for _, id := range ids {
			v.access[[2]simObject{holder, {typeName, id}}] = true
		}
	}
	for _, o := range sim.Organizations.All() {
		add("organization", o.ID, o.Name)
	}
	for _, g := range sim.MachineGroups.All() {
		add("machine_group", g.ID, g.Name)
	}
	for _, d := range sim.Departments.All() {
		if department := add("department", d.ID, d.Name); d.ManagerID != "" {
			add("department_manager", d.ID, "", department, simObject{"vsa_staff", d.ManagerID})
		}
	}
	for _, s := range sim.Staff.All() {
		add("staff", s.ID, s.FullName)
	}
	for _, p := range sim.Packages.All() {
		add("agent_package", p.ID, p.Name)
	}
	for _, r := range sim.Roles.All() {
		add("role", r.ID, r.Name)
	}
	for _, s := range sim.Scopes.All() {
		scope := add("scope", s.ID, s.Name)
		link(scope, "vsa_organization", s.OrgIDs)
		link(scope, "vsa_machine_group", s.MachineGroupIDs)
	}
	for _, u := range sim.Users.All() {
		user := add("user", u.ID, u.Name)
		link(user, "vsa_scope", u.ScopeIDs)
		if link(user, "vsa_role", u.RoleIDs); !u.Disabled {
			link(user, "vsa_user", []string{u.ID})
		}
	}
	fields := map[string]simObject{}
	for _, f := range sim.CustomFields.All() {
		fields[f.Name] = add("custom_field", f.ID, f.Name)
	}
	for _, a := range sim.Agents.All() {
		agent := add("agent", a.ID, a.ComputerName)
		for name, value := range a.CustomFields {
			if value != "" {
				add("agent_custom_field", a.ID+"/"+fields[name].id, "", agent, fields[name])
			}
		}
	}
	for _, s := range sim.Schedules.All() {
		add("agent_procedure_schedule", s.AgentID+"/"+s.ProcedureID, "", simObject{"vsa_agent", s.AgentID})
	}
	for _, job := range sim.Jobs.All() {
		v.jobs[job.AgentID]++
	}
	for _, run := range sim.ProcedureRuns.All() {
		v.jobs[run.AgentID]++
	}
	return v
}

func (v serverView) has(o simObject) bool {
	_, found := v.names[o]
	return found
}

// named finds a review's object by its id. The simulator has ids for fields, where VSA has only names.
func (v serverView) named(o review.Object) simObject {
	id := strings.ToLower(o.ID)
	if agent, field, isValue := strings.Cut(id, "/"); isValue && o.Type == "vsa_agent_custom_field" {
		id = agent + "/" + v.named(review.Object{Type: "vsa_custom_field", ID: field}).id
	}
	for each, name := range v.names {
		if o.Type == "vsa_custom_field" && each.typeName == o.Type && name == id {
			return each
		}
	}
	return simObject{o.Type, id}
}

// countAsOne is for a scope that a failed apply has left beside its successor. Only private state has its id, so
// the review can say that a scope goes, but not which.
func (f forecast) countAsOne(predecessor, successor simObject) {
	if predecessor == successor || !f.before.has(predecessor) {
		return
	}
	equal(f.p.t, "the review says that a scope goes", slices.ContainsFunc(f.report.Effects, func(e review.Effect) bool {
		return e.Kind == effect.ObjectsDeleted && e.Objects[0].ID == successor.id
	}), true)
	delete(f.before.names, predecessor)
	for pair := range maps.Clone(f.before.access) {
		if i := slices.Index(pair[:], predecessor); i >= 0 {
			delete(f.before.access, pair)
			if pair[i] = successor; i == 1 {
				f.before.access[pair] = true
			}
		}
	}
}

// cameTrue checks, of deletions, access and jobs, that nothing happened that the review did not call certain or possible.
// If the apply met no trouble, what it called certain must have happened too.
func (f forecast) cameTrue(untroubled bool) {
	f.p.t.Helper()
	after := viewOf(f.p.sim)
	wrong := slices.Concat(f.wrongDeletions(after), f.wrongAccess(after), f.wrongJobs(after, untroubled))
	for _, e := range f.report.Effects {
		if e.Kind == effect.WillFail {
			wrong = append(wrong, "the apply worked, though: "+e.Text)
		}
	}
	if len(wrong) > 0 {
		slices.Sort(wrong)
		f.p.t.Fatalf("the review was wrong:\n%s\nIt said:\n%s", strings.Join(wrong, "\n"), f.report.Text())
	}
}

func (f forecast) wrongDeletions(after serverView) (wrong []string) {
	foretold := map[simObject]bool{}
	for _, e := range f.report.Effects {
		if e.Kind != effect.CustomersDeleted && e.Kind != effect.AgentsDeleted && e.Kind != effect.ObjectsDeleted {
			continue
		}
		for _, o := range slices.Concat(e.Objects[:1], e.Items) {
			object := f.before.named(o)
			if foretold[object] = true; e.Certain && after.has(object) {
				wrong = append(wrong, fmt.Sprintf("%v stands, though: %s", object, e.Text))
			}
		}
	}
	for o, name := range f.before.names {
		if !after.has(o) && !foretold[o] && !slices.ContainsFunc(f.before.parts[o], func(whole simObject) bool { return !after.has(whole) }) {
			wrong = append(wrong, fmt.Sprintf("%v %q was deleted", o, name))
		}
	}
	return wrong
}

// means reports whether a review's object may be one of the server's. One with neither an id nor a name may be any.
func (f forecast) means(said review.Object, o simObject, after serverView) bool {
	name := strings.ToLower(said.Name)
	isNew := said.ID == "" || !after.has(simObject{said.Type, said.ID})
	return said.Type == o.typeName && (said.ID == o.id || said.ID+name == "" || isNew && (after.names[o] == name || strings.HasSuffix(name, "."+after.names[o])))
}

// successors maps each new user, scope or role that takes an old one's place to that one.
func (f forecast) successors(after serverView) map[simObject]simObject {
	old := map[simObject]simObject{}
	for _, e := range f.report.Effects {
		for o := range after.names {
			if said := e.Objects[0]; e.Kind == effect.ObjectsDeleted && said.ID != "" && !f.before.has(o) && f.means(said, o, after) && f.replacedAt(e.Address) {
				old[o] = simObject{said.Type, said.ID}
			}
		}
	}
	return old
}

func (f forecast) replacedAt(address string) bool {
	return slices.ContainsFunc(f.report.Effects, func(e review.Effect) bool {
		return e.Address == address && (strings.Contains(e.Text, "made anew") || strings.Contains(e.Text, "takes its place"))
	})
}

func (f forecast) wrongAccess(after serverView) (wrong []string) {
	old, now := f.successors(after), map[[2]simObject]bool{}
	for pair := range after.access {
		for i := range pair {
			if predecessor, replaced := old[pair[i]]; replaced {
				pair[i] = predecessor
			}
		}
		now[pair] = true
	}
	stands := func(o simObject) bool { return after.has(o) || slices.Contains(slices.Collect(maps.Values(old)), o) }
	changed := map[effect.Kind][][2]simObject{}
	for pair := range f.before.access {
		// A user's scopes and roles always count. The rest goes without saying once one of its ends is deleted.
		if !now[pair] && (pair[0] != pair[1] && pair[0].typeName == "vsa_user" || stands(pair[0]) && stands(pair[1])) {
			changed[effect.AccessLost] = append(changed[effect.AccessLost], pair)
		}
	}
	for pair := range now {
		// What a new scope shows is in the lines of its users.
		if !f.before.access[pair] && (pair[0] != pair[1] && pair[0].typeName == "vsa_user" || f.before.has(pair[0])) {
			changed[effect.AccessGained] = append(changed[effect.AccessGained], pair)
		}
	}
	speaksOf := func(e review.Effect, pair [2]simObject) bool {
		if len(e.Objects) == 1 { // A user who is enabled or disabled, or all that the console added to a scope.
			return f.means(e.Objects[0], pair[0], after) && (pair[0] == pair[1] || pair[0].typeName == "vsa_scope")
		}
		return f.means(e.Objects[0], pair[0], after) && f.means(e.Objects[1], pair[1], after)
	}
	for _, kind := range []effect.Kind{effect.AccessLost, effect.AccessGained} {
		for _, pair := range changed[kind] {
			if !slices.ContainsFunc(f.report.Effects, func(e review.Effect) bool { return e.Kind == kind && speaksOf(e, pair) }) {
				wrong = append(wrong, fmt.Sprintf("%s: %v", kind, pair))
			}
		}
		for _, e := range f.report.Effects {
			if e.Kind == kind && e.Certain && !slices.ContainsFunc(changed[kind], func(pair [2]simObject) bool { return speaksOf(e, pair) }) {
				wrong = append(wrong, "it did not happen that: "+e.Text)
			}
		}
	}
	return wrong
}

func (f forecast) wrongJobs(after serverView, untroubled bool) (wrong []string) {
	certain, sent := 0, 0
	for agent, count := range after.jobs {
		allowed := 0
		for _, e := range f.report.Effects {
			// A job that is unknown as a whole, or whose new agent has no name yet, may go to any.
			toSuccessor := strings.Contains(e.Text, "the agent that replaces")
			if e.Kind == effect.Jobs && (len(e.Objects) == 1 || toSuccessor || f.means(e.Objects[1], simObject{"vsa_agent", agent}, after)) {
				allowed++
			}
		}
		if sent += count - f.before.jobs[agent]; count-f.before.jobs[agent] > allowed {
			wrong = append(wrong, fmt.Sprintf("agent %s got %d jobs", agent, count-f.before.jobs[agent]))
		}
	}
	for _, e := range f.report.Effects {
		if e.Kind == effect.Jobs && e.Certain && len(e.Objects) > 1 {
			certain++
		}
	}
	if untroubled && sent < certain {
		wrong = append(wrong, fmt.Sprintf("%d jobs were sent, of %d", sent, certain))
	}
	return wrong
}
