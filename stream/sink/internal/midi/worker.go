package midi

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/cue"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// workerName, as the name that the program is run by, makes it a worker.
const workerName = "entrain-midi-worker"

// A request is what a worker is started with. Without a port, it only lists the ports.
type request struct {
	Direction direction
	Port      string // a part of its name, or Virtual
	Previous  choice // the port that was lost, if any

	KeepClock    bool
	BeatNote     *Note
	SectionNotes map[tracker.Section]Note
}

// An update is what an output's worker plays by. Its times cross by the wall clock, which both processes share.
type update struct {
	stream.Snapshot
	Commands commands
	Cue      cue.Cue
}

// A report is what a worker says: once when it has started, then when its health changes or a message comes.
type report struct {
	Ports    []Port
	Opened   choice
	Problem  string
	Received *received
}

// startWorker starts a copy of this program that holds the MIDI port.
//
// The port is there and not here because, once a JACK server has died, opening a client frees all
// the process's older ones, PortAudio's included, and their next use is a crash. A worker can also
// be left behind when a driver hangs, and it sends Stop even if we are killed.
func startWorker(ctx context.Context, r request, log *zerolog.Logger) (*child.Process, report, error) {
	w, err := child.StartWorker(workerName, r, log)
	if err != nil {
		return nil, report{}, fmt.Errorf("cannot start MIDI: %w", err)
	}
	line, err := w.Line(ctx, child.StartLimit)
	greeting := parseReport(line)
	if err != nil {
		greeting.Problem = driverProblem(err)
	}
	if greeting.Problem != "" {
		w.Stop(child.StopLimit)
		return nil, report{}, errors.New(greeting.Problem)
	}
	return w, greeting, nil
}

func driverProblem(err error) string { return "the MIDI driver " + err.Error() }

func parseReport(line []byte) (r report) {
	if json.Unmarshal(line, &r) != nil {
		return report{Problem: fmt.Sprintf("the MIDI driver says %.200q", line)}
	}
	return r
}

// keepOpen opens a port, which must be there now, and opens it again whenever it has been away. Each
// worker is handed to serve, which returns when ctx is done, or else says why the worker has failed.
func keepOpen(link *hub.Link, r request, serve func(ctx context.Context, w *child.Process) (problem string)) (hub.Sink, error) {
	if r.Port == "" {
		return nil, fmt.Errorf("the MIDI %s needs a name", r.Direction)
	}
	start := func(ctx context.Context) (*child.Process, error) {
		w, greeting, err := startWorker(ctx, r, link.Log())
		if err == nil {
			r.Previous = greeting.Opened
		}
		return w, err
	}
	first, err := start(context.Background())
	if err != nil {
		return nil, err
	}
	if opened := r.Previous.Label; opened != "" && !containsFold(opened, r.Port) {
		link.Log().Warn().Msgf("no MIDI %s is named %q, so %q was opened, which differs only in a number", r.Direction, r.Port, opened)
	}
	return hub.Background(func(ctx context.Context) {
		child.Supervise(ctx, first, start, func(ctx context.Context, w *child.Process) {
			link.Up()
			if problem := serve(ctx, w); ctx.Err() == nil {
				link.Down(cmp.Or(problem, driverProblem(child.ErrEnded)))
			}
		})
	}), nil
}

// showHealth passes a worker's report of its health on, and returns its problem, if any.
func showHealth(link *hub.Link, r report) string {
	if r.Problem == "" {
		link.Up()
	} else {
		link.Down(r.Problem)
	}
	return r.Problem
}
