package clouds

import (
	"context"
	"errors"
	"net/url"
	"testing"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/fake"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"gocloud.dev/blob"
	googleauth "golang.org/x/oauth2/google"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

// Open lets tests reach a bucket's objects without the store.
func Open(ctx context.Context, address *url.URL) (*blob.Bucket, error) {
	return map[string]tokenstore.Cloud{"s3": amazon, "azblob": azure, "gs": google}[address.Scheme].SignIns(address)[0].Open(ctx)
}

// ExplainGoogle is for errors that are made without a bucket.
var ExplainGoogle = explainGoogle

var errNoMachineCredentials = errors.New("this machine is not signed in")

// No test may reach the machine's own credentials or a metadata service. Google's search ends at the file, if one is named.
func init() {
	newDefaultAzureCredential = func() (azcore.TokenCredential, error) { return nil, errNoMachineCredentials }
	findGoogleDefault = func(ctx context.Context, params googleauth.CredentialsParams) (*googleauth.Credentials, error) {
		if getenv("GOOGLE_APPLICATION_CREDENTIALS") == "" {
			return nil, errNoMachineCredentials
		}
		return googleauth.FindDefaultCredentialsWithParams(ctx, params)
	}
}

// Replace changes a variable until the test ends.
func Replace[T any](t *testing.T, variable *T, value T) {
	before := *variable
	*variable = value
	t.Cleanup(func() { *variable = before })
}

// UseAzureTransport sends all of Azure's requests through the transport.
func UseAzureTransport(t *testing.T, transport policy.Transporter) {
	Replace(t, &azureTransport, transport)
}

// AzureMachineToken is what the default Azure credential gives after SignMachineInToAzure.
const AzureMachineToken = "fake_token"

// SignMachineInToAzure stands in for a managed identity or an `az login`.
func SignMachineInToAzure(t *testing.T) {
	Replace(t, &newDefaultAzureCredential, func() (azcore.TokenCredential, error) { return &fake.TokenCredential{}, nil })
}
