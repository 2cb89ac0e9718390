package midi

import (
	"context"
	"encoding/json"
	"os"
	"os/signal"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

// init takes the process over if it was started as a worker, so that any program or test that
// imports this package can serve as one.
func init() {
	if len(os.Args) == 1 && os.Args[0] == workerName {
		// Ctrl-C reaches the whole process group. The worker ends when its input does, after Stop.
		// On Windows a signal that is ignored still ends the process, so they are taken and dropped.
		signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
		hub.UseFineClock()
		runWorker(json.NewDecoder(os.Stdin))
		os.Exit(0)
	}
}

func tell(r report) { _ = json.NewEncoder(os.Stdout).Encode(r) } // nobody may be left to hear

func runWorker(input *json.Decoder) {
	var r request
	if input.Decode(&r) != nil {
		return // the program has gone already
	}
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
