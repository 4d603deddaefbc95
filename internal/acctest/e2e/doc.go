// Package e2e holds the tests and benchmarks that run the provider as its own
// process under the real CLI, against the simulator.
package e2e
