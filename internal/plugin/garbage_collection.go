package plugin

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// paceCollector lets garbage gather while the heap is small, and collects it sooner as the heap grows. The framework
// makes so much that Go's default pace took a third of a plan's time, and one slower pace took too much memory in a large plan.
func paceCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for percent := 0; ; time.Sleep(100 * time.Millisecond) {
			metrics.Read(live)
			debug.SetMemoryLimit(memoryLimit(live[0].Value.Uint64()))
			if next := collectorPercent(live[0].Value.Uint64()); next != percent {
				percent = next
				debug.SetGCPercent(percent)
			}
		}
	}()
}

// collectorPercent is how far the heap may outgrow its live part before a collection.
func collectorPercent(liveBytes uint64) int {
	switch {
	case liveBytes < 16<<20:
		return 250
	case liveBytes < 40<<20:
		return 100
	}
	return 60
}

// memoryLimit keeps the process, with its code, under 200 MB for as long as the live heap allows. Past that it
// leaves a quarter to spare, since the collector would otherwise run without pause.
func memoryLimit(liveBytes uint64) int64 {
	return int64(max(120<<20, liveBytes+liveBytes/4)) //nolint:gosec // No heap is that large.
}
