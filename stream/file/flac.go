package file

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"slices"
)

// flacHeaderBytes holds the signature and the STREAMINFO block, which is all that a decoder needs.
const flacHeaderBytes = 42

// flacParts looks for a FLAC file's next part only when one ends too soon, so an intact file is read once.
// Each frame carries its position, so the length of a hole is known exactly. libFLAC's own seeking could
// find the same frame, but scans the hole again for each try.
type flacParts struct {
	header           []byte
	blockSize, total int64
	rate             float64
	rest             *input // from the current part on; once damaged, only as far as the next file
	damaged          bool
}

func openFLAC(in *input) (member, error) {
	const lastBlock, readAhead = 0x80, 64 << 10 // libFLAC's is less
	m, err := openPlain(in)
	if err != nil {
		return m, err
	}
	framesAt := int64(len("fLaC"))
	for last := false; !last && framesAt < in.size; {
		block := binary.BigEndian.Uint32(peek(in, framesAt, 4))
		last, framesAt = block>>24&lastBlock != 0, framesAt+4+int64(block&(1<<24-1))
	}
	f := &flacParts{header: peek(in, 0, flacHeaderBytes), rate: float64(m.Format().Rate), rest: in.section(framesAt-1, in.size)}
	f.header[4] = lastBlock
	f.blockSize, f.total = int64(binary.BigEndian.Uint16(f.header[10:])), int64(binary.BigEndian.Uint64(f.header[18:])&(1<<36-1))
	m.decoder = &joined{format: m.Format(), next: f.next, current: m.decoder, promised: m.Length.Seconds()}
	m.end = func() int64 {
		if f.damaged {
			return f.rest.offset + f.rest.size
		}
		return in.offset + min(in.position, findStart(in.section(0, in.position+readAhead), max(framesAt, in.position-readAhead), sureFrames))
	}
	return m, nil
}

// next makes a stream of the header and the frames that follow the damage.
func (f *flacParts) next(end float64, ending error) (part, bool) {
	if errors.Is(ending, io.EOF) {
		return part{}, false
	}
	if !f.damaged {
		f.damaged, f.rest = true, f.rest.section(0, findStart(f.rest, 0, sureFrames))
	}
	at, sample := f.findFrame(int64(math.Round(end * f.rate)))
	if at < 0 {
		return part{}, false
	}
	header := slices.Clone(f.header)
	binary.BigEndian.PutUint64(header[18:], binary.BigEndian.Uint64(header[18:])-uint64(min(sample, f.total)))
	f.rest = f.rest.section(at, f.rest.size)
	return part{start: float64(sample) / f.rate, afterDamage: true, open: func() (decoder, error) { return openSndfile(f.rest.after(header)) }}, true
}

// findFrame returns the first frame past the current part's start that begins at or after a sample, or -1.
// Chance gives a valid header in every 10 MB or so, so the next one must follow on from it.
func (f *flacParts) findFrame(earliest int64) (at, sample int64) {
	const longestFrame = 1 << 20
	at = f.rest.find(1, f.rest.size, "\xFF", func(at int64) bool {
		var length, next int64
		if sample, length = flacFrameAt(f.rest, at, f.blockSize); length == 0 || sample < earliest || f.total > 0 && sample >= f.total {
			return false
		}
		f.rest.find(at+1, at+longestFrame, "\xFF", func(at int64) bool {
			var length int64
			next, length = flacFrameAt(f.rest, at, f.blockSize)
			return length > 0
		})
		return sample+length == next || sample+length == f.total
	})
	return at, sample
}

// flacFrameAt returns the first sample and the length of the frame whose header is at an offset, or a
// length of 0 if there is none. See RFC 9639, section 9.1.
func flacFrameAt(in *input, at, blockSize int64) (sample, length int64) {
	const longestHeader = 16
	if sync := in.view(at, 2); len(sync) < 2 || sync[0] != 0xFF || sync[1]&0xFE != 0xF8 {
		return 0, 0
	}
	head := peek(in, at, longestHeader)
	// The frame's number, or with a variable block size the sample's, is coded as UTF-8 codes a character.
	ones := bits.LeadingZeros8(^head[4])
	if ones == 1 || ones == 8 {
		return 0, 0
	}
	sample, end := int64(head[4]&(0x7F>>ones)), 4+max(ones, 1)
	for _, b := range head[5:end] {
		sample = sample<<6 | int64(b&0x3F)
	}
	if head[1]&1 == 0 {
		sample *= blockSize
	}
	switch code := head[2] >> 4; {
	case code == 1:
		length = 192
	case code >= 2 && code <= 5:
		length = 144 << code
	case code == 6:
		length, end = int64(head[end])+1, end+1
	case code == 7:
		length, end = int64(binary.BigEndian.Uint16(head[end:]))+1, end+2
	case code >= 8:
		length = 1 << code
	}
	switch head[2] & 0xF { // an unusual sample rate follows
	case 12:
		end++
	case 13, 14:
		end += 2
	}
	if flacCRC(head[:end]) != head[end] {
		return 0, 0
	}
	return sample, length
}

func flacCRC(data []byte) (crc byte) {
	for _, b := range data {
		crc ^= b
		for range 8 {
			crc = crc<<1 ^ crc>>7*0x07
		}
	}
	return crc
}
