package vsaapi_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func refusal(status int, text string) vsasim.Fault {
	return vsasim.Fault{Status: status, Body: fmt.Sprintf(`{"ResponseCode":%d,"Error":%q}`, status, text)}
}

func on(method, path string, fault vsasim.Fault) vsasim.Fault {
	fault.Method, fault.Path = method, path
	return fault
}

func TestOnlyAReadSaysThatAnObjectIsGone(t *testing.T) {
	r := plainFixture(t)
	for kind, life := range lives(t, r) {
		t.Run(kind, func(t *testing.T) {
			r.sim.ClearFaults()
			key, err := life.create(t.Context(), r.Client, "n1")
			authtest.Must(t, err)
			for _, status := range []int{400, 404} {
				r.answer(on(http.MethodDelete, "", refusal(status, "The audit log was not found.")))
				wantNoDeletion(t, life.remove(r.Client, t.Context(), key))
			}
			r.answer(refusal(400, "The tenant does not exist."))
			wantNoDeletion(t, life.read(t.Context(), vsaapi.New(r.options), key))

			r.answer(once(refusal(400, "No."), http.MethodDelete, vsasim.After))
			authtest.Must(t, life.remove(r.Client, t.Context(), key))
			authtest.Must(t, life.remove(r.Client, t.Context(), key))
			wantKind(t, life.read(t.Context(), r.Client, key), rest.ErrNotFound)
		})
	}
}

func TestAgentsAndTheirPartsAreGoneOnlyWhenAReadSaysSo(t *testing.T) {
	r := plainFixture(t)
	agent := rest.ID(r.sim.Agents.All()[0].ID)
	authtest.Must(t, r.SetAgentCustomField(t.Context(), agent, vsaapi.FieldValue{Name: "Asset Tag", Value: "1"}))
	for _, method := range []string{http.MethodPut, http.MethodDelete} {
		r.sim.Inject(on(method, "", refusal(404, "Not found")))
	}
	wantNoDeletion(t, r.DeleteAgent(t.Context(), agent))
	wantNoDeletion(t, r.ClearAgentCustomField(t.Context(), agent, "Asset Tag"))

	// All that is on record for an unknown agent is some 4xx.
	r.sim.ClearFaults()
	for _, path := range []string{"/assetmgmt/agents/*$", "/assetmgmt/assets/*/customfields", "/automation/agentprocs/*/scheduledprocs"} {
		r.sim.Inject(on(http.MethodGet, path, refusal(400, "Invalid agent")))
	}
	reads := []func(context.Context) error{r.Agents().Reader(string(agent)), r.AgentCustomFields(agent).Reader("Asset Tag"), r.Schedules(agent).Reader("1")}
	for _, read := range reads {
		wantNoDeletion(t, read(t.Context()))
	}
	r.sim.Agents.Delete(string(agent))
	for _, read := range reads {
		wantKind(t, read(t.Context()), rest.ErrNotFound)
	}
}

func TestForceDeletesAgentsHoweverVSAWordsItsRefusal(t *testing.T) {
	r := plainFixture(t)
	org := r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Acme"})
	r.sim.AddAgents(org.DefaultMachineGroupID, 2)
	r.answer(once(refusal(500, "Die Organisation ist nicht leer."), http.MethodDelete, vsasim.Before))
	authtest.Must(t, r.DeleteOrganization(t.Context(), org.ID, true))
	_, stands := r.sim.Organizations.Get(org.ID)
	authtest.Equal(t, "it stands", stands, false)
}

func TestADepartmentStaysWhileItsContentsCannotBeRead(t *testing.T) {
	r := plainFixture(t)
	org := r.sim.Organizations.Add(vsasim.Organization{Ref: "acme", Name: "Acme"})
	id := rest.ID(r.sim.Departments.Add(vsasim.Department{OrgID: org.ID, Name: "desk"}).ID)
	for _, path := range []string{"/system/departments/*/staff", "/system/orgs/*/departments"} {
		for _, status := range []int{403, 404, 503} {
			for _, organization := range []rest.ID{rest.ID(org.ID), ""} {
				r.answer(on(http.MethodGet, path, refusal(status, "Not found")))
				err := vsaapi.New(r.options).DeleteDepartment(t.Context(), organization, id)
				wantNoDeletion(t, err)
				authtest.Mentions(t, err, "cannot tell whether it is empty")
				authtest.Equal(t, "DELETEs", r.sim.Count(http.MethodDelete, ""), 0)
			}
		}
	}
}

