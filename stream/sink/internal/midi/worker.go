package midi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/tracker"
)

const (
	// workerName, as the name that the program is run by, makes it a worker.
	workerName = "entrain-midi-worker"

	startLimit = 10 * time.Second
)

// A request is the first line that a worker is sent. Without a port, it only lists the ports.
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

// A worker is a copy of this program that holds the MIDI port, and clocks it from the snapshots
// that it is sent.
//
// The port is there and not here because, once a JACK server has died, opening a client frees all
// the process's older ones, PortAudio's included, and their next use is a crash. A worker can also
// be left behind when a driver hangs, and it sends Stop even if we are killed.
type worker struct{ *child.Process }

func startWorker(ctx context.Context, r request) (worker, report, error) {
	var w worker
	program, err := os.Executable()
	if err == nil {
		w.Process, err = child.Start(&exec.Cmd{Path: program, Args: []string{workerName}})
	}
	if err != nil {
		return worker{}, report{}, fmt.Errorf("cannot start MIDI: %w", err)
	}
	greeting, err := w.greet(ctx, r)
	if err != nil {
		w.Stop()
		return worker{}, report{}, err
	}
	return w, greeting, nil
}

func (w worker) greet(ctx context.Context, r request) (report, error) {
	_ = w.send(r) // the first line always has room
	line, err := w.Receive(ctx, startLimit)
	if err != nil {
		return report{}, driverError(err)
	}
	greeting := parseReport(line)
	if greeting.Problem != "" {
		return report{}, errors.New(greeting.Problem)
	}
	return greeting, nil
}

func driverError(err error) error { return fmt.Errorf("the MIDI driver %w", err) }

func parseReport(line []byte) (r report) {
	if json.Unmarshal(line, &r) != nil {
		return report{Problem: fmt.Sprintf("the MIDI driver says %.200q", line)}
	}
	return r
}

func (w worker) send(value any) error {
	line, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return w.Send(line)
}

// sendView sends the beat's part of a view. Its time crosses by the wall clock, which both processes share.
func (w worker) sendView(view hub.View, lead time.Duration) error {
	line, now := view.Timeline, time.Now()
	if !view.Beating() {
		return w.send(stream.Snapshot{Heard: now})
	}
	return w.send(stream.Snapshot{
		Heard: now.Add(view.Heard.Sub(now) - lead),
		Timeline: tracker.Timeline{
			Now: line.Now, State: line.State, NextN: line.NextN, NextT: line.NextT, Period: line.Period,
			BeatInBar: line.BeatInBar, BeatsPerBar: line.BeatsPerBar,
		},
	})
}
