package clouds

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/credentials/processcreds"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"
	"gocloud.dev/blob"
	"gocloud.dev/blob/s3blob"

	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
)

var amazon = tokenstore.Cloud{
	SignIns: func(address *url.URL) []tokenstore.SignIn {
		return []tokenstore.SignIn{{Name: "this run's AWS credentials", Open: func(ctx context.Context) (*blob.Bucket, error) { return openAmazon(ctx, address) }}}
	},
	// Not anonymous: a bucket that takes such requests shows the tokens to everyone.
	Parameters: []string{
		"region", "profile", "endpoint", "use_path_style", "s3ForcePathStyle", "hostname_immutable", "disable_https",
		"ssetype", "kmskeyid", "role", "role_session_name", "role_external_id", "role_duration", "web_identity_token_file",
		"accelerate", "dualstack", "fips", "rate_limiter_capacity",
		"request_checksum_calculation", "response_checksum_validation", "awssdk",
	},
	Explain: explainAmazon,
	Secrets: func() []string {
		return environment("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "AWS_CONTAINER_AUTHORIZATION_TOKEN")
	},
	Remedy: "Check the bucket's name and region (AWS_REGION, or region in the URL), that this run has AWS credentials, " +
		"and that they allow s3:ListBucket, and s3:GetObject, s3:PutObject and s3:DeleteObject under the prefix. " +
		"OpenTofu's AWS_WEB_IDENTITY_TOKEN is not read: put that token in a file, and name it in AWS_WEB_IDENTITY_TOKEN_FILE. " +
		"With a KMS key they also need kms:GenerateDataKey and kms:Decrypt on it. " +
		"A server other than Amazon's may not take ssetype, kmskeyid or request_checksum_calculation=when_supported.",
}

// s3BackendVariables maps the names that only Terraform's s3 backend reads to the SDK's.
var s3BackendVariables = map[string]string{
	"AWS_S3_ENDPOINT":        "AWS_ENDPOINT_URL_S3",
	"AWS_STS_ENDPOINT":       "AWS_ENDPOINT_URL_STS",
	"AWS_METADATA_URL":       "AWS_EC2_METADATA_SERVICE_ENDPOINT",
	"AWS_SHARED_CONFIG_FILE": "AWS_CONFIG_FILE",
}

func openAmazon(ctx context.Context, address *url.URL) (*blob.Bucket, error) {
	// Only the environment reaches the clients that the SDK makes for itself while signing in.
	for backend, sdk := range s3BackendVariables {
		if value := getenv(backend); value != "" && getenv(sdk) == "" {
			if err := os.Setenv(sdk, value); err != nil {
				return nil, err
			}
		}
	}
	// The driver forgets the other settings when it assumes a role, so the role supplies the credentials alone.
	plain := without(address, "role", "role_session_name", "role_external_id", "role_duration", "web_identity_token_file")
	client, options, err := amazonSettings(ctx, plain)
	if err != nil {
		return nil, err
	}
	query := address.Query()
	if len(plain.Query()) < len(query) {
		withRole, _, err := amazonSettings(ctx, address)
		if err != nil {
			return nil, err
		}
		client.Credentials = withRole.Credentials
	}
	if options.KMSEncryptionID != "" && options.EncryptionType == "" {
		options.EncryptionType = types.ServerSideEncryptionAwsKms
	} else if options.KMSEncryptionID != "" && !strings.HasPrefix(string(options.EncryptionType), string(types.ServerSideEncryptionAwsKms)) {
		return nil, errors.New("kmskeyid needs ssetype=aws:kms, or no ssetype")
	}
	unset := func(parameter string) bool {
		return !query.Has(parameter) && getenv("AWS_"+strings.ToUpper(parameter)) == ""
	}
	// Records carry their own checksum, and the SDK prints a warning for each object without one of Amazon's.
	if unset("response_checksum_validation") {
		client.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	}
	// Over TLS the SDK puts a checksum after the body, which many other servers refuse or store
	// as content. They all take Content-MD5, and so does Object Lock, which insists on one of the two.
	if query.Has("endpoint") || client.BaseEndpoint != nil {
		if unset("request_checksum_calculation") {
			options.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		}
		if options.RequestChecksumCalculation == aws.RequestChecksumCalculationWhenRequired {
			client.APIOptions = append(client.APIOptions, smithyhttp.AddContentChecksumMiddleware)
		}
	}
	return s3blob.OpenBucket(ctx, s3.New(client), address.Host, &options)
}

// amazonSettings returns what the driver makes of an address and the environment. It sends nothing.
func amazonSettings(ctx context.Context, address *url.URL) (s3.Options, s3blob.Options, error) {
	var opener s3blob.URLOpener
	bucket, err := opener.OpenBucketURL(ctx, address)
	if err != nil {
		return s3.Options{}, s3blob.Options{}, err
	}
	var client *s3.Client
	bucket.As(&client)
	return client.Options(), opener.Options, bucket.Close()
}

func explainAmazon(err error) tokenstore.Answer {
	// This error quotes what the program printed, which is meant to be credentials.
	if _, ok := errors.AsType[*processcreds.ProviderError](err); ok {
		return tokenstore.Answer{Text: "the profile's credential_process failed or printed no valid credentials"}
	}
	reply, replied := errors.AsType[*awshttp.ResponseError](err)
	refusal, refused := errors.AsType[smithy.APIError](err)
	if !replied || !refused {
		return tokenstore.Answer{}
	}
	meaning := tokenstore.Failed
	switch code := refusal.ErrorCode(); {
	case code == "NoSuchBucket":
		meaning = tokenstore.NoBucket
	case code == "NoSuchKey":
		meaning = tokenstore.Missing
	// Amazon's own Object Lock keeps versions, and refuses no write. These are Cloudflare's and Google's.
	case code == "ObjectLockedByBucketPolicy" || code == "RetentionPolicyNotMet":
		meaning = tokenstore.Retained
	case reply.HTTPStatusCode() == http.StatusPreconditionFailed:
		meaning = tokenstore.Taken
	case code == "ConditionalRequestConflict" || code == "OperationAborted":
		// The rival write may yet fail, so this does not say that the name is taken.
		meaning = tokenstore.Busy
	}
	return answer(meaning, reply.HTTPStatusCode(), refusal.ErrorCode()+":", refusal.ErrorMessage())
}
