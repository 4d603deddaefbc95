// Package torture holds the fault test of the token chain. Real processes renew
// one chain against the simulator while they are killed, interrupted, cut off
// and raced, on a folder, an S3 bucket and a GitLab state, and with the build tag
// "servers" on PostgreSQL and Vault. The server ends a chain whose spent token is
// sent again. It needs Unix signals.
//
// Plain `go test` deals each fault once. For a long run:
//
//	go test ./internal/acctest/torture -v -timeout 2h -renewals=2000 -seed=7
//
// The seed fixes the faults, their order and their timers, but not the scheduling of processes.
package torture
