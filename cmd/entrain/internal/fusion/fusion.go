// Package fusion finds one tempo in many EEG trials, by averaging their tempo histograms.
package fusion

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/rs/zerolog"
	"gonum.org/v1/gonum/floats"

	"github.com/entrain/entrain/stream/eeg"
	"github.com/entrain/entrain/tracker/tempo"
)

// A Result is the mean tempo histogram of one trial or more.
type Result struct {
	Files     []string
	Trial     string // the name of a single trial
	Trials    int    // how many are in the histogram
	Histogram tempo.Histogram

	seconds   float64 // of all the trials
	powerLaws int     // how many of them have the spectrum of noise
	flaw      error   // why a trial was left out, which matters if all were
}

// Best returns the tempo and its confidence. The error is a *tempo.NoTempoError.
func (r Result) Best() (bpm, confidence float64, err error) {
	if r.Trials == 0 {
		return 0, 0, r.flaw
	}
	bpm, confidence, err = r.Histogram.Best()
	if err == nil && 2*r.powerLaws >= r.Trials && prominence(r.Histogram, bpm, r.seconds) < chanceProminence {
		return 0, 0, &tempo.NoTempoError{Reason: "the signal has the spectrum of plain noise, and no tempo stands out from it"}
	}
	return bpm, confidence, err
}

func (r *Result) include(trial Result) {
	switch {
	case trial.Trials == 0:
		r.flaw = trial.flaw
		return
	case r.Trials == 0:
		r.Histogram = tempo.Fuse(trial.Histogram) // a copy
	default:
		addToMean(r.Histogram.Score, r.Trials, trial.Histogram.Score)
	}
	r.Trials, r.seconds, r.powerLaws = r.Trials+1, r.seconds+trial.seconds, r.powerLaws+trial.powerLaws
}

// addToMean turns the mean of count rows into the mean of those and one more.
func addToMean(mean []float64, count int, row []float64) {
	share := 1 / float64(count+1)
	floats.Scale(1-share, mean)
	floats.AddScaled(mean, share, row)
}

// A Study is what several recordings of one piece of music show.
type Study struct {
	Fused Result
	// Parts has a result for each trial and each file, less those that repeat another or Fused.
	Parts []Result
	// Tempogram is the mean of the trials', which are taken to start together.
	Tempogram *tempo.Tempogram

	trialsAt []int // for each of the tempogram's frames, how many trials last that long
}

func newStudy(paths []string) *Study {
	return &Study{Fused: Result{Files: paths}, Tempogram: &tempo.Tempogram{}}
}

// Run reads the recordings and fuses their trials, each with the same weight. It logs what it
// leaves out, and what it assumes.
func Run(ctx context.Context, paths []string, opts eeg.Options) (*Study, error) {
	study := newStudy(paths)
	said := map[string]bool{}
	for _, path := range paths {
		rec, err := eeg.Read(path, opts)
		if err != nil {
			return nil, err
		}
		log := zerolog.Ctx(ctx).With().Str("file", path).Logger()
		for _, note := range notes(rec, opts) {
			if !said[note] {
				said[note] = true
				log.Info().Msg(note)
			}
		}
		for _, warning := range rec.Warnings {
			log.Warn().Msg(warning)
		}
		if err := study.add(log.WithContext(ctx), path, rec); err != nil {
			return nil, err
		}
	}
	return study, nil
}

func notes(rec eeg.Recording, opts eeg.Options) (notes []string) {
	if len(rec.LeftOut) > 0 {
		notes = append(notes, fmt.Sprintf("leaving out channels that hold no EEG: %.200s", strings.Join(rec.LeftOut, ", ")))
	}
	if opts.Weights == nil && !opts.Trials && len(rec.Channels) > 1 {
		notes = append(notes, fmt.Sprintf("no --weights were given, so using the plain mean of %d channels", len(rec.Channels)))
	}
	return notes
}

func (s *Study) add(ctx context.Context, path string, rec eeg.Recording) error {
	file := Result{Files: []string{path}}
	manyFiles := len(s.Fused.Files) > 1
	for _, trial := range rec.Trials {
		if err := ctx.Err(); err != nil {
			return err
		}
		result := Result{Files: file.Files, Trial: trial.Name}
		gram, err := tempo.NewTempogram(trial.Curve, rec.Rate)
		if rec.MeanCancels {
			err = &tempo.NoTempoError{Reason: "the channels cancel in their mean"}
		}
		if flaw, ok := errors.AsType[*tempo.NoTempoError](err); ok {
			if result.flaw = flaw; manyFiles || len(rec.Trials) > 1 {
				zerolog.Ctx(ctx).Warn().Str("trial", trial.Name).Msg("leaving out a trial: " + flaw.Reason)
			}
		} else if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		} else {
			result.Trials, result.Histogram, result.seconds = 1, gram.Histogram(), float64(len(trial.Curve))/rec.Rate
			if isPowerLaw(trial.Curve, rec.Rate) {
				result.powerLaws = 1
			}
			s.addTempogram(gram)
		}
		file.include(result)
		s.Fused.include(result)
		if len(rec.Trials) > 1 {
			s.Parts = append(s.Parts, result)
		}
	}
	if manyFiles {
		s.Parts = append(s.Parts, file)
	}
	return nil
}

func (s *Study) addTempogram(gram *tempo.Tempogram) {
	mean := s.Tempogram
	mean.BPM = gram.BPM
	for i, row := range gram.Rows {
		if i == len(mean.Rows) {
			mean.Time, mean.Rows, s.trialsAt = append(mean.Time, gram.Time[i]), append(mean.Rows, row), append(s.trialsAt, 1)
			continue
		}
		addToMean(mean.Rows[i], s.trialsAt[i], row)
		s.trialsAt[i]++
	}
}
