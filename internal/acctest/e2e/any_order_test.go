package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

var keepsScopes = vsasim.Switches{UserPutMergesLists: true}

const (
	allowsLeftovers = "\nprovider \"vsa\" { allow_leftover_access = true }\n"
	teamSize        = 30
)

func refusal(method, path string) vsasim.Fault {
	return vsasim.Fault{Method: method, Path: path, Status: http.StatusBadRequest, Body: `{"Error":"No"}`}
}

// team applies a scope with a member for each of 30 new users. It returns the same configuration for any number of scopes.
func (p *project) team() (config func(scopes int) string) {
	var ids []string
	for i := range teamSize {
		ids = append(ids, `"`+p.sim.Users.Add(vsasim.User{Name: fmt.Sprint("tech", i), RoleIDs: []string{named(p, p.sim.Roles, "auditor").ID}}).ID+`"`)
	}
	config = func(scopes int) string {
		return "locals { users = [" + strings.Join(ids, ", ") + "] }" + scopeBlock("team", "team", fmt.Sprint("count = ", scopes)) +
			memberBlock("team", "vsa_scope.team[0].id", "count = length(vsa_scope.team) * length(local.users)", "user_id = local.users[count.index]")
	}
	p.configure(config(1))
	p.apply()
	return config
}

func (p *project) holders(scope string) int {
	found, _ := p.sim.Scopes.Named(scope)
	return len(p.sim.Users.Where(func(u vsasim.User) bool { return slices.Contains(u.ScopeIDs, found.ID) }))
}

func (p *project) membersInState() int {
	return strings.Count(p.run("state", "list").text, "vsa_scope_member.")
}

func TestAnyOrderMembersThatVSAKeepsStopTheApply(t *testing.T) {
	inAnyOrder(t, keepsScopes, func(s *shuffled) {
		s.team()
		s.configure(scopeBlock("team", "team", "count = 1"))
		s.applies(1, "-target=vsa_scope_member.team[3]").says(`"tech3" still has scope "team"`, "allow_leftover_access")
		s.applies(1)
		equal(s.t, "holders", s.holders("team"), teamSize)
		equal(s.t, "members in state", s.membersInState(), teamSize)

		s.applies(0, "-destroy", "-target=vsa_scope_member.team[3]").says(`may stay in the scope: user "tech3" in scope "team"`)
		s.appendConfig(allowsLeftovers)
		s.applies(0).says(`user "tech0" in scope "team"`, `user "tech29" in scope "team"`)
		equal(s.t, "members in state", s.membersInState(), 0)
	})
}

func TestAnyOrderAScopeGoesWithItsCountedMembers(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{Hardened: true}, func(s *shuffled) {
		s.configure(s.team()(0))
		s.applies(0).lacks("may stay")
		s.accessIs(seededAccess)
	})
}

func TestAnyOrderAScopeAndMembersWhoseBlocksAreDeletedGoOrStop(t *testing.T) {
	inAnyOrder(t, keepsScopes, func(s *shuffled) {
		s.team()
		s.configure("")
		if s.applies(eitherExit); s.exited != 0 {
			equal(s.t, "holders", s.holders("team"), teamSize)
			s.configure(allowsLeftovers)
			s.applies(0)
		}
		s.accessIs(seededAccess)
	})
}

func TestAnyOrderOrganizationsLeaveAScopeThatIsReplaced(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(members string) string {
			return scopeBlock("shared", "shared") + resourceBlock("vsa_organization.it", `for_each = toset(["a", "b", "c"])`, "ref = each.key", "name = each.key") +
				memberBlock("it", sharedScopeID, "for_each = toset(["+members+"])", "organization_id = vsa_organization.it[each.key].id")
		}
		s.configure(config(`"a", "b", "c"`))
		s.apply()
		s.giveInConsole("shared", "nightshift")
		s.configure(config(`"a"`))
		s.writesNothing(func() { s.applies(1).says(`cannot take organization "b" out`, `cannot take organization "c" out`) })
		s.applies(0, "-replace=vsa_scope.shared").lacks("may stay")
		s.accessIs(seededAccess, "shared: a nightshift")
	})
}

