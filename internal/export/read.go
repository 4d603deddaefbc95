package export

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// values are the attributes of an object, or the entries of a map.
type values = map[string]tftypes.Value

func partsOf[T values | []tftypes.Value](whole tftypes.Value) (parts T) {
	_ = whole.As(&parts) // Anything else has none.
	return parts
}

func textOf(value tftypes.Value) (text string) {
	_ = value.As(&text) // Anything else has none.
	return text
}

func textsOf(attributes values) map[string]string {
	texts := map[string]string{}
	for name, value := range attributes {
		texts[name] = textOf(value)
	}
	return texts
}

// reading is what the provider makes of an object.
type reading struct {
	// stored is what the folder's state has, and state is what the next plan will start from.
	stored, state values
	// arguments are what a block must set to match VSA. They are nil if the object was not read, or cannot be written.
	arguments values
	// refused holds the arguments whose values in VSA the provider would not accept.
	refused map[string]string
	// obstacle is what stood in the way of reading or writing it.
	obstacle      *Skip
	wasRead, gone bool
}

// read does what Terraform would with the object, and works out its arguments. It returns what stood in the way.
func (p *providerInProcess) read(ctx context.Context, o *object) *Skip {
	imported, private, err := p.observe(ctx, o)
	if err != nil {
		// Without a block, what the state has would be destroyed.
		if o.state = o.stored; o.block == nil && o.stored != nil {
			o.arguments, _ = p.argumentsFor(ctx, o, o.stored)
		}
		// The plugin protocol carries only an error's text.
		return &Skip{Why: err.Error(), Failed: !strings.Contains(err.Error(), (&rest.Error{Status: http.StatusForbidden}).Error())}
	}
	if o.gone = o.state == nil; o.gone {
		return nil
	}
	arguments, configured := p.argumentsFor(ctx, o, filledIn(o.state, imported))
	o.refused, err = p.validate(ctx, o.kind, configured)
	isNew := o.block == nil && o.prior == nil
	if err == nil && len(o.refused) == 0 && isNew {
		err = p.planUnchanged(ctx, o.kind, o.state, configured, private)
	}
	if err != nil {
		return &Skip{Why: err.Error()}
	}
	if len(o.refused) == 0 || !isNew {
		o.arguments = arguments
	}
	if len(o.refused) == 0 {
		return nil
	}
	why := strings.Join(slices.Sorted(maps.Values(o.refused)), " ")
	if o.block != nil && slices.ContainsFunc(slices.Collect(maps.Keys(o.refused)), func(name string) bool { return !o.kind.Resource.Replaces(name) }) {
		why += " Its block keeps the old value, which the next apply writes to VSA. To keep the change, correct the value in the console and export again."
	}
	return &Skip{Why: why}
}

// observe imports an object that was listed, and refreshes one that is in state. Only
// the refresh tells what a plan will see, and only the import shows arguments that were never set.
func (p *providerInProcess) observe(ctx context.Context, o *object) (imported values, private []byte, err error) {
	if o.prior != nil {
		if o.stored, err = p.upgrade(ctx, o.prior); err != nil {
			return nil, nil, err
		}
	}
	if o.listed {
		if imported, private, err = p.resolve(ctx, o.kind, o.kind.ImportID(o.Found)); err == nil {
			imported, private, err = p.refresh(ctx, o.kind, imported, private)
		}
	}
	if o.state = imported; o.prior != nil && !maps.EqualFunc(o.stored, imported, tftypes.Value.Equal) {
		o.state, _, err = p.refresh(ctx, o.kind, o.stored, o.prior.Private)
	}
	return imported, private, err
}

// filledIn returns the attributes of first, with those of second where first has none.
func filledIn(first, second values) values {
	all := maps.Clone(first)
	for name, value := range second {
		switch value.Type().(type) {
		case tftypes.Object, tftypes.Map:
			if own, has := all[name]; has && !own.IsNull() {
				all[name] = tftypes.NewValue(value.Type(), filledIn(partsOf[values](own), partsOf[values](value)))
			}
		}
		if own, has := all[name]; !has || own.IsNull() {
			all[name] = value
		}
	}
	return all
}

// argumentsFor returns the arguments that a block sets, and the same as a whole configuration.
func (p *providerInProcess) argumentsFor(ctx context.Context, o *object, attributes values) (arguments, configured values) {
	arguments, configured = values{}, values{}
	for name, value := range attributes {
		needed := p.needsArgument(ctx, o.kind, name, value)
		if slices.Contains(o.kind.Export.OnlyWhenOff, name) {
			needed = value.Equal(tftypes.NewValue(tftypes.Bool, false))
		}
		if configured[name] = tftypes.NewValue(value.Type(), nil); needed && !o.isByHand(name) && !slices.Contains(o.kind.Export.Omit, name) {
			configured[name], arguments[name] = value, value
		}
	}
	return arguments, configured
}

// isByHand reports whether an argument is the user's to write.
func (o *object) isByHand(argument string) bool {
	return argument == "timeouts" || slices.Contains(o.kind.Export.ByHand, argument)
}

func textValue(text string) tftypes.Value { return tftypes.NewValue(tftypes.String, text) }
