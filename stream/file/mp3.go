package file

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"

	"github.com/entrain/entrain/stream"
)

// An MP3's length is in a note in its first frame. Where that is missing, libsndfile guesses from the
// first frame's bit rate, and where files were joined the note covers only the first. Either way it
// would stop early without a word. From a pipe it reads to the end, so such a file is piped to it.

// codecDelay is the sample frames by which an MP3 lags its original: 529 in every decoder, and 576 in
// LAME, which made nearly all of them. libsndfile takes them off only if it has a note.
const codecDelay = 529 + 576

// An mp3 is where the frames lie in a file, between its tags.
type mp3 struct {
	start, end int64
	noteAt     int64 // from start, or 0 if there is no note
	frameSize  int   // sample frames
	measured   bool  // the note covers all the frames
}

func findMP3(f io.ReaderAt, size int64) (m mp3, ok bool) {
	m.end = beforeEndTags(f, size)
	head := peek(f, 0, 64)
	for bytes.HasPrefix(head, []byte("ID3")) && m.start < size {
		const headerBytes, hasFooter = 10, 0x10
		m.start += headerBytes + int64(head[6]&0x7F)<<21 + int64(head[7]&0x7F)<<14 + int64(head[8]&0x7F)<<7 + int64(head[9]&0x7F)
		if head[5]&hasFooter != 0 {
			m.start += headerBytes
		}
		head = peek(f, m.start, 64)
	}
	const syncAndLayer, layerIII, mpeg1 = 0xFFE6, 0xFFE2, 0x18
	if binary.BigEndian.Uint16(head)&syncAndLayer != layerIII || m.start >= m.end {
		return m, false
	}
	if m.frameSize = 576; head[1]&mpeg1 == mpeg1 {
		m.frameSize = 1152
	}
	const hasFramesAndBytes, slack = 3, 4096
	if at := max(bytes.Index(head[:44], []byte("Xing")), bytes.Index(head[:44], []byte("Info"))); at > 0 {
		flags, noted := binary.BigEndian.Uint32(head[at+4:]), int64(binary.BigEndian.Uint32(head[at+12:]))
		m.noteAt, m.measured = int64(at), flags&hasFramesAndBytes == hasFramesAndBytes && m.start+noted+slack > m.end
	}
	return m, true
}

// beforeEndTags returns where the ID3v1 and APE tags at the end of a file begin.
func beforeEndTags(f io.ReaderAt, end int64) int64 {
	const id3Bytes, apeFooterBytes, apeHasHeader = 128, 32, 1 << 31
	if string(peek(f, end-id3Bytes, 3)) == "TAG" {
		end -= id3Bytes
	}
	if footer := peek(f, end-apeFooterBytes, apeFooterBytes); bytes.HasPrefix(footer, []byte("APETAGEX")) {
		end -= int64(binary.LittleEndian.Uint32(footer[12:]))
		if binary.LittleEndian.Uint32(footer[20:])&apeHasHeader != 0 {
			end -= apeFooterBytes
		}
	}
	return end
}

// openPiped decodes all the frames, whatever the note says.
func (m mp3) openPiped(f *os.File) (decoder, error) {
	start, delay := m.start, codecDelay
	if m.noteAt > 0 {
		start += int64(bytes.Index(peek(f, start+4, 2048), peek(f, start, 2))) + 4
	}
	in := newInput(io.NewSectionReader(f, start, m.end-start), m.end-start)
	in.hidesEnd = true
	d, err := openSndfile(in, 2*m.frameSize) // where the file is cut off, the whole last block is lost
	if err != nil {
		return nil, err
	}
	return &trimmed{decoder: d, excess: delay * d.Format().Channels}, nil
}

// trimmed is a decoder without its first samples.
type trimmed struct {
	decoder
	excess int
}

func (t *trimmed) Read() (stream.Block, error) {
	block, err := t.decoder.Read()
	n := min(t.excess, len(block.Samples))
	block.Samples, t.excess = block.Samples[n:], t.excess-n
	return block, err
}
