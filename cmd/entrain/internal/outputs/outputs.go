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
		return &Outputs{set, settings.Sinks.Stdout.LeadOr(settings.Lead), config}, nil
	}
	return &Outputs{set, set.MaxLead(), config}, nil
}

func (o Options) config(settings configs.Settings, info Info) (sink.Config, error) {
	config := o.destinations(settings)
	switch {
	case !info.Live && o.liveFlag() != "":
		return config, cli.Usagef("%s works only while the music plays, so it needs --realtime, or --live for a pipe", o.liveFlag())
	case o.oscPhase && len(config.OSC) == 0:
		return config, cli.Usagef("--osc-phase needs a target; add --osc HOST:PORT")
	case o.oscLevels && len(config.OSC) == 0:
		return config, cli.Usagef("--osc-levels needs a target; add --osc HOST:PORT")
	case o.resyncPhrases != nil && !slices.ContainsFunc(config.OSC, func(o sink.OSC) bool { return o.Resolume }):
		return config, cli.Usagef("--resolume-resync needs a target; add --resolume HOST:PORT")
	case o.midiNote != nil && len(config.MIDI) == 0:
		return config, cli.Usagef("--midi-note needs an output; add --midi NAME")
	case len(o.webOrigins) > 0 && config.Web == nil:
		return config, cli.Usagef("--web-origin needs the web monitor; add --web PORT")
	case o.webURL != "" && config.Web == nil:
		return config, cli.Usagef("--web-url needs the web monitor; add --web PORT, with the port that the proxy forwards to")
	case valueOr(o.webControl, false) && config.Web == nil:
		return config, cli.Usagef("--web-control needs the web monitor; add --web 0.0.0.0:8080 to reach it from a phone")
	case !info.Live:
		if len(config.OSC)+len(config.OS2L)+len(config.MIDI) > 0 || config.Web != nil || config.Link != nil || config.OSCControl != "" {
			info.Log.Info().Msg("the settings file's outputs are left out; they need --realtime or --live")
		}
		return sink.Config{Print: o.print(settings, info), Log: info.Log}, nil
	}
	config.Live, config.Input, config.Log = true, info.Input, info.Log
	if config.Web != nil && config.Web.Control && cli.IsTerminal(os.Stderr) {
		config.Web.KeyScreen = os.Stderr
	}

	screen, err := o.screen(info.Stdout)
	if screen != nil {
		config.Terminal = &sink.Terminal{Screen: screen, DivertLog: info.DivertLog, Lead: settings.Sinks.Monitor.LeadOr(settings.Lead)}
	}
	if screen == nil || !cli.IsTerminal(info.Stdout) {
		config.Print = o.print(settings, info)
	}
	return config, err
}

// print returns nil if nothing is to be printed.
func (o Options) print(settings configs.Settings, info Info) *sink.Print {
	if o.format == formatNone {
		return nil
	}
	usual := sink.JSONL
	if cli.IsTerminal(info.Stdout) {
		usual = sink.Text
	}
	file := settings.Sinks
	return &sink.Print{
		To: info.Stdout, Format: cmp.Or(o.format, usual), Events: o.eventsOr(file.Events),
		Lead: file.Stdout.LeadOr(settings.Lead), KeepGoing: valueOr(o.keepGoing, file.KeepGoing), Saving: info.Saving,
	}
}

// screen returns the terminal for the monitor, or nil for no monitor. Unasked, it shows only in
// place of lines that nobody has asked for either.
func (o Options) screen(stdout io.Writer) (*os.File, error) {
	out, _ := stdout.(*os.File)
	switch {
	case o.monitor == nil && o.format == "" && o.events == nil && canTakeOver(out):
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
