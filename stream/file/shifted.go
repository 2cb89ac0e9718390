package file

import "github.com/entrain/entrain/stream"

// shifted moves a decoder's audio earlier by dropping its first frames or, if early is negative, later
// by putting silence before them.
type shifted struct {
	decoder
	early int64 // sample frames
}

func (s *shifted) Read() (stream.Block, error) {
	channels := int64(s.Format().Channels)
	if s.early < 0 {
		frames := min(-s.early, usualBlock/channels)
		s.early += frames
		return stream.Block{Samples: make([]float32, frames*channels)}, nil
	}
	block, err := s.decoder.Read()
	frames := min(s.early, int64(len(block.Samples))/channels)
	block.Samples, s.early = block.Samples[frames*channels:], s.early-frames
	return block, err
}
