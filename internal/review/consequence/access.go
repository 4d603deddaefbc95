package consequence

import (
	"fmt"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// holding is a user with a scope or a role, or a scope with an organization or a group that it shows.
type holding struct{ holder, held *effect.Object }

func (h holding) unknown() bool { return h.holder.Unknown || h.held.Unknown }

// holdingChange is a resource that gives a holding, or takes it away.
type holdingChange struct {
	holding
	by *effect.Change
	// possible: the same argument has an unknown value, which may be this one again.
	possible bool
}

// holdings is all the access that a plan speaks of.
type holdings struct {
	plan  *effect.Plan
	users *holderIndex
	// had holds before the apply, and given after it.
	had, given     map[holding]bool
	giving, taking []holdingChange
	// shown and showing are what each scope shows, before the apply and after it.
	shown, showing map[*effect.Object][]*effect.Object
	// open holds the known end of each given holding whose other end is unknown.
	open map[openEnd]bool
}

type openEnd struct {
	known       *effect.Object
	unknownType string
}

func describeAccess(p *effect.Plan, users *holderIndex) {
	if !slices.ContainsFunc(slices.Concat(p.All("user"), p.All("scope"), p.All("scope_member")), (*effect.Change).Acts) {
		return
	}
	h := &holdings{
		plan: p, users: users, had: map[holding]bool{}, given: map[holding]bool{}, open: map[openEnd]bool{},
		shown: map[*effect.Object][]*effect.Object{}, showing: map[*effect.Object][]*effect.Object{},
	}
	for _, c := range p.All("scope_member") {
		h.add(c, memberHoldings(c.Before), memberHoldings(c.After))
	}
	for _, c := range p.All("scope") {
		h.addScope(c)
	}
	for _, c := range p.All("user") {
		h.addUser(c)
	}
	for _, c := range p.All("scope") {
		h.addWaitingUsers(c)
	}
	h.describeLosses()
	h.describeGains()
}

func scopeHolding(scope, member *effect.Object) holding {
	if member.Type == "user" {
		return holding{member, scope}
	}
	return holding{scope, member}
}

func memberHoldings(s effect.Side) []holding {
	if scope, member := s.Ref("scope_id"), memberOf(s); scope != nil && member != nil {
		return []holding{scopeHolding(scope, member)}
	}
	return nil
}

func holdingsOf(one *effect.Object, others []*effect.Object, pair func(one, other *effect.Object) holding) (all []holding) {
	for _, other := range others {
		all = append(all, pair(one, other))
	}
	return all
}

// add notes what one argument of a resource stands for, before and after.
func (h *holdings) add(c *effect.Change, before, after []holding) {
	for _, each := range after {
		// A resource that keeps the old id of an object that is replaced gives the new one nothing.
		if remade, possible := isRemade(each.holder.Change); !c.Acts() && each.holder.Type == "scope" && remade {
			h.taking = append(h.taking, holdingChange{each, each.holder.Change, possible})
			continue
		} else if !c.Acts() && (each.holder.Deleted() || each.held.Deleted()) {
			continue
		}
		if !h.given[each] && each.holder.Type == "scope" {
			h.showing[each.holder] = append(h.showing[each.holder], each.held)
		}
		if h.given[each] = true; c.Creates || c.Updates {
			h.giving = append(h.giving, holdingChange{each, c, each.unknown()})
		}
		if each.held.Unknown {
			h.open[openEnd{each.holder, each.held.Type}] = true
		}
		if each.holder.Unknown {
			h.open[openEnd{each.held, each.holder.Type}] = true
		}
	}
	undecided := slices.ContainsFunc(after, holding.unknown)
	for _, each := range before {
		if !h.had[each] && each.holder.Type == "scope" {
			h.shown[each.holder] = append(h.shown[each.holder], each.held)
		}
		if h.had[each] = true; c.Deletes || c.Updates {
			h.taking = append(h.taking, holdingChange{each, c, undecided})
		}
	}
}

func (h *holdings) addScope(c *effect.Change) {
	scope := c.Object
	remade, _ := isRemade(c)
	for _, argument := range []string{"organization_ids", "machine_group_ids", "user_ids"} {
		before, after := holdingsOf(scope, c.Before.Refs(argument), scopeHolding), holdingsOf(scope, c.After.Refs(argument), scopeHolding)
		// An unset list leaves its members alone. A replacement that Terraform forces carries over only the users.
		if !c.After.Null() && c.After.Get(argument).Null() && (argument == "user_ids" || !c.Deletes) {
			after = before
		}
		h.add(c, before, after)
	}
	listed := c.After.Get("user_ids")
	if !scope.Removed() && (c.Before.Null() || listed.Null() || !remade && (!c.Updates || !c.Before.Get("user_ids").Null())) {
		return
	}
	// The scope goes, or its list becomes the whole of its users. The provider's own account may be spared, as the scope's maker.
	for _, user := range h.users.of(scope, effect.AccessLost) {
		if held := (holding{user, scope}); !h.given[held] {
			h.taking = append(h.taking, holdingChange{held, c, c.Deposed || !scope.Removed() && (!listed.Known() || h.users.isOwnAccount(user))})
		}
	}
}

func (h *holdings) addUser(c *effect.Change) {
	holds := func(user, held *effect.Object) holding { return holding{user, held} }
	h.add(c, holdingsOf(c.Object, c.Before.Refs("role_ids"), holds), holdingsOf(c.Object, c.After.Refs("role_ids"), holds))
	for _, role := range c.After.Refs("role_ids") {
		if role.Deleted() && role.Change.Creates && slices.Contains(c.Before.Refs("role_ids"), role) {
			h.plan.Say(c, effect.AccessLost, "%s may lose rights, since %s is replaced.", c.Object, role.Change.Before.Label()).Possible = true
			h.plan.Say(c, effect.AccessGained, "%s may gain rights with the new %s.", c.Object, role.Change.After.Label()).Possible = true
		}
	}

	// The state has all of a user's scopes, whoever gave them. So only a change to them is this resource's doing.
	before, after := holdingsOf(c.Object, c.Before.Refs("scope_ids"), holds), holdingsOf(c.Object, c.After.Refs("scope_ids"), holds)
	if c.After.Get("scope_ids").Unknown() && !c.Sets("scope_ids") {
		if after = nil; c.Updates {
			after = before
		}
	}
	var kept []holding
	if !c.Creates {
		kept = slices.DeleteFunc(slices.Clone(before), func(each holding) bool {
			return !slices.Contains(after, each) || !c.After.Get("scope_ids").Known() && c.Sets("scope_ids")
		})
	}
	for _, each := range kept {
		h.had[each] = true
	}
	isKept := func(each holding) bool { return slices.Contains(kept, each) }
	h.add(c, slices.DeleteFunc(slices.Clone(before), isKept), slices.DeleteFunc(slices.Clone(after), isKept))
}

// addWaitingUsers comes last, so that a gain that is certain is said first. A scope that lists its users takes no others.
func (h *holdings) addWaitingUsers(c *effect.Change) {
	if listed := c.After.Get("user_ids"); !c.After.Get("id").Unknown() || !listed.Null() && !listed.Unknown() {
		return
	}
	for _, user := range h.users.waitingFor(c.After.Get("name").Text()) {
		if !user.Deleted() {
			h.giving = append(h.giving, holdingChange{holding{user, c.Object}, c, true})
		}
	}
}

func (h *holdings) describeLosses() {
	said := map[holding]bool{}
	for _, loss := range h.taking {
		if h.given[loss.holding] || said[loss.holding] {
			continue
		}
		said[loss.holding] = true
		sure := !loss.by.Deposed && (loss.holder.Removed() || loss.held.Removed())
		loss.possible = !sure && (loss.possible || h.open[openEnd{loss.holder, loss.held.Type}] || h.open[openEnd{loss.held, loss.holder.Type}])
		switch {
		case loss.holder.Type == "scope":
			h.describeMemberLeaving(loss)
		case !sure && loss.by.Type == "scope_member" && (h.plan.MayBeOn("allow_leftover_access") || loss.by.Deletes && !loss.by.Creates && loss.by.Reason == ""):
			// Only a destroy run gives a delete no reason.
			loss.possible = true
			h.say(loss, effect.AccessLost, "lose", h.shown, " A server that keeps a user's scopes will keep this one, and the apply only warns.")
		default:
			h.say(loss, effect.AccessLost, "lose", h.shown, "")
		}
	}
	for _, c := range h.plan.All("scope") {
		if remade, _ := isRemade(c); remade && (len(h.users.of(c.Object)) > 0 || h.users.live == nil) {
			h.plan.Say(c, effect.AccessLost, "The users of %s lose whatever the console added to it.", c.Before.Label()).Possible = true
		}
	}
}

// describeMemberLeaving is about an organization or a group, which leaves a scope only when one of the two is deleted.
func (h *holdings) describeMemberLeaving(loss holdingChange) {
	scope, member := loss.holder, loss.held
	remade, possible := isRemade(scope.Change)
	switch {
	case scope.Removed() || member.Deleted() || member.Change == nil && member.Customer() != nil && member.Customer().Deleted() || member.Missing():
	case remade:
		loss.possible = loss.possible || possible
		h.sayOfScope(loss, effect.AccessLost, effect.Verb(loss.possible, "no longer shows", "may no longer show"))
	default:
		line := h.plan.Say(loss.by, effect.ObjectsDeleted, "%s goes on showing %s although its member leaves, since VSA's API cannot take it out. Remove it in the console.", scope, member)
		line.Customer, line.Possible, line.Objects = member.Customer(), loss.possible, []*effect.Object{loss.by.Object, scope, member}
	}
}

func (h *holdings) describeGains() {
	said := map[holding]bool{}
	for _, gain := range h.giving {
		if h.had[gain.holding] || said[gain.holding] {
			continue
		}
		switch said[gain.holding] = true; {
		case gain.holder.Type == "user" && (gain.holder.ID == "" || !slices.Contains(h.users.of(gain.held), gain.holder)):
			h.say(gain, effect.AccessGained, "gain", h.showing, "")
		// Each user of a new scope has a line of their own.
		case gain.holder.Type == "scope" && (gain.holder.ID != "" || gain.holder.Unknown):
			h.sayOfScope(gain, effect.AccessGained, effect.Verb(gain.possible, "now shows", "may now show"))
		}
	}
}

// say is the line of a user who gains or loses a scope or a role.
func (h *holdings) say(c holdingChange, kind effect.Kind, verb string, shows map[*effect.Object][]*effect.Object, note string) {
	held, shown := c.held.String(), shows[c.held]
	if kind == effect.AccessLost && c.held.Change != nil {
		held = c.held.Change.Before.Label()
	}
	switch {
	case c.held.Type != "scope" || c.held.Unknown:
	case h.users.showsEverything(c.held):
		held += ", which shows every customer"
	case len(shown) > 0 && c.held.Change == nil:
		held += fmt.Sprintf(", which shows %s, and whatever the console added", effect.Names(shown))
	case len(shown) > 0:
		held += ", which shows " + effect.Names(shown)
	case c.held.ID != "":
		held += " (VSA does not list what it shows)"
	}
	line := h.plan.Say(c.by, kind, "%s %s %s.%s", c.holder, effect.Verb(c.possible, verb+"s", "may "+verb), held, note)
	line.Possible, line.Customer, line.Objects = c.possible, soleCustomer(shown), []*effect.Object{c.holder, c.held}
}

// sayOfScope is the line of a scope that gains or loses an organization or a group, for all its users.
func (h *holdings) sayOfScope(c holdingChange, kind effect.Kind, verb string) {
	whom := "to its users"
	if users := h.users.of(c.holder); h.users.live != nil && len(users) == 0 && !c.holder.Unknown {
		whom = "to its users, of whom it has none now"
	} else if h.users.live != nil && len(users) > 0 {
		whom = "to " + effect.Names(users)
	}
	line := h.plan.Say(c.by, kind, "%s %s %s %s.", c.holder, verb, c.held, whom)
	line.Possible, line.Customer, line.Objects = c.possible, c.held.Customer(), []*effect.Object{c.holder, c.held}
}

func soleCustomer(shown []*effect.Object) *effect.Object {
	if len(shown) == 0 || slices.ContainsFunc(shown, func(o *effect.Object) bool { return o.Customer() != shown[0].Customer() }) {
		return nil
	}
	return shown[0].Customer()
}
