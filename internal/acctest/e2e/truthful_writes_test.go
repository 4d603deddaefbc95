package e2e

import (
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestARefusedDeleteIsNotADeletionWhateverItSays(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(p.newUser("leaver") + acme + scopeBlock("it", "it"))
	p.apply()
	for _, status := range []int{400, 404} {
		p.sim.ClearFaults()
		p.sim.Inject(vsasim.Fault{Method: http.MethodDelete, Status: status, Body: fmt.Sprintf(`{"ResponseCode":%d,"Error":"The audit log was not found."}`, status)})
		p.changesOnly(func() { p.applyFails("-destroy").says("audit log was not found") })
		equal(t, "resources in state", len(p.inState()), 3)
	}
	p.sim.ClearFaults()
	p.sim.Users.Delete(named(p, p.sim.Users, "leaver").ID)
	p.apply("-destroy", "-refresh=false")
	equal(t, "the organization stands", p.hasOrganization("acme"), false)
}

func TestACreateThatIsCarriedOutAndAnsweredWith500IsFound(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	p.configure(acme + p.newUser("joiner") + scopeBlock("it", "it") +
		resourceBlock("vsa_machine_group.it", "organization_id = vsa_organization.acme.id", `name = "site"`) +
		resourceBlock("vsa_staff.it", "organization_id = vsa_organization.acme.id", "department_id = vsa_organization.acme.default_department_id", `name = "Pat"`))
	p.signIn()
	for _, path := range []string{"/system/orgs", "/system/users", "/system/scopes", "/system/departments"} {
		p.sim.Inject(vsasim.Fault{Method: http.MethodPost, Path: path, When: vsasim.After, Status: 500, Body: `{"ResponseCode":500,"Error":"Timeout expired."}`})
	}
	p.apply()
	equal(t, "POSTs", p.sim.Count(http.MethodPost, "/system"), 5)
	equal(t, "the organization's id", p.idOf("vsa_organization.acme"), named(p, p.sim.Organizations, "acme").ID)
	equal(t, "the user's id", p.idOf("vsa_user.joiner"), named(p, p.sim.Users, "joiner").ID)
	p.planIsEmpty()
}

// sharersOfOneUser returns workspaces that have each given servicedesk a scope, and now take it back.
// With no store, each has an access token and a home of its own.
func (p *project) sharersOfOneUser(count int, store bool) (workspaces []*project) {
	p.t.Helper()
	p.signIn()
	for i := range count {
		scope := p.sim.Scopes.Add(vsasim.Scope{Name: fmt.Sprint("s", i)})
		w := p.sibling(memberBlock("it", `"`+scope.ID+`"`, "user_id = "+p.userID("servicedesk")))
		if !store {
			for _, name := range []string{"VSA_CLIENT_ID", "VSA_CLIENT_SECRET", "VSA_REDIRECT_URI", "VSA_REFRESH_TOKEN"} {
				delete(w.Env, name)
			}
			w.Env["VSA_ACCESS_TOKEN"] = p.sim.IssueAccessToken()
		}
		workspaces = append(workspaces, w)
	}
	p.applyTogether(workspaces)
	equal(p.t, "the user's scopes", len(named(p, p.sim.Users, "servicedesk").ScopeIDs), count+1)
	for _, w := range workspaces {
		w.configure("")
	}
	p.sim.ResetRequests()
	return workspaces
}

func (p *project) applyTogether(workspaces []*project) {
	p.t.Helper()
	var all errgroup.Group
	for _, w := range workspaces {
		all.Go(w.applyInBackground)
	}
	must(p.t, all.Wait())
}

// applyInBackground is apply for a goroutine that may not end the test.
func (p *project) applyInBackground() error {
	if printed, err := p.terraform("apply", "-auto-approve").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, printed)
	}
	return nil
}

func TestARetryAfterA429GivesNoScopeBack(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	workspaces := p.sharersOfOneUser(2, false)
	// The second workspace does all its work between the first one's read and its retry.
	second := make(chan error, 1)
	p.sim.Inject(vsasim.Fault{Method: http.MethodPut, Path: "/system/users", Times: 1, Status: 429, Hook: func() { second <- workspaces[1].applyInBackground() }})
	workspaces[0].Env["VSA_REQUEST_TIMEOUT"] = "20m"
	workspaces[0].apply()
	must(t, <-second)
	p.accessIs(seededAccess, "s0:", "s1:")
}

func TestEightWorkspacesThatShareAStoreTakeTurnsAtOneUser(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	workspaces := p.sharersOfOneUser(8, true)
	p.sim.SetLatency(900 * time.Millisecond)
	p.applyTogether(workspaces)
	equal(t, "the user's scopes", len(named(p, p.sim.Users, "servicedesk").ScopeIDs), 1)
	equal(t, "PUTs", p.sim.Count(http.MethodPut, "/system/users"), 8)
}

func TestEightWorkspacesThatShareNoStoreAllSucceed(t *testing.T) {
	p := start(t, vsasim.Switches{}, "")
	workspaces := p.sharersOfOneUser(8, false)
	// The worst case: all eight have read the user before any PUT lands.
	var arrived sync.WaitGroup
	arrived.Add(len(workspaces))
	p.sim.Inject(vsasim.Fault{Method: http.MethodPut, Path: "/system/users", Times: len(workspaces), Hook: func() { arrived.Done(); arrived.Wait() }})
	for _, w := range workspaces {
		w.Env["VSA_REQUEST_TIMEOUT"] = "10m"
	}
	p.sim.SetLatency(900 * time.Millisecond)
	p.applyTogether(workspaces)
	equal(t, "the user's scopes", len(named(p, p.sim.Users, "servicedesk").ScopeIDs), 1)
}
