package file

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
)

// flacHeaderBytes holds the signature and the STREAMINFO block, which is all that a decoder needs.
const flacHeaderBytes = 42

// flacParts finds a FLAC file's parts only when one ends, so an intact file is read once. Each frame
// carries its position, so the length of a hole is known exactly.
type flacParts struct {
	in       *input
	streamAt int64   // the signature of the stream being read: files may have been joined
	start    float64 // that stream's first second in the whole
	partAt   int64
	part     *input
}

func isFLAC(in *input, at int64) bool {
	return in.holds(at, "fLaC\x00\x00\x00\x22") || in.holds(at, "fLaC\x80\x00\x00\x22")
}

func openFLAC(in *input, at int64) (decoder, error) {
	f := &flacParts{in: in, streamAt: at, partAt: at, part: in.section(at, in.size)}
	first, err := openSndfile(f.part)
	if err != nil {
		return nil, err
	}
	_, rate, total := f.streamInfo()
	return &joined{format: first.Format(), next: f.next, current: first, promised: float64(total) / rate}, nil
}

func (f *flacParts) streamInfo() (blockSize int64, rate float64, total int64) {
	info := peek(f.in, f.streamAt, flacHeaderBytes)
	packed := binary.BigEndian.Uint64(info[18:])
	return int64(binary.BigEndian.Uint16(info[10:])), float64(max(packed>>44, 1)), int64(packed & (1<<36 - 1))
}

func (f *flacParts) next(end float64, ending error) (part, bool) {
	_, rate, total := f.streamInfo()
	decoded := int64(math.Round((end - f.start) * rate))
	whole := total > 0 && decoded >= total || total == 0 && errors.Is(ending, io.EOF)
	from := f.partAt + 1
	if whole { // only the rest need be searched, and libFLAC reads ahead by less than this
		from = max(from, f.partAt+f.part.position-2*bufferBytes)
	}
	nextStream := func(to int64) int64 {
		return f.in.find(from, to, "fLaC", func(at int64) bool { return isFLAC(f.in, at) })
	}
	if !whole {
		if at, sample := f.findFrame(from, decoded); at >= 0 && nextStream(at) < 0 {
			return f.resume(at, sample), true
		}
	}
	at := nextStream(f.in.size)
	if at < 0 {
		return part{}, false
	}
	f.streamAt, f.start, f.partAt, f.part = at, end, at, f.in.section(at, f.in.size)
	return part{start: end, afterDamage: !whole, open: f.openPart}, true
}

func (f *flacParts) openPart() (decoder, error) { return openSndfile(f.part) }

// resume makes a stream of the header and the frames from an offset on.
func (f *flacParts) resume(at, sample int64) part {
	const lastBlock = 0x80
	_, rate, total := f.streamInfo()
	header := peek(f.in, f.streamAt, flacHeaderBytes)
	header[4] = lastBlock
	binary.BigEndian.PutUint64(header[18:], binary.BigEndian.Uint64(header[18:])-uint64(min(sample, total)))
	f.partAt, f.part = at, f.in.section(at, f.in.size).after(header)
	return part{start: f.start + float64(sample)/rate, afterDamage: true, open: f.openPart}
}

// findFrame returns the first frame from an offset on that begins at or after a sample, or -1.
func (f *flacParts) findFrame(from, earliest int64) (at, sample int64) {
	blockSize, _, total := f.streamInfo()
	at = f.in.find(from, f.in.size, "\xFF", func(at int64) bool {
		var length int64
		sample, length = flacFrameAt(f.in, at, blockSize)
		if length == 0 || sample < earliest || total > 0 && sample >= total {
			return false
		}
		return sample+length == total || f.isNextFrame(at+1, sample+length, blockSize)
	})
	return at, sample
}

// isNextFrame reports whether one of the next few frame headers is that of a sample. Chance gives a
// valid header in every 10 MB or so, but not two in sequence.
func (f *flacParts) isNextFrame(from, sample, blockSize int64) (found bool) {
	const longestFrame, headersTried = 1 << 20, 3
	tried := 0
	f.in.find(from, from+longestFrame, "\xFF", func(at int64) bool {
		if next, length := flacFrameAt(f.in, at, blockSize); length > 0 {
			found, tried = next == sample, tried+1
		}
		return found || tried == headersTried
	})
	return found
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
