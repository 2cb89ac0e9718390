package eeg

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxRates bounds the work of bringing channels to one rate.
const maxRates = 16

// A lane sums the channels that go to one curve and share a rate.
type lane struct {
	trial   int
	samples int // in each record
	sources []source
	sum     []float64
}

// A source is a channel's place in a record, with its weight folded into its calibration.
type source struct {
	offset     int64
	gain, zero float64
}

type edfReader struct {
	edfHeader
	mix     mix
	lanes   []lane
	fastest int // the most samples that any lane has in a record
}

func readEDF(r io.Reader, size int64, opts Options) (Recording, error) {
	header, err := readEDFHeader(r, size)
	if err != nil {
		return Recording{}, err
	}
	var rec Recording
	var signals []edfSignal
	var names []string
	for _, signal := range header.signals {
		if notASignal.MatchString(signal.label) {
			rec.LeftOut = append(rec.LeftOut, signal.label)
		} else {
			signals, names = append(signals, signal), append(names, signal.label)
		}
	}
	reader := edfReader{edfHeader: header}
	if reader.mix, err = planMix(names, opts); err != nil {
		return Recording{}, err
	}
	if err := reader.planLanes(signals); err != nil {
		return Recording{}, err
	}
	rec.Channels, rec.Rate = reader.mix.channels, float64(reader.fastest)/header.recordSeconds
	if err := checkSize(float64(header.records)*float64(reader.fastest)*float64(len(reader.mix.trials)), rec.Rate); err != nil {
		return Recording{}, err
	}
	rec.Warnings = reader.mix.warnings
	if opts.Rate != 0 && ratesDiffer(opts.Rate, rec.Rate) {
		rec.warnf("using the file's own rate of %.6g Hz, not the %.6g Hz that was given", rec.Rate, opts.Rate)
	}
	if header.missingRecords > 0 {
		rec.warnf("the file is cut off; using the %d whole records (%.6g s) of the %d that its header counts",
			header.records, float64(header.records)*header.recordSeconds, header.records+header.missingRecords)
	} else if header.spareBytes > 0 {
		rec.warnf("ignoring %d bytes after the last record", header.spareBytes)
	}
	rec.Trials, err = reader.readRecords(r)
	return rec, err
}

func (e *edfReader) planLanes(signals []edfSignal) error {
	rates := map[int]bool{}
	for _, in := range e.mix.inputs {
		signal := signals[in.channel]
		gain, zero, err := signal.calibration()
		if err != nil {
			return err
		}
		if rates[signal.samples] = true; len(rates) > maxRates {
			return fmt.Errorf("its channels have more than the limit of %d different rates", maxRates)
		}
		i := slices.IndexFunc(e.lanes, func(l lane) bool { return l.trial == in.trial && l.samples == signal.samples })
		if i < 0 {
			i, e.lanes = len(e.lanes), append(e.lanes, lane{trial: in.trial, samples: signal.samples})
		}
		e.lanes[i].sources = append(e.lanes[i].sources, source{signal.offset, in.weight * gain, in.weight * zero})
		e.fastest = max(e.fastest, signal.samples)
	}
	return nil
}

// readRecords returns the curves of each unbroken stretch.
func (e *edfReader) readRecords(r io.Reader) ([]Trial, error) {
	const slackSeconds = 0.005 // less of a break than this does not disturb a tempo
	var trials []Trial
	var from, expected float64
	record := make([]byte, e.recordBytes)
	for n := range e.records {
		if _, err := io.ReadFull(r, record); err != nil {
			return nil, fmt.Errorf("record %d: %w", n+1, err)
		}
		if e.hasBreaks {
			start, err := e.startOf(record)
			if err != nil {
				return nil, fmt.Errorf("record %d: %w", n+1, err)
			}
			if n == 0 {
				from = start
			} else if math.Abs(start-expected) > slackSeconds {
				trials = append(trials, named(e.endStretch(), from)...)
				from = start
			}
			expected = start + e.recordSeconds
		}
		for i := range e.lanes {
			e.lanes[i].add(record, e.sampleBytes)
		}
	}
	if trials == nil {
		return e.endStretch(), nil
	}
	return append(trials, named(e.endStretch(), from)...), nil
}

func named(stretch []Trial, fromSeconds float64) []Trial {
	for i := range stretch {
		stretch[i].Name = strings.TrimSpace(fmt.Sprintf("%s from %g s", stretch[i].Name, fromSeconds))
	}
	return stretch
}

// startOf returns a record's time, in seconds, with which EDF+ opens its first annotation signal.
func (e *edfReader) startOf(record []byte) (float64, error) {
	if i := slices.IndexFunc(e.signals, edfSignal.isAnnotations); i >= 0 {
		annotations := record[e.signals[i].offset:][:e.signals[i].samples*e.sampleBytes]
		onset, _, _ := bytes.Cut(annotations, []byte{20})
		if seconds, err := strconv.ParseFloat(string(onset), 64); err == nil {
			return seconds, nil
		}
	}
	return 0, errors.New("the file may have breaks (EDF+D), but this record does not give its time")
}

func (l *lane) add(record []byte, sampleBytes int) {
	l.sum = append(l.sum, make([]float64, l.samples)...)
	sum := l.sum[len(l.sum)-l.samples:]
	for _, s := range l.sources {
		stored := record[s.offset:]
		for i := range sum {
			// Little-endian two's complement: the last byte carries the sign.
			b := stored[i*sampleBytes:]
			sample := int32(int8(b[1]))<<8 | int32(b[0])
			if sampleBytes == 3 {
				sample = int32(int8(b[2]))<<16 | sample&0xffff
			}
			sum[i] += s.gain*float64(sample) + s.zero
		}
	}
}

// endStretch empties the lanes into curves at the fastest rate, by linear interpolation.
func (e *edfReader) endStretch() []Trial {
	records := len(e.lanes[0].sum) / e.lanes[0].samples
	trials := e.mix.emptyTrials(records * e.fastest)
	for i := range e.lanes {
		l := &e.lanes[i]
		curve, step := trials[l.trial].Curve, float64(l.samples)/float64(e.fastest)
		for n := range curve {
			whole, share := math.Modf(float64(n) * step)
			before, after := l.sum[int(whole)], l.sum[min(int(whole)+1, len(l.sum)-1)]
			curve[n] += before + share*(after-before)
		}
		l.sum = l.sum[:0]
	}
	return trials
}
