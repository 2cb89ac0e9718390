package hub

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/entrain/entrain/stream"
)

// Health is how one sink is doing, or the recording or the input.
type Health struct {
	Name    string `json:"name"`
	Detail  string `json:"detail"`  // such as a count of peers
	Problem string `json:"problem"` // empty while all is well
	Dropped int64  `json:"dropped"` // events that it never got
	Warning bool   `json:"warning"` // it works, but has lost audio

	isInput bool
}

// IsOutput reports whether something would stop with the run.
func (h Health) IsOutput() bool { return !h.isInput }

func appendRecordingHealth(rows []Health, r stream.RecordingHealth) []Health {
	if r.Path == "" {
		return rows
	}
	seconds := int(r.Length / time.Second)
	detail := fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	if r.Lost > 0 {
		detail += ", " + lost(r.Lost)
	}
	return append(rows, Health{Name: "recording " + filepath.Base(r.Path), Detail: detail, Problem: r.Problem, Warning: r.Lost > 0})
}

// appendInputHealth adds a row only for an input that has, or has had, trouble.
func appendInputHealth(rows []Health, in stream.InputHealth) []Health {
	row := Health{Name: "input", Warning: in.Lost > 0, isInput: true}
	if in.Lost > 0 {
		row.Detail = lost(in.Lost)
	}
	switch {
	case in.Disconnected:
		row.Problem = "disconnected"
	case in.Mute:
		row.Problem = "digitally silent"
	case in.Lost == 0:
		return rows
	}
	return append(rows, row)
}

func lost(d time.Duration) string { return fmt.Sprintf("%.2f s lost", d.Seconds()) }
