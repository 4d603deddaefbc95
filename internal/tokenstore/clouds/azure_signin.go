package clouds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/cloud"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob"
	"gocloud.dev/blob/azureblob"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

// azureTransport is the SDK's own while it is nil. Tests point it at loopback.
var azureTransport policy.Transporter

// azureEnvironment is one of Azure's clouds.
type azureEnvironment struct {
	// authority is empty for the public cloud, where AZURE_AUTHORITY_HOST may replace it.
	authority, management, storage string
}

// azureEnvironments has the names that ARM_ENVIRONMENT takes.
var azureEnvironments = map[string]azureEnvironment{
	"public":       {"", "https://management.azure.com", "blob.core.windows.net"},
	"usgovernment": {cloud.AzureGovernment.ActiveDirectoryAuthorityHost, "https://management.usgovcloudapi.net", "blob.core.usgovcloudapi.net"},
	"china":        {cloud.AzureChina.ActiveDirectoryAuthorityHost, "https://management.chinacloudapi.cn", "blob.core.chinacloudapi.cn"},
}

// azureContainer is a container, with what its address and the environment say about reaching it.
type azureContainer struct {
	address     *url.URL
	service     azureblob.ServiceURLOptions
	environment azureEnvironment
}

// azureSignIns puts the store's own variables first, then those of Terraform's
// azurerm backend, and last whatever the machine itself is signed in as.
func azureSignIns(address *url.URL) []tokenstore.SignIn {
	c := azureContainer{address: address, service: *azureblob.NewDefaultServiceURLOptions(), environment: azureEnvironments["public"]}
	c.service.AccountName = cmp.Or(address.Query().Get("storage_account"), c.service.AccountName)
	key := getenv("AZURE_STORAGE_KEY")
	connectionVariable, connection := firstSet("AZURE_STORAGE_CONNECTION_STRING", "AZURE_STORAGEBLOB_CONNECTIONSTRING")
	switch {
	case key != "" && getenv("AZURE_STORAGE_ACCOUNT") != "":
		return []tokenstore.SignIn{c.withKey("AZURE_STORAGE_KEY", key)}
	case c.service.SASToken != "":
		return []tokenstore.SignIn{c.withSAS("AZURE_STORAGE_SAS_TOKEN", c.service.SASToken)}
	case connection != "":
		return []tokenstore.SignIn{c.signIn(connectionVariable, func(_ context.Context, _ string, options *container.ClientOptions) (*container.Client, error) {
			return container.NewClientFromConnectionString(connection, address.Host, options)
		})}
	}

	var signIns []tokenstore.SignIn
	name := strings.ToLower(cmp.Or(getenv("ARM_ENVIRONMENT"), "public"))
	environment, known := azureEnvironments[name]
	if known {
		c.environment = environment
		c.service.StorageDomain = cmp.Or(c.service.StorageDomain, environment.storage)
	}
	if key != "" {
		signIns = append(signIns, c.withKey("AZURE_STORAGE_KEY", key))
	}
	backend, standard := c.backendSignIns(), c.withIdentity(azureIdentity{"the default Azure credential", newDefaultAzureCredential})
	if !known {
		// Credentials for an unknown cloud are not sent to the public one.
		backend = []tokenstore.SignIn{{Name: "the ARM_ variables", Open: func(context.Context) (*blob.Bucket, error) {
			return nil, signInError{fmt.Errorf("ARM_ENVIRONMENT is %s, and not public, usgovernment or china", name)}
		}}}
	}
	if getenv("AZURE_CLIENT_SECRET", "AZURE_CLIENT_CERTIFICATE_PATH", "AZURE_FEDERATED_TOKEN_FILE", "AZURE_PASSWORD", "AZURE_TOKEN_CREDENTIALS") != "" {
		return append(append(signIns, standard...), backend...)
	}
	return append(append(signIns, backend...), standard...)
}

