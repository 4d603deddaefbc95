package access

import (
	"fmt"

	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
)

var nameArgument = []string{"name"}

var roleReview = vsa.Review{
	Traits: effect.Traits{Noun: "role", Name: nameArgument, Unique: nameArgument, Alike: [][]string{nameArgument}},
	Find:   vsa.FindIn((*vsaapi.Client).Roles, func(r vsaapi.Role) effect.Found { return effect.Found{Name: string(r.Name.Value)} }),
	Lines:  consequence.OfRoles,
}

var roleTypeReview = vsa.Review{Traits: effect.Traits{Noun: "role type", Name: nameArgument}, Find: vsa.FindIn((*vsaapi.Client).RoleTypes,
	func(r vsaapi.RoleType) effect.Found { return effect.Found{Name: string(r.Name)} })}

var scopeReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "scope", Name: nameArgument, Owners: []string{"organization_ids", "machine_group_ids"}, Shows: consequence.ScopesShow,
		Unique: nameArgument, Alike: [][]string{nameArgument, {"organization_ids", "machine_group_ids"}},
	},
	Find:  vsa.FindIn((*vsaapi.Client).Scopes, func(s vsaapi.Scope) effect.Found { return effect.Found{Name: string(s.Name.Value)} }),
	Lines: consequence.OfScopes,
}

var userReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "user", Name: nameArgument, Unique: nameArgument, Alike: [][]string{nameArgument, {"email"}, {"first_name", "last_name"}},
		IsDrift: consequence.IsUserDrift,
	},
	Find:  vsa.FindIn((*vsaapi.Client).Users, func(u vsaapi.User) effect.Found { return effect.Found{Name: string(u.Name.Value)} }),
	Lines: consequence.OfUsers,
}

var scopeMemberReview = vsa.Review{
	Traits: effect.Traits{
		Noun: "scope member", Owners: []string{"organization_id", "machine_group_id", "scope_id"},
		Label: func(s effect.Side) string {
			return fmt.Sprintf("the place of %s in %s", consequence.Member(s), s.Ref("scope_id"))
		},
		Alike: [][]string{{"scope_id", "organization_id", "machine_group_id", "user_id"}},
	},
	Lines: consequence.OfMembers,
}
