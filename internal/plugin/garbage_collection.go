package plugin

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// paceCollector lets garbage gather while the heap is small: the framework makes so much that Go's default pace took a third
// of a plan's time. A limit keeps the process, with its code, under 200 MB for as long as the live heap allows. Past that it
// leaves a quarter to spare, since the collector would otherwise run without pause.
func paceCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(250)
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for ; ; time.Sleep(100 * time.Millisecond) {
			metrics.Read(live)
			debug.SetMemoryLimit(int64(max(120<<20, live[0].Value.Uint64()*5/4))) //nolint:gosec // No heap is that large.
		}
	}()
}