func TestAnyOrderNobodyGainsAScopeByALikeness(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(name string) string {
			return scopeBlock("it", name, createFirst) + s.withSeededIDs(memberBlock("it", "vsa_scope.it.id", `organization_id = "@harborlight"`))
		}
		s.configure(config("day"))
		s.apply()
		s.giveInConsole("day", "servicedesk")
		s.configure(config("night"))
		s.sim.Inject(refusal("PUT", "/system/scopes/*/orgs"))
		s.applies(1)
		s.appendConfig(scopeBlock("other", "freight") + memberBlock("other", "vsa_scope.other.id", `organization_id = "@pinecrest"`))
		s.applies(0)
		s.accessIs(seededAccess, "night: harborlight servicedesk", "freight: pinecrest")
	})
}

func TestAnyOrderARenamedScopeKeepsItsUsersWhenADependantFails(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(name, command string) string {
			return s.withSeededIDs(scopeBlock("it", name, `organization_ids = ["@harborlight"]`, createFirst) +
				resourceBlock("terraform_data.step", "triggers_replace = vsa_scope.it.id", createFirst, `provisioner "local-exec" { command = "`+command+`" }`))
		}
		s.configure(config("day", "exit 0"))
		s.apply()
		s.giveInConsole("day", "servicedesk")
		s.configure(config("night", "exit 1"))
		s.applies(1)
		s.configure(config("night", "exit 0"))
		s.applies(0)
		s.accessIs(seededAccess, "night: harborlight servicedesk")
	})
}

func TestAnyOrderAScheduleStandsUnderANewAddress(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(label, unit string) string {
			return s.withSeededIDs(resourceBlock("vsa_agent_procedure_schedule."+label, `agent_id = "@dc01"`, `procedure_id = "@cleanup"`,
				`start = { date = "2090-01-01", time = "02:00" }`, `recurrence = { unit = "`+unit+`" }`))
		}
		before := s.sim.Schedules.Len()
		s.configure(config("old", "days"))
		s.apply()
		s.configure(config("new", "hours"))
		s.writesNothing(func() { s.applies(1).says("moved block") })
		s.configure(config("new", "days"))
		s.applies(0)
		equal(s.t, "schedules", s.sim.Schedules.Len(), before+1)
		s.planIsEmpty()
	})
}

func TestAnyOrderAnUnfinishedObjectThatLeftTheStateGetsItsImportBlock(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(command string) string {
			return resourceBlock("terraform_data.step", `triggers_replace = "`+command+`"`, `provisioner "local-exec" { command = "`+command+`" }`) +
				with(acme, "depends_on = [terraform_data.step]")
		}
		s.configure(config("exit 0"))
		s.sim.Inject(vsasim.Fault{Method: "POST", Path: "/system/orgs$", When: vsasim.After, Hook: func() { s.sim.Inject(refusal("GET", "/system")) }})
		s.applyFails().says("Apply again to finish it")
		s.sim.ClearFaults()
		s.configure(config("exit 1"))
		s.applies(1)
		id := named(s.project, s.sim.Organizations, "acme").ID
		s.configure(config("exit 0"))
		s.command(1, "plan").says(`import { to = vsa_organization.NAME id = "` + id + `" }`)
		s.appendConfig(importBlock("vsa_organization.acme", id))
		s.applies(0)
		equal(s.t, "the organization", named(s.project, s.sim.Organizations, "acme").ID, id)
	})
}

func TestAnyOrderACommentChangesNothing(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		s.configure("# create_before_destroy = true\n" + organization("pinecrest"))
		s.command(1, "plan").says(`Error: The organization "pinecrest" already exists`)
		s.changesOnly(func() { s.applies(1).says("already exists") })
	})
}

func TestAnyOrderASavedReplacementUnderOneNameNeedsNoFiles(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		config := func(kind string) string {
			return resourceBlock("vsa_custom_field.rack", `name = "Rack"`, `type = "`+kind+`"`, createFirst)
		}
		s.configure(config("string"))
		s.apply()
		s.configure(config("number"))
		s.command(0, "plan", "-out=saved")
		must(s.t, os.Remove(filepath.Join(s.Dir, "main.tf")))
		s.flags = s.flags[:1] // A saved plan takes no -refresh.
		s.changesOnly(func() { s.command(1, "apply", "saved").says("give the new custom field another name") })
		s.configure(config("string"))
		s.planIsEmpty()
	})
}

