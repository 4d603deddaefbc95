package clouds_test

import (
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

// google stands in for Google's token services and Cloud Storage, under their own names. The emulator alone needs no sign-in.
type google struct {
	*place
	// allowed is the one token that the bucket takes, at this host.
	allowed, host string
	// offered is the first token that it was shown.
	offered atomic.Pointer[string]
}

func newGoogle(t *testing.T) *google {
	g := &google{place: only("gs")[0].newPlace(t), host: "storage.googleapis.com"}
	server, err := g.kind.server()
	must(t, err)
	emulator := strings.TrimPrefix(server.Env()[0], "STORAGE_EMULATOR_HOST=")
	g.setenv("STORAGE_EMULATOR_HOST=", "GCE_METADATA_HOST=127.0.0.1:0")

	routes := http.NewServeMux()
	routes.HandleFunc("POST oauth2.googleapis.com/token", googleToken)
	routes.HandleFunc("POST sts.googleapis.com/v1/token", googleToken)
	routes.HandleFunc("POST iamcredentials.googleapis.com/v1/projects/-/serviceAccounts/{call}", func(w http.ResponseWriter, r *http.Request) {
		var asked struct{ Delegates []string }
		_ = json.NewDecoder(r.Body).Decode(&asked)
		account := strings.TrimSuffix(r.PathValue("call"), ":generateAccessToken")
		if account == "forbidden" {
			http.Error(w, "iam.serviceAccounts.getAccessToken is denied to "+bearer(r), http.StatusForbidden)
			return
		}
		path := strings.ReplaceAll(strings.Join(append(asked.Delegates, account), " as "), "projects/-/serviceAccounts/", "")
		fmt.Fprintf(w, `{"accessToken":"%s as %s","expireTime":"2100-01-01T00:00:00Z"}`, bearer(r), path)
	})
	routes.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		g.offered.CompareAndSwap(nil, new(bearer(r)))
		if bearer(r) != g.allowed || r.Host != g.host {
			http.Error(w, `{"error":{"code":403,"message":"Denied to `+bearer(r)+`"}}`, http.StatusForbidden)
			return
		}
		r.Host = emulator
		server.ServeHTTP(w, r)
	})
	clouds.Replace[http.RoundTripper](t, &http.DefaultTransport, testbuckets.EveryHost(t, routes))
	return g
}

func bearer(r *http.Request) string {
	return strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
}

// googleToken gives a token that tells how it was got.
func googleToken(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	token := cmp.Or(r.PostFormValue("refresh_token"), r.PostFormValue("subject_token"), "service account")
	if token == planted {
		http.Error(w, `{"error":"invalid_grant","error_description":"`+token+`"}`, http.StatusBadRequest)
		return
	}
	fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":3600}`, token)
}

func googleUser(name string) string {
	return `{"type":"authorized_user","client_id":"any","client_secret":"the-client-secret","refresh_token":"` + name + `"}`
}

