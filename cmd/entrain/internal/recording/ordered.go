package recording

import (
	"context"
	"runtime"
	"sync"
)

// Each does work for every entry, on all cores, and hands the results to use one at a time, in the
// entries' order. It stops at use's first error, or when ctx ends.
func Each[T any](ctx context.Context, entries []Entry, work func(context.Context, Entry) T, use func(T) error) error {
	ctx, stop := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()

	waiting := make(chan int, len(entries))
	results := make([]chan T, len(entries))
	for i := range entries {
		waiting <- i
		results[i] = make(chan T, 1)
	}
	close(waiting)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range waiting {
				if ctx.Err() == nil {
					results[i] <- work(ctx, entries[i])
				}
			}
		})
	}
	for _, result := range results {
		select {
		case <-ctx.Done():
		case r := <-result:
			if ctx.Err() != nil {
				break // the work was cut short
			}
			if err := use(r); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}
