package midi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

// workerName, as the name that the program is run by, makes it a worker.
const workerName = "entrain-midi-worker"

// A request is what a worker is started with. Without a port, it only lists the ports.
type request struct {
	Config
	Previous choice // the port that was lost, if any
}

// A report is what a worker says: once when it has started, and again when its health changes.
type report struct {
	Ports   []Port
	Opened  choice
	Problem string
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
		greeting.Problem = driverError(err).Error()
	}
	if greeting.Problem != "" {
		w.Stop(child.StopLimit)
		return nil, report{}, errors.New(greeting.Problem)
	}
	return w, greeting, nil
}

func driverError(err error) error { return fmt.Errorf("the MIDI driver %w", err) }

func parseReport(line []byte) (r report) {
	if json.Unmarshal(line, &r) != nil {
		return report{Problem: fmt.Sprintf("the MIDI driver says %.200q", line)}
	}
	return r
}

func send(w *child.Process, value any) error {
	line, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return w.Send(line)
}

// sendView sends the beat's part of a view. Its time crosses by the wall clock, which both processes share.
func sendView(w *child.Process, view hub.View, lead time.Duration) error {
	line, now := view.Timeline, time.Now()
	if !view.Beating() {
		return send(w, stream.Snapshot{Heard: now})
	}
	return send(w, stream.Snapshot{
		Heard: now.Add(view.Heard.Sub(now) - lead),
		Timeline: tracker.Timeline{
			Now: line.Now, State: line.State, NextN: line.NextN, NextT: line.NextT, Period: line.Period,
			BeatInBar: line.BeatInBar, BeatsPerBar: line.BeatsPerBar,
		},
	})
}
