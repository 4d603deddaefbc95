package export

import (
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
)

// The export is cut up by organization, leaves the signed-in user alone, has no lookup for an agent, and reports access.
var (
	organizations = provider.Catalog.Named("organization")
	users         = provider.Catalog.Named("user")
	agents        = provider.Catalog.Named("agent")
	roles         = provider.Catalog.Named("role")
	scopes        = provider.Catalog.Named("scope")
	members       = provider.Catalog.Named("scope_member")

	exported = those(provider.Catalog, (*provider.Type).Exported)
)

// kindNamed returns the type with a name like vsa_role, or nil.
func kindNamed(typeName string) *provider.Type {
	if name, ours := strings.CutPrefix(typeName, engine.TypePrefix); ours {
		return provider.Catalog.Named(name)
	}
	return nil
}

func ownerKind(kind *provider.Type) *provider.Type {
	return provider.Catalog.Named(kind.Export.BelongsTo)
}

// inOrganization reports whether a type's objects belong to an organization, rather than to the whole server.
func inOrganization(kind *provider.Type) bool {
	return kind != nil && (kind == organizations || inOrganization(ownerKind(kind)))
}

// Types lists the resource types that can be exported. The second list is exported only on request.
func Types() (usual, onRequest []string) {
	for _, kind := range exported {
		if kind.Export.OnRequest {
			onRequest = append(onRequest, typeName(kind))
		} else {
			usual = append(usual, typeName(kind))
		}
	}
	return usual, onRequest
}

// CheckTypes says what is wrong with the values of --type.
func CheckTypes(types []string) error {
	_, err := selectKinds(types, false)
	return err
}

// selectKinds reads --type. An export of some organizations leaves out what belongs to the whole server, unless asked.
func selectKinds(types []string, someOrganizations bool) ([]*provider.Type, error) {
	var asked []*provider.Type
	for _, typed := range types {
		name := strings.TrimPrefix(strings.ToLower(strings.TrimSpace(typed)), engine.TypePrefix)
		matches := those(exported, func(kind *provider.Type) bool { return name == kind.Name() || name == "all" })
		if len(matches) == 0 {
			usual, onRequest := Types()
			why := ""
			if kind := provider.Catalog.Named(name); kind != nil && kind.Lacks.Export != "" {
				why = ", because " + kind.Lacks.Export
			}
			return nil, advice.Errorf("%q is not a type that can be exported%s", typed, why).Next("Give all, or some of: %s.", strings.Join(slices.Concat(usual, onRequest), ", "))
		}
		asked = append(asked, matches...)
	}
	return those(exported, func(kind *provider.Type) bool {
		if len(types) > 0 {
			return slices.Contains(asked, kind)
		}
		return !kind.Export.OnRequest && (inOrganization(kind) || !someOrganizations)
	}), nil
}

func (r *run) wants(kind *provider.Type) bool { return slices.Contains(r.selected, kind) }