func (c azureContainer) backendSignIns() []tokenstore.SignIn {
	if key := getenv("ARM_ACCESS_KEY"); key != "" {
		return []tokenstore.SignIn{c.withKey("ARM_ACCESS_KEY", key)}
	}
	if token := getenv("ARM_SAS_TOKEN"); token != "" {
		return []tokenstore.SignIn{c.withSAS("ARM_SAS_TOKEN", token)}
	}
	if identity, found := c.backendIdentity(); found {
		return c.withIdentity(identity)
	}
	return nil
}

// setting returns a query parameter, or else the backend's variable for it.
func (c azureContainer) setting(parameter string) string {
	return cmp.Or(c.address.Query().Get(parameter), getenv("ARM_"+strings.ToUpper(parameter)))
}

// isSetTo reports whether a variable says so in as many words. One that is unset may be set in the backend's block.
func isSetTo(want bool, name string) bool {
	value, err := strconv.ParseBool(getenv(name))
	return err == nil && value == want
}

func (c azureContainer) withKey(name, key string) tokenstore.SignIn {
	return c.signIn(name, func(_ context.Context, location string, options *container.ClientOptions) (*container.Client, error) {
		return c.clientWithKey(location, key, options)
	})
}

func (c azureContainer) clientWithKey(location, key string, options *container.ClientOptions) (*container.Client, error) {
	credential, err := container.NewSharedKeyCredential(c.service.AccountName, key)
	if err != nil {
		return nil, errors.New("the key is not in base64, as an account's key is")
	}
	return container.NewClientWithSharedKeyCredential(location, credential, options)
}

func (c azureContainer) withSAS(name, token string) tokenstore.SignIn {
	c.service.SASToken = token
	return c.signIn(name, func(_ context.Context, location string, options *container.ClientOptions) (*container.Client, error) {
		return container.NewClientWithNoCredential(location, options)
	})
}

// withIdentity has both of the backend's ways to use an identity: directly, or to look up the account's key.
func (c azureContainer) withIdentity(identity azureIdentity) []tokenstore.SignIn {
	signIns := []tokenstore.SignIn{c.signIn(identity.name, func(_ context.Context, location string, options *container.ClientOptions) (*container.Client, error) {
		credential, err := identity.credential()
		if err != nil {
			return nil, err
		}
		return container.NewClient(location, azureTokens{credential}, options)
	})}
	if c.setting("subscription_id") == "" || isSetTo(true, "ARM_USE_AZUREAD") {
		return signIns
	}
	return append(signIns, c.signIn("the account's key by way of "+identity.name,
		func(ctx context.Context, location string, options *container.ClientOptions) (*container.Client, error) {
			key, err := c.lookUpKey(ctx, identity)
			if err != nil {
				return nil, err
			}
			return c.clientWithKey(location, key, options)
		}))
}

func (c azureContainer) signIn(name string, newClient func(ctx context.Context, location string, options *container.ClientOptions) (*container.Client, error)) tokenstore.SignIn {
	return tokenstore.SignIn{Name: name, Open: func(ctx context.Context) (*blob.Bucket, error) {
		opener := azureblob.URLOpener{ServiceURLOptions: c.service}
		// The portal and PowerShell give the token with its question mark, and the driver adds another.
		opener.ServiceURLOptions.SASToken = strings.TrimPrefix(strings.TrimSpace(c.service.SASToken), "?")
		opener.MakeClient = func(service azureblob.ServiceURL, name azureblob.ContainerName) (*container.Client, error) {
			location, err := url.JoinPath(string(service), string(name))
			if err != nil {
				return nil, err
			}
			client, err := newClient(ctx, location, &container.ClientOptions{ClientOptions: azcore.ClientOptions{Transport: azureTransport}})
			if err != nil {
				return nil, signInError{err}
			}
			return client, nil
		}
		return opener.OpenBucketURL(ctx, without(c.address, "resource_group", "subscription_id", "tenant_id", "client_id"))
	}}
}
