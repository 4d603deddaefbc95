package review

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
)

// loaded is a plan in the terms of package effect.
type loaded struct {
	*effect.Plan
	source  *Plan
	root    *module
	modules map[string]*module
	// byAddress lacks the deposed objects.
	byAddress map[string]*effect.Change
	// rows are the objects that data sources found.
	rows []*effect.Object
	// others counts the changes of other providers.
	others int
	// leftOut is set if the state has a resource that the plan does not mention.
	leftOut bool
	secrets secrets
}

// ownType returns a type's name without its prefix, if it is this provider's. A fork or a mirror has another address.
func ownType(typeName, providerName string) (string, bool) {
	name, prefixed := strings.CutPrefix(typeName, engine.TypePrefix)
	return name, prefixed && isOwnProvider(providerName)
}

func isOwnProvider(name string) bool { return name == "vsa" || strings.HasSuffix(name, "/vsa") }

func load(source *Plan, surroundings effect.Surroundings) *loaded {
	l := &loaded{
		Plan: effect.NewPlan(surroundings), source: source, root: newModule(&source.Configuration.Root),
		modules: map[string]*module{}, byAddress: map[string]*effect.Change{},
	}
	// Terraform 1.11 plans the destroy of a resource that has left the configuration before it refreshes it.
	refreshed := map[string]*tfjson.Change{}
	for _, drift := range source.Drift {
		if drift.DeposedKey == "" {
			refreshed[drift.Address] = drift.Change
		}
	}
	for _, r := range source.Changes {
		if found := refreshed[r.Address]; r.Change != nil && found != nil && r.DeposedKey == "" && r.Change.Actions.Delete() {
			if r.Change.Before = found.After; found.After == nil {
				continue
			}
		}
		if r.Change != nil {
			l.addResource(&r)
		}
	}
	var data []stateResource
	l.addState(source.PriorState.Values.Root, &data)
	for _, action := range source.Actions {
		l.addAction(action)
	}
	for _, resource := range data {
		l.addRows(resource)
	}
	for name, variable := range source.Variables {
		if variable != nil && source.Configuration.Root.Variables[name].Sensitive {
			l.secrets.add(variable.Value, true)
		}
	}
	// A credential's session is marked as a whole, and holds the server's address, which errors name.
	for _, credential := range l.All("credential") {
		delete(l.secrets.all, credential.Latest().Get("url").Text())
	}
	return l
}

func (l *loaded) module(address string) *module {
	if l.modules[address] == nil {
		l.modules[address] = l.root.descend(steps(address))
	}
	return l.modules[address]
}

// isKnown reports whether the catalogue has a resource type. What a newer provider's type does, nobody here can say.
func (l *loaded) isKnown(name string, acts bool) bool {
	if l.Types[name] == nil && acts {
		l.NotSeen(fmt.Sprintf("What %q does, which only a newer release of this command knows", engine.TypePrefix+name), nil, gateKinds...)
	}
	return l.Types[name] != nil
}

func (l *loaded) addResource(r *tfjson.ResourceChange) {
	in, c := l.module(r.ModuleAddress), l.changeOf(r)
	i := &instance{in: in, local: r.Type + "." + r.Name, key: c.Key, after: c.After.Value}
	if r.Mode == tfjson.DataResourceMode {
		i.local = "data." + i.local
	}
	if c.Block = in.path + i.local; in.blocks != nil {
		i.block = in.blocks.resource(i.local)
	}
	if !c.After.Null() || r.Mode == tfjson.DataResourceMode {
		addInstance(in.resources, i.local, i.key, i)
		if i.block != nil {
			c.Configuration = i
		}
	}
	switch _, own := ownType(r.Type, r.ProviderName); {
	case r.Mode == tfjson.DataResourceMode:
	case !own && c.Acts():
		l.others++
	case own && l.isKnown(c.Type, c.Acts()):
		if i.change = c; !c.Deposed {
			l.byAddress[c.Address] = c
		}
		l.Add(c)
	}
}

