package run

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// Await calls open, which may wait for a writer to say what its format is, and meanwhile tells the outputs
// that the input is disconnected. If limit is not 0 and passes first, the run is over, as if it had been interrupted.
func Await(ctx context.Context, name string, open func() (stream.Source, error), out Outputs, limit time.Duration) (stream.Source, error) {
	type opened struct {
		src stream.Source
		err error
	}
	result := make(chan opened, 1)
	go func() {
		src, err := open()
		result <- opened{src, err}
	}()
	var expired <-chan time.Time
	if limit > 0 {
		expired = time.After(limit)
	}
	for overdue := time.After(dryAfter); ; {
		select {
		case r := <-result:
			return r.src, r.err
		case <-expired:
			return nil, context.Canceled
		case <-overdue:
			zerolog.Ctx(ctx).Warn().Str("input", name).Msg("the input is disconnected: waiting for a writer")
			now := stream.Snapshot{Timeline: tracker.Timeline{State: tracker.Disconnected}, Heard: time.Now()}
			now.Input.Name, now.Input.Disconnected = name, true
			if err := out.Publish([]tracker.Event{{Type: tracker.StateEvent, State: tracker.Disconnected}}, now); err != nil {
				return nil, err
			}
		}
	}
}
