package main

import (
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// runAndPlot is run, followed by the figure that --plot asks for.
func (t *trackCommand) runAndPlot(cmd *cobra.Command, path string, open opener) error {
	if t.plot == "" {
		return t.run(cmd, path, open)
	}
	if err := checkPlot(t.plot, path); err != nil {
		return err
	}
	var trace *recording.Trace
	t.alsoWrite = []cli.Output{{Flag: "--plot", Path: t.plot}}
	t.newObserver = func(format stream.Format, config tracker.Config) (_ run.Observer, err error) {
		if trace, err = recording.NewTrace(format, config.Novelty); err != nil {
			return nil, err
		}
		return trace.Observe, nil
	}
	if err := t.run(cmd, path, open); err != nil {
		return err
	}
	if err := cmd.Context().Err(); err != nil && !t.realtime && isRegularFile(path) {
		return err // a plot of part of a file must not replace one of the whole
	}
	return savePlot(cmd.Context(), plots.Track(path, trace.Novelty, trace.Events), t.plot)
}
