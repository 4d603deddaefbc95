package consequence

import (
	"context"
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var Role = &rules{
	Traits: effect.Traits{Name: nameArgument, Alike: [][]string{nameArgument}},
	Find:   findIn((*vsaapi.Client).Roles, func(r vsaapi.Role) effect.Found { return effect.Found{Name: string(r.Name.Value)} }),
	Lines:  describeRoles,
}

var RoleType = &rules{Traits: effect.Traits{Noun: "role type", Name: nameArgument}, Find: findIn((*vsaapi.Client).RoleTypes,
	func(r vsaapi.RoleType) effect.Found { return effect.Found{Name: string(r.Name)} })}

var Scope = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Owners: []string{"organization_ids", "machine_group_ids"}, Shows: scopesShow, Alike: [][]string{nameArgument, {"organization_ids", "machine_group_ids"}},
	},
	Find:  findIn((*vsaapi.Client).Scopes, func(s vsaapi.Scope) effect.Found { return effect.Found{Name: string(s.Name.Value)} }),
	Lines: describeScopes,
}

var User = &rules{
	Traits: effect.Traits{
		Name: nameArgument, Alike: [][]string{nameArgument, {"email"}, {"first_name", "last_name"}},
		IsDrift: isUserDrift,
	},
	Find:  findIn((*vsaapi.Client).Users, func(u vsaapi.User) effect.Found { return effect.Found{Name: string(u.Name.Value)} }),
	Lines: describeUsers,
}

var ScopeMember = &rules{
	Traits: effect.Traits{
		Owners: []string{"organization_id", "machine_group_id", "scope_id"},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the place of %s in %s", memberOf(s), s.Ref("scope_id"))
		},
		Alike: [][]string{{"scope_id", "organization_id", "machine_group_id", "user_id"}},
	},
	Lines: describeMembers,
}

var Credential = &rules{
	Traits: effect.Traits{
		Noun: "credential", Label: func(effect.Side) string { return "the provider's credential" },
		Alike: [][]string{{}}, NotDrift: []string{effect.AllAttributes},
	},
	Lines: func(_ context.Context, _ *vsaapi.Client, p *effect.Plan, changes []*effect.Change) {
		for _, c := range changes {
			switch {
			case c.Creates || c.Updates && !c.After.Get("generation").Equal(c.Before.Get("generation")):
				p.Say(c, effect.Changed, "Rotates the provider's refresh token.")
			case (c.Deletes || c.Forgets) && c.Before.Get("kept_in").Text() == "state":
				p.Say(c, effect.ObjectsDeleted, "The state drops the provider's refresh token, which no token store holds. A new machine then needs a new login.")
			case c.Deletes || c.Forgets:
				p.Say(c, effect.Changed, "The state drops its copy of the provider's refresh token, which stays valid.")
			default:
				p.DescribeHarmless(c)
			}
		}
	},
}
