// Package outputs opens the sinks that the flags and the settings file ask for.
package outputs

import (
	"cmp"
	"io"
	"os"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// Info is what the outputs need to know of the run.
type Info struct {
	Input  string // the name of the device or file, for the monitors
	Live   bool   // the input comes at its own pace, and snapshots carry a wall time
	Saving bool   // the run also writes a recording, a click track or a plot
	Stdout io.Writer
	Log    zerolog.Logger
	// DivertLog sends the log's lines to w until restore is called. The terminal monitor uses it to
	// keep them from scribbling on its screen. It may be nil.
	DivertLog func(w io.Writer) (restore func())
}

// Outputs is all the sinks of a run.
type Outputs struct {
	*sink.Set
	lead   time.Duration
	config sink.Config
}

// Configure returns the tracker's configuration with what the outputs need of it: their lead, and the
// sections and levels if any of them uses those.
func (o *Outputs) Configure(config tracker.Config) tracker.Config {
	config.Lead = o.lead
	return o.config.Configure(config)
}

// Open opens every sink, or none.
func Open(opts Options, settings configs.Settings, info Info) (*Outputs, error) {
	config, err := opts.config(settings, info)
	if err != nil {
		return nil, err
	}
	set, err := sink.Open(config)
	if err != nil {
		return nil, err
	}
	if !info.Live {
		return &Outputs{set, settings.Sinks.Stdout.Lead, config}, nil
	}
	return &Outputs{set, set.MaxLead(), config}, nil
}

func (o Options) config(settings configs.Settings, info Info) (sink.Config, error) {
	t, err := o.layOver(settings.Sinks, settings.Lead, info.Live)
	if err != nil {
		return sink.Config{}, err
	}
	config := liveConfig(t)
	sends := len(t.OSC)+len(t.OS2L)+len(t.MIDI) > 0 || config.Web != nil || config.Link != nil
	if !info.Live {
		if o.monitor != nil && *o.monitor {
			return config, needsLive("monitor")
		} else if sends || t.OSCControl.Address != "" || t.MIDIControl.Port != "" {
			info.Log.Info().Msg("the settings file's outputs are left out; they need --realtime or --live")
		}
		return sink.Config{Print: o.print(t, info, false), Log: info.Log}, nil
	}
	config.Input, config.Log = info.Input, info.Log
	screen, err := o.screen(info.Stdout)
	if screen != nil {
		config.Terminal = &sink.Terminal{Screen: screen, DivertLog: info.DivertLog, Lead: t.Monitor.Lead}
	}
	if screen == nil || !cli.IsTerminal(info.Stdout) {
		config.Print = o.print(t, info, sends || screen != nil)
	}
	return config, err
}

// liveConfig returns the outputs that are other programs.
func liveConfig(t output.Tables) sink.Config {
	config := sink.Config{Live: true, Delay: t.Delay, SetList: t.SetList, OSC: t.OSC, OS2L: t.OS2L, MIDI: t.MIDI, OSCControl: t.OSCControl.Address}
	if t.MIDIControl.Port != "" {
		config.MIDIControl = &t.MIDIControl
	}
	if t.Link.Enabled {
		config.Link = &t.Link.Link
	}
	if web := &t.Web; web.Address != "" {
		events := t.EventTypes()
		web.Onsets = slices.Contains(events, tracker.OnsetEvent)
		web.Sections = slices.Contains(events, tracker.SectionEvent)
		web.Levels = slices.Contains(events, tracker.LevelsEvent)
		if web.Control && cli.IsTerminal(os.Stderr) {
			web.KeyScreen = os.Stderr
		}
		config.Web = web
	}
	return config
}

// print returns nil if nothing is to be printed.
func (o Options) print(t output.Tables, info Info, otherSinks bool) *sink.Print {
	if o.format == formatNone {
		return nil
	}
	usual := sink.JSONL
	if cli.IsTerminal(info.Stdout) {
		usual = sink.Text
	}
	return &sink.Print{
		To: info.Stdout, Format: cmp.Or(o.format, usual), Events: t.EventTypes(),
		Lead: t.Stdout.Lead, KeepGoing: *cmp.Or(t.KeepGoing, new(otherSinks || info.Saving)), Saving: info.Saving,
	}
}

// screen returns the terminal for the monitor, or nil for no monitor. Unasked, it shows only in
// place of lines that nobody has asked for either.
func (o Options) screen(stdout io.Writer) (*os.File, error) {
	out, _ := stdout.(*os.File)
	switch {
	case o.monitor == nil && o.format == "" && o.typed["events"] == nil && canTakeOver(out):
		return out, nil
	case o.monitor == nil || !*o.monitor:
		return nil, nil
	case cli.IsTerminal(stdout) && o.format != "" && o.format != formatNone:
		return nil, cli.Usagef("--monitor and --format %s both want the terminal; send stdout to a file or a pipe", o.format)
	case canTakeOver(out):
		return out, nil
	case canTakeOver(os.Stderr):
		return os.Stderr, nil
	}
	return nil, cli.Usagef("--monitor needs a terminal on stdout or stderr, with entrain in its foreground")
}

func canTakeOver(screen *os.File) bool {
	return screen != nil && cli.IsTerminal(screen) && os.Getenv("TERM") != "dumb" && !inBackground(screen)
}
