package clouds

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/runtime"
)

// azureRequest is a request for credentials that no client of the SDK makes.
type azureRequest struct {
	method, address string
	// defaults are the query parameters to add where the address lacks them.
	defaults url.Values
	header   http.Header
}

// fetchJSON has the SDK's retries. Its errors never quote the reply, which is meant to be a secret.
func fetchJSON[T any](ctx context.Context, asked azureRequest) (value T, err error) {
	ctx, cancel := context.WithTimeout(ctx, signInLimit)
	defer cancel()
	request, err := runtime.NewRequest(ctx, asked.method, asked.address)
	if err != nil {
		return value, err
	}
	raw, query := request.Raw(), maps.Clone(asked.defaults)
	maps.Copy(query, raw.URL.Query())
	raw.URL.RawQuery = query.Encode()
	maps.Copy(raw.Header, asked.header)
	raw.Header.Set("Accept", "application/json")
	raw.Header.Set("Content-Type", "application/json")
	reply, err := runtime.NewPipeline("tokenstore", "", runtime.PipelineOptions{}, &policy.ClientOptions{Transport: azureTransport}).Do(request)
	if err != nil {
		return value, err
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return value, fmt.Errorf("%s%s answered HTTP %d", raw.URL.Host, raw.URL.Path, reply.StatusCode)
	}
	if json.NewDecoder(reply.Body).Decode(&value) != nil {
		return value, fmt.Errorf("%s%s did not answer with the expected JSON", raw.URL.Host, raw.URL.Path)
	}
	return value, nil
}

// lookUpKey asks Azure Resource Manager for the account's key, as the azurerm backend does unless use_azuread_auth is set.
func (c azureContainer) lookUpKey(ctx context.Context, identity azureIdentity) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, signInLimit)
	defer cancel()
	credential, err := identity.credential()
	if err != nil {
		return "", err
	}
	token, err := credential.GetToken(ctx, policy.TokenRequestOptions{Scopes: []string{c.environment.management + "/.default"}})
	if err != nil {
		return "", err
	}
	request := azureRequest{defaults: url.Values{"api-version": {"2023-01-01"}}, header: http.Header{"Authorization": {"Bearer " + token.Token}}}
	account, err := c.accountID(ctx, request)
	if err != nil {
		return "", err
	}
	request.method, request.address = http.MethodPost, c.environment.management+account+"/listKeys"
	reply, err := fetchJSON[struct {
		Keys []struct{ Value, Permissions string }
	}](ctx, request)
	if err != nil {
		return "", err
	}
	for _, key := range reply.Keys {
		if strings.EqualFold(key.Permissions, "Full") {
			return key.Value, nil
		}
	}
	return "", fmt.Errorf("the storage account %s has no key that may write", c.service.AccountName)
}

// accountID searches the subscription if it must: the backend has no variable for the resource group.
func (c azureContainer) accountID(ctx context.Context, request azureRequest) (string, error) {
	const accounts = "/providers/Microsoft.Storage/storageAccounts"
	subscription := "/subscriptions/" + url.PathEscape(c.setting("subscription_id"))
	if group := c.address.Query().Get("resource_group"); group != "" {
		return subscription + "/resourceGroups/" + url.PathEscape(group) + accounts + "/" + c.service.AccountName, nil
	}
	request.method, request.address = http.MethodGet, c.environment.management+subscription+accounts
	for request.address != "" {
		page, err := fetchJSON[struct {
			Value    []struct{ ID, Name string }
			NextLink string
		}](ctx, request)
		if err != nil {
			return "", fmt.Errorf("%w; add resource_group to token_store", err)
		}
		for _, account := range page.Value {
			if strings.EqualFold(account.Name, c.service.AccountName) {
				return account.ID, nil
			}
		}
		request.address = page.NextLink
	}
	return "", fmt.Errorf("the subscription shows no storage account %s; check subscription_id, or add resource_group to token_store", c.service.AccountName)
}
