package clouds

import (
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"

	"cloud.google.com/go/storage"
	"google.golang.org/api/googleapi"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

var google = tokenstore.Cloud{
	SignIns: googleSignIns,
	// Not grpc or zonal: a zonal bucket shows an object before it is whole.
	Parameters:   []string{"universe_domain", "impersonate_service_account", "impersonate_service_account_delegates"},
	Explain:      explainGoogle,
	Secrets:      googleSecrets,
	UploadBuffer: googleapi.MinUploadChunkSize,
	Remedy: "Check the bucket's name, that this run has credentials (GOOGLE_APPLICATION_CREDENTIALS, the gcs backend's variables, " +
		"or `gcloud auth application-default login`), and that they have the role Storage Object User on the bucket.",
}

func explainGoogle(err error) tokenstore.Answer {
	switch {
	// This error quotes what the program printed, which is meant to be a token. It has no type of its own.
	case strings.Contains(err.Error(), "externalaccount: unable to parse"):
		return tokenstore.Answer{Meaning: tokenstore.SignInFailed, Text: "the credential file's executable printed no valid token"}
	case errors.Is(err, storage.ErrBucketNotExist):
		return answer(tokenstore.NoBucket, http.StatusNotFound)
	case errors.Is(err, storage.ErrObjectNotExist):
		return answer(tokenstore.Missing, http.StatusNotFound)
	}
	// The SDK repeats no write after a connection that just closes, and no unconditional one at all.
	// The store's writes are all safe to repeat.
	if _, broken := errors.AsType[*net.OpError](err); broken || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return tokenstore.Answer{Meaning: tokenstore.Busy}
	}
	if failure, ok := errors.AsType[signInError](err); ok {
		return tokenstore.Answer{Meaning: tokenstore.SignInFailed, Text: failure.Error()}
	}
	reply, replied := errors.AsType[*googleapi.Error](err)
	if !replied {
		return tokenstore.Answer{}
	}
	meaning := tokenstore.Failed
	switch {
	case reply.Code == http.StatusNotFound:
		meaning = tokenstore.NoBucket // A write has no object to miss.
	case reply.Code == http.StatusPreconditionFailed:
		meaning = tokenstore.Taken
	case slices.ContainsFunc(reply.Errors, func(item googleapi.ErrorItem) bool { return item.Reason == "retentionPolicyNotMet" }):
		meaning = tokenstore.Retained
	case reply.Code == http.StatusRequestTimeout || reply.Code >= http.StatusInternalServerError:
		meaning = tokenstore.Busy
	}
	return answer(meaning, reply.Code, reply.Message)
}
