package run

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/entrain/entrain/stream"
)

// Pick returns only some of src's channels, counted from 1. Given none, it returns src.
func Pick(src stream.Source, channels []int) (stream.Source, error) {
	if len(channels) == 0 {
		return src, nil
	}
	if has, highest := src.Format().Channels, slices.Max(channels); highest > has {
		return nil, fmt.Errorf("has no channel %d, only %d; choose others with --channels", highest, has)
	}
	return &picked{Source: src, channels: channels}, nil
}

type picked struct {
	stream.Source
	channels []int
	samples  []float32
}

func (p *picked) Format() stream.Format {
	return stream.Format{Rate: p.Source.Format().Rate, Channels: len(p.channels)}
}

func (p *picked) Read() (stream.Block, error) {
	block, err := p.Source.Read()
	p.samples = p.samples[:0]
	width := p.Source.Format().Channels
	for frame := 0; frame < len(block.Samples); frame += width {
		for _, channel := range p.channels {
			p.samples = append(p.samples, block.Samples[frame+channel-1])
		}
	}
	block.Samples = p.samples
	return block, err
}

// Limit ends src after d of input, gaps included, and also the time for which it has been away. Given 0, it returns src.
func Limit(src stream.Source, d time.Duration) stream.Source {
	if d == 0 {
		return src
	}
	return &limited{Source: src, left: src.Format().Frames(d), counted: time.Now()}
}

type limited struct {
	stream.Source
	left    int64     // sample frames
	counted time.Time // when the last samples or gap came
	away    bool
}

func (l *limited) Read() (stream.Block, error) {
	if l.left == 0 {
		return stream.Block{}, io.EOF
	}
	block, err := l.Source.Read()
	format := l.Format()
	frames := int64(len(block.Samples) / format.Channels)
	// A pipe tells the length of a gap only later, when it is clear that no backlog will fill it.
	if l.away = (l.away || block.Disconnected) && frames == 0; frames > 0 || block.Lost > 0 && !block.Disconnected {
		l.counted = time.Now()
	} else if l.away && time.Since(l.counted) >= format.Duration(l.left) {
		l.left = min(l.left, format.Frames(time.Since(block.Heard))) // none before the first audio
		block.Lost, block.Heard = l.left, block.Heard.Add(format.Duration(l.left))
	}
	if excess := block.Lost + frames - l.left; excess > 0 {
		block.Lost, frames = min(block.Lost, l.left), max(0, frames-excess)
		block.Samples = block.Samples[:frames*int64(format.Channels)]
		if !block.Heard.IsZero() {
			block.Heard = block.Heard.Add(-format.Duration(excess))
		}
	}
	l.left -= block.Lost + frames
	return block, err
}
