// Package evaluation runs trackers over folders of annotated music, and tabulates their accuracy.
package evaluation

import (
	"context"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
)

// A Result is what one tracker made of one set.
type Result struct {
	tracker, folder string
	clips           []clipResult
}

// A run is one evaluation in progress.
type run struct {
	Conditions
	trackers []Tracker
	scratch  string // a folder for the recordings as the conditions change them
}

// An entry is a clip, with the place of each tracker's result for it.
type entry struct {
	clip
	results []*clipResult
}

// Run has each tracker hear every recording, on all cores, and returns a result for each set and
// tracker. One failure ends it, since a mean over part of a set could be taken for the whole set's.
func Run(ctx context.Context, trackers []Tracker, sets []Set, conditions Conditions) (_ []Result, err error) {
	var results []Result
	var entries []entry
	for _, set := range sets {
		first := len(results)
		for _, t := range trackers {
			results = append(results, Result{tracker: t.Name, folder: set.Folder, clips: make([]clipResult, len(set.clips))})
		}
		for i, c := range set.clips {
			c.whole = conditions.Whole
			e := entry{clip: c}
			for _, r := range results[first:] {
				e.results = append(e.results, &r.clips[i])
			}
			entries = append(entries, e)
		}
	}
	r := run{Conditions: conditions, trackers: trackers}
	if r.Room || r.Joined {
		if r.scratch, err = os.MkdirTemp("", "entrain-eval-"); err != nil {
			return nil, fmt.Errorf("making a scratch folder, which TMPDIR places: %w", err)
		}
		defer func() { _ = os.RemoveAll(r.scratch) }()
	}
	if r.Joined {
		return results, r.trackJoined(ctx, entries)
	}
	return results, onAllCores(ctx, len(entries), func(ctx context.Context, i int) error { return r.trackAlone(ctx, entries[i]) })
}

func (r run) trackAlone(ctx context.Context, e entry) (err error) {
	path := e.path
	if r.Room {
		if path, err = r.saveThroughRoom(ctx, e.clip); err != nil {
			return err
		}
		defer func() { _ = os.Remove(path) }()
	}
	var seconds float64
	if e.truth == nil {
		length, err := recording.Length(ctx, path)
		if err != nil {
			return err
		}
		seconds = length.Seconds()
	}
	for i, t := range r.trackers {
		found, err := t.track(ctx, path)
		if err != nil && path != e.path {
			return fmt.Errorf("%s, through the room as %w", e.path, err)
		} else if err != nil {
			return err
		}
		*e.results[i] = judge(e.clip, found, seconds)
	}
	return nil
}

// onAllCores does the jobs numbered from 0 to count, and stops at the first failure.
func onAllCores(ctx context.Context, count int, job func(ctx context.Context, i int) error) error {
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		jobs.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return job(ctx, i)
		})
	}
	return jobs.Wait()
}
