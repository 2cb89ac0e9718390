// Package pace makes a source live: New plays it at its own pace by the system's clock, and Follow
// keeps to the clock of the program that writes it.
package pace

import (
	"context"
	"time"

	"github.com/entrain/entrain/stream"
)

const (
	// step is the length of a block: about what a sound card delivers.
	step = 5 * time.Millisecond
	// patience is how late a source may be before the clock waits for it.
	patience = 50 * time.Millisecond
)

// New returns src in small blocks, each at the time when its end sounds. The clock starts at the
// first Read. A reader that falls behind loses nothing, and catches up. If src itself falls behind,
// as a pipe can, the clock waits for it. Closing the result closes src.
func New(ctx context.Context, src stream.Source) stream.Source {
	return &paced{Source: src, ctx: ctx, timer: time.NewTimer(0)}
}

type paced struct {
	stream.Source
	ctx     context.Context
	timer   *time.Timer
	rest    stream.Block // read, and not yet due
	start   time.Time    // when the first sample sounded
	frames  int64        // handed out so far
	waiting bool         // the source's last block was empty, so its next ends a longer wait
}

func (p *paced) Read() (stream.Block, error) {
	if p.rest.Lost == 0 && len(p.rest.Samples) == 0 {
		if err := p.refill(); err != nil {
			return stream.Block{}, err
		}
	}
	block := p.cut()
	due := p.start.Add(p.Format().Duration(p.frames))
	p.timer.Reset(time.Until(due))
	select {
	case <-p.timer.C:
	case <-p.ctx.Done():
		return stream.Block{}, p.ctx.Err()
	}
	// Counted from now, its wall reading follows the system's clock when that is set.
	now := time.Now()
	block.Heard = now.Add(due.Sub(now))
	return block, nil
}

func (p *paced) refill() (err error) {
	asked, wasWaiting := time.Now(), p.waiting
	if p.rest, err = p.Source.Read(); err != nil {
		return err
	}
	format, now := p.Format(), time.Now()
	p.waiting = len(p.rest.Samples) == 0 && p.rest.Lost == 0
	if p.start.IsZero() {
		p.start = now
	}
	// Only the time spent waiting for the source counts, not the reader's own delays.
	late := now.Sub(p.start) - format.Duration(p.frames+p.rest.Lost)
	if late > patience || late > 0 && wasWaiting {
		p.start = p.start.Add(min(late, now.Sub(asked)))
	}
	return nil
}

// cut takes the next block off rest. A gap stays whole, since the tracker hears it as one thing,
// but a disconnection is told as it begins.
func (p *paced) cut() (block stream.Block) {
	if p.rest.Disconnected {
		p.rest.Disconnected = false
		return stream.Block{Disconnected: true}
	}
	format := p.Format()
	frames := min(int(format.Frames(step)), len(p.rest.Samples)/format.Channels)
	block.Lost, p.rest.Lost = p.rest.Lost, 0
	block.Samples, p.rest.Samples = p.rest.Samples[:frames*format.Channels], p.rest.Samples[frames*format.Channels:]
	p.frames += block.Lost + int64(frames)
	return block
}
