package cli

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/rs/zerolog"
)

// linesWaiting is hours of a bad night's warnings.
const linesWaiting = 1024

// WithQueuedLog returns ctx with a log that never waits for its reader, so that a paused terminal or
// a full pipe cannot hold up the beat. Lines for which there is no room are counted. Call flush once:
// it waits for the lines so far, and later ones are lost.
func WithQueuedLog(ctx context.Context) (_ context.Context, flush func()) {
	out, ok := ctx.Value(logOutputKey{}).(*logOutput)
	if !ok {
		return ctx, func() {}
	}
	direct := zerolog.Ctx(ctx)
	queue, flushed := &logQueue{lines: make(chan []byte, linesWaiting)}, make(chan struct{})
	go func() {
		defer close(flushed)
		for line := <-queue.lines; line != nil; line = <-queue.lines {
			_, _ = out.Write(line) // there is nowhere else to say it
			if dropped := queue.dropped.Swap(0); dropped > 0 {
				direct.Warn().Int64("dropped", dropped).Msg("standard error was not being read, so lines of this log were dropped")
			}
		}
	}()
	return direct.Output(queue).WithContext(ctx), func() {
		queue.lines <- nil // to close it would panic a goroutine that logs later
		<-flushed
	}
}

type logQueue struct {
	lines   chan []byte
	dropped atomic.Int64
}

func (q *logQueue) Write(line []byte) (int, error) {
	select {
	case q.lines <- slices.Clone(line):
	default:
		q.dropped.Add(1)
	}
	return len(line), nil
}
