package experiments

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const currentUserRoute = "/system/currentuser"

func (l *Lab) hardened(ctx context.Context) (bool, error) {
	return l.blocksUsers.get(func() (bool, error) {
		err := l.Client.ProbeUserDelete(ctx)
		if errors.Is(err, rest.ErrBlocked) {
			return true, nil
		}
		return false, err
	})
}

// hardenedAllowsUserCreate asks for a user with no name and no password, which no server makes: one that it made could never be deleted.
func (l *Lab) hardenedAllowsUserCreate(ctx context.Context) (bool, error) {
	if hardened, err := l.hardened(ctx); !hardened {
		return false, err
	}
	blocked, err := twice(func() error {
		_, err := l.Client.Write(ctx, rest.Request{Method: http.MethodPost, Route: l.Client.Users().ListRoute(), Body: vsaapi.User{}, Resend: rest.IfThrottled, Blockable: true})
		return err
	}, func(err error) bool { return errors.Is(err, rest.ErrBlocked) })
	if rest.Refused(err) {
		return true, nil
	}
	return !blocked, err
}

type throwawayUser struct {
	id         string
	needsStaff bool
	// accepted is the request that made it.
	accepted vsaapi.User
}

func (l *Lab) createRole(ctx context.Context, suffix string) (rest.ID, error) {
	if l.RoleType == "" {
		return "", unanswerable("no role type could be read")
	}
	id, err := l.Client.CreateRole(ctx, vsaapi.Role{Name: text(l.Run.With(suffix)), RoleTypeIDs: rest.Set([]rest.ID{l.RoleType})})
	return rest.ID(id), err
}

func (l *Lab) throwawayRole(ctx context.Context) (rest.ID, error) {
	return l.role.get(func() (rest.ID, error) { return l.createRole(ctx, "lab") })
}

func (l *Lab) nullReadBacks(ctx context.Context) (bool, error) {
	id, err := l.throwawayRole(ctx)
	if err != nil {
		return false, err
	}
	role, err := l.row(ctx, rest.Route(l.Client.Roles().ItemRoute(), id))
	return role.raw("RoleTypeIds") == "null", err
}

func (l *Lab) throwawayScope(ctx context.Context) (rest.ID, error) {
	return l.scope.get(func() (rest.ID, error) {
		id, err := l.Client.CreateScope(ctx, vsaapi.Scope{Name: text(l.Run.With("lab"))})
		return rest.ID(id), err
	})
}

// throwawayUser makes a user with as little as the server takes.
func (l *Lab) throwawayUser(ctx context.Context) (throwawayUser, error) {
	return l.user.get(func() (made throwawayUser, err error) {
		if hardened, err := l.hardened(ctx); hardened || err != nil {
			return made, cmp.Or(err, error(unanswerable("changes to users are blocked")))
		}
		role, err := l.throwawayRole(ctx)
		if err != nil {
			return made, err
		}
		name := l.Run.With("lab")
		user := vsaapi.User{
			Name: text(name + rehearsal.EmailDomain), FirstName: text(name), LastName: text(name), Email: text(l.Run.Email()),
			RoleIDs: rest.Set([]rest.ID{role}), Password: rest.Password(rehearsal.NewPassword()),
		}
		create := func() (err error) {
			made.accepted = user
			made.id, err = l.Client.CreateUser(ctx, user)
			return err
		}
		made.needsStaff, err = refusedUnlike(create, func() error {
			organization, _ := l.throwawayOrganization(ctx) // The department fails if this does.
			department, departmentErr := l.throwawayDepartment(ctx)
			scope, err := l.throwawayScope(ctx)
			if err = cmp.Or(departmentErr, err); err != nil {
				return err
			}
			user.ScopeIDs = rest.Set([]rest.ID{scope})
			user.DefaultStaffOrganization, user.DefaultStaffDepartment = rest.Set(organization), rest.Set(rest.ID(department.id))
			return create()
		})
		return made, err
	})
}

func (l *Lab) userCreateNeedsStaff(ctx context.Context) (bool, error) {
	user, err := l.throwawayUser(ctx)
	return user.needsStaff, err
}

// userNamesAreEmails asks for the throwaway user again, under a plain name.
func (l *Lab) userNamesAreEmails(ctx context.Context) (bool, error) {
	made, err := l.throwawayUser(ctx)
	if err != nil {
		return false, err
	}
	user, name := made.accepted, l.Run.With("lab-plain")
	user.FirstName, user.LastName, user.Email = text(name), text(name), text(name+rehearsal.EmailDomain)
	createAs := func(name string) func() error {
		return func() error {
			user.Name = text(name)
			_, err := l.Client.CreateUser(ctx, user)
			return err
		}
	}
	return refusedUnlike(createAs(name), createAs(name+rehearsal.EmailDomain))
}

func (l *Lab) hosted(ctx context.Context) (bool, error) {
	scopes, err := l.Client.Scopes().List(ctx, l.Client.Scopes().Named("System"))
	if err != nil || len(scopes) == 0 {
		return false, err
	}
	return l.Client.ShowsEverything(ctx, scopes[0])
}

func (l *Lab) userPutMergesLists(ctx context.Context) (bool, error) {
	user, err := l.throwawayUser(ctx)
	if err != nil {
		return false, err
	}
	other, err := l.createRole(ctx, "lab-other")
	if err != nil {
		return false, err
	}
	if err := l.Client.UpdateUser(ctx, user.id, func(u *vsaapi.User) { u.RoleIDs = rest.Set([]rest.ID{other}) }); err != nil {
		return false, err
	}
	stored, err := l.Client.Users().Get(ctx, user.id)
	if err == nil && !stored.RoleIDs.Present {
		err = unanswerable("replies lack AdminRoleIds")
	}
	return slices.Contains(stored.RoleIDs.Value, l.role.value), err
}

func (l *Lab) disablingIsShown(ctx context.Context) (bool, error) {
	user, err := l.throwawayUser(ctx)
	if err == nil {
		err = l.Client.EnableUser(ctx, user.id, false)
	}
	if err != nil {
		return false, err
	}
	stored, err := l.Client.Users().Get(ctx, user.id)
	_, disabled := stored.DisabledUntil(time.Now())
	return disabled, err
}

func (l *Lab) makerGetsScope(ctx context.Context) (bool, error) {
	scope, err := l.throwawayScope(ctx)
	if err != nil {
		return false, err
	}
	maker, err := rest.GetOne[vsaapi.User](ctx, l.Client.Client, currentUserRoute)
	if err == nil && !maker.ScopeIDs.Present {
		err = unanswerable("replies lack AdminScopeIds")
	}
	return slices.Contains(maker.ScopeIDs.Value, scope), err
}
