// Package effect is how a type tells `review` what a plan will do in VSA.
//
// Whatever comes from the plan or from VSA goes into a line's text with %q. That is how
// the report knows a name from its own words, to keep it text and to hide secrets in it.
package effect

import (
	"context"
	"slices"
	"time"
)

// Rules are one type's part in a review. C is the API's client.
type Rules[C any] struct {
	Traits
	// Find reads one object. It is nil for a type that nothing refers to by id.
	Find func(ctx context.Context, api *C, id string) (Found, error)
	// Lines says what the changes to the type's resources do. It uses api only inside Plan.Read.
	Lines func(ctx context.Context, api *C, p *Plan, changes []*Change)
}

// Traits are what a review needs to name a type's objects, and to tell them apart.
// Noun, Recreates, Unique and Overwrites come from the resource, where the engine serves one.
type Traits struct {
	Noun string
	// Name lists the attributes that name an object. The first that has a value is used.
	Name []string
	// NamedByID marks a type whose ids are names.
	NamedByID bool
	// Path is Name for the dotted name of a customer, and is set only on the customers' type.
	Path []string
	// Label, if set, names an object that has no name of its own, by its values before or after the change.
	Label func(Side) string
	// Owners lists the arguments that lead to an object's customer. The first that is set is used.
	Owners []string
	// Shows is for a type whose objects several customers may share. It returns what each shows, before the apply or after it.
	Shows func(*Plan) map[*Object][]*Object
	// References adds to those of the type's declaration.
	References map[string]string
	Includes   []Included

	// Replacing adds to the resource's RequiresReplace those arguments that its own plan rules replace it for.
	Replacing []string
	// Recreates says that an update makes the object anew when such an argument differs, where else it would stop.
	Recreates bool

	// Unique lists the arguments that no two objects share.
	Unique []string
	// Overwrites marks a type whose Unique arguments name a place that holds one value, so that a second create does not fail.
	Overwrites bool
	// Alike lists sets of arguments, surest first. A destroy and a create that agree in one set are probably one object.
	Alike [][]string
	// AlikeInContents lists types that a customer holds. Failing Alike, two customers whose objects of these have the same names are probably one.
	AlikeInContents []string

	// NotDrift lists the attributes that change with nobody at the console. AllAttributes stands for them all.
	NotDrift []string
	// IsDrift, if set, decides for each other attribute that a refresh changed.
	IsDrift func(p *Plan, drift *Change, attribute string) bool
}

// Replaces reports whether another value of the argument needs another object.
func (t *Traits) Replaces(argument string) bool { return slices.Contains(t.Replacing, argument) }

// AllAttributes is for Traits.NotDrift.
const AllAttributes = "*"

// Included is an object that comes and goes with another, which has its id and its name in two attributes.
type Included struct{ Type, ID, Name string }

// Found is what VSA shows of an object.
type Found struct {
	Name, Path string
	// CustomerID is that of the organization that it belongs to, or "".
	CustomerID string
}

// Each is Rules.Lines for a type that needs only one change at a time, and nothing from VSA but names.
func Each[C any](describe func(*Plan, *Change)) func(context.Context, *C, *Plan, []*Change) {
	return func(_ context.Context, _ *C, p *Plan, changes []*Change) {
		for _, c := range changes {
			describe(p, c)
		}
	}
}

// Plain is Rules.Lines for a type with no effect beyond its own object. withIt, which may be "", says what a delete takes along.
func Plain[C any](withIt string) func(context.Context, *C, *Plan, []*Change) {
	return Each[C](func(p *Plan, c *Change) { p.Describe(c, ObjectsDeleted, withIt) })
}

// Surroundings are what a review knows beside the plan's resources.
type Surroundings struct {
	Types map[string]*Traits
	Now   time.Time
	// Find is Rules.Find for any type. It is nil offline.
	Find func(typeName, id string) (Found, error)
	// MayBeOn reports whether a provider block, or the environment, may switch a setting on.
	MayBeOn func(setting string) bool
}
