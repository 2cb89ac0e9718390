package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// peek returns n bytes at an offset, with zeros for those that cannot be read.
func peek(f io.ReaderAt, offset int64, n int) []byte {
	data := make([]byte, n)
	_, _ = f.ReadAt(data, offset) // the decoder will meet the same error, and report it
	return data
}

// isOggChain reports whether an Ogg file ends in another stream than it begins with, as a saved radio
// stream does. libsndfile would read only the first.
func isOggChain(f io.ReaderAt, size int64) bool {
	const magic, serialAt, longestPage = "OggS\x00", 14, 65307
	first := peek(f, 0, serialAt+4)
	if !bytes.HasPrefix(first, []byte(magic)) {
		return false
	}
	tail := peek(f, max(0, size-longestPage), int(min(size, longestPage)))
	last := bytes.LastIndex(tail[:max(0, len(tail)-len(first))], []byte(magic))
	return last >= 0 && !bytes.Equal(tail[last+serialAt:][:4], first[serialAt:])
}

// isCutOffCAF reports whether a CAF file ends inside a chunk. libsndfile refuses such a file, and
// ffmpeg reads it without a word.
func isCutOffCAF(f io.ReaderAt, size int64) bool {
	const fileHeaderBytes, chunkHeaderBytes, mostChunks = 8, 12, 1000
	if string(peek(f, 0, 4)) != "caff" {
		return false
	}
	at := int64(fileHeaderBytes)
	for chunks := 0; chunks < mostChunks && at+chunkHeaderBytes <= size; chunks++ {
		length := int64(binary.BigEndian.Uint64(peek(f, at+4, 8)))
		if at += chunkHeaderBytes; length < 0 || length > size-at {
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
	c.frames += int64(len(block.Samples) / c.Format().Channels)
	if errors.Is(err, io.EOF) {
		err = wav.CutOff(c.Format(), c.frames, 0)
	}
	return block, err
}
