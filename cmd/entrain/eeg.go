package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/fusion"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/stream/eeg"
	"github.com/entrain/entrain/tracker/tempo"
)

type eegFlags struct {
	rate                           float64
	channels, weights, audio, plot string
	trials, each, json             bool
}

func newEEGCommand() *cobra.Command {
	var f eegFlags
	cmd := &cobra.Command{
		Use:   "eeg FILE...",
		Short: "Find the tempo of heard music in EEG recordings",
		Long: `Sum each recording's channels, take the tempo histogram of the sum, and average
the histograms of all trials and files into one result. The files may be EDF, EDF+,
BDF, CSV or NPY. A single trial is more often wrong than right, so name all the
recordings that you have of one piece of music.`,
		Example: `  entrain eeg --weights sce-weights.npy --channels 1-64 listener*.bdf
  entrain eeg --trials --rate 512 trials.csv --audio song.wav --plot eeg.png`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if cmd.Flags().Changed("rate") && !(f.rate >= eeg.MinRate && f.rate <= eeg.MaxRate) {
				return cli.Usagef("--rate %g is outside %d to %d Hz", f.rate, eeg.MinRate, eeg.MaxRate)
			}
			return quietIfUnread(f.run(cmd.Context(), cmd.OutOrStdout(), cli.ExpandWildcards(paths)))
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&f.rate, "rate", 0, "sample rate in `Hz` of a CSV without a time column, or of an NPY file")
	flags.StringVar(&f.weights, "weights", "", "NPY or CSV `FILE` with a weight for each channel (default: their mean)")
	flags.StringVar(&f.channels, "channels", "", "`LIST` of the channels to use, from 1, such as 1-64 or 3,5,9-12 (default: all)")
	flags.BoolVar(&f.trials, "trials", false, "each column is a trial whose channels are already summed")
	flags.StringVar(&f.audio, "audio", "", "compare with the tempo of the music in this `FILE`")
	flags.BoolVar(&f.each, "each", false, "print each trial's and each file's result before the fused one")
	flags.BoolVar(&f.json, "json", false, "print a JSON object for each result")
	flags.StringVar(&f.plot, "plot", "", "draw the tempograms and histograms in a PNG or SVG `FILE`")
	return cmd
}

func (f eegFlags) run(ctx context.Context, stdout io.Writer, paths []string) error {
	opts, err := f.options(paths)
	if err != nil {
		return err
	}
	study, err := fusion.Run(ctx, paths, opts)
	if err != nil {
		return f.withAdvice(err)
	}
	var audio *tempo.Estimate
	var audioBPM float64
	if f.audio != "" {
		estimate, err := recording.Tempo(ctx, f.audio, "tempogram")
		if err != nil {
			return err
		}
		audio, audioBPM = &estimate, estimate.BPM
	}
	results, write := []fusion.Result{study.Fused}, fusion.Report.WriteText
	if f.each {
		results = slices.Concat(study.Parts, results)
	}
	if f.json {
		write = fusion.Report.WriteJSON
	}
	for _, result := range results {
		if err := write(result.Report(audioBPM), stdout); err != nil {
			return err
		}
	}
	if f.plot == "" {
		return nil
	}
	bpm, _, err := study.Fused.Best()
	if err != nil {
		return fmt.Errorf("there is no tempo to plot, so %s was not written", f.plot)
	}
	fused := tempo.Estimate{BPM: bpm, Scores: study.Fused.Histogram, Tempogram: study.Tempogram}
	return savePlot(ctx, plots.EEG(study.Fused.Report(0).Subject(), fused, audio), f.plot)
}

func (f eegFlags) options(paths []string) (opts eeg.Options, err error) {
	opts = eeg.Options{Rate: f.rate, Trials: f.trials}
	if f.trials && f.weights != "" {
		return opts, cli.Usagef("--trials says that the channels are already summed, so --weights cannot apply; leave one out")
	}
	if err := checkPlot(f.plot, slices.Concat(paths, []string{f.weights, f.audio})...); err != nil {
		return opts, err
	}
	if opts.Channels, err = parseChannelRanges(f.channels); err == nil && f.weights != "" {
		opts.Weights, opts.WeightNames, err = eeg.ReadWeights(f.weights)
	}
	return opts, err
}

// withAdvice adds the flag that would fix an error.
func (f eegFlags) withAdvice(err error) error {
	if errors.Is(err, eeg.ErrNeedRate) {
		return cli.Usagef("%w; give it with --rate", err)
	}
	if counts, ok := errors.AsType[*eeg.WeightCountError](err); ok && counts.Weights < counts.Channels && f.channels == "" {
		return fmt.Errorf("%w; if the weights are for some of them, pick those, as in --channels 1-%d", err, counts.Weights)
	}
	return err
}

// parseChannelRanges reads a list such as "3,5,9-12". An empty one gives nil.
func parseChannelRanges(list string) ([]int, error) {
	const mostChannels = 9999 // all that an EDF header can count
	var channels []int
	for part := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(strings.TrimSpace(from))
		last, lastErr := strconv.Atoi(strings.TrimSpace(to))
		if firstErr != nil || lastErr != nil || first < 1 || last < first || last > mostChannels {
			return nil, cli.Usagef("--channels %s is not a list of numbers from 1, such as 1-64 or 3,5,9-12", list)
		}
		for channel := first; channel <= last; channel++ {
			if slices.Contains(channels, channel) {
				return nil, cli.Usagef("--channels %s names channel %d twice", list, channel)
			}
			channels = append(channels, channel)
		}
	}
	return channels, nil
}
