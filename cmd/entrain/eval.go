package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/evaluation"
	"github.com/entrain/entrain/configs"
)

type evalFlags struct {
	settings                settingsFlags
	presets, commands       []string
	conditions              evaluation.Conditions
	each, json, calibration bool
}

func newEvalCommand() *cobra.Command {
	var f evalFlags
	cmd := &cobra.Command{
		Use:   "eval FOLDER...",
		Short: "Measure the tracker's accuracy on annotated music",
		Long: `Track each recording that has a NAME.beats file beside it, and print each folder's
mean F-measure, CMLt, AMLt, tempo Acc1 and Acc2 and downbeat F, in percent. The
first 5 s of a recording are not scored, except with --grid. A folder without
annotations is assumed to hold no music, and is scored by its false beats a minute.`,
		Example: `  entrain eval --each music/
  entrain eval --grid music/
  entrain eval --room --compare mic music/
  entrain eval --compare classic --compare-command 'aubiotrack -r 44100 {}' music/ speech/`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, folders []string) error {
			return quietIfUnread(f.run(cmd.Context(), cmd.OutOrStdout(), folders))
		},
	}
	f.settings.addTo(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&f.presets, "compare", nil, "also measure the preset of this `name`, with the same flags; repeatable")
	flags.StringArrayVar(&f.commands, "compare-command", nil,
		"also measure a shell `command` that prints beat times or events, with {} in place of the recording; repeatable")
	flags.BoolVar(&f.conditions.Whole, "grid", false, "measure the grid in place of the live tracker, and score from the first beat")
	flags.BoolVar(&f.conditions.Joined, "joined", false, "join all recordings into one stream, and leave out 5 s after each cut")
	flags.BoolVar(&f.conditions.Room, "room", false, "play each recording through a simulated room and microphone")
	flags.Uint64Var(&f.conditions.Seed, "seed", 1, "the random seed, a `number` that chooses the rooms and the joined stream's order")
	flags.BoolVar(&f.calibration, "calibration", false, "also print how often beats of each confidence are right")
	flags.BoolVar(&f.each, "each", false, "print each recording's scores before its folder's")
	flags.BoolVar(&f.json, "json", false, "print a JSON object for each row")
	completeWith(cmd, "compare", configs.Names())
	return cmd
}

func (f *evalFlags) run(ctx context.Context, stdout io.Writer, folders []string) error {
	trackers, err := f.trackers()
	if err != nil {
		return err
	}
	sets, err := evaluation.ReadSets(folders)
	if err != nil {
		return err
	}
	for _, set := range sets {
		for _, warning := range set.Warnings {
			zerolog.Ctx(ctx).Warn().Str("folder", set.Folder).Msg(warning)
		}
	}
	results, err := evaluation.Run(ctx, trackers, sets, f.conditions)
	if err != nil {
		return err
	}
	write, between := evaluation.Table.WriteText, "\n"
	if f.json {
		write, between = evaluation.Table.WriteJSON, ""
	}
	if err := write(evaluation.Scores(results, f.each), stdout); err != nil || !f.calibration {
		return err
	}
	calibration := evaluation.Calibration(results)
	if calibration.Empty() {
		zerolog.Ctx(ctx).Warn().Msg("no calibration table: no beat with a confidence came in an annotated recording")
		return nil
	}
	if _, err := fmt.Fprint(stdout, between); err != nil {
		return err
	}
	return write(calibration, stdout)
}

// trackers returns ours, then those to compare it with. One that is named twice runs once.
func (f *evalFlags) trackers() ([]evaluation.Tracker, error) {
	var trackers []evaluation.Tracker
	var names []string
	add := func(t evaluation.Tracker) {
		if !slices.Contains(names, t.Name) {
			trackers, names = append(trackers, t), append(names, t.Name)
		}
	}
	for _, preset := range slices.Concat([]string{f.settings.preset}, f.presets) {
		flags := f.settings
		flags.preset = preset
		settings, err := flags.load()
		if err != nil {
			return nil, err
		}
		settings.Tracker.Lead = settings.Lead
		switch {
		case !f.conditions.Whole:
			add(evaluation.Live(settings.Preset, settings.Tracker))
		case settings.Tracker.Classic:
			return nil, cli.Usagef("--grid needs the learned models, which classic leaves out; choose another preset")
		default:
			add(evaluation.Grid(settings.Preset, settings.Tracker))
		}
	}
	for _, command := range f.commands {
		if !strings.Contains(command, evaluation.Placeholder) {
			return nil, cli.Usagef("--compare-command %q has no {} to stand for the recording, as in 'aubiotrack {}'", command)
		}
		add(evaluation.Command(command))
	}
	return trackers, nil
}