func TestGoogleSignIns(t *testing.T) {
	private, err := rsa.GenerateKey(rand.Reader, 1024)
	must(t, err)
	serviceAccount := fmt.Sprintf(`{"type":"service_account","client_email":"ci@example.com","private_key":%q}`,
		pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(private)}))
	federation := fmt.Sprintf(`{"type":"external_account","audience":"pool","subject_token_type":"urn:ietf:params:oauth:token-type:jwt",
		"token_url":"https://sts.googleapis.com/v1/token","credential_source":{"file":%q}}`, file(t, "oidc"))
	standard, inHome := "GOOGLE_APPLICATION_CREDENTIALS="+file(t, googleUser("standard")), file(t, googleUser("home"))
	for name, c := range map[string]struct {
		env         []string
		query, host string
		// first is what must be offered first, where that is not the allowed token.
		allowed, first string
	}{
		"default credentials":       {env: []string{standard}, allowed: "standard"},
		"a key as JSON":             {env: []string{"GOOGLE_CREDENTIALS=" + serviceAccount}, allowed: "service account"},
		"OIDC in a file":            {env: []string{"GOOGLE_CREDENTIALS=" + file(t, federation)}, allowed: "oidc"},
		"a file in the home folder": {env: []string{"GOOGLE_CREDENTIALS=~/" + filepath.Base(inHome)}, allowed: "home"},
		"the backend's own key":     {env: []string{"GOOGLE_CREDENTIALS=" + serviceAccount, "GOOGLE_BACKEND_CREDENTIALS=" + googleUser("backend")}, allowed: "backend"},
		"an access token":           {env: []string{"GOOGLE_CREDENTIALS=" + serviceAccount, "GOOGLE_OAUTH_ACCESS_TOKEN=token\n"}, allowed: "token"},
		"impersonation":             {env: []string{"GOOGLE_CREDENTIALS=" + federation, "GOOGLE_IMPERSONATE_SERVICE_ACCOUNT=state"}, allowed: "oidc as state"},
		"the backend's own impersonation": {allowed: "token as backend",
			env: []string{"GOOGLE_OAUTH_ACCESS_TOKEN=token", "GOOGLE_IMPERSONATE_SERVICE_ACCOUNT=state", "GOOGLE_BACKEND_IMPERSONATE_SERVICE_ACCOUNT=backend"}},
		"impersonation in the address": {env: []string{standard}, allowed: "standard as a as b as state",
			query: "?impersonate_service_account=state&impersonate_service_account_delegates=a,b"},
		"a custom endpoint": {host: "private.example.com", allowed: "token",
			env: []string{"GOOGLE_OAUTH_ACCESS_TOKEN=token", "GOOGLE_STORAGE_CUSTOM_ENDPOINT=https://private.example.com/storage/v1/"}},
		"OpenTofu's universe": {host: "storage.example.com", allowed: "token",
			env: []string{"GOOGLE_OAUTH_ACCESS_TOKEN=token", "GOOGLE_BACKEND_UNIVERSE_DOMAIN=example.com"}},

		"the store's variable outranks the backend's": {env: []string{standard, "GOOGLE_OAUTH_ACCESS_TOKEN=token"}, allowed: "standard"},
		"only the impersonated account has the role":  {env: []string{standard, "GOOGLE_IMPERSONATE_SERVICE_ACCOUNT=state"}, allowed: "standard as state", first: "standard"},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGoogle(t)
			g.allowed, g.host, g.Address = c.allowed, cmp.Or(c.host, g.host), g.Address+c.query
			g.setenv(append(c.env, "HOME="+filepath.Dir(inHome), "USERPROFILE="+filepath.Dir(inHome))...)
			g.Renews()
			authtest.Equal(t, "the first token", *g.offered.Load(), cmp.Or(c.first, c.allowed))
		})
	}
}

func TestGoogleRefusalsNameEachCredentialAndNoSecret(t *testing.T) {
	cutShort := strings.TrimSuffix(googleUser(planted), "}")
	for name, c := range map[string]struct{ env, says []string }{
		"none":             {nil, []string{"with Application Default Credentials, signing in failed", "GOOGLE_APPLICATION_CREDENTIALS"}},
		"a file cut short": {[]string{"GOOGLE_APPLICATION_CREDENTIALS=" + file(t, cutShort)}, []string{"GOOGLE_APPLICATION_CREDENTIALS"}},
		"JSON cut short":   {[]string{"GOOGLE_CREDENTIALS=" + cutShort}, []string{"GOOGLE_CREDENTIALS holds neither JSON nor the path"}},
		"a revoked login":  {[]string{"GOOGLE_CREDENTIALS=" + googleUser(planted)}, []string{"with GOOGLE_CREDENTIALS, signing in failed", "invalid_grant"}},
		"no role":          {[]string{"GOOGLE_OAUTH_ACCESS_TOKEN=" + planted}, []string{"with GOOGLE_OAUTH_ACCESS_TOKEN, access is denied", "; with Application Default"}},
		"no right to impersonate": {[]string{"GOOGLE_OAUTH_ACCESS_TOKEN=" + planted, "GOOGLE_IMPERSONATE_SERVICE_ACCOUNT=forbidden"},
			[]string{"impersonating forbidden, signing in failed", "getAccessToken"}},
	} {
		t.Run(name, func(t *testing.T) {
			g := newGoogle(t)
			g.setenv(c.env...)
			err := g.RefusesToSpend()
			mentions(t, err, c.says...)
			authtest.NoSecrets(t, err.Error(), []string{planted})
		})
	}
}
