package file

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// isCutOffCAF reports whether a CAF file ends inside a chunk. libsndfile refuses such a file, and
// ffmpeg reads it without an error.
func isCutOffCAF(in *input) bool {
	const fileHeaderBytes, chunkHeaderBytes, mostChunks = 8, 12, 1000
	if !in.holds(0, "caff") {
		return false
	}
	at := int64(fileHeaderBytes)
	for chunks := 0; chunks < mostChunks && at+chunkHeaderBytes <= in.size; chunks++ {
		length := int64(binary.BigEndian.Uint64(peek(in, at+4, 8)))
		if at += chunkHeaderBytes; length < 0 || length > in.size-at {
			return length >= 0 // a negative one means "to the end of the file"
		}
		at += length
	}
	return false
}

// cutOff is a decoder whose file is known to end too soon.
type cutOff struct {
	decoder
	frames int64
}

func (c *cutOff) Read() (stream.Block, error) {
	block, err := c.decoder.Read()
	c.frames += block.Lost + int64(len(block.Samples)/c.Format().Channels)
	if errors.Is(err, io.EOF) {
		err = wav.CutOff(c.Format(), c.frames, 0)
	}
	return block, err
}
