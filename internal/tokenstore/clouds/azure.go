package clouds

import (
	"cmp"
	"errors"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/bloberror"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

var azure = tokenstore.Cloud{
	SignIns: azureSignIns,
	// Not cdn: a cache would hide the newest generation.
	Parameters:   []string{"storage_account", "resource_group", "subscription_id", "tenant_id", "client_id", "domain", "protocol", "localemu"},
	Explain:      explainAzure,
	Secrets:      azureSecrets,
	UploadBuffer: 1 << 20,
	Remedy: "Check the container's name and the storage account (storage_account in the URL, or AZURE_STORAGE_ACCOUNT), " +
		"and that this run has the account's key, a SAS token that may read, write, delete and list, " +
		"or an identity with the role Storage Blob Data Contributor. The azurerm backend's ARM_ variables are read, but its block is not.",
}

// entraReason is the sentence that matters in the SDK's long account of a failed sign-in.
var entraReason = regexp.MustCompile(`AADSTS\d+: [^"\\]*`)

// explainAzure leaves out the reply's body, which can repeat the signature.
func explainAzure(err error) tokenstore.Answer {
	if failure, ok := errors.AsType[signInError](err); ok {
		return tokenstore.Answer{Meaning: tokenstore.SignInFailed, Text: cmp.Or(entraReason.FindString(failure.Error()), failure.Error())}
	}
	reply, replied := errors.AsType[*azcore.ResponseError](err)
	if !replied {
		return tokenstore.Answer{}
	}
	meaning := tokenstore.Failed
	switch {
	case bloberror.HasCode(err, bloberror.ContainerNotFound, bloberror.ContainerBeingDeleted):
		meaning = tokenstore.NoBucket
	case bloberror.HasCode(err, bloberror.BlobNotFound):
		meaning = tokenstore.Missing
	// The first comes with 409 and the second with 412. Leases and retention rules share those statuses.
	case bloberror.HasCode(err, bloberror.BlobAlreadyExists, bloberror.ConditionNotMet):
		meaning = tokenstore.Taken
	case strings.HasPrefix(reply.ErrorCode, "BlobImmutableDueTo"):
		meaning = tokenstore.Retained
	}
	return answer(meaning, reply.StatusCode, reply.ErrorCode)
}

var azureSecretPart = regexp.MustCompile(`(?i)\b(?:sig|AccountKey)=([^&;]+)`)

func azureSecrets() []string {
	whole := environment("AZURE_STORAGE_KEY", "AZURE_STORAGE_SAS_TOKEN", "AZURE_STORAGE_CONNECTION_STRING",
		"AZURE_STORAGEBLOB_CONNECTIONSTRING", "AZURE_CLIENT_SECRET", "AZURE_CLIENT_CERTIFICATE_PASSWORD", "AZURE_PASSWORD",
		"ARM_ACCESS_KEY", "ARM_SAS_TOKEN", "ARM_CLIENT_SECRET", "ARM_CLIENT_CERTIFICATE", "ARM_CLIENT_CERTIFICATE_PASSWORD", "ARM_OIDC_TOKEN")
	secrets := slices.Concat(whole, environment(oidcRequestTokenVariables...))
	for _, file := range environment("ARM_CLIENT_SECRET_FILE_PATH", "ARM_OIDC_TOKEN_FILE_PATH") {
		content, _ := os.ReadFile(file) // What cannot be read was not sent.
		secrets = append(secrets, strings.TrimSpace(string(content)))
	}
	for _, value := range whole {
		for _, part := range azureSecretPart.FindAllStringSubmatch(value, -1) {
			decoded, _ := url.PathUnescape(part[1]) // Empty if it is not escaped text, and then it hides nothing.
			secrets = append(secrets, part[1], decoded)
		}
	}
	return secrets
}
