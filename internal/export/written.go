package export

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"
)

// written evaluates what the folder's blocks say. It has the strings of each address, and none of one that is yet to be applied.
type written map[address]map[string]string

func (r *run) newWritten(next outcome) written {
	w := written{}
	for a := range r.folder.declared {
		w[a] = nil
	}
	for _, i := range r.ownInstances {
		if i.plain {
			w[i.address] = i.texts
		}
	}
	for _, o := range slices.Concat(sorted(next.lookups), sorted(next.resources)) {
		if o.state != nil {
			w[o.address()] = textsOf(o.state)
		} else if o.prior == nil {
			w[o.address()] = map[string]string{"id": o.ID}
		}
	}
	return w
}

// value reports false for an expression that needs a variable or a function.
func (w written) value(expression hcl.Expression) (cty.Value, bool) {
	resources, data := map[string]map[string]cty.Value{}, map[string]map[string]cty.Value{}
	for _, reference := range expression.Variables() {
		to, _ := addressIn(reference)
		texts, declared := w[to]
		if !declared {
			return cty.NilVal, false
		}
		attributes, among := map[string]cty.Value{}, resources
		for name, text := range texts {
			attributes[name] = cty.StringVal(text)
		}
		if to.data {
			among = data
		}
		if among[to.typeName] == nil {
			among[to.typeName] = map[string]cty.Value{}
		}
		if among[to.typeName][to.label] = cty.ObjectVal(attributes); texts == nil {
			among[to.typeName][to.label] = cty.DynamicVal
		}
	}
	variables := objectsOf(resources)
	variables["data"] = cty.ObjectVal(objectsOf(data))
	value, diags := expression.Value(&hcl.EvalContext{Variables: variables})
	return value, !diags.HasErrors()
}

func objectsOf(groups map[string]map[string]cty.Value) map[string]cty.Value {
	objects := map[string]cty.Value{}
	for name, attributes := range groups {
		objects[name] = cty.ObjectVal(attributes)
	}
	return objects
}

// decode reads an expression as if it were JSON, and reports whether it could.
func (w written) decode(expression hcl.Expression, into any) bool {
	value, ok := w.value(expression)
	if !ok || !value.IsWhollyKnown() {
		return false
	}
	encoded, err := ctyjson.SimpleJSONValue{Value: value}.MarshalJSON()
	return err == nil && json.Unmarshal(encoded, into) == nil
}

// isUnapplied reports whether an argument of a block has a new value, while VSA still has the one in the state.
func (w written) isUnapplied(o *object, argument string) bool {
	stored, inState := o.stored[argument]
	if o.block == nil || !inState || !stored.Equal(o.state[argument]) || !o.block.sets(argument) || o.block.ignores(argument) {
		return false
	}
	expression := o.block.body().Attributes[argument].Expr
	var encoded json.RawMessage
	if !w.decode(expression, &encoded) {
		_, refersToSomethingNew := w.value(expression)
		return refersToSomethingNew
	}
	value, err := tfprotov6.DynamicValue{JSON: encoded}.Unmarshal(stored.Type())
	return err == nil && !value.Equal(stored) && !value.Equal(o.arguments[argument])
}

func (b *block) ignores(name string) bool {
	for _, nested := range b.body().Blocks {
		for _, ignored := range argument(nested.Body, "ignore_changes").Variables() {
			if ignored.RootName() == name || ignored.RootName() == "all" {
				return true
			}
		}
	}
	return false
}

// noteUnapplied tells of the arguments that keep a value which VSA does not have.
func (r *run) noteUnapplied(o *object, changed []string) {
	for _, name := range those(changed, func(name string) bool { return r.written.isUnapplied(o, name) }) {
		r.report.unsettled = true
		r.report.Notices = append(r.report.Notices, fmt.Sprintf("%s of %s has an edit that is not applied yet, and keeps it. "+
			"To take VSA's value instead, delete the argument and export again.", name, o.address()))
	}
}
