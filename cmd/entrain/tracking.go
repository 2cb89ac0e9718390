package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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

// tracking is what listen, track and demo share: their flags, and the wiring from input to outputs.
type tracking struct {
	settings settingsFlags
	outputs  outputs.Options
	duration time.Duration
	channels []int
	inForce  tracker.Config // the settings of the run, once it has begun

	// A command may set these before it calls run.
	observers []func(stream.Format) run.Observer
	alsoWrite []cli.Output // files that it writes by itself, to be guarded with the others
}

// An input is an open source, and what the rest of a run needs to know of it.
type input struct {
	stream.Source
	name string
	live bool // it comes at its own pace
}

func (t *tracking) addFlagsTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	cli.DurationVar(flags, &t.duration, "duration", "stop after this `time` of input, such as 30s")
	t.settings.addTo(cmd)
	t.outputs.AddFlags(flags)
}

// run checks the flags, opens the input, and tracks it to its end. The input's path is empty if it
// is not a file.
func (t *tracking) run(cmd *cobra.Command, path string, open func(context.Context) (input, error)) error {
	settings, err := t.settings.load()
	if err != nil {
		return err
	}
	if err := cli.GuardOutputs(t.alsoWrite, path, t.settings.config); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	in, err := open(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // it was only read
	picked, err := run.Pick(in.Source, t.channels)
	if err != nil {
		return fmt.Errorf("%s: %w", in.name, err)
	}
	in.Source = run.Limit(picked, t.duration)

	out, err := outputs.Open(t.outputs, settings, outputs.Info{
		Input: in.name, Live: in.live, Stdout: cmd.OutOrStdout(), Log: *zerolog.Ctx(ctx), DivertLog: cli.LogDiverter(ctx),
	})
	if err != nil {
		return err
	}
	go func() {
		select {
		case <-out.Done():
			stop()
		case <-ctx.Done():
		}
	}()
	err = t.follow(ctx, in, settings, out)
	stop() // the input can wind down while the outputs do
	return cmp.Or(err, out.Close())
}

func (t *tracking) follow(ctx context.Context, in input, settings configs.Settings, out *outputs.Outputs) error {
	format := in.Format()
	settings.Tracker.Lead = out.MaxLead()
	t.inForce = settings.Tracker
	beats, err := tracker.New(format.Rate, format.Channels, settings.Tracker)
	if err != nil {
		return err
	}
	loop := run.Loop{Source: in.Source, Tracker: beats, Outputs: out, Control: func() { out.Control(beats) }}
	for _, observer := range t.observers {
		loop.Observers = append(loop.Observers, observer(format))
	}
	switch err := loop.Run(); {
	case errors.Is(err, stream.ErrCutOff):
		zerolog.Ctx(ctx).Warn().Msg(err.Error())
	case !errors.Is(err, context.Canceled):
		return err
	}
	return nil
}
