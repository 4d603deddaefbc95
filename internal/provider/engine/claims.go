package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Uniqueness says what happens in VSA when a second object has the same UniqueBy arguments.
type Uniqueness int

const (
	// NameIsUnique: VSA refuses it.
	NameIsUnique Uniqueness = iota
	// NamesakesAllowed: VSA makes it. A plan may still not destroy and create one name.
	NamesakesAllowed
	// Adopts: the arguments name a slot, and a create takes over what is in it.
	Adopts
	// Overwrites: they name a slot that holds one value. A plan may destroy and create the same one, and the value stands.
	Overwrites
	// OverwritesEqual allows that only while the other arguments stay as they are.
	OverwritesEqual
)

// intent is what one resource instance means to do with an object or its name.
type intent int

const (
	// keeping: it has it, and goes on having it.
	keeping intent = iota
	// destroying: it has it, and deletes it.
	destroying
	// leaving: it has the name, and takes another.
	leaving
	// taking: it creates an object with the name, or renames its own to it.
	taking
)

type claim struct {
	intent intent
	// owner is the id of the object that the instance has in state, or "" if it has none.
	owner string
	// arguments is set only for OverwritesEqual.
	arguments string
}

const (
	movedAdvice = "If only its address changed, such as a for_each key or a resource's name, add a moved block from the old address to the new."
	orderAdvice = "If another object is meant to take the name, make the two changes in two applies: first free the name, then use it."
)

// addClaim records a claim, and returns the earlier ones on the same key.
func (r *Run) addClaim(on Object, mine claim) []claim {
	r.mu.Lock()
	defer r.mu.Unlock()
	earlier := r.claims[on]
	r.claims[on] = append(earlier, mine)
	return earlier
}

// uniqueKey joins the UniqueBy arguments. It is "" if the type has none, or one is not known yet.
func (r *Resource[C, M, T]) uniqueKey(values Values) string {
	var key strings.Builder
	for _, name := range r.UniqueBy {
		if !values[name].IsKnown() {
			return ""
		}
		fmt.Fprintf(&key, "%q", rest.FoldName(values.Text(name)))
	}
	return key.String()
}

// priorKeys are the keys under which a configuration may have asked for an object in state.
func (r *Resource[C, M, T]) priorKeys(prior Values) []string {
	unset := Values{}
	for _, name := range r.UniqueBy {
		if unset[name] = prior[name]; r.Attributes[name].IsComputed() {
			unset[name] = tftypes.NewValue(tftypes.String, nil) // VSA may have chosen it.
		}
	}
	return slices.Compact([]string{r.uniqueKey(prior), r.uniqueKey(unset)})
}

func idKey(id string) string { return "id " + id }

// claim records one instance's intent, and refuses it if it cannot stand beside another's, whichever is planned second.
func (r *lifecycle[C, M, T]) claim(diags *diag.Diagnostics, mine claim, values Values, keys ...string) {
	if r.Uniqueness == OverwritesEqual {
		for _, name := range slices.Sorted(maps.Keys(r.Attributes)) {
			if !r.Attributes[name].IsComputed() {
				mine.arguments += values[name].String()
			}
		}
	}
	for _, key := range keys {
		if key == "" || len(r.UniqueBy) == 0 || diags.HasError() {
			continue
		}
		for _, other := range r.Run.addClaim(Object{r.Name, key}, mine) {
			if summary, detail := r.collision(mine, other, strings.HasPrefix(key, idKey(""))); summary != "" {
				diags.AddError(fmt.Sprintf(summary, r.subject(values)), detail)
				return
			}
		}
	}
}

// collision returns the error for two claims on one key, or nothing if both can be carried out.
func (r *lifecycle[C, M, T]) collision(a, b claim, byID bool) (summary, detail string) {
	both := func(x, y intent) bool { return a.intent == x && b.intent == y || a.intent == y && b.intent == x }
	const twoOwners = "Two resources manage %s"
	oneOwner := "Both stand for one " + r.Noun + ", so they would undo each other. If one is new, remove the other and add a moved block from its address. " +
		"If two are meant, tell them apart by one of: " + strings.Join(r.UniqueBy, ", ") + "."
	switch {
	case both(taking, taking) && r.Uniqueness != NamesakesAllowed && (a.owner == "" || a.owner != b.owner):
		return twoOwners, oneOwner
	case r.Run.Applying():
	case both(keeping, destroying) && byID:
		return "This plan destroys %s, which another resource keeps", "The same " + r.Noun + " is in state under two addresses. " +
			"If you are importing it, use a moved block instead. Otherwise let go of the old address, with terraform state rm or a removed block that sets destroy = false."
	case a.owner == b.owner:
	case both(taking, keeping) && r.Uniqueness != NamesakesAllowed:
		return twoOwners, oneOwner
	case r.Uniqueness >= Overwrites && a.arguments == b.arguments:
	case both(taking, destroying):
		return "This plan destroys and creates %s", "That would delete it with all that it holds, and might not bring it back. " + movedAdvice +
			" If a list under count has shifted, change to for_each, with a moved block for each instance. " + orderAdvice
	case both(taking, leaving) && r.Uniqueness == NameIsUnique:
		return "This plan passes the name of %s to another", "Terraform may do the two steps in either order. " + movedAdvice + " " + orderAdvice
	}
	return "", ""
}
