package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/grid"
)

type gridCommand struct {
	settings    settingsFlags
	format, out string
	click, plot string
	audioTrack  int

	config     tracker.Config
	names      map[string]string // of each recording's file in out, without the extension
	collection []grid.Recording  // for rekordbox
}

// A gridResult is a recording's grid, or the reason that it has none.
type gridResult struct {
	grid.Recording
	none *grid.NoGridError
}

func newGridCommand() *cobra.Command {
	var g gridCommand
	cmd := &cobra.Command{
		Use:   "grid FILE...",
		Short: "Find every beat and bar of whole recordings, for editors and DJ programs",
		Long: `Print a line for each beat of a recording: its time in seconds, a tab, and its place in the bar.
Unlike track, this uses hindsight, so it starts at the first beat and gives sequenced music one
exact tempo. A folder is searched for audio files, with its subfolders, and - reads a WAV from
standard input. A file that cannot be read is reported, the others are still analysed, and the
exit status is 1. A recording without music has no grid, and a warning says why.`,
		Example: `  entrain grid song.mp3
  entrain grid song.mp3 --click check.wav --plot check.png
  entrain grid take.wav --format midi --out .
  entrain grid ~/Music/crate --format rekordbox --out grids`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			entries := recording.Find(cli.ExpandWildcards(paths), g.audioTrack)
			if err := g.prepare(entries); err != nil {
				return err
			}
			return g.run(cmd, entries)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&g.format, "format", grid.Formats()[0], "the format's `name`: "+strings.Join(grid.Formats(), ", "))
	flags.StringVar(&g.out, "out", "", "write a file for each recording into this `folder`, and never replace one")
	flags.StringVar(&g.click, "click", "", "save the recording with a click on each beat to this WAV `file`")
	flags.StringVar(&g.plot, "plot", "", "draw the beats and the tempo in a PNG or SVG `file`")
	cli.AudioTrackVar(flags, &g.audioTrack)
	g.settings.addTo(cmd)
	cobra.CheckErr(flags.MarkHidden("lead"))
	completeWith(cmd, "format", grid.Formats())
	return cmd
}

// prepare refuses, before any work is done, what could not be finished.
func (g *gridCommand) prepare(entries []recording.Entry) (err error) {
	if g.format, err = oneOf("--format", g.format, grid.Formats()); err != nil {
		return err
	}
	settings, err := g.settings.load()
	if err != nil {
		return err
	}
	_, oneOnly := grid.Export(g.format)
	switch g.config = settings.Tracker; {
	case g.settings.flags.Changed("lead"):
		return cli.Usagef("--lead is for beats that are sent as the music plays; a grid gives each beat's own time")
	case g.config.Classic:
		return cli.Usagef("a grid needs the learned models, which classic leaves out; choose another preset")
	case g.out == "" && g.format == "midi":
		return cli.Usagef("--format midi writes files; name a folder for them with --out, such as --out .")
	case g.out == "" && len(entries) > 1 && oneOnly != nil:
		return cli.Usagef("--format %s holds one recording, and %d are named; give each a file with --out FOLDER, or use --format json", g.format, len(entries))
	case g.format == "rekordbox" && entries[0].Path == recording.Stdin:
		return cli.Usagef("--format rekordbox lists each recording by its path, and standard input has none; name the file")
	}
	if err := g.checkPreviews(entries); err != nil || g.out == "" {
		return err
	}
	if err := os.MkdirAll(g.out, 0o777); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	g.names = exportNames(entries)
	return nil
}

func (g *gridCommand) run(cmd *cobra.Command, entries []recording.Entry) error {
	ctx := cmd.Context()
	var last gridResult
	failure := eachRecording(cmd, entries, g.analyze, func(stdout io.Writer, result gridResult) error {
		last = result
		return g.export(ctx, stdout, result)
	})
	if len(g.collection) > 0 && ctx.Err() == nil {
		failure = errors.Join(failure, quietIfUnread(g.write(ctx, cmd.OutOrStdout(), "rekordbox", g.collection...)))
	}
	if failure != nil {
		return failure
	}
	return g.writePreviews(ctx, entries[0], last)
}

func (g *gridCommand) analyze(ctx context.Context, entry recording.Entry) (result gridResult, err error) {
	result.Path = entry.Path
	result.Grid, err = recording.Grid(ctx, entry, g.config)
	if errors.As(err, &result.none) {
		zerolog.Ctx(ctx).Warn().Msg(err.Error())
		return result, nil
	}
	return result, err
}

func (g *gridCommand) export(ctx context.Context, stdout io.Writer, result gridResult) (err error) {
	switch {
	case result.none != nil && g.format == "json" && g.out == "":
		return json.NewEncoder(stdout).Encode(map[string]any{"file": result.Path, "bpm": nil, "beats": []any{}, "reason": result.none.Error()})
	case result.none != nil:
		return nil
	case g.format == "rekordbox":
		result.Path, err = filepath.Abs(result.Path)
		g.collection = append(g.collection, result.Recording)
		return err
	}
	return g.write(ctx, stdout, g.names[result.Path], result.Recording)
}

// write exports to standard output, or with --out to a file of that name.
func (g *gridCommand) write(ctx context.Context, stdout io.Writer, name string, recordings ...grid.Recording) error {
	content, err := grid.Export(g.format, recordings...)
	if err != nil {
		return err
	}
	if g.out != "" {
		return writeNewFile(zerolog.Ctx(ctx), filepath.Join(g.out, name), grid.Extension(g.format), content)
	}
	_, err = stdout.Write(content)
	return err
}
