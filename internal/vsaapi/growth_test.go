package vsaapi_test

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// life is what a resource asks of the client, from its create to its delete.
type life struct {
	create func(ctx context.Context, c *vsaapi.Client, name string) (string, error)
	read   func(ctx context.Context, c *vsaapi.Client, key string) error
	remove func(c *vsaapi.Client, ctx context.Context, key string) error
	// perDelete is the most requests for each delete, even if no two are shared.
	perDelete int
}

func lifeOf[T any](
	all func(*vsaapi.Client) rest.Collection[T], object func(name string) T,
	create func(*vsaapi.Client, context.Context, T) (string, error), remove func(*vsaapi.Client, context.Context, string) error,
	perDelete int,
) life {
	anyRow := func(T) bool { return true }
	return life{
		create: func(ctx context.Context, c *vsaapi.Client, name string) (string, error) {
			key, err := create(c, ctx, object(name))
			if err == nil {
				_, err = all(c).AwaitRow(ctx, key, anyRow)
			}
			return key, err
		},
		read: func(ctx context.Context, c *vsaapi.Client, key string) error {
			return failure(all(c).GetCached(ctx, key, anyRow))
		},
		remove: remove, perDelete: perDelete,
	}
}

func lives(t *testing.T, r fixture) map[string]life {
	type client = vsaapi.Client
	type ctx = context.Context
	org := r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Acme"})
	inOrg, roleTypes := rest.Set(rest.ID(org.ID)), rest.Set([]rest.ID{rest.ID(r.sim.RoleTypes.All()[0].ID)})
	others := r.sim.AddOrganizations(10)
	roles := rest.Set([]rest.ID{rest.ID(r.sim.Roles.All()[0].ID)})
	return map[string]life{
		"organization": lifeOf((*client).Organizations, organization, (*client).CreateOrganization,
			func(c *client, ctx ctx, id string) error { return c.DeleteOrganization(ctx, id, false) }, 3),
		"machine group": lifeOf((*client).MachineGroups,
			func(name string) vsaapi.MachineGroup { // They are spread over ten organizations.
				return vsaapi.MachineGroup{Name: text(name), OrganizationID: rest.Set(rest.ID(others[name[len(name)-1]-'0']))}
			},
			(*client).CreateMachineGroup, func(c *client, ctx ctx, id string) error {
				group, _ := r.sim.MachineGroups.Get(id)
				return c.DeleteMachineGroup(ctx, rest.ID(cmp.Or(group.OrgID, org.ID)), id, false)
			}, 3),
		"department": lifeOf(func(c *client) rest.Collection[vsaapi.Department] { return c.DepartmentsOf(inOrg.Value) },
			func(name string) vsaapi.Department { return vsaapi.Department{Name: text(name), OrganizationID: inOrg} },
			(*client).CreateDepartment, func(c *client, ctx ctx, id string) error { return c.DeleteDepartment(ctx, inOrg.Value, rest.ID(id)) }, 3),
		"staff": lifeOf((*client).Staff, func(name string) vsaapi.Staff {
			return vsaapi.Staff{Name: text(name), OrganizationID: inOrg, DepartmentID: rest.Set(rest.ID(org.DefaultDepartmentID))}
		}, (*client).CreateStaff, func(c *client, ctx ctx, id string) error { return c.Staff().Delete(ctx, id) }, 1),
		"package": lifeOf((*client).AgentPackages, func(name string) vsaapi.AgentPackage { return r.newPackage(t, name) },
			(*client).CreateAgentPackage, (*client).DeleteAgentPackage, 1),
		"role": lifeOf((*client).Roles, func(name string) vsaapi.Role { return vsaapi.Role{Name: text(name), RoleTypeIDs: roleTypes} },
			(*client).CreateRole, (*client).DeleteRole, 1),
		"scope": lifeOf((*client).Scopes, func(name string) vsaapi.Scope { return vsaapi.Scope{Name: text(name)} },
			(*client).CreateScope, func(c *client, ctx ctx, id string) error { return c.Scopes().Delete(ctx, id) }, 1),
		"user": lifeOf((*client).Users, func(name string) vsaapi.User {
			return vsaapi.User{Name: text(name), FirstName: text("N"), LastName: text("N"), Email: text("n@example.com"), RoleIDs: roles, Password: "a-simulated-Password-1"}
		}, (*client).CreateUser, (*client).DeleteUser, 1),
		"custom field": lifeOf((*client).CustomFields,
			func(name string) vsaapi.CustomField {
				return vsaapi.CustomField{Name: text(name), Type: text("string")}
			},
			(*client).CreateCustomField, (*client).DeleteCustomField, 1),
		"remote-control service": lifeOf((*client).RemoteControlServices, func(name string) vsaapi.RemoteControlService {
			return vsaapi.RemoteControlService{Name: text(name), Port: rest.Set[rest.Int](8443), ClientApp: text("https")}
		}, (*client).CreateRemoteControlService, func(c *client, ctx ctx, id string) error { return c.DeleteRemoteControlService(ctx, id, false) }, 1),
	}
}

// 250 objects fill three pages, so a step that lists them all for each one would show.
func TestNoKindCostsMoreForEachObjectAtTenTimesTheSize(t *testing.T) {
	const fixed = 15 // The first few looks, and the listings.
	for kind := range lives(t, plainFixture(t)) {
		for _, count := range []int{25, 250} {
			t.Run(fmt.Sprint(kind, " ", count), func(t *testing.T) {
				r := plainFixture(t)
				life := lives(t, r)[kind]
				var made sync.Map
				// Each step has a new client, as each of Terraform's commands has.
				cost := func(step func(c *vsaapi.Client, name, key string) error) int {
					c := vsaapi.New(r.options)
					inParallel(t, numbered("n", count), func(name string) error {
						key, _ := made.Load(name)
						return step(c, name, fmt.Sprint(key))
					})
					return r.requests()
				}
				atMost(t, "requests to create", cost(func(c *vsaapi.Client, name, _ string) error {
					key, err := life.create(t.Context(), c, name)
					made.Store(name, key)
					return err
				}), count*2+fixed) // The write, and one read.
				atMost(t, "requests to read", cost(func(c *vsaapi.Client, _, key string) error { return life.read(t.Context(), c, key) }), fixed)
				atMost(t, "requests to delete", cost(func(c *vsaapi.Client, _, key string) error { return life.remove(c, t.Context(), key) }), count*life.perDelete+fixed)
			})
		}
	}
}
