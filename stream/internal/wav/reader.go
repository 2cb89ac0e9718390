package wav

import (
	"errors"
	"fmt"
	"io"

	"github.com/entrain/entrain/stream"
)

// readBytes is the most that is asked for at once: what a Linux pipe holds.
const readBytes = 64 << 10

// A Reader decodes the samples that follow a header, as soon as they arrive.
type Reader struct {
	r       io.Reader
	header  Header
	decoder decoder
	bytes   []byte // the start of a frame that has not all arrived
	total   int64  // bytes read so far
	buffer  []float32
	pending []float32 // decoded, and not yet handed out
	away    bool      // in the gap of a disconnection
	err     error
}

// NewReader returns a reader of r, which stands at the first sample.
func NewReader(r io.Reader, header Header) *Reader {
	if header.DataBytes != UnknownLength {
		r = io.LimitReader(r, header.DataBytes)
	}
	return &Reader{
		r:       r,
		header:  header,
		decoder: decoder{encoding: header.Encoding, bigEndian: header.BigEndian},
		bytes:   make([]byte, 0, readBytes),
		buffer:  make([]float32, readBytes/header.Encoding.Bytes()),
	}
}

// Format returns the header's format.
func (r *Reader) Format() stream.Format { return r.header.Format }

// Close leaves the input open.
func (r *Reader) Close() error { return nil }

// Read is as in stream.Source. It waits for no more than one whole frame.
func (r *Reader) Read() (block stream.Block, err error) {
	for {
		for len(r.pending) == 0 {
			if r.err != nil && block.Lost > 0 {
				return block, nil
			} else if r.err != nil {
				return block, r.ending()
			}
			r.fill()
		}
		if !r.header.MarksGaps {
			block.Samples, r.pending = r.pending, nil
			return block, nil
		}
		lost := block.Lost
		block, r.pending = nextBlock(r.pending, r.header.Format.Channels)
		block.Lost += lost
		// A loss is given in one piece, as it was live. A disconnection came, and comes, bit by bit.
		away := r.away || block.Disconnected
		if r.away = away && len(block.Samples) == 0; away || len(block.Samples) > 0 {
			return block, nil
		}
	}
}

func (r *Reader) fill() {
	var n int
	n, r.err = r.r.Read(r.bytes[len(r.bytes):cap(r.bytes)])
	r.total += int64(n)
	held := r.bytes[:len(r.bytes)+n]
	frames := len(held) / r.header.frameBytes()
	r.pending = r.buffer[:frames*r.header.Format.Channels]
	r.decoder.decode(r.pending, held)
	r.bytes = append(r.bytes[:0], held[frames*r.header.frameBytes():]...)
}

func (r *Reader) ending() error {
	if !errors.Is(r.err, io.EOF) {
		return r.err
	}
	frameBytes := int64(r.header.frameBytes())
	switch frames := r.total / frameBytes; {
	case frames == 0:
		return ErrEmpty
	case r.total < r.header.DataBytes:
		return CutOff(r.header.Format, frames, r.header.DataBytes/frameBytes)
	}
	return io.EOF
}

func (h Header) frameBytes() int { return h.Encoding.Bytes() * h.Format.Channels }

// CutOff returns a stream.ErrCutOff that says where, and out of how much if more was promised.
func CutOff(format stream.Format, frames, promised int64) error {
	rate := float64(format.Rate)
	if promised <= frames {
		return fmt.Errorf("%w after %.1f s", stream.ErrCutOff, float64(frames)/rate)
	}
	return fmt.Errorf("%w after %.1f s of %.1f s", stream.ErrCutOff, float64(frames)/rate, float64(promised)/rate)
}
