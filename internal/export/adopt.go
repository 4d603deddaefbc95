package export

import (
	"context"
	"errors"
	"iter"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// values are the attributes of an object, or the entries of a map.
type values = map[string]tftypes.Value

// adopted is what the provider makes of an object.
type adopted struct {
	state values
	// arguments are the attributes that a configuration must set to match the state.
	arguments values
}

func partsOf[T values | []tftypes.Value](whole tftypes.Value) (parts T) {
	_ = whole.As(&parts) // Anything else has none.
	return parts
}

func textOf(value tftypes.Value) (text string) {
	_ = value.As(&text) // Anything else has none.
	return text
}

// ids yields what the arguments refer to.
func (o *object) ids() iter.Seq2[*kind, string] {
	return func(yield func(*kind, string) bool) {
		for _, name := range slices.Sorted(maps.Keys(o.arguments)) {
			value := o.arguments[name]
			for _, id := range append(partsOf[[]tftypes.Value](value), value) {
				if target := o.kind.referent(name); target != nil && textOf(id) != "" && !yield(target, textOf(id)) {
					return
				}
			}
		}
	}
}

// adoptAll returns the objects that will plan as plain imports, and notes why the others will not.
func (r *run) adoptAll(ctx context.Context, connection *config.Connection, objects []*object) ([]*object, error) {
	inProcess, err := startProvider(ctx, connection)
	if err != nil {
		return nil, err
	}
	adopt := func(stage string, objects []*object) ([]*object, error) {
		return each(ctx, r, stage, objects, func(ctx context.Context, o *object) ([]*object, error) {
			if skip := inProcess.adopt(ctx, o); skip != nil {
				if skip.What = o.String(); r.wants(o.kind) {
					r.skip(*skip)
				}
				return nil, nil
			}
			return []*object{o}, nil
		})
	}
	first := slices.DeleteFunc(slices.Clone(objects), func(o *object) bool { return o.kind != organizations })
	kept, err := adopt("Reading organizations", first)
	if err != nil {
		return nil, err
	}
	// A default group or department comes and goes with its organization, and is no resource of its own.
	rest, err := adopt("Reading the rest", slices.DeleteFunc(objects, func(o *object) bool {
		attribute, hasDefault := defaultAttributes[o.kind]
		return o.kind == organizations || hasDefault && o.organization != nil && textOf(o.organization.state[attribute]) == o.key
	}))
	if !r.wants(organizations) {
		kept = nil
	}
	return append(kept, rest...), err
}

var defaultAttributes = map[*kind]string{machineGroups: "default_machine_group_id", departments: "default_department_id"}

// adopt does what Terraform would with an import block and the configuration that is about to be written.
func (p *providerInProcess) adopt(ctx context.Context, o *object) *Skip {
	state, private, err := p.importResource(ctx, o.kind.resourceType(), o.importID)
	switch {
	case err != nil:
		// The plugin protocol carries only an error's text.
		forbidden := strings.Contains(err.Error(), (&rest.Error{Status: http.StatusForbidden}).Error())
		return &Skip{Why: err.Error(), Failed: !forbidden}
	case state.IsNull():
		return &Skip{Why: "It was deleted during the export."}
	}
	o.state, o.arguments = partsOf[values](state), values{}
	configured := values{}
	for name, value := range o.state {
		if configured[name] = tftypes.NewValue(value.Type(), nil); p.needsArgument(ctx, o.kind.resourceType(), name, value) {
			configured[name], o.arguments[name] = value, value
		}
	}
	if err := p.planUnchanged(ctx, o.kind.resourceType(), state, tftypes.NewValue(state.Type(), configured), private); err != nil {
		return &Skip{Why: err.Error()}
	}
	return nil
}

const writeByHand = "Write this resource by hand."

func failure(diagnostics []*tfprotov6.Diagnostic, err error) error {
	for _, d := range diagnostics {
		switch {
		case d.Severity != tfprotov6.DiagnosticSeverityError:
		case d.Attribute != nil && strings.HasPrefix(d.Summary, "Missing"):
			name, _ := d.Attribute.LastStep().(tftypes.AttributeName)
			return advice.Errorf("VSA does not show its %s", name).Next(writeByHand)
		default:
			return errors.New(d.Detail)
		}
	}
	return err
}
