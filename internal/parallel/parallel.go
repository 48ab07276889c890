// Package parallel spreads work over all cores and keeps its order.
package parallel

import (
	"context"
	"runtime"
	"sync"
)

// Ordered calls work for 0 to n-1 on all cores, and use on each result in that
// order. Only a few results wait at any time. It stops at the first error of use
// or when ctx is done, and returns once no call is running.
func Ordered[T any](ctx context.Context, n int, work func(i int) T, use func(T) error) error {
	workers := runtime.GOMAXPROCS(0)
	return OrderedBy(ctx, workers, n, work, use)
}

// OrderedBy is like [Ordered], with a given number of workers.
func OrderedBy[T any](ctx context.Context, workers, n int, work func(i int) T, use func(T) error) error {
	window := min(8*workers, max(64, 2*workers))
	slots := make([]chan T, window)
	for i := range slots {
		slots[i] = make(chan T, 1)
	}
	jobs := make(chan int, window)
	inner, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer close(jobs)
	defer stop()
	for range min(workers, n) {
		running.Go(func() {
			for i := range jobs {
				if inner.Err() == nil {
					slots[i%window] <- work(i)
				}
			}
		})
	}
	for i, started := 0, 0; i < n; i++ {
		for ; started < min(i+window, n); started++ {
			jobs <- started
		}
		select {
		case <-ctx.Done():
		case result := <-slots[i%window]:
			if ctx.Err() != nil { // the result may be a failure that only this caused
				break
			}
			if err := use(result); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
