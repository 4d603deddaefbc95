package testbuckets

import (
	"os"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

// S3 returns an empty bucket on a server that stops with the test.
func S3(t testing.TB) *Bucket {
	t.Helper()
	server, err := StartS3()
	if err != nil {
		t.Fatalf("starting the S3 server: %v", err)
	}
	t.Cleanup(server.Close)
	return server.NewBucket(t)
}

// StartS3 serves gofakes3, which keeps its objects in memory.
func StartS3() (*Server, error) {
	return Serve(func(address string) (Service, error) {
		backend := s3mem.New()
		return Service{
			Handler: withSTS(gofakes3.New(backend).Server()),
			Env: []string{
				"AWS_ACCESS_KEY_ID=loopback-access-key",
				"AWS_SECRET_ACCESS_KEY=loopback-secret-key",
				"AWS_SESSION_TOKEN=",
				"AWS_PROFILE=",
				"AWS_DEFAULT_PROFILE=",
				"AWS_CONFIG_FILE=" + os.DevNull,
				"AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull,
				"AWS_EC2_METADATA_DISABLED=true",
				"AWS_IGNORE_CONFIGURED_ENDPOINT_URLS=true",
			},
			StoreURL: func(bucket string) string {
				return "s3://" + bucket + "/vsa/tokens?region=us-east-1&use_path_style=true&endpoint=http://" + address
			},
			CreateBucket: backend.CreateBucket,
		}, nil
	})
}
