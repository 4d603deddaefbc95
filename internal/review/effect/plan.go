package effect

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Plan is a whole saved plan, and the lines that have been said about it. It is for one goroutine.
type Plan struct {
	Surroundings
	Lines  []*Line
	Unseen []*Unseen
	// Foreign says how the server shows that it is not the plan's, or is "".
	Foreign string
	// Failure is a read's error that is not about one route. No read is tried after it.
	Failure error

	changes   map[string][]*Change
	objects   map[objectKey]*Object
	newByName map[objectKey]*Object
	// newByModule holds, for a type and a module instance, the objects whose ids only the apply will know.
	newByModule map[objectKey][]*Object
	customers   map[string][]*Object
	// referring holds, for a type and an argument, the objects by the id that they have there.
	referring map[objectKey]map[string][]*Object
	// written holds, for each type that Overwrites, the places that hold a value afterwards.
	written map[string]map[string]bool
	// shows holds, for each type, what its Shows returned.
	shows map[string]map[*Object][]*Object
}

type objectKey struct{ typeName, key string }

// Unseen is something that a review could not read.
type Unseen struct {
	What string
	// Why is nil offline.
	Why error
	// Hides lists the kinds of line that may be missing for it.
	Hides []Kind
}

// NewPlan returns a plan with no changes.
func NewPlan(surroundings Surroundings) *Plan {
	return &Plan{
		Surroundings: surroundings,
		changes:      map[string][]*Change{}, objects: map[objectKey]*Object{}, newByName: map[objectKey]*Object{},
		newByModule: map[objectKey][]*Object{}, customers: map[string][]*Object{}, referring: map[objectKey]map[string][]*Object{}, written: map[string]map[string]bool{},
		shows: map[string]map[*Object][]*Object{},
	}
}

// Bind completes a change that is not one of the plan's resources: an action, or what a refresh found.
func (p *Plan) Bind(c *Change) *Change {
	c.plan, c.Before.change, c.After.change = p, c, c
	if c.Object == nil {
		traits, values := c.Traits(), c.Latest()
		c.Object = &Object{Type: c.Type, ID: c.Before.Get("id").Text(), Change: c, plan: p, found: Found{
			Name: cmp.Or(values.firstText(traits.Name), c.Before.firstText(traits.Name)),
			Path: cmp.Or(values.firstText(traits.Path), c.Before.firstText(traits.Path)),
		}}
	}
	return c
}

// Add adds a resource or an action. All are added before anything is asked of one.
func (p *Plan) Add(c *Change) {
	object, traits := p.Bind(c).Object, c.Traits()
	p.changes[c.Type] = append(p.changes[c.Type], c)
	if object.ID != "" {
		p.objects[objectKey{c.Type, object.ID}] = object
	}
	if c.Creates && object.found.Name != "" {
		p.newByName[objectKey{c.Type, strings.ToLower(object.found.Name)}] = object
	}
	if key := (objectKey{c.Type, c.Module}); c.After.Get("id").Unknown() {
		p.newByModule[key] = append(p.newByModule[key], object)
	}
	if traits.Path != nil {
		p.customers[c.Module] = append(p.customers[c.Module], object)
		object.included = map[string]*Object{}
	}
	for _, included := range traits.Includes {
		part := &Object{Type: included.Type, ID: c.Before.Get(included.ID).Text(), owner: object, plan: p}
		part.found.Name = object.Path() + "." + c.Latest().Get(included.Name).Text()
		object.included[included.ID] = part
		if key := (objectKey{part.Type, part.ID}); part.ID != "" && p.objects[key] == nil {
			p.objects[key] = part
		}
	}
}

// All returns every resource of a type, also those that the plan leaves as they are.
func (p *Plan) All(typeName string) []*Change { return p.changes[typeName] }

// Object returns the object with an id, whether or not the plan manages it.
func (p *Plan) Object(typeName, id string) *Object {
	key := objectKey{typeName, id}
	if p.objects[key] == nil {
		p.objects[key] = &Object{Type: typeName, ID: id, plan: p}
	}
	return p.objects[key]
}

// Row returns the object of a data source's row, which names it at no request's cost.
func (p *Plan) Row(typeName string, row Value) *Object {
	traits := p.Types[typeName]
	return p.Object(typeName, row.Get("id").Text()).Learn(Found{
		Name: row.firstText(traits.Name), Path: row.firstText(traits.Path), CustomerID: row.Get("organization_id").Text(),
	})
}

// customerOfModule returns the customer of a module instance that has just one.
func (p *Plan) customerOfModule(module string) *Object {
	if customers := p.customers[module]; module != "" && len(customers) == 1 {
		return customers[0]
	}
	return nil
}

// Read runs read unless VSA cannot be asked, and reports whether it worked. If not, the report says that what
// was not seen, and no gate on the kinds of line that it hides can pass.
func (p *Plan) Read(what string, hides []Kind, read func() error) bool {
	err := p.Failure
	if p.Find != nil && err == nil {
		if err = read(); err == nil {
			return true
		}
		if !errors.Is(err, rest.ErrForbidden) && !errors.Is(err, rest.ErrNotFound) && !rest.Refused(err) {
			p.Failure = err
		}
	}
	p.NotSeen(what, err, hides...)
	return false
}

// NotSeen notes something that the review could not read.
func (p *Plan) NotSeen(what string, why error, hides ...Kind) {
	i := slices.IndexFunc(p.Unseen, func(u *Unseen) bool { return u.What == what })
	if i < 0 {
		i, p.Unseen = len(p.Unseen), append(p.Unseen, &Unseen{What: what, Why: why})
	}
	for _, kind := range hides {
		if !slices.Contains(p.Unseen[i].Hides, kind) {
			p.Unseen[i].Hides = append(p.Unseen[i].Hides, kind)
		}
	}
}

// Referring returns the managed objects of a type whose argument has an object's id, before the apply.
func (p *Plan) Referring(typeName, argument string, to *Object) []*Object {
	key := objectKey{typeName, argument}
	if p.referring[key] == nil {
		p.referring[key] = map[string][]*Object{}
		for _, c := range p.All(typeName) {
			for _, id := range c.Before.Get(argument).Elements() {
				p.referring[key][id.Text()] = append(p.referring[key][id.Text()], c.Object)
			}
		}
	}
	return slices.Clone(p.referring[key][to.ID])
}
