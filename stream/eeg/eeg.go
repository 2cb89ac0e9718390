// Package eeg reads EEG recordings from EDF, EDF+, BDF, CSV and NPY files, and sums their channels
// into the curves whose tempograms show the tempo that was heard.
package eeg

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Limits on one recording.
const (
	MinRate    = 10 // Hz; 240 BPM needs more than 8
	MaxRate    = 100_000
	maxHours   = 48
	maxSamples = 1 << 27 // in all its curves, once the channels are summed
)

// ErrNeedRate is in the error for a file that does not tell its rate, when Options.Rate does not either.
var ErrNeedRate = errors.New("the sample rate is unknown")

// Options says how to read a recording. The zero value takes the mean of all its channels.
type Options struct {
	// Rate is the samples a second of a CSV or NPY file, or 0 to go by a time column.
	Rate float64
	// Channels picks channels by their place, from 1, among those that hold a signal. Nil is all.
	Channels []int
	// Weights has one weight for each channel, in their order. Nil is their mean.
	Weights []float64
	// WeightNames may name the channel of each weight. If the recording has all of those, the weights
	// go by name, and its other channels are left out.
	WeightNames []string
	// Trials says that each channel is a trial that is already summed. Weights must then be nil.
	Trials bool
}

// A Recording is one file's curves.
type Recording struct {
	Rate     float64  // samples a second
	Trials   []Trial  // one, unless Options.Trials is set or an EDF+ file has breaks
	Channels []string // the names of those that were used
	LeftOut  []string // the names of annotations, status channels, clocks and columns of text
	Warnings []string // what was odd in the file, and what was made of it
	// MeanCancels says that only rounding errors are left of the channels' plain mean, so its tempo means nothing.
	MeanCancels bool
}

func (rec *Recording) warnf(format string, args ...any) {
	rec.Warnings = append(rec.Warnings, fmt.Sprintf(format, args...))
}

// A Trial is an unbroken curve.
type Trial struct {
	Name  string // "" if it is the whole recording
	Curve []float64
}

// Read reads a recording. It tells the format by the content.
func Read(path string, opts Options) (rec Recording, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		size := int64(unknownSize)
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
		rec, err = read(file, size, opts)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return Recording{}, fmt.Errorf("%s: %w", path, err)
	}
	return rec, nil
}

// unknownSize stands for the size of a pipe.
const unknownSize = -1

func read(r io.Reader, size int64, opts Options) (rec Recording, err error) {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(edfBlockBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return Recording{}, err
	}
	isEDF, isNPY := looksLikeEDF(start), bytes.HasPrefix(start, []byte(npyMagic))
	switch {
	case (isEDF || isNPY) && size == unknownSize:
		err = errors.New("this format cannot be read from a pipe; save it as a file")
	case isEDF:
		rec, err = readEDF(buffered, size, opts)
	case isNPY:
		rec, err = readArray(buffered, size, opts)
	default:
		rec, err = readTable(buffered, opts)
	}
	if err != nil {
		return Recording{}, err
	}
	if isMean(opts, len(rec.Channels)) {
		rec.checkMean()
	}
	samples := 0
	for _, trial := range rec.Trials {
		samples += len(trial.Curve)
	}
	return rec, checkSize(float64(samples), rec.Rate)
}

func checkSize(samples, rate float64) error {
	switch hours := samples / rate / 3600; {
	case !(rate >= MinRate && rate <= MaxRate):
		return fmt.Errorf("a sample rate of %.6g Hz is outside the limits of %d to %d Hz", rate, MinRate, MaxRate)
	case hours > maxHours:
		return fmt.Errorf("%.1f hours is more than the limit of %d; cut the recording into parts", hours, maxHours)
	case samples > maxSamples:
		return errTooManySamples
	}
	return nil
}

var errTooManySamples = fmt.Errorf("more than the limit of %d samples; cut the recording into parts, or lower its rate", maxSamples)
