package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/cmd/entrain/internal/survey"
	"github.com/entrain/entrain/dsp/novelty"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/tempo"
)

const allMethods = "all"

type tempoFlags struct {
	methods    string
	options    tempo.Options
	json       bool
	plot       string
	audioTrack int
}

func newTempoCommand() *cobra.Command {
	var f tempoFlags
	cmd := &cobra.Command{
		Use:   "tempo FILE...",
		Short: "Find the tempo of whole recordings, or of folders of them",
		Long: `Print a tempo for each recording, or "no tempo" and the reason. A folder is searched
for audio files, with its subfolders, and - reads a WAV from standard input. A file that
cannot be read is reported, the others are still analysed, and the exit status is 1.

The default method takes the tempo that prevails in the recording's grid, and says if it
varies. Its confidence is the chance that the tempo is right. It also measures loops of
one bar or more. For a second opinion, --method all prints all five methods and says
where they disagree.`,
		Example: `  entrain tempo ~/Music/crate
  entrain tempo --method all doubtful.mp3
  entrain tempo --method tempogram --plot why.png song.flac`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := f.parse(cmd); err != nil {
				return err
			}
			return f.run(cmd, recording.Find(cli.ExpandWildcards(paths), f.audioTrack))
		},
	}
	usual, methods := tracker.DefaultConfig(), append(tempo.Methods(), allMethods)
	flags := cmd.Flags()
	flags.StringVar(&f.methods, "method", methods[0], "the method's `NAME`, or several separated by commas: "+strings.Join(methods, ", "))
	flags.BoolVar(&f.json, "json", false, "print a JSON object for each result")
	flags.StringVar(&f.plot, "plot", "", "plot how one recording was analysed, in a PNG or SVG `FILE`")
	flags.Float64Var(&f.options.MinBPM, "min-bpm", usual.MinBPM, "the oscillator's slowest tempo, in `BPM`")
	flags.Float64Var(&f.options.MaxBPM, "max-bpm", usual.MaxBPM, "the oscillator's fastest tempo, in `BPM`")
	flags.StringVar(&f.options.Novelty, "novelty", "",
		"the `NAME` of the novelty curve for oscillator, tempogram and pulse-train: "+strings.Join(novelty.Names(), ", "))
	cli.AudioTrackVar(flags, &f.audioTrack)
	completeWith(cmd, "method", methods)
	completeWith(cmd, "novelty", novelty.Names())
	return cmd
}

// parse completes the options, and refuses those that no chosen method would use.
func (f *tempoFlags) parse(cmd *cobra.Command) (err error) {
	if f.options.Methods, err = parseMethods(f.methods); err != nil {
		return err
	}
	for _, flag := range []struct {
		name    string
		methods []string
	}{
		{"min-bpm", []string{"oscillator"}},
		{"max-bpm", []string{"oscillator"}},
		{"novelty", []string{"oscillator", "tempogram", "pulse-train"}},
	} {
		uses := func(method string) bool { return slices.Contains(flag.methods, method) }
		if cmd.Flags().Changed(flag.name) && !slices.ContainsFunc(f.options.Methods, uses) {
			return cli.Usagef("--%s does nothing for --method %s; it is for %s", flag.name, f.methods, strings.Join(flag.methods, ", "))
		}
	}
	if f.options.Novelty != "" {
		if f.options.Novelty, err = oneOf("--novelty", f.options.Novelty, novelty.Names()); err != nil {
			return err
		}
	}
	config := tracker.DefaultConfig()
	config.MinBPM, config.MaxBPM = f.options.MinBPM, f.options.MaxBPM
	return blameFlag(config.Validate(), config, cmd.Flags(), "the defaults")
}

// parseMethods returns the listed methods once each, in their usual order.
func parseMethods(list string) ([]string, error) {
	chosen := map[string]bool{}
	for typed := range strings.SplitSeq(list, ",") {
		method, err := oneOf("--method", typed, append(tempo.Methods(), allMethods))
		if err != nil {
			return nil, err
		}
		chosen[method] = true
	}
	return slices.DeleteFunc(tempo.Methods(), func(method string) bool { return !chosen[method] && !chosen[allMethods] }), nil
}

func (f *tempoFlags) run(cmd *cobra.Command, entries []recording.Entry) error {
	if f.plot != "" && len(entries) > 1 {
		return cli.Usagef("--plot draws one recording, and %d are named", len(entries))
	}
	if err := checkPlot(f.plot, entries[0].Path); err != nil {
		return err
	}
	if len(entries) > 1 {
		return eachRecording(cmd, entries, func(ctx context.Context, entry recording.Entry) (survey.Result, error) {
			result, err := survey.Ask(ctx, entry, f.options)
			result.DropEvidence()
			return result, err
		}, f.write)
	}
	result, err := survey.Ask(cmd.Context(), entries[0], f.options)
	if err != nil {
		return err
	}
	if err := f.write(cmd.OutOrStdout(), result); err != nil || f.plot == "" {
		return quietIfUnread(err)
	}
	estimates := result.Estimates()
	if len(estimates) == 0 {
		return fmt.Errorf("there is no tempo to plot, so %s was not written", f.plot)
	}
	return savePlot(cmd.Context(), plots.Tempo(result.Path, estimates), f.plot)
}

func (f *tempoFlags) write(w io.Writer, result survey.Result) error {
	if f.json {
		return result.WriteJSON(w)
	}
	return result.WriteText(w)
}
