//go:build servers

package clouds_test

import (
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/sas"
	"software.sslmate.com/src/go-pkcs12"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets/azurite"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
)

var realServers = []kind{{"azblob", teststores.Shared(azurite.Start)}}

const (
	clientSecret = "planted-client-secret"
	oidcToken    = "eyJhbGciOiJSUzI1NiJ9.planted.signature"
	requestToken = "planted-request-token"
	bySharedKey  = "the account's key"
	bySAS        = "a SAS token"
	accountID    = "/subscriptions/sub/resourceGroups/group/providers/Microsoft.Storage/storageAccounts/loopback"
)

var principal = []string{"ARM_TENANT_ID=tenant", "ARM_CLIENT_ID=client"}

// azure stands in for Entra, Resource Manager, the pipelines' token services and Blob Storage, under their own names.
type azure struct {
	*place
	key, sas string
	// allowed is the one credential that the container takes.
	allowed string
	// offered is the first credential that it was shown.
	offered atomic.Pointer[string]
}

// newAzure returns a container that is reached over TLS, and an environment with no credentials for it.
func newAzure(t *testing.T) *azure {
	a := &azure{place: only("azblob")[0].newPlace(t), key: os.Getenv("AZURE_STORAGE_KEY")}
	credential, err := azblob.NewSharedKeyCredential("loopback", a.key)
	must(t, err)
	signed, err := sas.AccountSignatureValues{ExpiryTime: time.Now().Add(time.Hour).UTC(), Permissions: "rwdl", ResourceTypes: "co"}.SignWithSharedKey(credential)
	must(t, err)
	a.sas, a.Address = signed.Encode(), "azblob://"+a.bucket.Name+"/vsa/tokens?storage_account=loopback"
	a.setenv("AZURE_STORAGE_ACCOUNT=", "AZURE_STORAGE_KEY=", "PATH="+t.TempDir())

	routes := http.NewServeMux()
	for _, host := range []string{"login.microsoftonline.com", "login.microsoftonline.us"} {
		routes.HandleFunc(host+"/tenant/v2.0/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintf(w, `{"token_endpoint":"%[1]s/token","authorization_endpoint":"%[1]s/authorize","issuer":"%[1]s/v2.0"}`, "https://"+host+"/tenant")
		})
		routes.HandleFunc("POST "+host+"/tenant/token", entraToken)
	}
	routes.HandleFunc("GET github.example.com/token", answering(`{"value":"`+oidcToken+`"}`, requestToken, "audience=api%3A%2F%2FAzureADTokenExchange&run=1"))
	routes.HandleFunc("POST pipelines.example.com/token", answering(`{"oidcToken":"`+oidcToken+`"}`, requestToken, "api-version=7.1&serviceConnectionId=connection"))
	routes.HandleFunc("GET identity.example.com/token", answering(`{"access_token":"managed","expires_on":"4102444800"}`, "",
		"api-version=2018-02-01&client_id=client&resource=https%3A%2F%2Fstorage.azure.com"))
	const manager, version = "secret at login.microsoftonline.com for management.azure.com", "api-version=2023-01-01"
	routes.HandleFunc("GET management.azure.com/subscriptions/sub/providers/Microsoft.Storage/storageAccounts",
		answering(`{"value":[{"name":"other","id":"/other"}],"nextLink":"https://management.azure.com/more"}`, manager, version))
	routes.HandleFunc("GET management.azure.com/more", answering(`{"value":[{"name":"loopback","id":"`+accountID+`"}]}`, manager, version))
	routes.HandleFunc("POST management.azure.com"+accountID+"/listKeys", answering(`{"keys":[{"permissions":"FULL","value":"`+a.key+`"}]}`, manager, version))
	routes.HandleFunc("loopback.blob.core.windows.net/", a.storage)
	routes.HandleFunc("loopback.blob.core.usgovcloudapi.net/", a.storage)
	clouds.UseAzureTransport(t, &http.Client{Transport: testbuckets.EveryHost(t, routes)})
	return a
}

// answering replies to a request that has this bearer token and this query, and refuses any other.
func answering(reply, token, query string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if bearer(r) != token || r.URL.RawQuery != query {
			http.Error(w, "refused "+bearer(r), http.StatusUnauthorized)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, reply)
	}
}

