// Package ring carries audio from a thread that must never wait, such as a sound card's callback, to
// one that may. There is one writer and one reader, and no lock between them.
package ring

import (
	"context"
	"io"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream"
)

// slotCount is the most blocks that a ring holds: five seconds of JACK's 64 frames.
const slotCount = 4096

// A slot is a block whose samples lie in the ring.
type slot struct {
	stream.Block
	end uint64 // the count of samples, padding included, that is free once the block has been read
}

// A Ring is a stream.Source of the blocks that are written to it. Those that do not fit become a
// gap, so the reader's count of time stays right.
type Ring struct {
	ctx     context.Context
	format  stream.Format
	samples []float32
	slots   []slot
	wake    chan struct{} // holds a token when there may be something to read

	// The counts only grow. Each is stored by one side, after it has finished with what it counts.
	written, released atomic.Uint64 // slots
	freed             atomic.Uint64 // samples
	ended             atomic.Bool

	// The writer's own, until ended.
	filled  uint64       // samples
	dropped stream.Block // the gap that the next block must open with

	// The reader's own.
	read uint64 // slots
}

// New returns a ring that holds capacity of audio. A block of more than half that may never fit.
// Once ctx is cancelled, Read returns its error.
func New(ctx context.Context, format stream.Format, capacity time.Duration) *Ring {
	return &Ring{
		ctx:     ctx,
		format:  format,
		samples: make([]float32, max(1, format.Frames(capacity))*int64(format.Channels)),
		slots:   make([]slot, slotCount),
		wake:    make(chan struct{}, 1),
	}
}

// Format returns the format that New was given.
func (r *Ring) Format() stream.Format { return r.format }

// Write copies a block in, and reports whether there was room. It is safe on the audio thread: it
// neither blocks nor allocates.
func (r *Ring) Write(block stream.Block) bool {
	block.Lost += r.dropped.Lost
	block.Disconnected = block.Disconnected || r.dropped.Disconnected

	size, n, start := uint64(len(r.samples)), uint64(len(block.Samples)), r.filled
	if left := size - start%size; n > left {
		start += left // a block stays in one piece, so that Read need not copy it
	}
	written := r.written.Load()
	if start+n-r.freed.Load() > size || written-r.released.Load() == slotCount {
		lost := block.Lost + int64(len(block.Samples)/r.format.Channels)
		r.dropped = stream.Block{Disconnected: block.Disconnected, Lost: lost, Heard: block.Heard}
		return false
	}
	place := r.samples[start%size:][:n]
	copy(place, block.Samples)
	block.Samples, r.filled, r.dropped = place, start+n, stream.Block{}
	r.slots[written%slotCount] = slot{block, r.filled}
	r.written.Store(written + 1)
	r.wakeReader()
	return true
}

// End is the writer's last call. The reader gets io.EOF after what was written.
func (r *Ring) End() {
	r.ended.Store(true)
	r.wakeReader()
}

func (r *Ring) wakeReader() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// Read is as in stream.Source.
func (r *Ring) Read() (stream.Block, error) {
	if r.read > 0 {
		r.freed.Store(r.slots[(r.read-1)%slotCount].end)
		r.released.Store(r.read - 1) // the last slot is kept, for its end
	}
	for r.ctx.Err() == nil {
		ended := r.ended.Load() // before the count, which cannot then grow unseen
		switch {
		case r.read < r.written.Load():
			r.read++
			return r.slots[(r.read-1)%slotCount].Block, nil
		case ended && r.dropped.Lost > 0:
			last := r.dropped
			r.dropped = stream.Block{}
			return last, nil
		case ended:
			return stream.Block{}, io.EOF
		}
		select {
		case <-r.wake:
		case <-r.ctx.Done():
		}
	}
	return stream.Block{}, r.ctx.Err()
}

// Close has nothing to release.
func (r *Ring) Close() error { return nil }
