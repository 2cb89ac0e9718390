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
)

const (
	// workerName, as the name that the program is run by, makes it a worker.
	workerName = "entrain-midi-worker"

	startLimit = 10 * time.Second
	stopLimit  = 600 * time.Millisecond
)

// A report is what a worker says: once when it has started, and again when its health changes.
type report struct {
	Ports   []Port
	Problem string
}

// A worker is a copy of this program that holds the MIDI port, and clocks it from the snapshots
// that it is sent.
//
// RtMidi runs there and not here because, once a JACK server has died, opening a client frees all
// the process's older ones, PortAudio's included, and their next use is a crash. A worker can also
// be left behind when a driver hangs, and it sends Stop even if we are killed.
type worker struct {
	process *os.Process
	input   *os.File
	reports chan report // closed when it has ended
}

// startWorker opens the named port or, given no name, only lists the ports.
func startWorker(ctx context.Context, port string) (*worker, report, error) {
	w, err := spawnWorker(port)
	if err != nil {
		return nil, report{}, fmt.Errorf("cannot start MIDI: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	select {
	case greeting, alive := <-w.reports:
		if alive && greeting.Problem == "" {
			return w, greeting, nil
		} else if err = errors.New(greeting.Problem); !alive {
			err = errDriverStopped
		}
	case <-ctx.Done():
		_ = w.process.Kill()
		err = errors.New("the MIDI driver does not answer")
	}
	w.stop()
	return nil, report{}, err
}

func spawnWorker(port string) (*worker, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	theirInput, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirInput.Close() }()
	cmd := &exec.Cmd{Path: program, Args: []string{workerName, port}, Stdin: theirInput}
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		_ = input.Close()
		return nil, err
	}

	w := &worker{process: cmd.Process, input: input, reports: make(chan report)}
	go func() {
		defer close(w.reports)
		for reports := json.NewDecoder(output); ; {
			var r report
			if reports.Decode(&r) != nil {
				break
			}
			w.reports <- r
		}
		_ = cmd.Wait() // the reports say more than the exit status
	}()
	return w, nil
}

func (w *worker) send(now stream.Snapshot) error {
	now.Peak, now.Timeline.Novelty, now.Timeline.Kappa = 0, 0, 0 // unused, and JSON has no infinity
	_ = w.input.SetWriteDeadline(time.Now().Add(stopLimit))      // not every system's pipes have one
	return json.NewEncoder(w.input).Encode(now)
}

// stop lets the worker send Stop and close the port, and kills it if that takes long.
func (w *worker) stop() {
	_ = w.input.Close()
	overdue := time.AfterFunc(stopLimit, func() { _ = w.process.Kill() })
	defer overdue.Stop()
	for alive := true; alive; {
		_, alive = <-w.reports
	}
}