// entraToken gives a token that tells how it was got.
func entraToken(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	secret, assertion, proof := r.PostFormValue("client_secret"), r.PostFormValue("client_assertion"), ""
	switch {
	case r.PostFormValue("client_id") != "client":
	case secret == clientSecret:
		proof = "secret"
	case assertion == oidcToken:
		proof = "oidc"
	case strings.HasPrefix(assertion, "eyJ"):
		proof = "certificate"
	}
	if proof == "" {
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprintf(w, `{"error":"invalid_client","error_description":"AADSTS7000215: Not valid: %s"}`, secret+assertion)
		return
	}
	resource := strings.Split(r.PostFormValue("scope"), "/")[2]
	fmt.Fprintf(w, `{"access_token":"%s at %s for %s","token_type":"Bearer","expires_in":3600}`, proof, r.Host, resource)
}

// storage leaves keys and SAS tokens for Azurite to check, and lets an allowed bearer in by a SAS token.
func (a *azure) storage(w http.ResponseWriter, r *http.Request) {
	shown := strings.TrimSuffix(bearer(r), " for storage.azure.com")
	switch {
	case shown == "":
		shown = bySAS
	case strings.HasPrefix(shown, "SharedKey loopback:"):
		shown = bySharedKey
	default:
		r.Header.Del("Authorization")
		r.URL.RawQuery = strings.TrimPrefix(r.URL.RawQuery+"&"+a.sas, "&")
	}
	a.offered.CompareAndSwap(nil, &shown)
	if government := strings.HasSuffix(shown, ".us"); shown != a.allowed || government != strings.Contains(r.Host, "usgov") {
		testbuckets.Refuse(w, http.StatusForbidden, "AuthorizationPermissionMismatch", "")
		return
	}
	server, _ := a.kind.server()
	server.ServeHTTP(w, r)
}

// certificateBundle is in the format that OpenSSL 3 writes.
func certificateBundle(t *testing.T, password string) string {
	key, err := rsa.GenerateKey(rand.Reader, 1024)
	must(t, err)
	encoded, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, key.Public(), key)
	must(t, err)
	certificate, err := x509.ParseCertificate(encoded)
	must(t, err)
	bundle, err := pkcs12.Modern.Encode(key, certificate, nil, password)
	must(t, err)
	return string(bundle)
}

