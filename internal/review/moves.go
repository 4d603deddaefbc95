package review

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

type move struct{ from, to *effect.Change }

// suggestMoves looks for a destroy and a create that are probably one object. Owners come before what they own in
// the catalogue, so the sites of a customer that has a new key are compared as those of one customer.
func (l *loaded) suggestMoves(typeNames []string) {
	becomes := map[*effect.Object]*effect.Object{}
	same := func(o *effect.Object) *effect.Object { return cmp.Or(becomes[o], o) }
	var moves []move
	for _, name := range typeNames {
		for _, arguments := range l.Types[name].Alike {
			moves = append(moves, pairAlike(l.All(name), becomes, func(c *effect.Change) string { return c.Latest().Fingerprint(arguments, same) })...)
		}
		contents := l.contents(l.Types[name].AlikeInContents)
		moves = append(moves, pairAlike(l.All(name), becomes, func(c *effect.Change) string {
			return strings.Join(slices.Sorted(slices.Values(contents[c.Object])), " ")
		})...)
	}
	if len(moves) == 0 {
		return
	}
	had, has := l.occupiedModules()
	movedModules := map[string]string{}
	for _, m := range moves {
		from, to := m.from.Address, m.to.Address
		if isTakenAlong(m, movedModules) {
			continue
		}
		line := l.Say(m.from, effect.MissingMoved, "%s is destroyed, and %s is created at another address. If they are one, add this block and plan again:",
			m.from.Before.Label(), m.to.After.Label())
		line.Possible, line.MovedFrom, line.MovedTo = true, from, to
		oldModule, newModule := m.from.Module, m.to.Module
		if oldModule != "" && newModule != "" && from[len(oldModule):] == to[len(newModule):] && !has[oldModule] && !had[newModule] {
			line.MovedFrom, line.MovedTo = oldModule, newModule
			movedModules[oldModule] = newModule
		}
	}
}

// isTakenAlong reports whether the moved block of a module does the move too.
func isTakenAlong(m move, movedModules map[string]string) bool {
	for module := m.from.Module; module != ""; module = outerModule(module) {
		if to, moved := movedModules[module]; moved && m.to.Address == to+m.from.Address[len(module):] {
			return true
		}
	}
	return false
}

func outerModule(address string) string {
	return address[:max(strings.LastIndex(address, ".module."), 0)]
}

// contents returns, for each customer, the names of its objects of these types that are created or deleted.
func (l *loaded) contents(typeNames []string) map[*effect.Object][]string {
	names := map[*effect.Object][]string{}
	for _, typeName := range typeNames {
		for _, c := range l.All(typeName) {
			if c.Creates || c.Deletes {
				customer := c.Object.Customer()
				names[customer] = append(names[customer], typeName+strconv.Quote(strings.ToLower(c.Latest().Get("name").Text())))
			}
		}
	}
	return names
}

// pairAlike pairs a destroy and a create that have the same key, where no other has it. An empty key is like no other.
func pairAlike(changes []*effect.Change, becomes map[*effect.Object]*effect.Object, keyOf func(*effect.Change) string) (moves []move) {
	var keys []string
	destroyed, created := map[string][]*effect.Change{}, map[string][]*effect.Change{}
	for _, c := range changes {
		if c.Deletes && !c.Creates && !c.Deposed && becomes[c.Object] == nil {
			key := keyOf(c)
			keys, destroyed[key] = append(keys, key), append(destroyed[key], c)
		}
	}
	for _, c := range changes {
		if len(keys) > 0 && c.Creates && c.Before.Null() && !c.Invoked && becomes[c.Object] == nil {
			key := keyOf(c)
			created[key] = append(created[key], c)
		}
	}
	for _, key := range keys {
		if key != "" && len(destroyed[key]) == 1 && len(created[key]) == 1 {
			m := move{destroyed[key][0], created[key][0]}
			becomes[m.from.Object], becomes[m.to.Object] = m.to.Object, m.to.Object
			moves = append(moves, m)
		}
	}
	return moves
}

// occupiedModules returns the module instances that hold a resource, of any provider, before the apply and after it.
func (l *loaded) occupiedModules() (had, has map[string]bool) {
	had, has = map[string]bool{}, map[string]bool{}
	for _, r := range l.source.Changes {
		for module := r.ModuleAddress; module != "" && r.Change != nil; module = outerModule(module) {
			had[module] = had[module] || r.Change.Before != nil
			has[module] = has[module] || r.Change.After != nil
		}
	}
	return had, has
}