func (l *loaded) changeOf(r *tfjson.ResourceChange) *effect.Change {
	actions := r.Change.Actions
	name, own := ownType(r.Type, r.ProviderName)
	c := &effect.Change{
		Type: name, Address: r.Address, Module: r.ModuleAddress, Reason: string(r.ActionReason), Deposed: r.DeposedKey != "",
		Creates: slices.Contains(actions, tfjson.ActionCreate), Updates: slices.Contains(actions, tfjson.ActionUpdate),
		Deletes: slices.Contains(actions, tfjson.ActionDelete), Forgets: slices.Contains(actions, tfjson.ActionForget),
		Imports: r.Change.Importing != nil, CreatesFirst: actions.CreateBeforeDestroy(),
		Tainted: r.ActionReason == tfjson.ActionReasonReplaceBecauseTainted,
	}
	if r.Index != nil {
		c.Key = fmt.Sprint(r.Index)
	}
	c.Before.Value, c.After.Value = effect.NewValue(r.Change.Before, nil), effect.NewValue(r.Change.After, r.Change.AfterUnknown)
	if own {
		l.secrets.add(r.Change.Before, r.Change.BeforeSensitive)
		l.secrets.add(r.Change.After, r.Change.AfterSensitive)
		l.secrets.add(r.Change.Before, r.Change.AfterSensitive) // A state may be older than the mark.
	}
	return c
}

// addState adds what only the state has: dependencies, and the resources that a plan with -target or -refresh-only leaves out.
func (l *loaded) addState(m stateModule, data *[]stateResource) {
	for _, r := range m.Resources {
		name, own := ownType(r.Type, r.ProviderName)
		switch c := l.byAddress[r.Address]; {
		case !own || r.DeposedKey != "":
		case r.Mode == tfjson.DataResourceMode:
			*data = append(*data, r)
		case c != nil:
			c.DependsOn = r.DependsOn
		case l.isKnown(name, false):
			c = &effect.Change{Type: name, Address: r.Address, Module: m.Address}
			c.Before.Value = l.valuesOf(r)
			c.After.Value, l.byAddress[r.Address], l.leftOut = c.Before.Value, c, true
			l.Add(c)
		}
	}
	for _, child := range m.Children {
		l.addState(child, data)
	}
}

func (l *loaded) valuesOf(r stateResource) effect.Value {
	var values, sensitive any
	_, _ = json.Unmarshal(r.Values, &values), json.Unmarshal(r.Sensitive, &sensitive) // Each is valid JSON, or absent.
	l.secrets.add(values, sensitive)
	return effect.NewValue(values, nil)
}

// addRows takes names from a data source: vsa_user is one row, and vsa_users has its rows under users.
func (l *loaded) addRows(r stateResource) {
	name, _ := ownType(r.Type, r.ProviderName)
	singular := name
	if l.Types[name] == nil {
		singular = strings.TrimSuffix(name, "s")
	}
	if l.Types[singular] == nil || l.Types[singular].Name == nil {
		return
	}
	rows := l.valuesOf(r)
	if singular != name {
		rows = rows.Get(name)
	}
	for _, row := range rows.Elements() {
		if row.Get("id").Text() != "" {
			l.rows = append(l.rows, l.Row(singular, row))
		}
	}
}

// addAction adds an action as a vsa_agent_task that is created, which has each job as an argument of the action's name.
func (l *loaded) addAction(action tfjson.ActionInvocation) {
	const taskType = "agent_task"
	job, own := ownType(action.Type, action.ProviderName)
	if !own {
		l.others++
		return
	}
	l.secrets.add(action.ConfigValues, action.ConfigSensitive)
	c := &effect.Change{Type: taskType, Address: action.Address, Creates: true, Invoked: true}
	c.After.Value = effect.NewValue(action.ConfigValues, action.ConfigUnknown).Under(job)
	l.Add(c)
}
