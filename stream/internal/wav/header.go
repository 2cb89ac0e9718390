// Package wav reads and writes WAV as a stream, which libsndfile cannot: it reads whatever bytes
// have arrived, of any length, and writes a file that is whole at every moment.
package wav

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/entrain/entrain/stream"
)

// UnknownLength is the DataBytes of audio that runs to the end of its input.
const UnknownLength = -1

// The format tags.
const (
	tagPCM        = 0x0001
	tagFloat      = 0x0003
	tagALaw       = 0x0006
	tagMuLaw      = 0x0007
	tagExtensible = 0xFFFE
)

// clickChunk is an empty chunk that marks a click track.
const clickChunk = "clik"

// The lengths of the parts of a header, in bytes.
const (
	basicFormatBytes      = 16
	extensibleFormatBytes = 40
	ds64Bytes             = 28
	// maxHeaderBytes leaves room for cover art, and keeps a broken header from eating a stream.
	maxHeaderBytes = 256 << 20
)

var (
	// ErrNotWAV is returned for input that does not start as WAV does.
	ErrNotWAV = errors.New("has no WAV header")
	// ErrEmpty is returned for input that ends before its first sample.
	ErrEmpty = errors.New("is empty: it holds no audio")
	// ErrCompressed is returned, with the format filled in, for an encoding such as ADPCM.
	ErrCompressed = errors.New("holds compressed audio")
)

// A Header describes the samples that follow it.
type Header struct {
	Format     stream.Format
	Encoding   Encoding
	BigEndian  bool
	DataOffset int64
	DataBytes  int64 // or UnknownLength
	FileBytes  int64 // as the header states it, which need not be true
	MarksGaps  bool  // it is one of our recordings: see gaps.go
	ClickTrack bool  // it is one of our click tracks, which can be made again
}

// ReadHeader reads RIFF, RIFX, RF64 or BW64 up to the first sample, and no further.
func ReadHeader(r io.Reader) (Header, error) {
	var riff [SignatureBytes]byte
	n, err := io.ReadFull(r, riff[:])
	switch {
	case errors.Is(err, io.EOF):
		return Header{}, ErrEmpty
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return Header{}, err
	case !IsSignature(riff[:n]):
		return Header{}, ErrNotWAV
	}
	p := parser{r: r, order: binary.LittleEndian, header: Header{DataOffset: int64(n)}}
	if string(riff[:4]) == "RIFX" {
		p.order, p.header.BigEndian = binary.BigEndian, true
	}
	p.header.FileBytes = 8 + int64(p.order.Uint32(riff[4:]))
	err = p.readChunks()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("ends inside its WAV header, before any audio")
	}
	return p.header, err
}

type parser struct {
	r         io.Reader
	order     binary.ByteOrder
	header    Header
	longBytes uint64 // the length of the data according to RF64's ds64 chunk
	formatErr error
}

func (p *parser) readChunks() error {
	p.formatErr = errors.New("has a WAV header with no format chunk before its audio")
	for {
		var chunk [8]byte
		if _, err := io.ReadFull(p.r, chunk[:]); err != nil {
			return err
		}
		id, size := string(chunk[:4]), p.order.Uint32(chunk[4:])
		p.header.DataOffset += int64(len(chunk))
		if id == "data" {
			p.header.DataBytes = p.dataBytes(size)
			return p.formatErr
		}
		if err := p.readChunk(id, int64(size)); err != nil {
			return err
		}
	}
}

func (p *parser) readChunk(id string, size int64) error {
	padded := size + size%2
	p.header.DataOffset += padded
	if p.header.DataOffset > maxHeaderBytes {
		return fmt.Errorf("has a WAV header that claims to be longer than %d MB", maxHeaderBytes>>20)
	}
	body := make([]byte, min(size, extensibleFormatBytes))
	if _, err := io.ReadFull(p.r, body); err != nil {
		return err
	}
	switch {
	case id == "fmt " && len(body) >= basicFormatBytes:
		p.formatErr = p.readFormat(body)
	case id == "ds64" && len(body) >= ds64Bytes:
		p.longBytes = p.order.Uint64(body[8:])
	case id == gapsChunk:
		p.header.MarksGaps = true
	case id == clickChunk:
		p.header.ClickTrack = true
	}
	_, err := io.CopyN(io.Discard, p.r, padded-int64(len(body)))
	return err
}

func (p *parser) readFormat(body []byte) error {
	tag := p.order.Uint16(body)
	p.header.Format = stream.Format{Channels: int(p.order.Uint16(body[2:])), Rate: int(p.order.Uint32(body[4:]))}
	if err := p.header.Format.Validate(); err != nil {
		return &LimitError{err}
	}
	frameBytes, bits := int(p.order.Uint16(body[12:])), int(p.order.Uint16(body[14:]))
	width := (bits + 7) / 8
	if frameBytes == 4*p.header.Format.Channels && bits == 24 {
		width = 4
	}
	if tag == tagExtensible && len(body) >= extensibleFormatBytes {
		if valid := int(p.order.Uint16(body[18:])); valid != 0 {
			bits = valid
		}
		tag = uint16(p.order.Uint32(body[24:])) // the sub-format's GUID starts with the plain tag
	}
	encoding, ok := encodingOf(tag, width, bits)
	if !ok {
		return fmt.Errorf("%w (WAV format 0x%04x, %d bits)", ErrCompressed, tag, bits)
	}
	p.header.Encoding = encoding
	return nil
}

// A LimitError reports a rate or channel count that no other reader need be tried on.
type LimitError struct{ error }

// dataBytes sees through the sizes that programs write when they cannot know the length: 0, about
// 2³¹ (sox, arecord) and about 2³² (ffmpeg), some rounded to whole frames.
func (p *parser) dataBytes(size uint32) int64 {
	const slack = 1 << 16
	switch {
	case size == math.MaxUint32 && p.longBytes > 0 && p.longBytes < math.MaxInt64/2:
		return int64(p.longBytes)
	case size == 0, size > math.MaxUint32-slack, size >= 1<<31-slack && size < 1<<31+slack:
		return UnknownLength
	}
	return int64(size)
}
