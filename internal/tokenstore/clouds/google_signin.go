package clouds

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"cloud.google.com/go/storage"
	"gocloud.dev/blob"
	"gocloud.dev/blob/gcsblob"
	"gocloud.dev/gcp"
	"golang.org/x/oauth2"
	googleauth "golang.org/x/oauth2/google"
	"google.golang.org/api/impersonate"
	"google.golang.org/api/option"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

const googleAccessTokenVariable = "GOOGLE_OAUTH_ACCESS_TOKEN" //nolint:gosec // It is a variable's name.

var googleCredentialsVariables = []string{"GOOGLE_BACKEND_CREDENTIALS", "GOOGLE_CREDENTIALS"}

// findGoogleDefault is replaced in tests, which must not reach a machine's own credentials.
var findGoogleDefault = googleauth.FindDefaultCredentialsWithParams

// googleIdentity is a source of credentials, and its name in errors.
type googleIdentity struct {
	name string
	find func(context.Context, googleauth.CredentialsParams) (*googleauth.Credentials, error)
}

// googleSignIns finds the credentials itself. When there are none, the driver's
// default opener prints to standard output and goes on with empty ones.
func googleSignIns(address *url.URL) []tokenstore.SignIn {
	if getenv("STORAGE_EMULATOR_HOST") != "" {
		return []tokenstore.SignIn{{Name: "STORAGE_EMULATOR_HOST", Open: func(ctx context.Context) (*blob.Bucket, error) {
			return gcsblob.OpenBucket(ctx, gcp.NewAnonymousHTTPClient(gcp.DefaultTransport()), address.Host, nil)
		}}}
	}
	standard := googleIdentity{"Application Default Credentials", findGoogleDefault}
	backend, query := gcsBackendIdentity(standard), address.Query()
	delegates := strings.FieldsFunc(query.Get("impersonate_service_account_delegates"), func(r rune) bool { return r == ',' })
	// An account that the address names is meant for this bucket, so no other is tried.
	if account := query.Get("impersonate_service_account"); account != "" {
		return []tokenstore.SignIn{backend.impersonating(account, delegates).signIn(address)}
	}
	if account := getenv("GOOGLE_BACKEND_IMPERSONATE_SERVICE_ACCOUNT", "GOOGLE_IMPERSONATE_SERVICE_ACCOUNT"); account != "" {
		backend = backend.impersonating(account, delegates)
	}
	switch {
	case backend.name == standard.name:
		return []tokenstore.SignIn{standard.signIn(address)}
	case getenv("GOOGLE_APPLICATION_CREDENTIALS") != "":
		return []tokenstore.SignIn{standard.signIn(address), backend.signIn(address)}
	}
	return []tokenstore.SignIn{backend.signIn(address), standard.signIn(address)}
}

// gcsBackendIdentity reads the variables of Terraform's gcs backend, in its order.
func gcsBackendIdentity(otherwise googleIdentity) googleIdentity {
	if token := getenv(googleAccessTokenVariable); token != "" {
		return googleIdentity{googleAccessTokenVariable, func(context.Context, googleauth.CredentialsParams) (*googleauth.Credentials, error) {
			return &googleauth.Credentials{TokenSource: oauth2.StaticTokenSource(&oauth2.Token{AccessToken: token})}, nil
		}}
	}
	name, value := firstSet(googleCredentialsVariables...)
	if name == "" {
		return otherwise
	}
	return googleIdentity{name, func(ctx context.Context, params googleauth.CredentialsParams) (*googleauth.Credentials, error) {
		content := fileOrContent(value)
		var file struct{ Type googleauth.CredentialsType }
		if json.Unmarshal(content, &file) != nil {
			return nil, fmt.Errorf("%s holds neither JSON nor the path of a readable JSON file", name)
		}
		return googleauth.CredentialsFromJSONWithTypeAndParams(ctx, content, file.Type, params)
	}}
}

// fileOrContent returns the file that a value names, or else the value.
func fileOrContent(value string) []byte {
	path := value
	if rest, inHome := strings.CutPrefix(value, "~"); inHome {
		home, _ := os.UserHomeDir() // With no home, the path names no file.
		path = filepath.Join(home, rest)
	}
	if content, err := os.ReadFile(path); err == nil {
		return content
	}
	return []byte(value)
}

func (source googleIdentity) impersonating(account string, delegates []string) googleIdentity {
	return googleIdentity{source.name + " impersonating " + account, func(ctx context.Context, params googleauth.CredentialsParams) (*googleauth.Credentials, error) {
		credentials, err := source.find(ctx, params)
		if err != nil {
			return nil, err
		}
		tokens, err := impersonate.CredentialsTokenSource(ctx,
			impersonate.CredentialsConfig{TargetPrincipal: account, Delegates: delegates, Scopes: []string{storage.ScopeReadWrite}},
			option.WithHTTPClient(&http.Client{Transport: &oauth2.Transport{Source: credentials.TokenSource}, Timeout: signInLimit}))
		return &googleauth.Credentials{TokenSource: tokens}, err
	}}
}

func (source googleIdentity) signIn(address *url.URL) tokenstore.SignIn {
	return tokenstore.SignIn{Name: source.name, Open: func(ctx context.Context) (*blob.Bucket, error) {
		universe := cmp.Or(address.Query().Get("universe_domain"), getenv("GOOGLE_BACKEND_UNIVERSE_DOMAIN"))
		credentials, err := source.find(context.WithValue(ctx, oauth2.HTTPClient, &http.Client{Timeout: signInLimit}),
			googleauth.CredentialsParams{Scopes: []string{"https://www.googleapis.com/auth/cloud-platform"}, UniverseDomain: universe})
		if err != nil {
			return nil, signInError{err}
		}
		var options gcsblob.Options
		own, _ := credentials.GetUniverseDomain() // Without an answer, the SDK's default holds.
		if universe = cmp.Or(universe, own); universe != "" {
			options.ClientOptions = append(options.ClientOptions, option.WithUniverseDomain(universe))
		}
		if endpoint := getenv("GOOGLE_BACKEND_STORAGE_CUSTOM_ENDPOINT", "GOOGLE_STORAGE_CUSTOM_ENDPOINT"); endpoint != "" {
			options.ClientOptions = append(options.ClientOptions, option.WithEndpoint(endpoint))
		}
		client, err := gcp.NewHTTPClient(gcp.DefaultTransport(), googleTokens{credentials.TokenSource})
		if err != nil {
			return nil, err
		}
		return gcsblob.OpenBucket(ctx, client, address.Host, &options)
	}}
}

// googleTokens marks a source's failures as those of signing in.
type googleTokens struct{ source oauth2.TokenSource }

func (g googleTokens) Token() (*oauth2.Token, error) {
	token, err := g.source.Token()
	if err != nil {
		return nil, signInError{err}
	}
	return token, nil
}

// googleSecrets lists what signing in sends as it is. A private key only signs.
func googleSecrets() []string {
	secrets := environment(googleAccessTokenVariable)
	for _, value := range environment(append([]string{"GOOGLE_APPLICATION_CREDENTIALS"}, googleCredentialsVariables...)...) {
		var file struct {
			ClientSecret string `json:"client_secret"`
			RefreshToken string `json:"refresh_token"`
		}
		_ = json.Unmarshal(fileOrContent(value), &file) // What cannot be read was not sent.
		secrets = append(secrets, file.ClientSecret, file.RefreshToken)
	}
	return secrets
}
