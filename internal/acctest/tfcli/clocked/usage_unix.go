//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
)

// noteUsage writes this process's peak memory in bytes, and its processor time in nanoseconds.
func noteUsage(dir string) {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on a wrong argument.
	peak := usage.Maxrss
	// Linux counts the parent's memory at the fork in Maxrss.
	status, _ := os.ReadFile("/proc/self/status")
	if kilobytes := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status); kilobytes != nil {
		peak, _ = strconv.ParseInt(string(kilobytes[1]), 10, 64)
		peak *= 1024
	}
	note := fmt.Sprintln(peak, usage.Utime.Nano()+usage.Stime.Nano())
	_ = os.WriteFile(filepath.Join(dir, strconv.Itoa(os.Getpid())), []byte(note), 0o600) //nolint:gosec // The benchmark chose the folder, and misses the note.
}
