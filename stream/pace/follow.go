package pace

import (
	"context"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/timing"
)

const (
	// shortestPause is the least that becomes a gap. A pipe loses nothing, and a decoder that buffers
	// its writes, or a network, can be a tenth of a second late for seconds on end.
	shortestPause = 250 * time.Millisecond
	// awayAfter is how long after its audio has run out a writer is disconnected.
	awayAfter = time.Second
	// longestHoldUp is how long a writer may be away and still make up for it with a backlog. Until
	// then the gap is not passed on, since there may be none.
	longestHoldUp = time.Minute
)

// Follow returns src, whose writer sets the pace, with the time at which each block sounded. The writer's
// clock is followed as a sound card's is: audio that comes late and then catches up is a backlog, and
// audio that stays late follows a gap. A large write is taken to start sounding as it arrives.
// Closing the result closes src.
//
// A writer that is faster or slower than real time gets one warning in ctx's zerolog logger.
// While src has no audio, it may return empty blocks, and then gaps as a sound card that is away does.
// Only between such blocks can a large write be handed out bit by bit.
func Follow(ctx context.Context, src stream.Source) stream.Source {
	format := src.Format()
	return &followed{
		Source: src, ctx: ctx, epoch: time.Now(),
		gaps: timing.NewGapDetector(format, shortestPause), speed: speedCheck{format: format, log: zerolog.Ctx(ctx)},
	}
}

// The times of a followed are since its epoch.
type followed struct {
	stream.Source
	ctx   context.Context
	epoch time.Time
	gaps  *timing.GapDetector
	delay writeDelay
	speed speedCheck
	err   error // of the source, to be returned after the audio before it

	begun, away bool
	arrived     time.Duration // of the last audio
	passed      time.Duration // when the end of the last block that was passed on sounded

	queue  timing.Entry // the audio that has come, and is not yet passed on
	buffer []float32    // which ends with the queue's samples
}

func (f *followed) Read() (stream.Block, error) {
	if f.err != nil {
		if len(f.queue.Samples) == 0 || f.ctx.Err() != nil {
			return stream.Block{}, f.err
		}
		time.Sleep(step)
		return f.release(), nil
	}
	block, err := f.Source.Read()
	switch now := time.Since(f.epoch); {
	case err != nil:
		f.err = err
		f.enqueue(f.gaps.Flush())
		return f.Read()
	case len(block.Samples) > 0:
		if f.begun {
			f.delay.observe(now - f.arrived)
		}
		f.begun, f.arrived = true, now
		f.speed.observe(now, block.Lost+f.framesOf(block.Samples))
		f.enqueue(f.gaps.Add(timing.Packet{Sounded: now, Arrived: now, Lost: block.Lost, Samples: block.Samples}))
	case (block.Disconnected || block.Lost > 0) && now-f.arrived >= f.delay.length+awayAfter:
		if f.enqueue(f.gaps.Settle()); len(f.queue.Samples) == 0 {
			return f.whileAway(now), nil
		}
	}
	return f.release(), nil
}

func (f *followed) framesOf(samples []float32) int64 {
	return int64(len(samples) / f.Format().Channels)
}

func (f *followed) whileAway(now time.Duration) stream.Block {
	var block stream.Block
	switch {
	case !f.away:
		block = stream.Block{Disconnected: true, Lost: 1} // a frame, for a recording to mark it on
	case f.begun && now-f.arrived > longestHoldUp:
		gap := f.gaps.Away(now)
		block.Lost, f.passed = gap.Lost, gap.At
	}
	f.away = true
	return f.dated(block)
}

func (f *followed) enqueue(entry timing.Entry, ok bool) {
	if ok {
		f.buffer = append(append(f.buffer[:0], f.queue.Samples...), entry.Samples...)
		f.queue.Lost, f.queue.Samples, f.queue.At = f.queue.Lost+entry.Lost, f.buffer, entry.At
	}
}

// release takes off the queue the audio that has sounded by now.
func (f *followed) release() (block stream.Block) {
	format, end := f.Format(), f.queue.At+f.delay.length
	kept := format.Frames(max(0, end-time.Since(f.epoch)-step))
	if due := f.framesOf(f.queue.Samples) - kept; due > 0 {
		block.Lost, f.queue.Lost = f.queue.Lost, 0
		block.Samples, f.queue.Samples = f.queue.Samples[:due*int64(format.Channels)], f.queue.Samples[due*int64(format.Channels):]
		f.passed, f.away = end-format.Duration(kept), false
	}
	return f.dated(block)
}

// dated counts from now, so that the wall reading follows the system's clock when that is set.
func (f *followed) dated(block stream.Block) stream.Block {
	if block.Heard = time.Now(); f.begun {
		block.Heard = block.Heard.Add(f.passed - block.Heard.Sub(f.epoch))
	}
	return block
}
