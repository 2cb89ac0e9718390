package file

import (
	"bytes"
	"encoding/binary"

	"github.com/entrain/entrain/stream"
)

// An mpegKind is what the frames of one MPEG audio stream have in common.
type mpegKind struct {
	stream.Format
	layer   int
	samples int // sample frames in each MPEG frame
}

func (k mpegKind) seconds(frames float64) float64 {
	return frames * float64(k.samples) / float64(k.Rate)
}

// codecDelay is the sample frames by which decoded audio lags its original. In layer III it is 529 in
// every decoder and 576 in LAME, which made nearly all MP3s. In layers I and II it is the filter bank's.
func (k mpegKind) codecDelay() int {
	if k.layer == 3 {
		return 529 + 576
	}
	return 481
}

// mpegKilobits holds the bit rates by the header's index: layers I to III of MPEG-1, then of MPEG-2 and 2.5.
var mpegKilobits = [2][3][15]int{{
	{0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
	{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
	{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
}, {
	{0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
	{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
	{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
}}

// mpegFrameAt returns the kind and the bytes of the frame at an offset, or a length of 0 if none begins
// there. A free-format frame counts as none, since its header does not give its length.
func mpegFrameAt(in *input, at int64) (kind mpegKind, length int64) {
	head := in.view(at, 4)
	if len(head) < 4 || head[0] != 0xFF || head[1]&0xE0 != 0xE0 {
		return kind, 0
	}
	version, layer := head[1]>>3&3, 4-int(head[1]>>1&3)
	bitRate, rate, padding := head[2]>>4, head[2]>>2&3, int(head[2]>>1&1)
	const reservedVersion, mpeg1, mono = 1, 3, 3
	if version == reservedVersion || layer == 4 || bitRate == 0 || bitRate == 15 || rate == 3 {
		return kind, 0
	}
	kind = mpegKind{layer: layer, samples: 1152}
	kind.Rate, kind.Channels = [3]int{44100, 48000, 32000}[rate]/[4]int{4, 0, 2, 1}[version], 2
	if head[3]>>6 == mono {
		kind.Channels = 1
	}
	table, slotBytes := 0, 1
	if version != mpeg1 {
		table = 1
	}
	if layer == 1 {
		kind.samples, slotBytes = 384, 4
	} else if layer == 3 && version != mpeg1 {
		kind.samples = 576
	}
	slots := kind.samples / 8 / slotBytes * 1000 * mpegKilobits[table][layer-1][bitRate] / kind.Rate
	return kind, int64((slots + padding) * slotBytes)
}

// mpegFramesFollow reports whether count frames of one kind begin at an offset, or fewer that end the input.
func mpegFramesFollow(in *input, at int64, count int) bool {
	first, _ := mpegFrameAt(in, at)
	for range count {
		kind, length := mpegFrameAt(in, at)
		if length == 0 || kind != first {
			return false
		}
		if at += length; at == in.size {
			break
		}
	}
	return true
}

// A vbrHeader is a first frame that describes the file in place of audio: Xing, Info or VBRI.
type vbrHeader struct {
	frames, bytes int64 // 0 where it does not say
	isXing        bool  // libsndfile reads it, and trims the encoder's delay and padding
}

func vbrHeaderAt(in *input, at int64) (header vbrHeader, ok bool) {
	const lastXingAt, vbriAt = 38, 36
	head := peek(in, at, 64)
	if string(head[vbriAt:vbriAt+4]) == "VBRI" {
		header.bytes, header.frames = int64(binary.BigEndian.Uint32(head[vbriAt+10:])), int64(binary.BigEndian.Uint32(head[vbriAt+14:]))
		return header, true
	}
	name := max(bytes.Index(head[:lastXingAt+4], []byte("Xing")), bytes.Index(head[:lastXingAt+4], []byte("Info")))
	if name < 0 {
		return header, false
	}
	const hasFrames, hasBytes = 1, 2
	flags, fields := head[name+7], head[name+8:]
	if flags&hasFrames != 0 {
		header.frames, fields = int64(binary.BigEndian.Uint32(fields)), fields[4:]
	}
	if flags&hasBytes != 0 {
		header.bytes = int64(binary.BigEndian.Uint32(fields))
	}
	header.isXing = true
	return header, true
}
