package review

import (
	"encoding/json"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// setting returns a provider block's argument, where it is a constant or a root variable. set is true for any expression.
func (p *Plan) setting(block providerBlock, name string) (value effect.Value, set bool) {
	e := block.Expressions.get(name)
	var constant any
	if json.Unmarshal(e.Constant, &constant) == nil {
		return effect.NewValue(constant, nil), constant != nil
	}
	if len(e.References) == 1 && block.Module == "" {
		if variable := p.Variables[strings.TrimPrefix(e.References[0], "var.")]; variable != nil {
			return effect.NewValue(variable.Value, nil), variable.Value != nil
		}
	}
	return effect.NewValue(nil, true), block.Expressions[name] != nil
}

func (p *Plan) ownProviders() (blocks []providerBlock) {
	for _, block := range p.Configuration.Providers {
		if isOwnProvider(block.FullName) || block.FullName == "" && isOwnProvider(block.Name) {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// MaySet reports whether a provider block may give a setting a value other than false or "".
func (p *Plan) MaySet(name string) bool {
	return slices.ContainsFunc(p.ownProviders(), func(block providerBlock) bool {
		value, set := p.setting(block, name)
		return set && !value.Is(false) && !value.Equal(effect.NewValue("", nil))
	})
}

// namesAnother reports whether the plan has the url of a server other than this one.
func (l *loaded) namesAnother(server vsahttp.Server) bool {
	var urls []string
	for _, block := range l.source.ownProviders() {
		// A variable may be only a part of the url, as in "https://${var.tenant}.example.com".
		if url, _ := l.source.setting(block, "url"); block.Expressions.get("url").Constant != nil || strings.HasPrefix(url.Text(), "https://") {
			urls = append(urls, url.Text())
		}
	}
	for _, credential := range l.All("credential") {
		urls = append(urls, credential.Latest().Get("url").Text())
	}
	return slices.ContainsFunc(urls, func(url string) bool {
		named, err := vsahttp.ParseServer(url)
		return err == nil && named != server
	})
}

// verifyIDs asks the server for each object that is deleted without its customer, or else for one of any that the plan knows.
// So an empty list of agents is never taken from a server that does not have their organization.
func (l *loaded) verifyIDs(findable []string) {
	var changed, unchanged []*effect.Object
	verified := false
	for _, name := range findable {
		for _, c := range l.All(name) {
			switch o := c.Object; {
			case o.ID == "" || c.Tainted || c.Deposed || l.Foreign != "": // VSA may never have finished a tainted one.
			case !c.Acts():
				unchanged = append(unchanged, o)
			case !c.Deletes:
				changed = append(changed, o)
			case o.Customer() == nil || o.Customer() == o || !o.Customer().Deleted():
				verified = o.Verify(gateKinds) || verified
			}
		}
	}
	rows := slices.DeleteFunc(slices.Clone(l.rows), func(o *effect.Object) bool { return !slices.Contains(findable, o.Type) })
	if others := slices.Concat(changed, unchanged, rows); !verified && len(others) > 0 {
		others[0].Verify(gateKinds)
	}
}
