package experiments

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const website = "https://www.example.com"

// organizationName has a capital, to show what becomes of it.
func (l *Lab) organizationName() string { return l.Run.With("Lab") }

func (l *Lab) organizationRoute(id rest.ID) string {
	return rest.Route(l.Client.Organizations().ItemRoute(), id)
}

func text(value string) rest.Field[rest.Text] { return rest.Set(rest.Text(value)) }

func (l *Lab) createOrganization(ctx context.Context, name string, parent rest.ID) (rest.ID, error) {
	organization := vsaapi.Organization{
		Ref: text(name), Name: text(name), Website: text(website),
		DefaultMachineGroupName: text(vsaapi.DefaultName), DefaultDepartmentName: text(vsaapi.DefaultName),
	}
	if parent != "" {
		organization.ParentID = rest.Set(parent)
	}
	id, err := l.Client.CreateOrganization(ctx, organization)
	if err == nil {
		_, err = l.Client.Organizations().Await(ctx, id)
	}
	return rest.ID(id), err
}

func (l *Lab) throwawayOrganization(ctx context.Context) (rest.ID, error) {
	return l.organization.get(func() (rest.ID, error) { return l.createOrganization(ctx, l.organizationName(), "") })
}

func (l *Lab) readOrganization(ctx context.Context) (row, error) {
	id, err := l.throwawayOrganization(ctx)
	if err != nil {
		return nil, err
	}
	return l.row(ctx, l.organizationRoute(id))
}

// putOrganization sends the fields that every update needs, and whatever edit makes of them.
func (l *Lab) putOrganization(ctx context.Context, edit func(*vsaapi.Organization)) error {
	id, err := l.throwawayOrganization(ctx)
	if err != nil {
		return err
	}
	body := vsaapi.Organization{ID: id, Ref: text(l.organizationName()), Name: text(l.organizationName()), Website: text(website)}
	edit(&body)
	return l.Client.Put(ctx, l.organizationRoute(id), body)
}

func unedited(*vsaapi.Organization) {}

// websiteAfter sets the website, and returns what is left of it after a second update.
func (l *Lab) websiteAfter(ctx context.Context, sent rest.Field[rest.Text]) (left rest.Text, err error) {
	for _, step := range []rest.Field[rest.Text]{text(website), sent} {
		if err := l.putOrganization(ctx, func(o *vsaapi.Organization) { o.Website = step }); err != nil {
			return "", err
		}
		organization, err := l.readOrganization(ctx)
		if left = organization.text("Website"); err == nil && left == "" && step.Value != "" {
			err = unanswerable("a website that was set does not read back")
		}
		if err != nil {
			return "", err
		}
	}
	return left, nil
}

func (l *Lab) putReplaces(ctx context.Context) (bool, error) {
	left, err := l.websiteAfter(ctx, rest.Field[rest.Text]{})
	return left == "", err
}

func (l *Lab) putIgnoresClearing(ctx context.Context) (bool, error) {
	left, err := l.websiteAfter(ctx, text(""))
	return left != "", err
}

func (l *Lab) nullIDsRefused(ctx context.Context) (bool, error) {
	return refusedUnlike(
		func() error {
			return l.putOrganization(ctx, func(o *vsaapi.Organization) { o.ParentID = rest.Set(rest.ID("")) })
		},
		func() error { return l.putOrganization(ctx, unedited) })
}

func (l *Lab) lowerCaseNames(ctx context.Context) (bool, error) {
	organization, err := l.readOrganization(ctx)
	return string(organization.text("OrgRef")) == strings.ToLower(l.organizationName()), err
}

func (l *Lab) trimsText(ctx context.Context) (bool, error) {
	padded := text(" " + l.organizationName() + " ")
	if err := l.putOrganization(ctx, func(o *vsaapi.Organization) { o.Name = padded }); err != nil {
		return false, err
	}
	organization, err := l.readOrganization(ctx)
	return organization.text("OrgName") != padded.Value, err
}

// refIsFixed takes a refusal and a silent keeping of the old ref alike.
func (l *Lab) refIsFixed(ctx context.Context) (bool, error) {
	other := l.Run.With("lab-renamed")
	refuses, err := refusedUnlike(
		func() error { return l.putOrganization(ctx, func(o *vsaapi.Organization) { o.Ref = text(other) }) },
		func() error { return l.putOrganization(ctx, unedited) })
	if refuses || err != nil {
		return refuses, err
	}
	organization, err := l.readOrganization(ctx)
	return !rest.SameName(organization.text("OrgRef"), other), err
}

func (l *Lab) putWantsFullRef(ctx context.Context) (bool, error) {
	parent, err := l.throwawayOrganization(ctx)
	if err != nil {
		return false, err
	}
	leaf := l.Run.With("lab-child")
	child, err := l.createOrganization(ctx, leaf, parent)
	if err != nil {
		return false, err
	}
	putAs := func(ref string) func() error {
		return func() error {
			return l.Client.Put(ctx, l.organizationRoute(child), vsaapi.Organization{ID: child, Ref: text(ref), Name: text(leaf), ParentID: rest.Set(parent)})
		}
	}
	return refusedUnlike(putAs(leaf), putAs(l.organizationName()+"."+leaf))
}

func (l *Lab) groupsUnderDefault(ctx context.Context) (bool, error) {
	group, err := l.throwawayGroup(ctx)
	return group.ParentID.Value != "", err
}

func (l *Lab) throwawayGroup(ctx context.Context) (vsaapi.MachineGroup, error) {
	return l.group.get(func() (none vsaapi.MachineGroup, err error) {
		organization, err := l.throwawayOrganization(ctx)
		if err != nil {
			return none, err
		}
		id, err := l.Client.CreateMachineGroup(ctx, vsaapi.MachineGroup{Name: text("lab"), OrganizationID: rest.Set(organization)})
		if err != nil {
			return none, err
		}
		return l.Client.MachineGroups().Await(ctx, id)
	})
}

// created is a new object, and the reply to the request that made it.
type created struct {
	id    string
	reply rest.Exchange
}

func (l *Lab) throwawayDepartment(ctx context.Context) (created, error) {
	return l.department.get(func() (department created, err error) {
		organization, err := l.throwawayOrganization(ctx)
		if err != nil {
			return department, err
		}
		department.reply, err = lastExchange(ctx, http.MethodPost, func(ctx context.Context) (err error) {
			department.id, err = l.Client.CreateDepartment(ctx, vsaapi.Department{Name: text("lab"), OrganizationID: rest.Set(organization)})
			return err
		})
		return department, err
	})
}

func (l *Lab) readDepartment(ctx context.Context) (row, error) {
	department, err := l.throwawayDepartment(ctx)
	if err != nil {
		return nil, err
	}
	return l.row(ctx, rest.Route(l.Client.Departments().ItemRoute(), department.id))
}

func (l *Lab) createReturnsNoID(ctx context.Context) (bool, error) {
	department, err := l.throwawayDepartment(ctx)
	return !strings.Contains(string(department.reply.Data), department.id), cmp.Or(err, department.reply.Err)
}

func (l *Lab) dottedDepartmentNames(ctx context.Context) (bool, error) {
	department, err := l.readDepartment(ctx)
	return strings.Contains(string(department.text("DepartmentName")), "."), err
}
