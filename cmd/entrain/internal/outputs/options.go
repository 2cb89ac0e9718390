package outputs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

const formatNone = "none"

var formats = []string{string(sink.JSONL), string(sink.Times), string(sink.Text), formatNone}

// Options holds the flags that choose outputs. The zero value prints to stdout and no more.
type Options struct {
	format  sink.Format
	monitor *bool               // nil leaves it to where stdout goes
	typed   map[string][]string // the values of the flags that change settings
}

// AddTo declares a command's flags, and how a shell completes their values. Each checks its value as it is parsed.
func (o *Options) AddTo(cmd *cobra.Command) {
	complete := func(name string, how cobra.CompletionFunc) {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, how)) // it fails only for a flag that does not exist
	}
	cmd.Flags().Func("format", "what to print, by `name`: jsonl, times, text or none (default: jsonl, but readable on a terminal)", o.setFormat)
	complete("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	cmd.Flags().BoolFunc("monitor", "show the full-screen monitor, with its keys, even while stdout goes to a pipe", func(typed string) (err error) {
		o.monitor, err = optional(parseSwitch)(typed)
		return err
	})
	o.typed = map[string][]string{}
	for _, f := range flags {
		if f.isSwitch {
			cmd.Flags().BoolFunc(f.name, f.usage, o.recorder(f))
			continue
		}
		cmd.Flags().Func(f.name, f.usage, o.recorder(f))
		if f.complete == nil {
			f.complete = cobra.NoFileCompletions
		}
		complete(f.name, f.complete)
	}
}

func (o *Options) setFormat(typed string) error {
	o.format = sink.Format(strings.ToLower(strings.TrimSpace(typed)))
	if !slices.Contains(formats, string(o.format)) {
		return fmt.Errorf("choose from %s", strings.Join(formats, ", "))
	}
	return nil
}

// recorder keeps a flag's values until the settings file is read. It tries each on the defaults first.
func (o *Options) recorder(f flag) func(string) error {
	return func(typed string) error {
		trial := &tables{Tables: output.Defaults(0)}
		trial.setKinds(output.Tables{}, 0)
		err := f.set(trial, typed, o.typed[f.name] == nil)
		if err == nil {
			err = trial.Normalize()
		}
		if problem, ok := errors.AsType[*tracker.ConfigError](err); ok {
			return errors.New(strings.TrimPrefix(problem.Problem, fmt.Sprintf("%.80q: ", typed))) // the parser quotes the value
		}
		o.typed[f.name] = append(o.typed[f.name], typed)
		return err
	}
}

// asks reports whether a flag was given, other than to turn something off.
func (o Options) asks(f flag) bool {
	values := o.typed[f.name]
	if len(values) == 0 || !f.isSwitch {
		return len(values) > 0
	}
	on, _ := strconv.ParseBool(values[len(values)-1])
	return on
}

// layOver returns the file's settings with the flags over them, and only the tables that have a destination.
func (o Options) layOver(file output.Tables, lead time.Duration, live bool) (output.Tables, error) {
	if err := file.Normalize(); err != nil {
		return file, err
	}
	t := &tables{Tables: file}
	t.setKinds(file, lead)
	t.OSC, t.OS2L, t.MIDI = t.osc.named(), t.os2l.named(), t.midi.named()
	for _, f := range flags {
		for i, typed := range o.typed[f.name] {
			if err := f.set(t, typed, i == 0); err != nil {
				return file, err
			}
		}
		if o.asks(f) && f.live && !live {
			return file, needsLive(f.name)
		} else if o.asks(f) && f.needs != nil && !f.needs.met(t.Tables) {
			return file, cli.Usagef("--%s needs %s", f.name, f.needs.advice)
		}
	}
	err := t.Normalize()
	return t.Tables, err
}

func needsLive(flag string) error {
	return cli.Usagef("--%s works only while the music plays, so it needs --realtime, or --live for a pipe", flag)
}
