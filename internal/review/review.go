// Package review says in words what a saved plan will do in VSA. Each type's own lines come from its declaration.
package review

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// Options are a review's surroundings.
type Options struct {
	// API is nil for a review of the plan alone. It is only read from.
	API    *vsaapi.Client
	Server vsahttp.Server
	Now    time.Time
	// IsOn reports whether the environment switches a provider setting on. It may be nil.
	IsOn func(setting string) bool
}

// Run reviews a plan. If VSA could not be reached, it returns that error beside a report of all that it did see.
func Run(ctx context.Context, plan *Plan, options Options) (*Report, error) {
	l := describe(ctx, plan, options)
	var unreliable string
	if l.Foreign != "" {
		// Whatever that server said is about other objects.
		unreliable = fmt.Sprintf("The plan is of another server than %q, or is out of date: %s. So VSA was left unread.", options.Server, l.Foreign)
		options.API = nil
		l = describe(ctx, plan, options)
	}
	if plan.Errored {
		unreliable = "Planning failed, so this plan lacks changes and cannot be applied."
	}
	// OpenTofu does not say whether a plan is complete. One with -refresh-only mentions no resource at all.
	if partial := plan.Complete != nil && !*plan.Complete || l.leftOut && len(plan.Changes) > 0; partial && !plan.Errored {
		l.NotSeen("Console changes to what the plan leaves out, as one with -target does", nil, effect.Drift)
	}
	return l.report(unreliable, options.API == nil), l.Failure
}

func describe(ctx context.Context, plan *Plan, options Options) *loaded {
	surroundings := effect.Surroundings{Types: map[string]*effect.Traits{}, Now: options.Now, MayBeOn: func(setting string) bool {
		return plan.MaySet(setting) || options.IsOn != nil && options.IsOn(setting)
	}}
	rules := map[string]*effect.Rules[vsaapi.Client]{}
	var names, findable []string
	for _, t := range provider.Catalog {
		if t.Review == nil {
			continue
		}
		name := nameOf(ctx, t)
		if rules[name], surroundings.Types[name], names = t.Review, traitsOf(t), append(names, name); t.Review.Find != nil {
			findable = append(findable, name)
		}
	}
	if options.API != nil {
		surroundings.Find = func(typeName, id string) (effect.Found, error) {
			if rules[typeName].Find == nil {
				return effect.Found{}, nil
			}
			return rules[typeName].Find(ctx, options.API, id)
		}
	}

	l := load(plan, surroundings)
	if options.API != nil {
		if l.namesAnother(options.Server) {
			l.Foreign = "the plan has another url"
		} else {
			l.verifyIDs(findable)
		}
		if l.Foreign != "" {
			return l
		}
	}
	for _, name := range names {
		if lines := rules[name].Lines; lines != nil {
			lines(ctx, options.API, l.Plan, slices.DeleteFunc(slices.Clone(l.All(name)), func(c *effect.Change) bool { return !c.Acts() }))
		}
	}
	l.suggestMoves(names)
	l.describeDrift()
	return l
}

func nameOf(ctx context.Context, t *provider.Type) string {
	if t.Framework.Resource == nil {
		return t.Name()
	}
	var metadata resource.MetadataResponse
	t.Framework.Resource().Metadata(ctx, resource.MetadataRequest{}, &metadata)
	return strings.TrimPrefix(metadata.TypeName, engine.TypePrefix)
}

func traitsOf(t *provider.Type) *effect.Traits {
	traits := t.Review.Traits
	traits.References = map[string]string{}
	maps.Copy(traits.References, t.References)
	maps.Copy(traits.References, t.Review.References)
	if t.Resource != nil {
		t.Resource.Complete(&traits)
	}
	return &traits
}
