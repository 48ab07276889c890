package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// extraHeadroom is for a command that keeps much alive, and would spend its time on marking it.
var extraHeadroom atomic.Int64

// tuneCollector sets the garbage collector's pace afresh after each collection.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	var retune func(struct{})
	retune = func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		live := max(int64(sample[0].Value.Uint64()), 4<<20)
		debug.SetGCPercent(int(100 * headroom(live) / live))
		runtime.AddCleanup(new([64]byte), retune, struct{}{}) // runs after the next collection
	}
	retune(struct{}{})
}

// headroom is how far the heap may grow past what is alive. Records stream
// through with little that stays alive, so by default the collector would run
// all the time on a small catalogue, and let the heap double on a very large one.
func headroom(live int64) int64 {
	const least, comfortableHeap = 40 << 20, 215 << 20
	return max(least+extraHeadroom.Load(), min(2*live, comfortableHeap-live), live*3/10)
}
