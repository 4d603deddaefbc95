//go:build !servers

package clouds_test

// Azurite needs Node.js, so Azure is tested by `make test-servers`.
var realServers []kind
