package clouds

import (
	"cmp"
	"context"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/cloud"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"software.sslmate.com/src/go-pkcs12"
)

// azureIdentity is a Microsoft Entra identity, and its name in errors.
type azureIdentity struct {
	name       string
	credential func() (azcore.TokenCredential, error)
}

// newDefaultAzureCredential is replaced in tests, which must not reach a machine's own credentials.
var newDefaultAzureCredential = func() (azcore.TokenCredential, error) { return azidentity.NewDefaultAzureCredential(nil) }

var (
	oidcRequestURLVariables   = []string{"ARM_OIDC_REQUEST_URL", "ACTIONS_ID_TOKEN_REQUEST_URL", "SYSTEM_OIDCREQUESTURI"}
	oidcRequestTokenVariables = []string{"ARM_OIDC_REQUEST_TOKEN", "ACTIONS_ID_TOKEN_REQUEST_TOKEN", "SYSTEM_ACCESSTOKEN"}
)

// backendIdentity reads the variables of Terraform's azurerm backend, in its order.
func (c azureContainer) backendIdentity() (identity azureIdentity, found bool) {
	tenant, client := c.setting("tenant_id"), c.setting("client_id")
	if client == "" {
		var err error
		if client, err = valueOrFile("ARM_CLIENT_ID", "ARM_CLIENT_ID_FILE_PATH"); err != nil {
			return azureIdentity{"ARM_CLIENT_ID_FILE_PATH", func() (azcore.TokenCredential, error) { return nil, err }}, true
		}
	}
	if tenant != "" && client != "" {
		if identity, found := c.servicePrincipal(tenant, client); found {
			return identity, true
		}
	}
	if isSetTo(true, "ARM_USE_MSI") {
		return azureIdentity{"ARM_USE_MSI", func() (azcore.TokenCredential, error) { return managedIdentity(client) }}, true
	}
	// With no tenant to choose, the default credential asks the CLI anyway.
	return azureIdentity{"the Azure CLI", func() (azcore.TokenCredential, error) {
		return azidentity.NewAzureCLICredential(&azidentity.AzureCLICredentialOptions{TenantID: tenant})
	}}, tenant != "" && !isSetTo(false, "ARM_USE_CLI")
}

