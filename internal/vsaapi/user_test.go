package vsaapi_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

const password = `Sw0rd<"fish">&100%`

// userWrites are all the ways to change a user, each with the password where it takes one.
func (r fixture) userWrites(t *testing.T) []func() error {
	t.Helper()
	model := seeded(t, r.sim.Users, "servicedesk")
	newcomer := vsaapi.User{
		Name: text("newcomer"), FirstName: text("New"), LastName: text("Comer"), Email: text("new@example.com"), Password: password,
		RoleIDs: rest.Set([]rest.ID{rest.ID(model.RoleIDs[0])}), ScopeIDs: rest.Set([]rest.ID{rest.ID(model.ScopeIDs[0])}),
		DefaultStaffOrganization: rest.Set(rest.ID(model.DefaultStaffOrgID)), DefaultStaffDepartment: rest.Set(rest.ID(model.DefaultStaffDepartmentID)),
	}
	authtest.NoSecrets(t, fmt.Sprintf("%v %+v %#v", newcomer, newcomer, newcomer), []string{"Sw0rd"})
	return []func() error{
		func() error { return failure(r.CreateUser(t.Context(), newcomer)) },
		func() error {
			return r.UpdateUser(t.Context(), model.ID, func(u *vsaapi.User) { u.Password = password })
		},
		func() error { return r.EnableUser(t.Context(), model.ID, false) },
		func() error { return r.DeleteUser(t.Context(), model.ID) },
	}
}

func TestAHardenedServerIsReportedAtOnce(t *testing.T) {
	r := newFixture(t, vsasim.Switches{Hardened: true})
	for _, write := range r.userWrites(t) {
		err := write()
		wantKind(t, err, rest.ErrBlocked)
		authtest.Mentions(t, err, "hardened", "console")
		reads := r.sim.Count(http.MethodGet, "")
		authtest.Equal(t, "writes", r.requests()-reads, 1)
		atMost(t, "reads", reads, 2)
	}
}

func TestThePasswordTravelsOnlyInABody(t *testing.T) {
	var shown strings.Builder
	r := plainFixture(t).with(func(o *rest.Options) { o.Log = func(_ context.Context, line string) { shown.WriteString(line) } })
	writes := r.userWrites(t)[:2]
	token, err := r.Tokens().Token(t.Context())
	authtest.Must(t, err)
	inJSON, err := json.Marshal(password)
	authtest.Must(t, err)
	echoed, err := json.Marshal(fmt.Sprint("Refused ", password, " in ", string(inJSON), " from ", token.Value))
	authtest.Must(t, err)

	for _, write := range writes {
		for _, method := range []string{http.MethodPost, http.MethodPut} {
			r.sim.Inject(vsasim.Fault{Method: method, Status: 400, Body: `{"Error":` + string(echoed) + `}`})
		}
		err := write()
		authtest.Mentions(t, err, "Refused [hidden]")
		shown.WriteString(err.Error())
		r.sim.ClearFaults()
		authtest.Must(t, write())
	}
	for _, name := range []string{"newcomer", "servicedesk"} {
		authtest.Equal(t, "the password of "+name, seeded(t, r.sim.Users, name).Password, password)
	}
	for _, request := range r.sim.Requests() {
		shown.WriteString(request.Path + request.RawQuery)
	}
	authtest.NoSecrets(t, shown.String(), []string{"Sw0rd", token.Value})
}
