// Package midi sends MIDI clock and a note on each beat: through JACK, or through RtMidi on its other
// back ends.
//
// Both run in a second process, a copy of the program that this package's init takes over.
package midi

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// updateEvery is how often the worker hears of the timeline while there is a beat.
const updateEvery = 50 * time.Millisecond

// Config sets up one output.
type Config struct {
	Port string // a part of its name, or Virtual
	Note *Note  // nil for the clock alone
}

type sender struct {
	link    *hub.Link
	request request
}

// Open returns a sink that clocks an output. The port must be there at the start. If it goes away
// later, it is opened again when it is back.
func Open(link *hub.Link, config Config) (hub.Sink, error) {
	if config.Port == "" {
		return nil, errors.New("the MIDI output needs a name")
	}
	s := &sender{link: link, request: request{Config: config}}
	w, err := s.start(context.Background())
	if err != nil {
		return nil, err
	}
	if opened := s.request.Previous.Label; opened != "" && !containsFold(opened, config.Port) {
		link.Log().Warn().Msgf("no MIDI output is named %q, so %q was opened, which differs only in a number", config.Port, opened)
	}
	if config.Note != nil {
		link.Describe(fmt.Sprintf("note %d", config.Note.Number))
	}
	return hub.Background(func(ctx context.Context) { child.Supervise(ctx, w, s.start, s.use) }), nil
}

func (s *sender) start(ctx context.Context) (*child.Process, error) {
	w, greeting, err := startWorker(ctx, s.request, s.link.Log())
	if err == nil {
		s.request.Previous = greeting.Opened
	}
	return w, err
}

func (s *sender) use(ctx context.Context, w *child.Process) {
	s.link.Up()
	if problem := s.update(ctx, w); ctx.Err() == nil {
		s.link.Down(problem)
	}
}

// update keeps a worker told of the timeline until the sink closes, or returns why the worker failed.
func (s *sender) update(ctx context.Context, w *child.Process) (problem string) {
	ticker := time.NewTicker(updateEvery)
	defer ticker.Stop()
	reports := w.Lines(ctx)
	for {
		view := s.link.View()
		if err := sendView(w, view, s.link.Lead()); err != nil {
			return driverError(err).Error()
		}
		ticks := ticker.C
		if !view.Beating() {
			ticks = nil
		}
		select {
		case <-ctx.Done():
			return ""
		case <-ticks:
		case <-s.link.BeatingChanged():
		case line, alive := <-reports:
			if !alive {
				return cmp.Or(problem, driverError(child.ErrEnded).Error())
			}
			if problem = parseReport(line).Problem; problem == "" {
				s.link.Up()
			} else {
				s.link.Down(problem)
			}
		}
	}
}
