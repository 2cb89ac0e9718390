package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/dsp/novelty"
)

type onsetsFlags struct{ curve, picker, plot string }

func newOnsetsCommand() *cobra.Command {
	var f onsetsFlags
	cmd := &cobra.Command{
		Use:   "onsets FILE",
		Short: "Print the times at which notes and drum hits begin",
		Long: `Print each onset's time in seconds, one per line, as soon as it is found.
The FILE - reads a WAV from standard input.`,
		Example: `  entrain onsets song.flac
  entrain onsets --novelty lowpass --plot kicks.png song.flac`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd.Context(), cmd.OutOrStdout(), args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.curve, "novelty", "flux", "the novelty curve's `NAME`: "+strings.Join(novelty.Names(), ", "))
	flags.StringVar(&f.picker, "picker", "threshold", "the peak picker's `NAME`: "+strings.Join(novelty.PickerNames(), ", "))
	flags.StringVar(&f.plot, "plot", "", "draw the curve and its onsets in a PNG or SVG `FILE`")
	completeWith(cmd, "novelty", novelty.Names())
	completeWith(cmd, "picker", novelty.PickerNames())
	return cmd
}

func (f onsetsFlags) run(ctx context.Context, stdout io.Writer, path string) error {
	curve, err := oneOf("--novelty", f.curve, novelty.Names())
	if err != nil {
		return err
	}
	picker, err := oneOf("--picker", f.picker, novelty.PickerNames())
	if err != nil {
		return err
	}
	if err := checkPlot(f.plot, path); err != nil {
		return err
	}
	var onsets []float64
	series, err := recording.Onsets(ctx, path, curve, picker, func(seconds float64) error {
		onsets = append(onsets, seconds)
		_, err := fmt.Fprintf(stdout, "%.3f\n", seconds)
		if f.plot != "" {
			return quietIfUnread(err) // the plot is still wanted
		}
		return err
	})
	if err != nil || f.plot == "" {
		return quietIfUnread(err)
	}
	return savePlot(ctx, plots.Onsets(path, series, picker, onsets), f.plot)
}