// servicePrincipal turns instance discovery off, which would ask the public cloud to vouch for the authority.
func (c azureContainer) servicePrincipal(tenant, client string) (identity azureIdentity, found bool) {
	options := azcore.ClientOptions{Transport: azureTransport, Cloud: cloud.Configuration{ActiveDirectoryAuthorityHost: c.environment.authority}}
	if name, _ := firstSet("ARM_CLIENT_CERTIFICATE", "ARM_CLIENT_CERTIFICATE_PATH"); name != "" {
		return azureIdentity{name, func() (azcore.TokenCredential, error) {
			key, certificate, err := clientCertificate()
			if err != nil {
				return nil, err
			}
			return azidentity.NewClientCertificateCredential(tenant, client, []*x509.Certificate{certificate}, key,
				&azidentity.ClientCertificateCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
		}}, true
	}
	if name, _ := firstSet("ARM_CLIENT_SECRET", "ARM_CLIENT_SECRET_FILE_PATH"); name != "" {
		return azureIdentity{name, func() (azcore.TokenCredential, error) {
			secret, err := valueOrFile("ARM_CLIENT_SECRET", "ARM_CLIENT_SECRET_FILE_PATH")
			if err != nil {
				return nil, err
			}
			return azidentity.NewClientSecretCredential(tenant, client, secret,
				&azidentity.ClientSecretCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
		}}, true
	}
	// use_oidc is often set in the backend's block, so a token that is on offer counts unless the variables choose otherwise.
	name, _ := firstSet(append([]string{"ARM_OIDC_TOKEN", "ARM_OIDC_TOKEN_FILE_PATH"}, oidcRequestURLVariables...)...)
	chosen := isSetTo(true, "ARM_USE_OIDC") || !isSetTo(false, "ARM_USE_OIDC") && !isSetTo(true, "ARM_USE_MSI")
	return azureIdentity{"OIDC from " + name, func() (azcore.TokenCredential, error) {
		return azidentity.NewClientAssertionCredential(tenant, client, oidcToken,
			&azidentity.ClientAssertionCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
	}}, name != "" && chosen
}

func valueOrFile(valueVariable, fileVariable string) (string, error) {
	value, file := getenv(valueVariable), getenv(fileVariable)
	if value != "" || file == "" {
		return value, nil
	}
	content, err := readNamedFile(fileVariable)
	return strings.TrimSpace(string(content)), err
}

// readNamedFile leaves the path out of its error, since a secret is sometimes put in its place.
func readNamedFile(variable string) ([]byte, error) {
	content, err := os.ReadFile(getenv(variable))
	if err != nil {
		return nil, fmt.Errorf("cannot read the file that %s names: %w", variable, errors.Unwrap(err))
	}
	return content, nil
}

// clientCertificate does without the SDK's parser, which cannot read what OpenSSL 3 writes by default.
func clientCertificate() (key any, certificate *x509.Certificate, err error) {
	var bundle []byte
	if encoded := getenv("ARM_CLIENT_CERTIFICATE"); encoded == "" {
		bundle, err = readNamedFile("ARM_CLIENT_CERTIFICATE_PATH")
	} else {
		bundle, err = base64.StdEncoding.DecodeString(encoded)
	}
	if err != nil {
		return nil, nil, err
	}
	key, certificate, _, err = pkcs12.DecodeChain(bundle, os.Getenv("ARM_CLIENT_CERTIFICATE_PASSWORD"))
	return key, certificate, err
}

// oidcToken is called for each sign-in, since a pipeline's tokens last only minutes.
func oidcToken(ctx context.Context) (string, error) {
	if token, err := valueOrFile("ARM_OIDC_TOKEN", "ARM_OIDC_TOKEN_FILE_PATH"); token != "" || err != nil {
		return token, err
	}
	request := azureRequest{
		method: http.MethodGet, address: getenv(oidcRequestURLVariables...), defaults: url.Values{"audience": {"api://AzureADTokenExchange"}},
		header: http.Header{"Authorization": {"Bearer " + getenv(oidcRequestTokenVariables...)}},
	}
	// Azure Pipelines asks for a service connection, where GitHub Actions asks for an audience.
	if connection := getenv("ARM_ADO_PIPELINE_SERVICE_CONNECTION_ID", "ARM_OIDC_AZURE_SERVICE_CONNECTION_ID", "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID"); connection != "" {
		request.method, request.defaults = http.MethodPost, url.Values{"api-version": {"7.1"}, "serviceConnectionId": {connection}}
	}
	reply, err := fetchJSON[struct{ Value, OIDCToken string }](ctx, request)
	token := cmp.Or(reply.Value, reply.OIDCToken)
	if err == nil && token == "" {
		err = errors.New("the pipeline gave no OIDC token")
	}
	return token, err
}

func managedIdentity(client string) (azcore.TokenCredential, error) {
	if endpoint := getenv("ARM_MSI_ENDPOINT"); endpoint != "" {
		return managedIdentityEndpoint{endpoint, client}, nil
	}
	var options azidentity.ManagedIdentityCredentialOptions
	if client != "" {
		options.ID = azidentity.ClientID(client)
	}
	return azidentity.NewManagedIdentityCredential(&options)
}

// managedIdentityEndpoint is a metadata service at an address of the user's choice, for which the SDK has no setting.
type managedIdentityEndpoint struct{ address, client string }

func (m managedIdentityEndpoint) GetToken(ctx context.Context, options policy.TokenRequestOptions) (azcore.AccessToken, error) {
	query := url.Values{"api-version": {"2018-02-01"}, "resource": {strings.TrimSuffix(options.Scopes[0], "/.default")}}
	if m.client != "" {
		query.Set("client_id", m.client)
	}
	reply, err := fetchJSON[struct {
		AccessToken string      `json:"access_token"`
		ExpiresOn   json.Number `json:"expires_on"`
	}](ctx, azureRequest{method: http.MethodGet, address: m.address, defaults: query, header: http.Header{"Metadata": {"true"}}})
	expiry, _ := reply.ExpiresOn.Int64() // A token with no expiry is fetched again for each request.
	return azcore.AccessToken{Token: reply.AccessToken, ExpiresOn: time.Unix(expiry, 0)}, err
}

// azureTokens marks a credential's failures as those of signing in.
type azureTokens struct{ credential azcore.TokenCredential }

func (a azureTokens) GetToken(ctx context.Context, options policy.TokenRequestOptions) (azcore.AccessToken, error) {
	token, err := a.credential.GetToken(ctx, options)
	if err != nil {
		return token, signInError{err}
	}
	return token, nil
}