func TestAnyOrderAForgottenRoleMustBeImported(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		role := func(label string) string {
			return resourceBlock("vsa_role."+label, `name = "lab"`, `role_type_ids = ["4"]`)
		}
		s.configure(role("old"))
		s.apply()
		id := s.idOf("vsa_role.old")
		s.configure(role("new") + "removed {\nfrom = vsa_role.old\nlifecycle { destroy = false }\n}\n")
		// A forgotten object looks like a tainted one without a refresh, and under OpenTofu, which refreshes both.
		if s.refreshes && !strings.Contains(filepath.Base(cli), "tofu") {
			s.command(1, "plan").says("import {", id)
		}
		s.applies(1).says("already exists", "import")
		equal(s.t, "the role", named(s.project, s.sim.Roles, "lab").ID, id)
	})
}

func TestAnyOrderOrganizationsMayShareADisplayName(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		office := func(parent string) string {
			return s.withSeededIDs(resourceBlock("vsa_organization."+parent, `ref = "hq"`, `name = "Head Office"`, `parent_id = "@`+parent+`"`))
		}
		s.configure(office("harborlight"))
		s.apply()
		s.configure(office("pinecrest"))
		s.applies(0)
		equal(s.t, "the old one and the new", fmt.Sprint(s.hasOrganization("harborlight.hq"), s.hasOrganization("pinecrest.hq")), "false true")
	})
}

func TestAnyOrderRemovingWhatIsEmptiedInTheSameEditStopsWithSteps(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		department := func(name string) string {
			return resourceBlock("vsa_department."+name, `organization_id = "@harborlight"`, `name = "`+name+`"`)
		}
		staying := func(in, parent string) string {
			return department("new") + with(globex, "parent_id = "+parent) +
				resourceBlock("vsa_staff.it", `organization_id = "@harborlight"`, `name = "Ann"`, "department_id = vsa_department."+in+".id")
		}
		going := department("old") + acme
		s.configure(s.withSeededIDs(going + staying("old", "vsa_organization.acme.id")))
		s.apply()
		s.configure(s.withSeededIDs(staying("new", "null") + organization("initech")))
		s.changesOnly(func() { s.applies(1).says("takes two applies") })
		equal(s.t, "another customer was onboarded", s.hasOrganization("initech"), true)
		s.appendConfig(going)
		s.applies(0)
		s.configure(s.withSeededIDs(staying("new", "null") + organization("initech")))
		s.applies(0)
		equal(s.t, "the old parent and its child", fmt.Sprint(s.hasOrganization("acme"), s.hasOrganization("globex")), "false true")
	})
}

// Terraform does not order the two, since the child names its parent as plain text.
func TestAnyOrderAParentWaitsForItsChildOrStops(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		s.configure(acme)
		s.apply()
		s.appendConfig(with(globex, `parent_id = "`+s.idOf("vsa_organization.acme")+`"`))
		s.apply()
		s.configure("")
		if s.applies(eitherExit); s.exited != 0 {
			equal(s.t, "the parent stands", s.hasOrganization("acme"), true)
			s.applies(0)
		}
		equal(s.t, "either stands", s.hasOrganization("acme") || s.hasOrganization("globex"), false)
	})
}

func TestAnyOrderMembersThatAreCreatedFirstFollowTheirScope(t *testing.T) {
	inAnyOrder(t, vsasim.Switches{}, func(s *shuffled) {
		member := func(label, user string) string {
			return memberBlock(label, "vsa_scope.it.id", "user_id = "+s.userID(user), createFirst)
		}
		s.configure(scopeBlock("it", "day") + member("stays", "servicedesk") + member("old", "nightshift"))
		s.apply()
		s.configure(scopeBlock("it", "night") + member("stays", "servicedesk") + member("new", "nightshift"))
		s.applies(0)
		s.accessIs(seededAccess, "night: nightshift servicedesk")
		s.configure(scopeBlock("it", "late") + member("stays", "servicedesk"))
		s.applies(0)
		s.accessIs(seededAccess, "late: servicedesk")
	})
}
