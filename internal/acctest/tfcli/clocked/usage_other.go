//go:build !unix

package main

// noteUsage has no measure here, so the benchmarks report no memory.
func noteUsage(string) {}
