package run

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
)

const (
	dryAfter = time.Second           // without audio, a live source is disconnected
	dryTick  = 20 * time.Millisecond // how often Read returns meanwhile
)

// Watch makes a source that can block, such as a pipe, behave as a sound card does. Once audio has
// begun, Read returns empty blocks while it is overdue, and after a second a disconnection and gaps
// until it is back. Cancel the context of src before Close, which waits for a Read of it.
func Watch(ctx context.Context, name string, src stream.Source) stream.Source {
	w := &watched{
		Source: src, log: zerolog.Ctx(ctx).With().Str("input", name).Logger(),
		asks: make(chan struct{}), results: make(chan readResult, 1), timer: time.NewTimer(dryTick),
	}
	go func() {
		defer close(w.results)
		for range w.asks {
			block, err := src.Read()
			w.results <- readResult{block, err}
		}
	}()
	return w
}

type readResult struct {
	block stream.Block
	err   error
}

type watched struct {
	stream.Source
	log     zerolog.Logger
	asks    chan struct{}
	results chan readResult
	timer   *time.Timer

	begun bool
	ticks int       // since the Read of the source that is under way; counted, so that a freeze of this program is not a second
	gapTo time.Time // the end of the gaps so far; zero while connected
}

func (w *watched) Read() (stream.Block, error) {
	if w.ticks == 0 {
		w.asks <- struct{}{}
	}
	if w.timer.Reset(dryTick); !w.begun {
		w.timer.Stop()
	}
	select {
	case result := <-w.results:
		if !w.gapTo.IsZero() && result.err == nil {
			w.log.Info().Msg("the input is back")
		}
		w.begun, w.ticks, w.gapTo = true, 0, time.Time{}
		return result.block, result.err
	case <-w.timer.C:
	}
	switch w.ticks++; {
	case w.ticks < int(dryAfter/dryTick):
		return stream.Block{}, nil
	case w.gapTo.IsZero():
		w.log.Warn().Msg("the input is disconnected: it has delivered nothing for a second")
		w.gapTo = time.Now()
		return stream.Block{Disconnected: true, Lost: 1}, nil // a frame, for a recording to mark it on
	}
	frames := w.Format().Frames(time.Since(w.gapTo))
	w.gapTo = w.gapTo.Add(w.Format().Duration(frames))
	return stream.Block{Lost: frames}, nil
}

func (w *watched) Close() error {
	close(w.asks)
	for open := true; open; {
		_, open = <-w.results
	}
	return w.Source.Close()
}
