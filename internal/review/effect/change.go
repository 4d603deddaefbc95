package effect

import (
	"fmt"
	"slices"
	"strings"
)

// Change is what a plan does to one resource instance, which may be nothing, or one action that it invokes.
type Change struct {
	// Type lacks the vsa_ prefix.
	Type string
	// Module is the address of the module instance that Address is in, and Key is the instance's for_each key or index.
	Address, Module, Key string
	// A replacement both creates and deletes, or creates and forgets.
	Creates, Updates, Deletes, Forgets, Imports bool
	CreatesFirst, Tainted, Deposed              bool
	// Invoked marks an action.
	Invoked bool
	// Occupied marks an object that holds something, so that an update stops where it would make it anew.
	Occupied bool
	// Reason is Terraform's action_reason.
	Reason        string
	Before, After Side
	// DependsOn lists the blocks that the state has it depend on, without their keys.
	DependsOn []string
	// Block is its address without any keys.
	Block string
	// Configuration is nil once its block is gone.
	Configuration Configuration

	// Object is what the resource manages. A replacement's old object and its new one count as one.
	Object *Object
	plan   *Plan
}

// Configuration is a resource instance's block.
type Configuration interface {
	// Sets reports whether the block has the argument.
	Sets(argument string) bool
	// Sources returns what the unknown parts of an argument come from, or nil if that is not sure or there are more than limit.
	// With usesLocal, they may also come from a local value, which a plan does not show.
	Sources(argument string, limit int) (sources []Source, usesLocal bool)
}

// Source is an unknown attribute of a resource. Attribute is "" where the plan does not say which.
type Source struct {
	Change    *Change
	Attribute string
}

// Side is a resource's values before a change or after it.
type Side struct {
	Value
	change *Change
}

// Acts reports whether the plan does anything to the resource.
func (c *Change) Acts() bool { return c.Creates || c.Updates || c.Deletes || c.Forgets || c.Imports }

// Sets reports whether the resource's block has the argument.
func (c *Change) Sets(argument string) bool {
	return c.Configuration != nil && c.Configuration.Sets(argument)
}

// Latest returns the values after the change, or before it if there are none.
func (c *Change) Latest() Side {
	if c.After.Null() {
		return c.Before
	}
	return c.After
}

// Traits returns those of the resource's type.
func (c *Change) Traits() *Traits { return c.plan.Types[c.Type] }

// Altered returns the attributes that have another value afterwards, and the arguments that may have.
func (c *Change) Altered() (differing, unknown []string) {
	for _, name := range c.After.Attributes() {
		switch after := c.After.Get(name); {
		case name == "timeouts" || after.Equal(c.Before.Get(name)):
		case after.Known():
			differing = append(differing, name)
		case c.Sets(name):
			unknown = append(unknown, name)
		}
	}
	return differing, unknown
}

// Undecided returns the arguments of an update that need another object, if they turn out to differ.
func (c *Change) Undecided() []string {
	if !c.Updates {
		return nil
	}
	_, unknown := c.Altered()
	return slices.DeleteFunc(unknown, func(name string) bool { return !c.Traits().Replaces(name) })
}

// Recreates reports whether an update is sure to delete the object and make another, as in a plan with -refresh=false.
func (c *Change) Recreates() bool {
	if !c.Updates || !c.Traits().Recreates || !c.After.Get("id").Unknown() {
		return false
	}
	differing, _ := c.Altered()
	return slices.ContainsFunc(differing, func(name string) bool {
		was, is := c.Before.Get(name).Text(), c.After.Get(name).Text()
		return c.Traits().Replaces(name) && (was == "" || !strings.EqualFold(was, is))
	})
}

// MayRecreate reports whether an update may delete the object and make another.
func (c *Change) MayRecreate() bool { return c.Traits().Recreates && len(c.Undecided()) > 0 }

// WaitsFor reports whether Terraform updates the resource only once it has deleted the other's object.
func (c *Change) WaitsFor(other *Change) bool {
	return !other.CreatesFirst && slices.Contains(c.DependsOn, other.Block)
}

