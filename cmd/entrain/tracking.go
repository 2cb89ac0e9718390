package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/outputs"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// stuckAfter is how long a run has to end by itself once it is told to. What is then left of the grace
// after a signal is enough for the outputs to close.
const stuckAfter = 500 * time.Millisecond

// tracking is what listen, track and demo share: their flags, and the wiring from input to outputs.
type tracking struct {
	settings      settingsFlags
	outputs       outputs.Options
	duration      time.Duration
	channels      []int
	record, click string

	// A command may set these before it calls run.
	newObserver func(stream.Format, tracker.Config) (run.Observer, error)
	alsoWrite   []cli.Output // files that it writes by itself, to be guarded with the others
}

// An input is an open source, and what the rest of a run needs to know of it.
type input struct {
	stream.Source
	name string
	live bool // it comes at its own pace
	// connect is nil unless the input must first wait for a writer, and then returns its Source.
	connect func() (stream.Source, error)
	// cardName is nil unless the input is a sound card. It returns the name of the one now in use.
	cardName func() run.InputName
}

// An opener opens a command's input.
type opener func(context.Context, configs.Settings) (input, error)

func (t *tracking) addFlagsTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	cli.DurationVar(flags, &t.duration, "duration", "stop after this `time` of input, such as 30s")
	flags.StringVar(&t.record, "record", "", "save exactly what the tracker hears to this WAV `file`; an earlier one is kept under a new name")
	flags.StringVar(&t.click, "click", "", "save the input with a click on each beat to this WAV `file`")
	t.settings.addTo(cmd)
	t.outputs.AddTo(cmd)
}

// run checks the flags, opens the input, and tracks it to its end. The input's path is empty if it
// is not a file.
func (t *tracking) run(cmd *cobra.Command, path string, open opener) error {
	settings, err := t.settings.load()
	if err != nil {
		return err
	}
	if err := t.checkFiles(path); err != nil {
		return err
	}
	ctx, flushLog := cli.WithQueuedLog(cmd.Context())
	defer flushLog()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	in, err := open(ctx, settings)
	if err != nil {
		return err
	}
	defer func() {
		if stop(); in.Source != nil { // stop ends a read that is still waiting
			_ = in.Close() // it was only read
		}
	}()

	log := zerolog.Ctx(ctx)
	out, err := outputs.Open(t.outputs, settings, outputs.Info{
		Input: in.name, Live: in.live, Stdout: cmd.OutOrStdout(), Log: *log, DivertLog: cli.LogDiverter(ctx),
		Saving: t.record != "" || t.click != "" || t.newObserver != nil,
	})
	if err != nil {
		return err
	}
	closeOutputs := superviseOutputs(ctx, stop, out)
	defer func() { _ = closeOutputs() }() // after a failure to start or a panic too

	if in.connect != nil {
		if in.Source, err = run.Await(ctx, in.name, in.connect, out, t.duration); err != nil {
			return err
		}
	}
	picked, err := run.Pick(in.Source, t.channels)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	in.Source = run.Limit(picked, t.duration)
	loop, err := t.newLoop(in, settings.Tracker, out)
	if err != nil {
		return err
	}
	// These come last, so that a run that fails to start has moved no file.
	savers, err := run.Save(run.Files{Record: t.record, Click: t.click, Live: in.live, Repeatable: isRegularFile(path)}, in.Format(), log)
	if err != nil {
		return err
	}
	loop.Observers = append(loop.Observers, savers.Observe)
	if in.live {
		health := in.newHealth(log)
		defer health.Close()
		loop.Observers = append(loop.Observers, health.Observe)
		loop.Describe = func() (stream.InputHealth, stream.RecordingHealth) { return health.Snapshot(), savers.Snapshot() }
	}

	err = failureOf(loop.Run(), log)
	out.Drain(ctx)
	stop() // the input can wind down while the outputs do
	return cmp.Or(err, closeOutputs(), savers.Close())
}

func (in input) newHealth(log *zerolog.Logger) *run.Health {
	if in.cardName == nil {
		return run.NewHealth(func() run.InputName { return run.InputName{Label: in.name} }, in.Format(), log)
	}
	health := run.NewHealth(in.cardName, in.Format(), log)
	health.WatchCard()
	return health
}

// isRegularFile reports whether an input's path, which may be "-" or empty, can be read again.
func isRegularFile(path string) bool {
	info, err := os.Stat(path)
	if path == "-" {
		info, err = os.Stdin.Stat()
	}
	return err == nil && info.Mode().IsRegular()
}

// checkFiles refuses files to write that would do harm or mislead.
func (t *tracking) checkFiles(inputPath string) error {
	sounds := []cli.Output{{Flag: "--record", Path: t.record}, {Flag: "--click", Path: t.click}}
	if err := cli.GuardOutputs(append(sounds, t.alsoWrite...), inputPath, t.settings.config); err != nil {
		return err
	}
	for _, sound := range sounds {
		switch strings.ToLower(filepath.Ext(sound.Path)) {
		case ".aac", ".aif", ".aiff", ".caf", ".flac", ".m4a", ".mp3", ".oga", ".ogg", ".opus":
			return cli.Usagef("%s writes WAV, not what %s suggests; end the name in .wav", sound.Flag, sound.Path)
		}
	}
	return nil
}

// superviseOutputs stops the run when the outputs ask for that, and returns the way to close them.
// Closing stops the MIDI clock and restores the terminal, so it is also done for a run that has been
// stopped, but is stuck on a disk or a named pipe.
func superviseOutputs(ctx context.Context, stop func(), out *outputs.Outputs) (closeOnce func() error) {
	closeOnce = sync.OnceValue(out.Close)
	go func() {
		select {
		case <-out.Done():
			stop()
		case <-ctx.Done():
		}
		time.Sleep(stuckAfter)
		_ = closeOnce() // a run that does end gets the same error
	}()
	return closeOnce
}

func (t *tracking) newLoop(in input, config tracker.Config, out *outputs.Outputs) (*run.Loop, error) {
	format := in.Format()
	config = out.Configure(config)
	beats, err := tracker.New(format.Rate, format.Channels, config)
	if err != nil {
		return nil, err
	}
	loop := &run.Loop{Source: in.Source, Tracker: beats, Outputs: out, Control: func() { out.Control(beats) }, HasCommands: out.HasCommands}
	if t.newObserver != nil {
		observer, err := t.newObserver(format, config)
		if err != nil {
			return nil, err
		}
		loop.Observers = append(loop.Observers, observer)
	}
	return loop, nil
}

// failureOf passes over the endings of a loop that are no failure: an interrupt, and a file that is cut off.
func failureOf(ending error, log *zerolog.Logger) error {
	switch {
	case errors.Is(ending, stream.ErrCutOff):
		log.Warn().Msg(ending.Error())
		return nil
	case errors.Is(ending, context.Canceled):
		return nil
	}
	return ending
}
