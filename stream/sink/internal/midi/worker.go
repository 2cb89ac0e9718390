package midi

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"
)

const (
	// workerName, as the name that the program is run by, makes it a worker.
	workerName = "entrain-midi-worker"

	startLimit = 5 * time.Second
	stopLimit  = 300 * time.Millisecond
)

// A report is what a worker says: once when it has started, and again if it gives up.
type report struct {
	Ports   []Port
	Problem string
}

// A worker is a copy of this program that holds the MIDI port and passes bytes on to it.
//
// RtMidi runs there and not here because, once a JACK server has died, opening a client frees all
// the process's older ones, PortAudio's included, and their next use is a crash. A worker can also
// be left behind when a driver hangs, and it sends Stop even if we are killed.
type worker struct {
	process *os.Process
	input   *os.File
	ended   chan struct{}
	problem string // why it ended; read after ended is closed
}

// startWorker opens the named port or, given no name, only lists the ports.
func startWorker(port string) (*worker, report, error) {
	w, greeted, err := spawnWorker(port)
	if err != nil {
		return nil, report{}, fmt.Errorf("cannot start MIDI: %w", err)
	}
	var greeting report
	select {
	case greeting = <-greeted:
	case <-time.After(startLimit):
		greeting.Problem = "the MIDI driver does not answer"
	}
	if greeting.Problem != "" {
		w.stop()
		return nil, report{}, errors.New(greeting.Problem)
	}
	return w, greeting, nil
}

func spawnWorker(port string) (*worker, <-chan report, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	theirInput, input, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = theirInput.Close() }()
	cmd := &exec.Cmd{Path: program, Args: []string{workerName, port}, Stdin: theirInput}
	output, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		_ = input.Close()
		return nil, nil, err
	}

	w := &worker{process: cmd.Process, input: input, ended: make(chan struct{})}
	greeted := make(chan report, 1)
	go func() {
		reports := json.NewDecoder(output)
		greeted <- nextReport(reports)
		w.problem = nextReport(reports).Problem
		_ = cmd.Wait() // the report says more than the exit status
		close(w.ended)
	}()
	return w, greeted, nil
}

func nextReport(reports *json.Decoder) report {
	var r report
	if reports.Decode(&r) != nil {
		r.Problem = "the MIDI driver stopped"
	}
	return r
}

func (w *worker) send(status byte) error {
	_ = w.input.SetWriteDeadline(time.Now().Add(stopLimit)) // not every system's pipes have one
	_, err := w.input.Write([]byte{status})
	return err
}

// stop lets the worker send Stop and close the port, and kills it if that takes long.
func (w *worker) stop() {
	_ = w.input.Close()
	select {
	case <-w.ended:
	case <-time.After(stopLimit):
		_ = w.process.Kill()
	}
}
