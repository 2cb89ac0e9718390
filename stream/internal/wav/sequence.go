package wav

import (
	"errors"
	"fmt"
	"io"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/convert"
)

// PaddingBytes may follow a file without being audio, as an ID3v1 tag does.
const PaddingBytes = 4 << 10

// A Sequence is a stream.Source of one WAV and all that follow it, as a loop over songs writes them.
// Later ones are converted to the format of the first.
type Sequence struct {
	in     splitter
	format stream.Format
	warn   func(problem error)

	header  Header
	current stream.Source
	count   int   // of the headers so far
	heard   bool  // one of them had audio
	err     error // the end
}

// NewSequence returns the audio of r, which stands at the first sample. Faults that it reads past go to warn.
func NewSequence(r io.Reader, first Header, warn func(problem error)) *Sequence {
	s := &Sequence{in: splitter{r: r, buffer: make([]byte, readBytes)}, format: first.Format, warn: warn}
	s.begin(first)
	return s
}

// Format returns the first header's format.
func (s *Sequence) Format() stream.Format { return s.format }

// Close leaves the input open.
func (s *Sequence) Close() error { return nil }

// Read is as in stream.Source.
func (s *Sequence) Read() (stream.Block, error) {
	for s.err == nil {
		block, err := s.current.Read()
		if err == nil {
			s.heard = true
			return block, nil
		}
		s.err = s.advance(err)
	}
	return stream.Block{}, s.err
}

func (s *Sequence) begin(header Header) {
	s.header, s.current = header, convert.To(NewReader(&s.in, header), s.format)
	s.count++
}

// advance takes the error that ended a WAV, and begins the next one or returns the end of them all.
func (s *Sequence) advance(ending error) error {
	cutOff := errors.Is(ending, stream.ErrCutOff)
	if !cutOff && !errors.Is(ending, io.EOF) && !errors.Is(ending, ErrEmpty) {
		return ending
	}
	if err := s.skipTrailer(); err != nil {
		return err
	}
	switch last := !s.in.atHeader(); {
	case last && cutOff:
		return s.numbered(ending)
	case last && s.heard:
		return io.EOF
	case last:
		return ending
	case cutOff:
		s.warn(s.numbered(ending))
	}
	header, err := ReadHeader(headerReader{&s.in})
	if err != nil {
		return fmt.Errorf("WAV number %d: %w", s.count+1, err)
	}
	s.begin(header)
	return nil
}

// skipTrailer reads up to the next header, and warns if there is more on the way than the file's own chunks.
func (s *Sequence) skipTrailer() error {
	chunks := max(0, s.header.FileBytes-s.header.DataOffset-s.header.DataBytes)
	if _, err := io.CopyN(io.Discard, &s.in, chunks+PaddingBytes); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	s.warn(s.numbered(errors.New("more follows than the WAV header states; it is skipped, since it has no WAV header of its own")))
	_, err := io.Copy(io.Discard, &s.in)
	return err
}

func (s *Sequence) numbered(err error) error {
	if s.count == 1 {
		return err
	}
	return fmt.Errorf("WAV number %d: %w", s.count, err)
}
