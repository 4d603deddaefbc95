package vsasim

import (
	"cmp"
	"strings"
	"time"
)

const defaultAdminType = 2

// disabledUntil marks a disabled user with a far date. How the real server marks one is not recorded.
func disabledUntil(u *User) time.Time {
	if u.Disabled {
		return time.Date(2100, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Time{}
}

var userColumns = columns[User]{
	intIDField("UserId", func(u *User) string { return u.ID }).is(filterable),
	textField("AdminName", func(u *User) string { return u.Name }).is(indexed),
	textField("AdminPassword", fixed[User]("")),
	intField("Admintype", func(u *User) int { return u.AdminType }),
	timeField("DisableUntil", disabledUntil).is(detail),
	timeField("CreationDate", func(u *User) time.Time { return u.CreatedAt }),
	idsField("AdminScopeIds", kindDecimal, func(u *User) []string { return u.ScopeIDs }).is(detail),
	idsField("AdminRoleIds", kindInt, func(u *User) []string { return u.RoleIDs }).is(detail),
	textField("FirstName", func(u *User) string { return u.FirstName }).is(indexed),
	textField("LastName", func(u *User) string { return u.LastName }).is(indexed),
	decimalField("DefaultStaffOrgId", func(u *User) string { return u.DefaultStaffOrgID }).is(detail),
	decimalField("DefaultStaffDepartmentId", func(u *User) string { return u.DefaultStaffDepartmentID }).is(detail),
	textField("Email", func(u *User) string { return u.Email }).is(indexed),
	attributes[User](),
}

type userBody struct {
	UserID                   wireID
	AdminPassword            string
	AdminType                wireInt
	DisableUntil             wireTime
	AdminName                *string
	FirstName                *string
	LastName                 *string
	Email                    *string
	AdminRoleIDs             []wireID
	AdminScopeIDs            []wireID
	DefaultStaffOrgID        *wireID
	DefaultStaffDepartmentID *wireID
}

// unlessHardened refuses a write to a user the way that builds since 2021 do.
func unlessHardened(handle handler) handler {
	return func(c *call) (reply, error) {
		if c.switches.Hardened {
			return connectionReset(), nil
		}
		return handle(c)
	}
}

func (c *call) applyUser(body *userBody, user *User) error {
	c.tokens.remember(body.AdminPassword)
	user.Password = cmp.Or(body.AdminPassword, user.Password)
	user.AdminType = cmp.Or(int(body.AdminType), user.AdminType, defaultAdminType)
	setText(c.merge(), &user.Name, body.AdminName)
	setText(c.merge(), &user.FirstName, body.FirstName)
	setText(c.merge(), &user.LastName, body.LastName)
	setText(c.merge(), &user.Email, body.Email)
	setText(c.merge(), &user.DefaultStaffOrgID, body.DefaultStaffOrgID)
	setText(c.merge(), &user.DefaultStaffDepartmentID, body.DefaultStaffDepartmentID)
	user.Name = c.folded(user.Name)
	user.RoleIDs = c.updatedMemberships(user.RoleIDs, body.AdminRoleIDs)
	user.ScopeIDs = c.updatedMemberships(user.ScopeIDs, body.AdminScopeIDs)
	return firstError(
		c.Users.validName("AdminName", user),
		c.Roles.validReferences("AdminRoleIds", user.RoleIDs...),
		c.Scopes.validReferences("AdminScopeIds", user.ScopeIDs...),
		c.Organizations.validReferences("DefaultStaffOrgId", user.DefaultStaffOrgID),
		c.Departments.validReferences("DefaultStaffDepartmentId", user.DefaultStaffDepartmentID),
	)
}

func (c *call) updatedMemberships(current []string, sent []wireID) []string {
	if c.merge().takes(sent != nil, len(sent) == 0) && !c.switches.UserPutMergesLists {
		current = nil
	}
	return union(current, sent...)
}

func readUser(c *call, user *User) (reply, error) { return arrayOfOne(c, userColumns, user), nil }

func readCurrentUser(c *call) (reply, error) {
	user, err := c.Users.lookup(c.callerID, c.now)
	if err != nil {
		return reply{}, err
	}
	return single(c, userColumns, user), nil
}

func createUser(c *call) (reply, error) {
	if c.switches.Hardened && !c.switches.HardenedAllowsUserCreate {
		return connectionReset(), nil
	}
	body, err := decode[userBody](c)
	if err != nil {
		return reply{}, err
	}
	next := User{CreatedAt: c.now, Disabled: time.Time(body.DisableUntil).After(c.now)}
	if err := firstError(c.applyUser(&body, &next), required("AdminPassword", body.AdminPassword)); err != nil {
		return reply{}, err
	}
	if c.switches.UserNamesAreEmails && !strings.Contains(next.Name, "@") {
		return reply{}, badRequest("The request is invalid.")
	}
	if c.switches.UserCreateNeedsStaff && (len(next.ScopeIDs) == 0 || next.DefaultStaffOrgID == "" || next.DefaultStaffDepartmentID == "") {
		return reply{}, badRequest("The request is invalid.")
	}
	return c.created(kindInt, c.Users.insert(next).ID), nil
}

// updateUser ignores DisableUntil, which no client is known to send here.
func updateUser(c *call, user *User) (reply, error) {
	body, err := decode[userBody](c)
	if err != nil {
		return reply{}, err
	}
	next := *user
	if err := c.applyUser(&body, &next); err != nil {
		return reply{}, err
	}
	if string(body.UserID) != user.ID {
		return reply{}, badRequest("UserId is required in the body, and must match the path.")
	}
	c.Users.replace(user, next)
	return c.done(), nil
}

func deleteUser(c *call, user *User) (reply, error) {
	if user.ID == c.callerID {
		return reply{}, badRequest("Users cannot delete their own account.")
	}
	c.Users.remove(user)
	return noContent(), nil
}

func enableUser(c *call, user *User) (reply, error) {
	user.Disabled = false
	return c.done(), nil
}

func disableUser(c *call, user *User) (reply, error) {
	user.Disabled = true
	return c.done(), nil
}

func setPasswordFromPath(c *call, user *User) (reply, error) {
	user.Password = c.params[1]
	c.tokens.remember(user.Password)
	return c.done(), nil
}
