package provider

import (
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Data sources for who may do and see what.

var userData = dataset[vsaapi.User]{
	one: "user", many: "users", subject: "users", hasDetails: true,
	objects: everyOne((*vsaapi.Client).Users),
	names:   []argument[vsaapi.User]{byOwnName("name", (*vsaapi.Client).Users)},
	columns: columns[vsaapi.User]{
		textColumn("id", "ID of the user.", func(u vsaapi.User) rest.ID { return u.ID }),
		textColumn("name", "Name to sign in with.", func(u vsaapi.User) rest.Text { return u.Name.Value }),
		textColumn("first_name", "First name.", func(u vsaapi.User) rest.Text { return u.FirstName.Value }),
		textColumn("last_name", "Last name.", func(u vsaapi.User) rest.Text { return u.LastName.Value }),
		textColumn("email", "E-mail address.", func(u vsaapi.User) rest.Text { return u.Email.Value }),
		idsColumn("role_ids", "IDs of its roles.", func(u vsaapi.User) rest.Field[[]rest.ID] { return u.RoleIDs }),
		idsColumn("scope_ids", "IDs of its scopes.", func(u vsaapi.User) rest.Field[[]rest.ID] { return u.ScopeIDs }),
		switchColumn("enabled", "False while VSA shows it as disabled for more than a day to come.", func(u vsaapi.User) bool {
			_, disabled := u.DisabledUntil(time.Now())
			return !disabled
		}),
		timeColumn("created_at", "When it was made.", func(u vsaapi.User) rest.Text { return u.CreatedAt.Value }),
	},
}

var roleData = dataset[vsaapi.Role]{
	one: "role", many: "roles", subject: "user roles", caveat: "VSA's API does not show a role's access rights.",
	objects: everyOne((*vsaapi.Client).Roles),
	names:   []argument[vsaapi.Role]{byOwnName("name", (*vsaapi.Client).Roles)},
	columns: columns[vsaapi.Role]{
		textColumn("id", "ID of the role.", func(r vsaapi.Role) rest.ID { return r.ID }),
		textColumn("name", "Name of the role.", func(r vsaapi.Role) rest.Text { return r.Name.Value }),
		idsColumn("role_type_ids", "IDs of its role types.", func(r vsaapi.Role) rest.Field[[]rest.ID] { return r.RoleTypeIDs }),
	},
}

var roleTypeData = dataset[vsaapi.RoleType]{
	one: "role_type", many: "role_types", subject: "role types", caveat: "A role type is a licence class, which bounds what a role may be given.",
	objects: everyOne((*vsaapi.Client).RoleTypes),
	names:   []argument[vsaapi.RoleType]{byOwnName("name", (*vsaapi.Client).RoleTypes)},
	columns: columns[vsaapi.RoleType]{
		textColumn("id", "ID of the role type.", func(r vsaapi.RoleType) rest.ID { return r.ID }),
		textColumn("name", "Name of the role type.", func(r vsaapi.RoleType) rest.Text { return r.Name }),
		textColumn("description", "What it is for.", func(r vsaapi.RoleType) rest.Text { return r.Description }),
	},
}

var scopeData = dataset[vsaapi.Scope]{
	one: "scope", many: "scopes", subject: "scopes", caveat: "VSA's API does not list a scope's members; `scope_ids` of `vsa_users` shows its users.",
	objects: everyOne((*vsaapi.Client).Scopes),
	names:   []argument[vsaapi.Scope]{byOwnName("name", (*vsaapi.Client).Scopes)},
	columns: columns[vsaapi.Scope]{
		textColumn("id", "ID of the scope.", func(s vsaapi.Scope) rest.ID { return s.ID }),
		textColumn("name", "Name of the scope.", func(s vsaapi.Scope) rest.Text { return s.Name.Value }),
	},
}
