package file

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/entrain/entrain/stream/internal/wav"
)

// This file finds where one of several joined files ends, and the next begins.

const (
	flacSignature = "fLaC?\x00\x00\x22"
	matroskaMark  = "\x1A\x45\xDF\xA3"
	asfMark       = "\x30\x26\xB2\x75"
)

// signatures are how files begin, with ? for any byte. Six bytes or more must match, which audio does not do by chance.
var signatures = []string{
	"RIFF????WAVE", "RIFX????WAVE", "RF64????WAVE", "BW64????WAVE", "FORM????AIF", "caff\x00\x01", flacSignature, "OggS\x00\x02",
	matroskaMark + "?\x42\x86", matroskaMark + "\x01\x00\x00", asfMark + "\x8E\x66\xCF\x11", "\x00\x00??ftyp",
}

func (in *input) matches(at int64, pattern string) bool {
	head := in.view(at, len(pattern))
	for i, b := range head {
		if b != pattern[i] && pattern[i] != '?' {
			return false
		}
	}
	return len(head) == len(pattern)
}

func isSignature(in *input, at int64) bool {
	return slices.ContainsFunc(signatures, func(pattern string) bool { return in.matches(at, pattern) })
}

// findStart returns the first offset at which a signature or that many MPEG frames begin, or the input's size.
func findStart(in *input, from int64, mpegFrames int) int64 {
	const step = 16 << 10 // searched for each signature in turn
	for ; from < in.size; from += step {
		first := in.find(from, from+step, "\xFF", func(at int64) bool { return mpegFramesFollow(in, at, mpegFrames) })
		for _, pattern := range signatures {
			mark := strings.TrimLeft(pattern, "\x00?")
			lead := int64(len(pattern) - len(mark))
			at := in.find(from+lead, from+lead+step, mark[:4], func(at int64) bool { return in.matches(at-lead, pattern) })
			if at >= 0 && (first < 0 || at-lead < first) {
				first = at - lead
			}
		}
		if first >= 0 {
			return first
		}
	}
	return in.size
}

// isPadding reports whether what lies between two offsets is too short to be audio, or is zeros or a tag.
func isPadding(in *input, from, to int64) bool {
	return to-in.skipZeros(from) < wav.PaddingBytes || holdsTag(in, from, to)
}

func isName(name []byte) bool {
	return !slices.ContainsFunc(name, func(b byte) bool { return b < ' ' || b > '~' })
}

// afterChunks returns where a WAV's or an AIFF's chunks end, from an offset on.
func afterChunks(in *input, at int64) int64 {
	var order binary.ByteOrder = binary.LittleEndian
	if in.holds(0, "FORM") || in.holds(0, "RIFX") {
		order = binary.BigEndian
	}
	for {
		if at%2 == 1 && in.holds(at, "\x00") {
			at++
		}
		head := peek(in, at, 8)
		next := at + 8 + int64(order.Uint32(head[4:]))
		switch id := string(head[:4]); {
		case (id == "SSND" || id == "data") && (next > in.size || next <= at+16): // its length was not filled in, or it is cut off
			return in.size
		case isSignature(in, at) || !isName(head[:4]) || next > in.size:
			return at
		}
		at = next
	}
}

// statedEnd follows the chunks of an AIFF, CAF, ASF, Matroska, MP4 or WAV file, and returns where they end and whether that is past
// the input's end. It returns 0 for any other format.
func statedEnd(in *input) (end int64, cutOff bool) {
	const mostChunks = 1 << 20
	first := peek(in, 0, 8)
	if in.holds(8, "AIF") || in.holds(8, "WAVE") {
		return afterChunks(in, wav.SignatureBytes), false
	}
	for range mostChunks {
		head := peek(in, end, 24)
		length := chunkLength(first, head, end == 0)
		if length <= 0 || end > 0 && isSignature(in, end) && string(first[:4]) != matroskaMark {
			break
		} else if length > in.size-end {
			return in.size, length != math.MaxInt64
		}
		end += length
	}
	return end, false
}

// chunkLength returns the bytes of the chunk that begins with head, 0 if none does, or math.MaxInt64
// for one that runs to the end of the file.
func chunkLength(first, head []byte, isFirst bool) int64 {
	switch format, id := string(first[:4]), string(head[:4]); {
	case format == "caff" && isFirst:
		return 8
	case format == "caff" && isName(head[:4]):
		return int64(min(binary.BigEndian.Uint64(head[4:]), math.MaxInt64-12)) + 12
	case format == asfMark && slices.Contains([]string{asfMark, "\x36\x26\xB2\x75", "\x90\x08\x00\x33", "\xD3\x29\xE2\xD6"}, id):
		return int64(binary.LittleEndian.Uint64(head[16:])) // of the header, the data or an index
	case format == matroskaMark && (id == matroskaMark || id == "\x18\x53\x80\x67"): // ffmpeg itself reads on into a second header and segment
		width := min(bits.LeadingZeros8(head[4])+1, 8)
		length, unknown := binary.BigEndian.Uint64(head[4:])<<width>>(64-7*width), uint64(1)<<(7*width)-1
		if length == unknown {
			return math.MaxInt64
		}
		return 4 + int64(width) + int64(length)
	case string(first[4:8]) == "ftyp" && isName(head[4:8]):
		switch length := int64(binary.BigEndian.Uint32(head)); length {
		case 0:
			return math.MaxInt64
		case 1:
			return int64(binary.BigEndian.Uint64(head[8:]))
		default:
			return length
		}
	}
	return 0
}
