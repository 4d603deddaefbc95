package effect

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Object is one object in VSA, or one that the plan makes. A plan has one Object for each, so pointers can be compared.
type Object struct {
	Type string
	// ID is "" for an object that the plan makes.
	ID string
	// Change is nil if no resource of the plan manages it.
	Change *Change
	// Unknown marks a stand-in for one or more objects whose ids only the apply will know.
	Unknown bool

	plan   *Plan
	found  Found
	owner  *Object
	likely *Object
	// included holds the objects that come with this one, by the attribute that has their id.
	included map[string]*Object
	// required marks one that the apply is going to use, so that a server without it is not the plan's.
	required, looked, missing bool
}

// Deleted reports whether its own resource deletes it, for good or to replace it.
func (o *Object) Deleted() bool { return o.Change != nil && o.Change.Deletes }

// Removed reports whether its own resource deletes it for good.
func (o *Object) Removed() bool { return o.Deleted() && !o.Change.Creates }

// Missing reports whether VSA was asked for it, and has no such object.
func (o *Object) Missing() bool {
	o.lookUp()
	return o.missing
}

// Name returns what it will be called, or "" if neither the plan nor VSA says.
func (o *Object) Name() string {
	o.lookUp()
	return o.found.Name
}

// Path returns a customer's dotted name.
func (o *Object) Path() string { return o.found.Path }

// Noun returns the word for its type.
func (o *Object) Noun() string { return o.plan.Types[o.Type].Noun }

// String names it for a line: user "pat".
func (o *Object) String() string {
	switch noun := o.Noun(); {
	case o.Unknown && o.likely != nil:
		return fmt.Sprintf("%s (probably the new %q)", someOne(noun), o.likely.Name())
	case o.Unknown:
		return someOne(noun) + " that only the apply will know"
	case o.Change != nil && o.Change.Traits().Label != nil:
		return o.Change.Latest().Label()
	case o.Deleted() && o.Change.Creates && o.Name() != "" && o.Change.After.firstText(o.Change.Traits().Name) == "":
		return fmt.Sprintf("the %s that replaces %q", noun, o.Name()) // Its own name is not known yet.
	case o.Name() != "":
		return fmt.Sprintf("%s %q", noun, o.Name())
	case o.ID == "":
		return "a new " + noun + " whose name only the apply will know"
	case o.missing:
		return fmt.Sprintf("%s that VSA no longer has (id %q)", someOne(noun), o.ID)
	default:
		return fmt.Sprintf("%s whose name was not seen (id %q)", someOne(noun), o.ID)
	}
}

func someOne(noun string) string {
	if noun[0] == 'a' || noun[0] == 'o' {
		return "an " + noun
	}
	return "a " + noun
}

// Customer returns the organization that it is or belongs to, or nil.
func (o *Object) Customer() *Object {
	if o == nil || o.Unknown {
		return nil
	}
	o.lookUp()
	switch traits := o.plan.Types[o.Type]; {
	case traits.Path != nil:
		return o
	case o.Change == nil:
		return o.owner.Customer()
	case o.isShared():
		return nil
	}
	owner := o.Change.Latest().owner()
	if owner != nil && owner.Unknown {
		return o.plan.customerOfModule(o.Change.Module)
	}
	return owner.Customer()
}

// owner returns the object that leads to the customer, or nil.
func (s Side) owner() *Object {
	for _, argument := range s.change.Traits().Owners {
		if owners := s.Refs(argument); len(owners) == 1 {
			return owners[0]
		}
	}
	return nil
}

// isShared reports whether it shows something of more than one customer.
func (o *Object) isShared() bool {
	p := o.plan
	if shows := p.Types[o.Type].Shows; shows != nil && p.shows[o.Type] == nil {
		p.shows[o.Type] = shows(p)
	}
	var first *Object
	for _, shown := range p.shows[o.Type][o] {
		customer := shown.Customer()
		if first = cmp.Or(first, customer); customer != nil && customer != first {
			return true
		}
	}
	return false
}

func (o *Object) includedAs(typeName, attribute string) *Object {
	for name, each := range o.included {
		if each.Type == typeName && (attribute == "" || attribute == name) {
			return each
		}
	}
	return nil
}

// Learn takes what VSA or a data source shows of an object that has no name yet.
func (o *Object) Learn(found Found) *Object {
	if o.found.Name == "" {
		if o.found = found; found.CustomerID != "" {
			o.owner = o.plan.Object("organization", found.CustomerID)
		}
	}
	return o
}

func (o *Object) lookUp() {
	if o.Change == nil && o.plan.Types[o.Type].NamedByID {
		o.found.Name = o.ID
	}
	if o.looked || o.found.Name != "" || o.ID == "" || o.Change != nil {
		return
	}
	o.looked = true
	if found, read := o.find("The names that the plan does not hold", nil); read {
		o.Learn(found)
	}
	if o.missing && o.required {
		o.plan.Foreign = cmp.Or(o.plan.Foreign, fmt.Sprintf("it has no %s with the id %q", o.Noun(), o.ID))
	}
}

func (o *Object) find(what string, needed []Kind) (found Found, read bool) {
	read = o.plan.Read(what, needed, func() (err error) {
		found, err = o.plan.Find(o.Type, o.ID)
		o.missing = errors.Is(err, rest.ErrNotFound)
		return rest.IgnoreNotFound(err)
	})
	return found, read && !o.missing
}

// Verify checks that the server has the object as the plan has it, and returns false if it could not be read.
func (o *Object) Verify(needed []Kind) bool {
	name := o.found.Name
	if o.Change != nil {
		name = o.Change.Before.firstText(o.Change.Traits().Name)
	}
	found, read := o.find("Whether the plan is of this server", needed)
	switch {
	case o.missing:
		o.plan.Foreign = cmp.Or(o.plan.Foreign, fmt.Sprintf("it has no %s with the id of %q", o.Noun(), name))
	case read && name != "" && found.Name != "" && !rest.SameName(lastPart(found.Name), lastPart(name)):
		o.plan.Foreign = cmp.Or(o.plan.Foreign, fmt.Sprintf("its %s with the id of %q has another name", o.Noun(), name))
	}
	return read || o.missing
}

// lastPart drops the path that some servers put before a group's or a department's name.
func lastPart(name string) string { return strings.TrimSpace(name[strings.LastIndex(name, ".")+1:]) }
