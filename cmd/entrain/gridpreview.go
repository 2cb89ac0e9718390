package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"sort"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/plots"
	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// --click and --plot let the user check one grid. They read the recording a second time, once its beats are known.

func (g *gridCommand) checkPreviews(entries []recording.Entry) error {
	path := entries[0].Path
	switch {
	case g.click == "" && g.plot == "":
		return nil
	case len(entries) > 1:
		return cli.Usagef("--click and --plot are for one recording, and %d are named", len(entries))
	case path == recording.Stdin || isPipe(path):
		return cli.Usagef("--click and --plot read the recording twice, which a pipe does not allow; name a file")
	}
	files := tracking{settings: g.settings, click: g.click, alsoWrite: []cli.Output{{Flag: "--plot", Path: g.plot}}}
	return cmp.Or(files.checkFiles(path), checkPlot(g.plot, path))
}

func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (g *gridCommand) writePreviews(ctx context.Context, entry recording.Entry, result gridResult) error {
	switch {
	case g.click == "" && g.plot == "":
		return nil
	case result.none != nil:
		return fmt.Errorf("there is no grid to check, so %s was not written", cmp.Or(g.click, g.plot))
	}
	var clicks run.Savers
	var trace *recording.Trace
	due := result.Grid.Events()
	// The first reading has given the recording's warnings.
	err := recording.Replay(zerolog.Nop().WithContext(ctx), entry, func(format stream.Format) (_ func(stream.Block), err error) {
		if trace, err = recording.NewTrace(format, g.config.Novelty); err != nil {
			return nil, err
		}
		clicks, err = run.Save(run.Files{Click: g.click, Repeatable: true}, format, zerolog.Ctx(ctx))
		var frames int64
		return func(block stream.Block) {
			frames += int64(len(block.Samples) / format.Channels)
			var events []tracker.Event
			count := sort.Search(len(due), func(i int) bool { return int64(math.Round(due[i].T*float64(format.Rate))) >= frames })
			events, due = due[:count], due[count:]
			if clicks.Observe(block, events); g.plot != "" {
				trace.Observe(block, nil)
			}
		}, err
	})
	if closeErr := clicks.Close(); len(clicks) > 0 && cmp.Or(err, closeErr) != nil && isRegularFile(g.click) {
		_ = os.Remove(g.click) // this run began it
		return fmt.Errorf("--click: %w", cmp.Or(err, errors.Unwrap(closeErr), closeErr))
	} else if err = cmp.Or(err, closeErr); err != nil || g.plot == "" {
		return err
	}
	return savePlot(ctx, plots.Grid(entry.Path, trace.Novelty, result.Grid), g.plot)
}