func TestAzureSignIns(t *testing.T) {
	const public, wrongKey = " at login.microsoftonline.com", "d3Jvbmc="
	bundle := certificateBundle(t, "password")
	with := func(variables ...string) []string { return slices.Concat(principal, variables) }
	github := []string{"ACTIONS_ID_TOKEN_REQUEST_URL=https://github.example.com/token?run=1", "ACTIONS_ID_TOKEN_REQUEST_TOKEN=" + requestToken}
	managed := []string{"ARM_USE_MSI=true", "ARM_MSI_ENDPOINT=https://identity.example.com/token"}
	for name, c := range map[string]struct {
		env   []string
		query string
		// first is what must be offered first, where that is not the allowed credential.
		allowed, first string
	}{
		"a key without the account's variable": {env: []string{"AZURE_STORAGE_KEY={key}"}, allowed: bySharedKey},
		"a connection string":                  {env: []string{"AZURE_STORAGE_CONNECTION_STRING=AccountName=loopback;AccountKey={key}"}, allowed: bySharedKey},
		"the backend's key":                    {env: with("ARM_ACCESS_KEY={key}\n", "ARM_SAS_TOKEN={sas}", "ARM_CLIENT_SECRET="+clientSecret), allowed: bySharedKey},
		"the backend's SAS token":              {env: []string{"ARM_SAS_TOKEN=?{sas}"}, allowed: bySAS},
		"a secret":                             {env: with(append(github, "ARM_CLIENT_SECRET="+clientSecret)...), allowed: "secret" + public},
		"a secret and an id in files": {allowed: "secret" + public,
			env: []string{"ARM_TENANT_ID=tenant", "ARM_CLIENT_ID_FILE_PATH=" + file(t, "client\n"), "ARM_CLIENT_SECRET_FILE_PATH=" + file(t, clientSecret+"\n")}},
		"a certificate": {allowed: "certificate" + public,
			env: with("ARM_CLIENT_CERTIFICATE="+base64.StdEncoding.EncodeToString([]byte(bundle)), "ARM_CLIENT_CERTIFICATE_PASSWORD=password")},
		"a certificate in a file": {env: with("ARM_CLIENT_CERTIFICATE_PATH="+file(t, bundle), "ARM_CLIENT_CERTIFICATE_PASSWORD=password"), allowed: "certificate" + public},
		"an OIDC token":           {env: with("ARM_USE_OIDC=true", "ARM_OIDC_TOKEN="+oidcToken), allowed: "oidc" + public},
		"an OIDC token in a file": {env: with("ARM_OIDC_TOKEN_FILE_PATH=" + file(t, oidcToken+"\n")), allowed: "oidc" + public},
		"GitHub Actions":          {env: with(github...), allowed: "oidc" + public},
		"ids in the address":      {env: github, query: "&tenant_id=tenant&client_id=client", allowed: "oidc" + public},
		"Azure Pipelines": {allowed: "oidc" + public,
			env: with("SYSTEM_OIDCREQUESTURI=https://pipelines.example.com/token", "SYSTEM_ACCESSTOKEN="+requestToken, "ARM_ADO_PIPELINE_SERVICE_CONNECTION_ID=connection")},
		"Azure Pipelines, as OpenTofu names it": {allowed: "oidc" + public,
			env: with("SYSTEM_OIDCREQUESTURI=https://pipelines.example.com/token", "SYSTEM_ACCESSTOKEN="+requestToken, "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID=connection")},
		"a managed identity on a GitHub runner": {env: with(slices.Concat(managed, github)...), allowed: "managed"},
		"the government's cloud":                {env: with("ARM_ENVIRONMENT=usgovernment", "ARM_CLIENT_SECRET="+clientSecret), allowed: "secret at login.microsoftonline.us"},
		"a key that is looked up":               {env: with("ARM_SUBSCRIPTION_ID=sub", "ARM_CLIENT_SECRET="+clientSecret), allowed: bySharedKey, first: "secret" + public},
		"a key in a named group": {env: with("ARM_CLIENT_SECRET=" + clientSecret), query: "&subscription_id=sub&resource_group=group",
			allowed: bySharedKey, first: "secret" + public},

		"the store's key outranks the backend's":      {env: []string{"AZURE_STORAGE_KEY={key}", "ARM_SAS_TOKEN={sas}"}, allowed: bySharedKey},
		"the store's SAS token outranks the backend":  {env: []string{"AZURE_STORAGE_SAS_TOKEN={sas}", "ARM_ACCESS_KEY={key}"}, allowed: bySAS},
		"the store's identity outranks the backend's": {env: []string{"AZURE_CLIENT_SECRET=any", "ARM_ACCESS_KEY={key}"}, allowed: clouds.AzureMachineToken},
		"the backend's key is for another account":    {env: []string{"ARM_ACCESS_KEY=" + wrongKey}, allowed: clouds.AzureMachineToken, first: bySharedKey},
		"the backend's secret has expired":            {env: with("ARM_CLIENT_SECRET=expired"), allowed: clouds.AzureMachineToken},
		"OIDC is turned off":                          {env: with(append(github, "ARM_USE_OIDC=false", "ARM_USE_CLI=false")...), allowed: clouds.AzureMachineToken},
	} {
		t.Run(name, func(t *testing.T) {
			a := newAzure(t)
			a.allowed, a.Address = c.allowed, a.Address+c.query
			for _, variable := range c.env {
				a.setenv(strings.NewReplacer("{key}", a.key, "{sas}", a.sas).Replace(variable))
			}
			if c.allowed == clouds.AzureMachineToken {
				clouds.SignMachineInToAzure(t)
			}
			a.Renews()
			authtest.Equal(t, "the first credential", *a.offered.Load(), cmp.Or(c.first, c.allowed))
		})
	}
}

func TestAzureCLIIsAskedForTheBackendsTenant(t *testing.T) {
	a := newAzure(t)
	a.allowed = "cli"
	const reply = `{"accessToken":"cli","expires_on":4102444800}`
	name, script := "az", "#!/bin/sh\ncase \"$*\" in *'--tenant tenant'*) echo '"+reply+"';; esac\n"
	if runtime.GOOS == "windows" {
		name, script = "az.cmd", "@echo "+reply+"\r\n"
		a.setenv("PATH=" + os.Getenv("PATH") + ";" + filepath.Join(os.Getenv("SystemRoot"), "System32"))
	}
	must(t, os.WriteFile(filepath.Join(filepath.SplitList(os.Getenv("PATH"))[0], name), []byte(script), 0o700))
	a.setenv("ARM_TENANT_ID=tenant")
	a.Renews()
}

