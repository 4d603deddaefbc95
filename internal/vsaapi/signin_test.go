package vsaapi_test

import (
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func (r fixture) signedInWith(token string) fixture {
	r.Client = vsaapi.NewWithPersonalToken(r.options, vsasim.Username, token)
	return r
}

func TestManyReadersShareEachSignIn(t *testing.T) {
	bothWays(t, func(t *testing.T, r fixture) {
		r = r.signedInWith(vsasim.PersonalAccessToken)
		ids := r.sim.AddOrganizations(20)
		for signIns := 1; signIns <= 3; signIns++ {
			inParallel(t, ids, func(id string) error { return failure(r.Organizations().Get(t.Context(), id)) })
			authtest.Equal(t, "sign-ins", r.sim.Count("", "/auth$"), signIns)
			r.sim.ExpireAccessTokens()
		}
	})
}

func TestA401ThatOutlastsARenewalIsNotRenewedAgain(t *testing.T) {
	r := plainFixture(t).signedInWith(vsasim.PersonalAccessToken)
	r.answer(vsasim.Fault{Path: "/environment", Status: 401, Body: `{"ResponseCode":401,"Error":"No"}`})
	for range 3 {
		authtest.Mentions(t, failure(r.Environment(t.Context())), "A fresh token was refused too")
	}
	authtest.Equal(t, "sign-ins", r.sim.Count("", "/auth$"), 2)
	authtest.Equal(t, "reads", r.sim.Count("", "/environment"), 4)

	// Once that token has worked, its end is an ordinary one.
	r.sim.ClearFaults()
	authtest.Must(t, failure(r.Environment(t.Context())))
	r.sim.ExpireAccessTokens()
	authtest.Must(t, failure(r.Environment(t.Context())))
}

func TestAWrongPersonalTokenIsSentOnce(t *testing.T) {
	r := plainFixture(t).signedInWith("wrong-personal-token")
	for range 3 {
		_, err := r.Environment(t.Context())
		wantKind(t, err, vsaauth.ErrSignInRefused)
		authtest.NoSecrets(t, err.Error(), r.sim.Secrets())
	}
	authtest.Equal(t, "requests", r.requests(), 1)
}

func TestAFailedSignInIsNotADeletion(t *testing.T) {
	r := plainFixture(t).signedInWith(vsasim.PersonalAccessToken)
	for _, fault := range []vsasim.Fault{
		{Status: 404, Body: `{"ResponseCode":404,"Error":"No"}`}, {Status: 404, Body: "<html></html>"}, {Status: 200, Body: `{"Result":null,"ResponseCode":0}`},
	} {
		r.answer(fault)
		wantNoDeletion(t, failure(r.Organizations().Get(t.Context(), "1")))
	}
}

func TestAnExpiredAccessTokenSaysSo(t *testing.T) {
	r := plainFixture(t)
	r.sim.ExpireAccessTokens()
	authtest.Mentions(t, failure(r.Environment(t.Context())), "access_token", "cannot be renewed")
	authtest.Equal(t, "requests", r.requests(), 1)
}