func TestACreateThatIsAnsweredWithA5xxIsLookedFor(t *testing.T) {
	r := plainFixture(t)
	for kind, life := range lives(t, r) {
		t.Run(kind, func(t *testing.T) {
			for i, fault := range []vsasim.Fault{refusal(500, "Timeout expired."), refusal(503, "Busy."), {Status: 500}, {Status: 503}} {
				r.answer(once(fault, http.MethodPost, vsasim.After))
				key, err := life.create(t.Context(), r.Client, fmt.Sprint("n", i))
				authtest.Must(t, err)
				authtest.Must(t, life.read(t.Context(), r.Client, key))
				authtest.Equal(t, "POSTs", r.sim.Count(http.MethodPost, ""), 1)
			}

			r.answer(on(http.MethodPost, "", refusal(500, "Input string was not in a correct format.")))
			authtest.Mentions(t, failure(life.create(t.Context(), r.Client, "n8")), "correct format", "Correct what VSA's message names")
			authtest.Equal(t, "POSTs of a body that VSA dislikes", r.sim.Count(http.MethodPost, ""), 1)

			r.answer(vsasim.Fault{Method: http.MethodPost, Status: 503, Times: 3})
			authtest.Must(t, failure(life.create(t.Context(), r.Client, "n9")))
		})
	}
}

func TestA500AdoptsNoNamesakeThatDiffers(t *testing.T) {
	r := plainFixture(t)
	fault := on(http.MethodPost, "", refusal(500, "Violation of UNIQUE KEY constraint."))
	fault.Hook = func() {
		r.sim.Packages.Add(vsasim.Package{Name: "new", MachineGroupID: seeded(t, r.sim.MachineGroups, "pinecrest.root").ID})
	}
	r.answer(fault)
	wantKind(t, failure(r.CreateAgentPackage(t.Context(), r.newPackage(t, "new"))), rest.ErrExists)
}

func TestEachAttemptOfAnUpdateReadsAfresh(t *testing.T) {
	r := plainFixture(t)
	org, staff, user, agent := seeded(t, r.sim.Organizations, "harborlight.east").ID, r.sim.Staff.All()[0].ID, seeded(t, r.sim.Users, "servicedesk").ID, r.sim.Agents.All()[0].ID
	service := r.sim.RemoteControlServices.All()[0].ID
	// Each sets one field while the console sets another, and returns both as the server holds them.
	for kind, test := range map[string]struct {
		update  func(value string) error
		console func(value string)
		held    func() string
	}{
		"organization": {
			func(v string) error {
				return r.UpdateOrganization(t.Context(), org, func(o *vsaapi.Organization) { o.Name = text(v) })
			},
			func(v string) { r.sim.Organizations.Edit(org, func(o *vsasim.Organization) { o.Website = v }) },
			func() string { o, _ := r.sim.Organizations.Get(org); return o.Name + o.Website },
		},
		"staff": {
			func(v string) error {
				return r.UpdateStaff(t.Context(), staff, func(s *vsaapi.Staff) { s.Name = text(v) })
			},
			func(v string) { r.sim.Staff.Edit(staff, func(s *vsasim.StaffMember) { s.Title = v }) },
			func() string { s, _ := r.sim.Staff.Get(staff); return s.FullName + s.Title },
		},
		"user": {
			func(v string) error {
				return r.UpdateUser(t.Context(), user, func(u *vsaapi.User) { u.FirstName = text(v) })
			},
			func(v string) { r.sim.Users.Edit(user, func(u *vsasim.User) { u.LastName = v }) },
			func() string { u, _ := r.sim.Users.Get(user); return u.FirstName + u.LastName },
		},
		"remote-control service": {
			func(v string) error {
				return r.UpdateRemoteControlService(t.Context(), service, true, func(s *vsaapi.RemoteControlService) { s.Name = text(v) })
			},
			func(v string) {
				r.sim.RemoteControlServices.Edit(service, func(s *vsasim.RemoteControlService) { s.Path = v })
			},
			func() string { s, _ := r.sim.RemoteControlServices.Get(service); return s.Name + s.Path },
		},
		"agent settings": {
			func(v string) error {
				return r.UpdateAgentSettings(t.Context(), agent, func(s *vsaapi.AgentSettings) { s.Profile.Notes = text(v) })
			},
			func(v string) { r.sim.Agents.Edit(agent, func(a *vsasim.Agent) { a.Settings.Profile.UserName = v }) },
			func() string {
				a, _ := r.sim.Agents.Get(agent)
				return a.Settings.Profile.Notes + a.Settings.Profile.UserName
			},
		},
	} {
		t.Run(kind, func(t *testing.T) {
			for _, status := range []int{429, 502, 503, 504} {
				value := fmt.Sprint("v", status)
				r.answer(vsasim.Fault{Method: http.MethodPut, Times: 2, Status: status, Hook: func() { test.console(value) }})
				authtest.Must(t, test.update(value))
				authtest.Equal(t, "both changes", test.held(), value+value)
			}
			r.answer(vsasim.Fault{Method: http.MethodPut, Status: 503})
			authtest.Mentions(t, test.update("never"), "503")
			authtest.Equal(t, "tries before giving up", r.sim.Count(http.MethodPut, ""), 4)
		})
	}
}

