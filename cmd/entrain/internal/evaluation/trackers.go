package evaluation

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/tracker"
	"github.com/entrain/entrain/tracker/accuracy"
	"github.com/entrain/entrain/tracker/grid"
)

// A Tracker finds the beats of a recording.
type Tracker struct {
	Name  string
	track func(ctx context.Context, path string) ([]beat, error)
}

type beat struct {
	accuracy.Beat
	confidence float64 // NaN if the tracker gives none
}

// Live returns our live tracker, under a name for the tables.
func Live(name string, cfg tracker.Config) Tracker {
	return Tracker{Name: name, track: func(ctx context.Context, path string) ([]beat, error) {
		events, err := recording.Beats(ctx, path, cfg)
		return beatsOf(events), err
	}}
}

// Grid returns the tracker that "entrain grid" is. A recording without a grid has no beats.
func Grid(name string, cfg tracker.Config) Tracker {
	return Tracker{Name: name, track: func(ctx context.Context, path string) ([]beat, error) {
		g, err := recording.Grid(ctx, recording.Entry{Path: path}, cfg)
		if errors.As(err, new(*grid.NoGridError)) {
			return nil, nil
		}
		return beatsOf(g.Events()), err
	}}
}

func beatsOf(events []tracker.Event) (beats []beat) {
	for _, e := range events {
		if e.Type == tracker.BeatEvent {
			t := math.Round(e.T*1e4) / 1e4 // as it is printed, so that a scorer of the output agrees
			beats = append(beats, beat{accuracy.Beat{T: t, BeatInBar: e.BeatInBar, BeatsPerBar: e.BeatsPerBar, BPM: e.BPM}, e.Confidence})
		}
	}
	return beats
}

// Placeholder stands for the recording in another tracker's command.
const Placeholder = "{}"

// The path goes to the shell as an argument, so nothing in a file's name is ever run.
var placeholders = strings.NewReplacer(`'{}'`, `"$1"`, `"{}"`, `"$1"`, Placeholder, `"$1"`)

// Command returns the tracker that a shell command is. It must print one beat time a line, or
// events as "entrain track" does.
func Command(command string) Tracker {
	script := placeholders.Replace(command)
	return Tracker{Name: command, track: func(ctx context.Context, path string) ([]beat, error) {
		absolute, err := filepath.Abs(path) // so that it cannot start with a dash
		if err != nil {
			return nil, err
		}
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, "sh", "-c", script, "sh", absolute)
		cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
		printed, err := cmd.Output()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			said := strings.TrimSpace(stderr.String())
			return nil, fmt.Errorf("%s: %q failed (%w): %.200s", path, command, err, said[strings.LastIndex(said, "\n")+1:])
		}
		beats, err := parseOutput(string(printed))
		if err != nil {
			return nil, fmt.Errorf("%s: %q %w", path, command, err)
		}
		return beats, nil
	}}
}

func parseOutput(printed string) ([]beat, error) {
	var beats []beat
	for line := range strings.Lines(printed) {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		event := struct {
			Type        string  `json:"type"`
			T           float64 `json:"t"`
			BPM         float64 `json:"bpm"`
			Confidence  float64 `json:"confidence"`
			BeatInBar   int     `json:"beat_in_bar"`
			BeatsPerBar int     `json:"beats_per_bar"`
		}{Type: "beat", T: math.NaN(), Confidence: math.NaN()}
		var err error
		if strings.HasPrefix(fields[0], "{") {
			err = json.Unmarshal([]byte(line), &event)
		} else {
			event.T, err = strconv.ParseFloat(fields[0], 64)
		}
		if err == nil && event.Type != "beat" {
			continue
		}
		if err != nil || math.IsNaN(event.T) || math.IsInf(event.T, 0) {
			return nil, fmt.Errorf("printed %.60q, which is neither a time nor an event", strings.TrimSpace(line))
		}
		beats = append(beats, beat{accuracy.Beat{T: event.T, BeatInBar: event.BeatInBar, BeatsPerBar: event.BeatsPerBar, BPM: event.BPM}, event.Confidence})
	}
	slices.SortStableFunc(beats, func(a, b beat) int { return cmp.Compare(a.T, b.T) })
	return beats, nil
}
