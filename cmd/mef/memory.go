package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// extraHeadroom is for a command that keeps much alive, and would spend its time on marking it.
var extraHeadroom atomic.Uint64

// tuneCollector gives the garbage collector a fixed headroom. Records stream
// through with little that stays alive, so by default it would run all the
// time on a small catalogue, and let the heap double on a large one.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const headroom = 40 << 20
	var retune func(struct{})
	retune = func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(max(30, int(100*(headroom+extraHeadroom.Load())/max(live[0].Value.Uint64(), 4<<20))))
		runtime.AddCleanup(new([64]byte), retune, struct{}{}) // runs after the next collection
	}
	retune(struct{}{})
}
