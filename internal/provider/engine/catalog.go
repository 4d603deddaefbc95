package engine

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/action"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// Type is the one declaration of a kind of object. Its resource, data sources,
// identity, list resource, export and check all come from it.
type Type[C any] struct {
	Resource   AnyResource[C]
	DataSource AnyDataSource[C]
	// Framework holds what is not built on Resource or DataSource.
	Framework Framework

	// Identity names one object in an import block. The zero value is its id.
	Identity Identity
	// Listing finds the objects. Unset, they are the rows of DataSource.
	Listing Listing[C]
	// References maps each argument that holds ids to the name of their type.
	References map[string]string
	Export     Export
	// Reads are the routes that the check command tries.
	Reads []Read[C]
	// Rehearsal is what check --writes does with the resource.
	Rehearsal rehearsal.Case[C]
	// Review is what the review command says of its resources, and how it names its objects.
	Review *effect.Rules[C]

	// Lacks says why a resource does without a part, and switches that part off.
	Lacks Lacks
}

// Framework is a type's parts in the plugin framework's own terms.
type Framework struct {
	Resource          func() resource.Resource
	DataSource        func() datasource.DataSource
	EphemeralResource func() ephemeral.EphemeralResource
	Actions           []func() action.Action
}

// Lacks holds a reason for each part that a type cannot have. No identity means no listing, and no listing no export.
type Lacks struct{ Identity, Listing, Export, Reads string }

// Export is what the export command needs beside the listing and the references.
type Export struct {
	// BelongsTo names the type of Found.Owner. It is "" for a type that belongs to the whole server.
	BelongsTo string
	Label     LabelStyle
	// OnRequest marks a type that is exported only when it is named, because it costs requests for each agent.
	OnRequest bool
	// Note goes above each block.
	Note string
	// ReferredToBy is the attribute that other blocks refer to. It defaults to id.
	ReferredToBy string
	// Includes maps an attribute to the type of the object that it holds the id of, which comes and goes with this one.
	Includes map[string]string
	// ByHand lists the arguments that VSA does not show. A later export keeps what the user wrote for them.
	ByHand []string
	// Omit lists the arguments that are left unset, because another type exports what they hold.
	Omit []string
	// OnlyWhenOff lists the switches that are left unset while they are on, so that no apply turns them back on.
	OnlyWhenOff []string
	// Joins marks a membership. It maps the argument for each end to that end's own argument for the same memberships.
	Joins map[string]string
}

// LabelStyle says how a block's label is made from an object's name.
type LabelStyle int

const (
	// PlainName gives asset_tag.
	PlainName LabelStyle = iota
	// DottedName gives acme__root__servers.
	DottedName
	// UnderOwner puts the label of the object that it belongs to first: acme__front_desk.
	UnderOwner
)

// AnyResource is a Resource, whatever its model.
type AnyResource[C any] interface {
	typeName() string
	// Replaces reports whether a change to the argument replaces the object.
	Replaces(argument string) bool
	// Complete adds to a review's traits what the resource declares.
	Complete(*effect.Traits)
	serve(*Type[C]) resource.Resource
	listResource(Catalog[C], *Type[C]) list.ListResource
}

// AnyDataSource is a DataSource, whatever its rows.
type AnyDataSource[C any] interface {
	rows() Listing[C]
	typeName() string
	// NameArgument returns the argument that looks one object up by Found.Name alone, or "".
	NameArgument() string
	dataSources() []func() datasource.DataSource
}

// Name returns the type's name, less the vsa_ prefix. A type that is all Framework has none.
func (t *Type[C]) Name() string {
	switch {
	case t.Resource != nil:
		return t.Resource.typeName()
	case t.DataSource != nil:
		return t.DataSource.typeName()
	}
	return ""
}

// Listed reports whether the type has a list resource.
func (t *Type[C]) Listed() bool {
	return t.Resource != nil && t.listing() != nil && cmp.Or(t.Lacks.Identity, t.Lacks.Listing) == ""
}

// Exported reports whether the export command writes resources of the type.
func (t *Type[C]) Exported() bool { return t.Listed() && t.Lacks.Export == "" }

// Catalog is all of a provider's types. Each comes after those that it is listed or checked under.
type Catalog[C any] []*Type[C]

// Named returns the type with a name, or nil.
func (c Catalog[C]) Named(name string) *Type[C] {
	for _, t := range c {
		if name != "" && t.Name() == name {
			return t
		}
	}
	return nil
}

// Resources implements a part of provider.Provider.
func (c Catalog[C]) Resources(context.Context) (all []func() resource.Resource) {
	for _, t := range c {
		switch {
		case t.Framework.Resource != nil:
			all = append(all, t.Framework.Resource)
		case t.Resource != nil:
			all = append(all, func() resource.Resource { return t.Resource.serve(t) })
		}
	}
	return all
}

// DataSources implements a part of provider.Provider.
func (c Catalog[C]) DataSources(context.Context) (all []func() datasource.DataSource) {
	for _, t := range c {
		if t.DataSource != nil {
			all = append(all, t.DataSource.dataSources()...)
		}
		if t.Framework.DataSource != nil {
			all = append(all, t.Framework.DataSource)
		}
	}
	return all
}

// EphemeralResources implements a part of provider.ProviderWithEphemeralResources.
func (c Catalog[C]) EphemeralResources(context.Context) (all []func() ephemeral.EphemeralResource) {
	for _, t := range c {
		if t.Framework.EphemeralResource != nil {
			all = append(all, t.Framework.EphemeralResource)
		}
	}
	return all
}

// ListResources implements a part of provider.ProviderWithListResources.
func (c Catalog[C]) ListResources(context.Context) (all []func() list.ListResource) {
	for _, t := range c {
		if t.Listed() {
			all = append(all, func() list.ListResource { return t.Resource.listResource(c, t) })
		}
	}
	return all
}

// Actions implements a part of provider.ProviderWithActions.
func (c Catalog[C]) Actions(context.Context) (all []func() action.Action) {
	for _, t := range c {
		all = append(all, t.Framework.Actions...)
	}
	return all
}
