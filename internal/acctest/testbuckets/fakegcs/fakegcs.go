// Package fakegcs runs fake-gcs-server on loopback for tests.
package fakegcs

import (
	"github.com/fsouza/fake-gcs-server/fakestorage"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// Start serves Google Cloud Storage from memory. With the server's Env set, the
// SDK looks for no credentials and no metadata server.
func Start() (*testbuckets.Server, error) {
	return testbuckets.Serve(func(address string) (testbuckets.Service, error) {
		fake, err := fakestorage.NewServerWithOptions(fakestorage.Options{
			NoListener: true, Scheme: "http", PublicHost: address, ExternalURL: "http://" + address,
		})
		if err != nil {
			return testbuckets.Service{}, err
		}
		return testbuckets.Service{
			Handler:  fake.HTTPHandler(),
			Env:      []string{"STORAGE_EMULATOR_HOST=" + address},
			StoreURL: func(bucket string) string { return "gs://" + bucket + "/vsa/tokens" },
			CreateBucket: func(name string) error {
				fake.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: name})
				return nil
			},
			Stop: fake.Stop,
		}, nil
	})
}
