package run

import (
	"time"

	"github.com/entrain/entrain/stream"
)

const (
	dryAfter = time.Second           // without audio, a live source is disconnected
	dryTick  = 20 * time.Millisecond // how often Read returns meanwhile
)

// Watch makes a source that can block, such as a pipe, behave as a sound card does. Read returns empty
// blocks while audio is overdue, and after a second a disconnection and gaps until it is back. The wait
// for the first audio is no gap. Cancel the context of src before Close, which waits for a Read of it.
func Watch(src stream.Source) stream.Source {
	w := &watched{
		Source: src,
		asks:   make(chan struct{}), results: make(chan readResult, 1), timer: time.NewTimer(dryTick),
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
	w.timer.Reset(dryTick)
	select {
	case result := <-w.results:
		w.begun, w.ticks, w.gapTo = true, 0, time.Time{}
		return result.block, result.err
	case <-w.timer.C:
	}
	switch w.ticks++; {
	case w.ticks < int(dryAfter/dryTick):
		return stream.Block{}, nil
	case w.gapTo.IsZero():
		w.gapTo = time.Now()
		return stream.Block{Disconnected: true, Lost: 1}, nil // a frame, for a recording to mark it on
	case !w.begun:
		return stream.Block{}, nil
	}
	frames := w.Format().Frames(time.Since(w.gapTo))
	w.gapTo = w.gapTo.Add(w.Format().Duration(frames))
	return stream.Block{Lost: frames}, nil
}

func (w *watched) Close() error {
	close(w.asks)
	for range w.results {
	}
	return w.Source.Close()
}
