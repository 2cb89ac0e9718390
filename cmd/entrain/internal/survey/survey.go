// Package survey asks several tempo methods about a recording, and reports their answers side by side.
package survey

import (
	"context"
	"errors"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/tracker/tempo"
)

// A Result is what the methods made of one recording.
type Result struct {
	Path    string
	Answers []Answer // one for each method
}

// An Answer is a method's estimate or, with a BPM of 0, the reason that it has none.
type Answer struct {
	tempo.Estimate
	Reason string
}

// Ask runs the methods of options over a recording.
func Ask(ctx context.Context, entry recording.Entry, options tempo.Options) (Result, error) {
	analyzer, err := recording.Analyze(ctx, entry, options)
	if err != nil {
		return Result{}, err
	}
	result := Result{Path: entry.Path}
	for _, method := range options.Methods {
		estimate, err := analyzer.Estimate(method)
		answer := Answer{Estimate: estimate}
		if none, ok := errors.AsType[*tempo.NoTempoError](err); ok {
			answer.Method, answer.Reason = method, none.Reason
		} else if err != nil {
			return Result{}, err
		}
		result.Answers = append(result.Answers, answer)
	}
	return result, nil
}

// DropEvidence frees the curves behind the answers, which only a plot needs.
func (r Result) DropEvidence() {
	for i, a := range r.Answers {
		r.Answers[i].Estimate = tempo.Estimate{Method: a.Method, BPM: a.BPM, Confidence: a.Confidence, Varies: a.Varies, SlowestBPM: a.SlowestBPM, FastestBPM: a.FastestBPM}
	}
}

// Estimates returns the answers that have a tempo.
func (r Result) Estimates() []tempo.Estimate {
	var estimates []tempo.Estimate
	for _, answer := range r.Answers {
		if answer.Reason == "" {
			estimates = append(estimates, answer.Estimate)
		}
	}
	return estimates
}
