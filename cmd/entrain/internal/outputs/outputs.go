// Package outputs opens the sinks that the flags and the settings file ask for, and gives the run
// loop one thing to publish to.
package outputs

import (
	"cmp"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/printer"
	"github.com/entrain/entrain/stream/sink/terminal"
	"github.com/entrain/entrain/tracker"
)

// Info is what the outputs need to know of the run.
type Info struct {
	Input  string // the name of the device or file, for the monitors
	Live   bool   // the input comes at its own pace, and snapshots carry a wall time
	Stdout io.Writer
	Log    zerolog.Logger
	// DivertLog sends the log's lines to w until restore is called. The terminal monitor uses it to
	// keep them from scribbling on its screen. It may be nil.
	DivertLog func(w io.Writer) (restore func())
}

// Outputs is all the sinks of a run. Its methods belong to the goroutine that runs the tracker.
type Outputs struct {
	lead     time.Duration
	hub      *sink.Hub        // on a live input
	direct   *printer.Printer // on any other, where nothing may be dropped
	finished chan struct{}    // direct's reader has left
	keys     chan terminal.Command
}

// Open opens every sink, or none.
func Open(opts Options, settings configs.Settings, info Info) (*Outputs, error) {
	// Otherwise the runtime kills the program, recording unfinished, when stdout's reader leaves.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	o := &Outputs{lead: settings.Lead, finished: make(chan struct{})}
	stdout := opts.printer(info.Stdout)
	if !info.Live {
		o.direct = stdout
		return o, nil
	}
	o.hub = sink.NewHub(info.Log)
	if stdout != nil {
		if err := o.hub.Add("stdout", settings.Lead, stdout.Live); err != nil {
			return nil, err
		}
	}
	o.lead = o.hub.MaxLead()
	return o, nil
}

// printer returns nil if nothing is to be printed.
func (o Options) printer(stdout io.Writer) *printer.Printer {
	usual := printer.JSONL
	if file, ok := stdout.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		usual = printer.Text
	}
	if o.format == formatNone {
		return nil
	}
	if o.events == nil {
		o.events = defaultEvents
	}
	return printer.New(stdout, cmp.Or(o.format, usual), o.events)
}

// MaxLead returns the lead that the tracker must be given.
func (o *Outputs) MaxLead() time.Duration { return o.lead }

// Publish takes a block's events and the snapshot after it. Live, it neither blocks nor allocates;
// otherwise it waits for stdout's reader. An error ends the run.
func (o *Outputs) Publish(events []tracker.Event, now stream.Snapshot) error {
	if o.hub != nil {
		return o.hub.Publish(events, now)
	}
	if o.direct == nil {
		return nil
	}
	err := o.direct.Print(events)
	if printer.ReaderLeft(err) {
		o.direct = nil
		close(o.finished)
		return nil
	}
	return err
}

// Control applies the keys that were pressed in the terminal monitor since the last call.
func (o *Outputs) Control(t terminal.Controls) {
	for len(o.keys) > 0 {
		(<-o.keys)(t)
	}
}

// Done is closed when the user quits the monitor, or stdout's reader leaves.
func (o *Outputs) Done() <-chan struct{} {
	if o.hub != nil {
		return o.hub.Done()
	}
	return o.finished
}

// Close returns within a second, whatever state the receivers are in.
func (o *Outputs) Close() error {
	if o.hub != nil {
		return o.hub.Close()
	}
	return nil
}
