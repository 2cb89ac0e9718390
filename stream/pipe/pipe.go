// Package pipe reads audio as its bytes arrive: WAV of any kind and length, or bare samples.
// Faults that it reads past are told to the context's zerolog logger, if it has one.
package pipe

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/fullscale"
	"github.com/entrain/entrain/stream/internal/wav"
)

// ErrNotWAV is wrapped by Open's error for input that has no WAV header.
var ErrNotWAV = wav.ErrNotWAV

var encodings = map[string]wav.Encoding{"s16le": wav.Int16, "s24le": wav.Int24, "s32le": wav.Int32, "f32le": wav.Float32}

// Encodings returns the names that OpenRaw takes.
func Encodings() []string { return slices.Sorted(maps.Keys(encodings)) }

// Open waits for a WAV header on r, and returns the audio that follows it, and that of any further WAVs,
// converted to the format of the first. Errors start with name. Closing the source closes r.
func Open(ctx context.Context, name string, r io.ReadCloser) (stream.Source, error) {
	in := newInterruptible(ctx, r)
	header, err := wav.ReadHeader(in)
	if errors.Is(err, wav.ErrCompressed) {
		err = fmt.Errorf("%w, which a pipe cannot carry; name the file instead", err)
	}
	if err != nil {
		_ = in.Close() // the header's fault is the one to report
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := &source{in: in, name: name, log: zerolog.Ctx(ctx)}
	s.Source = wav.NewSequence(in, header, func(problem error) { s.warn(problem.Error()) })
	return s, nil
}

// OpenRaw is Open for interleaved samples with no header, in one of Encodings.
func OpenRaw(ctx context.Context, name string, r io.ReadCloser, encoding string, format stream.Format) (stream.Source, error) {
	header := wav.Header{Format: format, Encoding: encodings[strings.ToLower(encoding)], DataBytes: wav.UnknownLength}
	err := format.Validate()
	if header.Encoding == 0 {
		err = fmt.Errorf("the encoding %s is not one of %s", encoding, strings.Join(Encodings(), ", "))
	}
	if err != nil {
		_ = r.Close() // nothing was read
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	in := newInterruptible(ctx, r)
	s := &source{in: in, name: name, log: zerolog.Ctx(ctx), encoding: encodingCheck{given: strings.ToLower(encoding), channels: format.Channels}}
	s.Source = wav.NewReader(&headerless{Reader: in, source: s}, header)
	return s, nil
}

// headerless refuses a WAV header, which would be heard as samples and may contradict their format,
// and warns of samples in another encoding.
type headerless struct {
	io.Reader
	source *source
	begun  bool
}

func (h *headerless) Read(data []byte) (int, error) {
	n, err := h.Reader.Read(data)
	if !h.begun && wav.IsSignature(data[:n]) {
		return 0, errors.New("has a WAV header, so it is not raw; let the header give the format")
	}
	h.begun = h.begun || n > 0
	if advice := h.source.encoding.advice(data[:n]); advice != "" {
		h.source.warn(advice)
	}
	return n, err
}

type source struct {
	stream.Source
	in       io.Closer
	name     string
	log      *zerolog.Logger
	encoding encodingCheck // of raw samples
	scale    fullscale.Check
}

func (s *source) warn(problem string) { s.log.Warn().Msgf("%s: %s", s.name, problem) }

func (s *source) Read() (stream.Block, error) {
	block, err := s.Source.Read()
	if !s.encoding.found && s.scale.Unscaled(block.Samples) {
		s.warn(fullscale.Advice)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s: %w", s.name, err)
	}
	return block, err
}

func (s *source) Close() error { return s.in.Close() }