func TestAzureRefusalsNameEachCredentialAndNoSecret(t *testing.T) {
	const wrong = "planted-wrong"
	for name, c := range map[string]struct{ env, says []string }{
		"a wrong secret":       {[]string{"ARM_CLIENT_SECRET=" + wrong}, []string{"with ARM_CLIENT_SECRET, signing in failed", "AADSTS7000215", "with the default Azure credential"}},
		"one in a file":        {[]string{"ARM_CLIENT_SECRET_FILE_PATH=" + file(t, wrong)}, []string{"AADSTS7000215: Not valid: [hidden]"}},
		"one for a path":       {[]string{"ARM_CLIENT_SECRET_FILE_PATH=" + wrong}, []string{"cannot read the file that ARM_CLIENT_SECRET_FILE_PATH names"}},
		"a key that is no key": {[]string{"ARM_ACCESS_KEY=" + wrong}, []string{"with ARM_ACCESS_KEY", "not in base64"}},
		"a wrong password":     {[]string{"ARM_CLIENT_CERTIFICATE_PATH=" + file(t, certificateBundle(t, "right")), "ARM_CLIENT_CERTIFICATE_PASSWORD=" + wrong}, []string{"password incorrect"}},
		"an unknown cloud":     {[]string{"ARM_ENVIRONMENT=moon", "ARM_CLIENT_SECRET=" + clientSecret}, []string{"ARM_ENVIRONMENT is moon"}},
		"a pipeline's refusal": {[]string{"ARM_OIDC_REQUEST_URL=https://github.example.com/token", "ARM_OIDC_REQUEST_TOKEN=" + wrong}, []string{"github.example.com/token answered HTTP 401"}},
		"a fetched token": {[]string{"ARM_CLIENT_ID=other", "ARM_OIDC_REQUEST_URL=https://github.example.com/token?run=1", "ARM_OIDC_REQUEST_TOKEN=" + requestToken},
			[]string{"with OIDC from ARM_OIDC_REQUEST_URL", "Not valid: [hidden]"}},
		"no role":         {[]string{"ARM_CLIENT_SECRET=" + clientSecret, "ARM_SUBSCRIPTION_ID=sub", "ARM_USE_AZUREAD=true"}, []string{"access is denied", "Storage Blob Data Contributor"}},
		"no subscription": {[]string{"ARM_CLIENT_SECRET=" + clientSecret, "ARM_SUBSCRIPTION_ID=other"}, []string{"the account's key by way of ARM_CLIENT_SECRET", "add resource_group"}},
	} {
		t.Run(name, func(t *testing.T) {
			a := newAzure(t)
			a.allowed = bySharedKey
			a.setenv(slices.Concat(principal, c.env)...)
			err := a.RefusesToSpend()
			mentions(t, err, c.says...)
			authtest.NoSecrets(t, err.Error(), []string{"planted"})
		})
	}
}

func TestAzureConflictsAreToldApart(t *testing.T) {
	on(t, only("azblob"), func(p *place) {
		for _, test := range []struct {
			status int
			code   string
			taken  bool
		}{
			{http.StatusConflict, "BlobAlreadyExists", true}, {http.StatusPreconditionFailed, "ConditionNotMet", true},
			{http.StatusConflict, "BlobImmutableDueToPolicy", false}, {http.StatusPreconditionFailed, "LeaseIdMissing", false},
		} {
			p.disturbWrites(1, refusing(test.status, test.code, ""))
			unlock, err := p.Store.Lock(p.Context(), key)
			if !test.taken {
				mentions(p, err, test.code)
				continue
			}
			must(p, err) // It lost one round to a rival, and went on.
			unlock()
		}
	})
}

func TestAzureSignatureStaysOutOfErrors(t *testing.T) {
	p := only("azblob")[0].newPlace(t)
	t.Setenv("AZURE_STORAGE_KEY", "")
	t.Setenv("AZURE_STORAGE_SAS_TOKEN", "?sv=2024-01-01&sig="+planted)
	// The HTTP client's own error quotes the URL, with the signature in it.
	p.bucket.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		authtest.Equal(t, "the token's first field", r.URL.Query().Get("sv"), "2024-01-01")
		http.Redirect(w, r, "unknown://127.0.0.1/?sig="+planted, http.StatusTemporaryRedirect)
	})
	_, err := p.Open(tokenstore.Timing{Operation: time.Second}).Load(t.Context(), key)
	mentions(t, err, "the token store cannot list")
	authtest.NoSecrets(t, err.Error(), []string{planted})
}