// Label names the object as these values have it.
func (s Side) Label() string {
	t := s.change.Traits()
	if t.Label != nil {
		return t.Label(s)
	}
	if name := s.firstText(t.Name); name != "" {
		return fmt.Sprintf("%s %q", t.Noun, name)
	}
	return s.change.Object.String()
}

// Ref returns the object whose id an argument holds, or nil. See Refs.
func (s Side) Ref(path ...string) *Object {
	if all := s.Refs(path...); len(all) > 0 {
		return all[0]
	}
	return nil
}

// Refs returns the objects whose ids an argument holds. Further names lead into a nested argument.
// An unknown id gives the object that this plan makes, where the configuration leaves no doubt, and else an Unknown one.
func (s Side) Refs(path ...string) []*Object {
	c, value := s.change, s.Value
	for _, name := range path {
		value = value.Get(name)
	}
	typeName := c.Traits().References[path[len(path)-1]]
	var objects []*Object
	unknown := 0
	for _, id := range value.Elements() {
		if id.Unknown() {
			unknown++
		} else if id.Text() != "" {
			object := c.plan.Object(typeName, id.Text())
			object.required = object.required || c.Before.Null()
			objects = append(objects, object)
		}
	}
	if unknown == 0 {
		return objects
	}
	if made := c.sourcesOf(path[0], typeName, unknown); len(made) == unknown {
		return append(objects, made...)
	}
	return append(objects, &Object{Type: typeName, Unknown: true, likely: c.likelySource(typeName), plan: c.plan})
}

func (c *Change) sourcesOf(argument, typeName string, limit int) (objects []*Object) {
	if c.Configuration == nil {
		return nil
	}
	sources, usesLocal := c.Configuration.Sources(argument, limit)
	for _, source := range sources {
		object := source.Change.Object
		if object.Type != typeName || source.Attribute != "" && source.Attribute != "id" {
			if object = object.includedAs(typeName, source.Attribute); object == nil {
				return nil
			}
		}
		objects = append(objects, object)
	}
	// A local that stands beside the reference may hold another new id, unless there is no other.
	if usesLocal && (len(objects) != 1 || objects[0].Change == nil || !c.hasOnlyNew(objects[0])) {
		return nil
	}
	return objects
}

// hasOnlyNew reports whether no other object of its type gets an id in this apply, in the resource's module or the root module.
func (c *Change) hasOnlyNew(o *Object) bool {
	own, root := c.plan.newByModule[objectKey{o.Type, c.Module}], c.plan.newByModule[objectKey{o.Type, ""}]
	return len(own) == 1 && own[0] == o && (c.Module == "" || len(root) == 0)
}

// likelySource returns the new object that the resource's key names, or else the only one in its module.
func (c *Change) likelySource(typeName string) *Object {
	if named := c.plan.newByName[objectKey{typeName, strings.ToLower(c.Key)}]; named != nil {
		return named
	}
	if own := c.plan.newByModule[objectKey{typeName, c.Module}]; len(own) == 1 && own[0].ID == "" {
		return own[0]
	}
	return nil
}

// Fingerprint joins the arguments' values, so that equal ones give equal texts. It is "" if one is not known, or all are null.
// An object that is referred to counts as what same gives for it.
func (s Side) Fingerprint(arguments []string, same func(*Object) *Object) string {
	parts, anySet := make([]string, len(arguments)), len(arguments) == 0
	for i, name := range arguments {
		value := s.Get(name)
		if _, refers := s.change.Traits().References[name]; !refers {
			if !value.Known() {
				return ""
			}
			parts[i] = strings.ToLower(fmt.Sprint(value.data))
		} else {
			var objects []string
			for _, object := range s.Refs(name) {
				if object.Unknown {
					return ""
				}
				objects = append(objects, fmt.Sprintf("%p", same(object)))
			}
			slices.Sort(objects)
			parts[i] = strings.Join(objects, " ")
		}
		anySet = anySet || len(value.Elements()) > 0
	}
	if !anySet {
		return ""
	}
	return fmt.Sprintf("%q", parts)
}
