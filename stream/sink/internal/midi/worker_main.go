package midi

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/entrain/entrain/stream/internal/child"
	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// init takes the process over if it was started as a worker, so that any program or test that
// imports this package can serve as one.
func init() {
	var argument string
	if argument, answers = child.AsWorker(workerName); answers != nil {
		var r request
		_ = json.Unmarshal([]byte(argument), &r) // this same build wrote it
		runWorker(r, json.NewDecoder(os.Stdin))
		os.Exit(0)
	}
}

// answers is a worker's pipe to the program.
var answers *os.File

func tell(r report) { _ = json.NewEncoder(answers).Encode(r) } // nobody may be left to hear

func runWorker(r request, input *json.Decoder) {
	outputs := workingOutputs()
	defer func() { keepOnly(outputs, nil) }()
	if r.Port == "" {
		tell(report{Ports: portsOf(outputs)})
		return
	}
	opened, chosen, err := openPort(outputs, r)
	if err == nil {
		outputs = keepOnly(outputs, opened)
		tell(report{Opened: chosen})
		err = playAll(opened, chosen.Name, r.Note, input)
	}
	if err != nil {
		tell(report{Problem: err.Error()})
	}
}

// keepOnly closes the outputs that are not among those to keep, and returns those.
func keepOnly(outputs, kept []output) []output {
	for _, o := range outputs {
		if !slices.Contains(kept, o) {
			o.close()
		}
	}
	return kept
}

// playAll plays each output by the views that the input brings, until that ends or an output fails.
func playAll(opened []output, device string, note *Note, input *json.Decoder) error {
	ctx, inputEnded := context.WithCancel(context.Background())
	playing, ctx := errgroup.WithContext(ctx)
	var newest atomic.Pointer[hub.View]
	newest.Store(&hub.View{})
	players := make([]*player, len(opened))
	for i, o := range opened {
		players[i] = newPlayer(o, device, note, &newest)
		playing.Go(func() error { return players[i].play(ctx) })
	}
	go func() {
		defer inputEnded()
		for view := new(hub.View); input.Decode(&view.Snapshot) == nil; view = new(hub.View) {
			now := time.Now()
			view.Heard = now.Add(view.Heard.Sub(now)) // onto this process's monotonic clock
			newest.Store(view)
			for _, p := range players {
				p.wake()
			}
		}
	}()
	return playing.Wait()
}