func TestAnUpdateReadsAfreshAfterItsTokenEnded(t *testing.T) {
	r := plainFixture(t)
	r.options.Tokens = tokenMint{r.sim}
	org := seeded(t, r.sim.Organizations, "pinecrest").ID
	r.answer(vsasim.Fault{Method: http.MethodPut, Times: 1, Status: 401, Hook: func() {
		r.sim.Organizations.Edit(org, func(o *vsasim.Organization) { o.Website = "theirs" })
	}})
	authtest.Must(t, vsaapi.New(r.options).UpdateOrganization(t.Context(), org, func(o *vsaapi.Organization) { o.Name = text("ours") }))
	held, _ := r.sim.Organizations.Get(org)
	authtest.Equal(t, "both changes", held.Name+" "+held.Website, "ours theirs")
}

// tokenMint gives a new token each time.
type tokenMint struct{ sim *vsasim.Server }

func (m tokenMint) Token(context.Context) (vsaauth.AccessToken, error) {
	return vsaauth.AccessToken{Value: m.sim.IssueAccessToken()}, nil
}

func (m tokenMint) Replace(ctx context.Context, _ string, _ bool) (vsaauth.AccessToken, error) {
	return m.Token(ctx)
}

// userWithScopes returns a user who has Master and count more scopes.
func (r fixture) userWithScopes(t *testing.T, count int) (user string, scopes []string) {
	user = seeded(t, r.sim.Users, "servicedesk").ID
	for _, name := range numbered("s", count) {
		scopes = append(scopes, r.sim.Scopes.Add(vsasim.Scope{Name: name}).ID)
	}
	r.setScopes(user, append([]string{seeded(t, r.sim.Scopes, "Master").ID}, scopes...))
	return user, scopes
}

func (r fixture) setScopes(user string, scopes []string) {
	r.sim.Users.Edit(user, func(u *vsasim.User) { u.ScopeIDs = scopes })
}

func (r fixture) scopesOf(user string) []string {
	u, _ := r.sim.Users.Get(user)
	return u.ScopeIDs
}

func TestClientsThatShareALockWriteAUserOnceEach(t *testing.T) {
	var shared sync.Mutex
	r := plainFixture(t)
	r.options.Lock = func(context.Context, string) (func(), error) { shared.Lock(); return shared.Unlock, nil }
	user, scopes := r.userWithScopes(t, 8)
	r.sim.SetLatency(10 * time.Millisecond)
	inParallel(t, scopes, func(scope string) error {
		return vsaapi.New(r.options).TakeScopeFromUser(t.Context(), rest.ID(scope), user)
	})
	authtest.Equal(t, "scopes", len(r.scopesOf(user)), 1)
	authtest.Equal(t, "PUTs", r.sim.Count(http.MethodPut, ""), 8)
}

func TestAChangeToAUserThatIsUndoneIsMadeAgain(t *testing.T) {
	// The other writer's PUT lands before the first check, or after it.
	for _, readsBefore := range []int{1, 2} {
		r := plainFixture(t)
		r.options.Lock = func(context.Context, string) (func(), error) { return nil, errors.New("the store is read-only") }
		r.Client = vsaapi.New(r.options)
		user, scopes := r.userWithScopes(t, 2)
		theirs := slices.Clone(r.scopesOf(user)[:2])
		r.answer(vsasim.Fault{Method: http.MethodGet, Skip: readsBefore, Times: 1, Hook: func() { r.setScopes(user, theirs) }})
		authtest.Must(t, r.TakeScopeFromUser(t.Context(), rest.ID(scopes[0]), user))
		authtest.Equal(t, "scopes after a removal", strings.Join(r.scopesOf(user), " "), theirs[0])

		r.answer(vsasim.Fault{Method: http.MethodGet, Times: 1, Hook: func() { r.setScopes(user, theirs) }})
		authtest.Must(t, r.AddToScope(t.Context(), scopes[1], vsaapi.UserMember, user))
		authtest.Equal(t, "the added scope stands", slices.Contains(r.scopesOf(user), scopes[1]), true)
	}
}

func TestAServerThatKeepsScopesIsNotTakenForAnotherWriter(t *testing.T) {
	r := newFixture(t, vsasim.Switches{UserPutMergesLists: true})
	user, scopes := r.userWithScopes(t, 1)
	wantKind(t, r.TakeScopeFromUser(t.Context(), rest.ID(scopes[0]), user), vsaapi.ErrScopeKept)
	authtest.Equal(t, "PUTs", r.sim.Count(http.MethodPut, ""), 2)
}

func TestVSAsOwnSpellingIsNoReasonToWriteAUserAgain(t *testing.T) {
	r := newFixture(t, vsasim.Switches{LowerCaseNames: true, TrimsText: true})
	user, _ := r.userWithScopes(t, 2)
	authtest.Must(t, r.UpdateUser(t.Context(), user, func(u *vsaapi.User) {
		u.Name, u.FirstName, u.Password = text("Desk"), text(" Padded "), password
		slices.Reverse(u.ScopeIDs.Value)
	}))
	authtest.Equal(t, "PUTs", r.sim.Count(http.MethodPut, ""), 1)
}
