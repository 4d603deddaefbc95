package tokenstore

import (
	"context"
	"net/url"

	"gocloud.dev/blob"
)

// Cloud is what a bucket store must know about one vendor. Package clouds
// supplies them, so that only a program that imports it links the SDKs.
type Cloud struct {
	// SignIns lists the credentials to try for a bucket, best first. There is at least one.
	SignIns func(address *url.URL) []SignIn
	// Parameters are the query parameters that the address may have.
	Parameters []string
	// Explain reads an error from the SDK. gocloud's own codes will not do: they
	// give "not found" for a missing bucket, a refusal and an unknown host too.
	Explain func(error) Answer
	// Secrets lists the credentials in the environment, which no error may repeat.
	Secrets func() []string
	// UploadBuffer replaces a driver's default buffer of many megabytes, unless zero.
	UploadBuffer int
	// Remedy says how to sign in and which permissions are needed.
	Remedy string
}

// SignIn is one set of credentials for a bucket.
type SignIn struct {
	// Name says where the credentials come from, as in "with ARM_ACCESS_KEY".
	Name string
	// Open may leave ctx with the bucket, for renewing its credentials.
	Open func(ctx context.Context) (*blob.Bucket, error)
}

// Answer is a cloud's reason for a failure.
type Answer struct {
	Meaning Meaning
	// Text replaces the SDK's own words, unless empty.
	Text string
}

// Meaning sorts failures by what the store does about them.
type Meaning int

const (
	// Failed is any failure with no meaning of its own.
	Failed Meaning = iota
	// Missing means that the object is not there, or perhaps the whole bucket.
	Missing
	// NoBucket means that the bucket is not there.
	NoBucket
	// Denied means that the credentials do not allow it.
	Denied
	// SignInFailed means that the credentials could not be read or exchanged, so the bucket was not asked.
	SignInFailed
	// Retained means that a retention policy or a hold keeps the object from changing.
	Retained
	// Taken means that a create-if-absent write met an object.
	Taken
	// Unsupported means that the server lacks a feature that the request needs.
	Unsupported
	// Busy means that the same request may work in a moment.
	Busy
)

var clouds = map[string]Cloud{}

// Register makes Open accept a URL scheme. It is for init functions.
func Register(scheme string, cloud Cloud) { clouds[scheme] = cloud }
