package vsaapi

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// User is an account that signs in to VSA.
type User struct {
	ID                       rest.ID               `json:"UserId,omitzero"`
	Name                     rest.Field[rest.Text] `json:"AdminName,omitzero"`
	FirstName                rest.Field[rest.Text] `json:"FirstName,omitzero"`
	LastName                 rest.Field[rest.Text] `json:"LastName,omitzero"`
	Email                    rest.Field[rest.Text] `json:"Email,omitzero"`
	RoleIDs                  rest.Field[[]rest.ID] `json:"AdminRoleIds,omitzero"`
	ScopeIDs                 rest.Field[[]rest.ID] `json:"AdminScopeIds,omitzero"`
	DefaultStaffOrganization rest.Field[rest.ID]   `json:"DefaultStaffOrgId,omitzero"`
	DefaultStaffDepartment   rest.Field[rest.ID]   `json:"DefaultStaffDepartmentId,omitzero"`
	Type                     rest.Field[rest.Int]  `json:"Admintype,omitzero"`
	DisableUntil             rest.Field[rest.Text] `json:"DisableUntil,omitzero"`
	CreatedAt                rest.Field[rest.Text] `json:"CreationDate,omitzero"`
	// Password is only ever written: whatever a reply holds there is dropped.
	Password rest.Password `json:"AdminPassword,omitzero"`
}

// DisabledUntil returns the date that marks a disabled account, if there is one.
// A date within a day is a lockout, or a past one in another zone.
func (u User) DisabledUntil(now time.Time) (time.Time, bool) {
	until, ok := rest.ParseTime(u.DisableUntil.Value)
	return until, ok && until.After(now.Add(24*time.Hour))
}

// Users is every user.
func (c *Client) Users() rest.Collection[User] {
	return rest.NewCollection(rest.Routes[User]{
		Client: c.Client, Noun: "user", ListRoute: "/system/users", ItemRoute: "/system/users/{}", NameField: "AdminName",
		KeyOf:  func(u User) string { return string(u.ID) },
		NameOf: func(u User) rest.Text { return u.Name.Value },
	})
}

// usersWith returns the users whose roles or scopes, whichever held gives, include id.
func (c *Client) usersWith(ctx context.Context, id rest.ID, held func(User) []rest.ID) ([]User, error) {
	users, err := c.Users().List(ctx)
	if err != nil {
		return nil, err
	}
	// Somebody always has one, so replies that show none leave them out.
	showsAny := func() bool { return slices.ContainsFunc(users, func(u User) bool { return len(held(u)) > 0 }) }
	if !showsAny() {
		for i, row := range users {
			if users[i], err = c.Users().Get(ctx, string(row.ID)); rest.IgnoreNotFound(err) != nil {
				return nil, err
			}
		}
	}
	if !showsAny() {
		return nil, advice.Errorf("VSA does not show which users have it").Next("Make this change in the console, under System > User Security.")
	}
	return slices.DeleteFunc(users, func(u User) bool { return !slices.Contains(held(u), id) }), nil
}

func userWrite(r rest.Request, password rest.Password) rest.Request {
	r.Blockable, r.Secret = true, string(password)
	return r
}

// CreateUser makes a user and returns its id.
func (c *Client) CreateUser(ctx context.Context, u User) (string, error) {
	const ordinaryType = 2 // What Kaseya's own client sends.
	u.ID, u.Type, u.ScopeIDs = placeholderID, rest.Set[rest.Int](ordinaryType), rest.Set(append([]rest.ID{}, u.ScopeIDs.Value...))
	defer c.Staff().NamesChanged() // VSA may make a staff record for the user.
	id, err := c.Users().CreateNamed(ctx, userWrite(rest.Post(c.Users().ListRoute(), u), u.Password), u,
		func(u User) rest.Text { return u.Email.Value })
	if rest.Refused(err) && (len(u.ScopeIDs.Value) == 0 || u.DefaultStaffOrganization.Value == "" || u.DefaultStaffDepartment.Value == "") {
		err = rest.WithNextStep(err, advice.NextStep(err)+" Some servers also need scope_ids, default_staff_organization_id and "+
			"default_staff_department_id for a new user: set all three.")
	}
	if rest.Refused(err) && !strings.Contains(string(u.Name.Value), "@") {
		err = rest.WithNextStep(err, advice.NextStep(err)+" A server may also demand that a user's name is an e-mail address.")
	}
	return id, err
}

// UpdateUser changes a user, and may call change many times. What VSA keeps as it was is for the caller's read-back to name.
// A new password goes in the body: VSA's route for it would put it in the URL.
func (c *Client) UpdateUser(ctx context.Context, id string, change rest.Change[User]) error {
	if err := c.editUser(ctx, id, change); !errors.Is(err, rest.ErrIgnored) {
		return err
	}
	return nil
}

func (c *Client) editUser(ctx context.Context, id string, change rest.Change[User]) error {
	all := c.Users()
	// No read shows a password, so no other write undoes one. VSA may refuse the same one twice.
	accepted := false
	return all.EditContended(ctx, id, func(u *User) {
		if change(u); accepted {
			u.Password = ""
		}
	}, func(d rest.Draft[User]) error {
		err := all.PutClearing(ctx, d,
			func(u *User) []*rest.Field[rest.ID] {
				return []*rest.Field[rest.ID]{&u.DefaultStaffOrganization, &u.DefaultStaffDepartment}
			},
			func(d rest.Draft[User]) (rest.Request, error) {
				return userWrite(all.PutRequest(d, "AdminPassword"), d.After.Password), nil
			})
		accepted = accepted || err == nil
		return err
	})
}

// EnableUser enables or disables a user.
func (c *Client) EnableUser(ctx context.Context, id string, enabled bool) error {
	action := "disable"
	if enabled {
		action = "enable"
	}
	defer c.Users().LockObject(ctx, id, false)() // An update of the user sends DisableUntil back.
	_, err := c.Write(ctx, userWrite(rest.Request{Method: http.MethodPut, Route: rest.Route("/system/users/{}/{}", id, action)}, ""))
	return err
}

// DeleteUser removes a user.
func (c *Client) DeleteUser(ctx context.Context, id string) error {
	return c.Users().DeleteWith(ctx, id, userDelete(id))
}

func userDelete(id string) rest.Request {
	return userWrite(rest.Delete(rest.Route("/system/users/{}", id)), "")
}
