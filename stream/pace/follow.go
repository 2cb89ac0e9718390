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
	// longestBacklog is the most audio that is gathered into one block.
	longestBacklog = 5 * time.Second
	// A writer that sends twice real time for this much audio is not playing it.
	hurryAfter = 30 * time.Second
)

// Follow returns src, whose writer sets the pace, with the time at which each block sounded. The writer's
// clock is followed as a sound card's is: audio that comes late and then catches up is a backlog, and
// audio that stays late follows a gap. Closing the result closes src.
//
// A writer that is far faster than real time gets one warning in ctx's zerolog logger.
// While src has no audio, it may return empty blocks, and then gaps as a sound card that is away does.
func Follow(ctx context.Context, src stream.Source) stream.Source {
	return &followed{Source: src, log: zerolog.Ctx(ctx), gaps: timing.NewGapDetector(src.Format(), shortestPause), epoch: time.Now()}
}

type followed struct {
	stream.Source
	gaps    *timing.GapDetector
	epoch   time.Time
	err     error // of the source, to be returned after the audio before it
	away    int64 // frames of gap that a backlog could still make up for
	backlog []float32

	log       *zerolog.Logger
	counted   int64 // frames since countFrom
	countFrom time.Duration
	warned    bool
}

func (f *followed) Read() (stream.Block, error) {
	var block stream.Block
	if f.err == nil {
		block, f.err = f.Source.Read()
	}
	switch now := time.Since(f.epoch); {
	case f.err != nil:
		if held, ok := f.gaps.Flush(); ok {
			return f.dated(held), nil
		}
		return stream.Block{}, f.err
	case len(block.Samples) > 0:
		packet := timing.Packet{Sounded: now, Arrived: now, Lost: block.Lost, Samples: block.Samples}
		if f.away > 0 {
			packet = f.gatherBacklog(packet)
		}
		f.checkPace(packet)
		if entry, ok := f.gaps.Add(packet); ok {
			return f.dated(entry), nil
		}
	case block.Disconnected || block.Lost > 0:
		gap := f.gaps.Away(now)
		f.away += gap.Lost
		return f.dated(gap), nil
	}
	return f.dated(f.gaps.Idle(time.Since(f.epoch))), nil
}

// gatherBacklog joins to the first audio after a disconnection whatever follows it at once. Block by
// block, each would be dated as new, and the beats of the time away would leave in a burst.
func (f *followed) gatherBacklog(p timing.Packet) timing.Packet {
	format := f.Format()
	framesOf := func(samples []float32) int64 { return int64(len(samples) / format.Channels) }
	f.backlog = append(f.backlog[:0], p.Samples...)
	for framesOf(f.backlog) < min(f.away, format.Frames(longestBacklog)) {
		var next stream.Block
		if next, f.err = f.Source.Read(); f.err != nil || len(next.Samples) == 0 {
			f.away = 0
			break
		}
		now := time.Since(f.epoch)
		if now-p.Arrived > format.Duration(framesOf(next.Samples))/2 { // it had to be waited for
			f.away = 0
		}
		f.backlog, p.Sounded, p.Arrived = append(f.backlog, next.Samples...), now, now
	}
	f.away, p.Samples = max(0, f.away-framesOf(f.backlog)), f.backlog
	return p
}

func (f *followed) checkPace(p timing.Packet) {
	format := f.Format()
	if f.counted += int64(len(p.Samples) / format.Channels); f.warned || format.Duration(f.counted) < hurryAfter {
		return
	}
	if f.warned = p.Arrived-f.countFrom < hurryAfter/2; f.warned {
		f.log.Warn().Msg("the audio comes far faster than it plays; if its writer does not keep time, use --realtime in place of --live")
	}
	f.counted, f.countFrom = 0, p.Arrived
}

// dated counts from now, so that the wall reading follows the system's clock when that is set.
func (f *followed) dated(entry timing.Entry) stream.Block {
	now := time.Now()
	entry.Heard = now.Add(entry.At - now.Sub(f.epoch))
	return entry.Block
}
