package wav

import (
	"cmp"
	"encoding/binary"
	"math"
	"os"
	"time"

	"github.com/entrain/entrain/stream"
)

// flushEvery is the most audio that a crash can take with it.
const flushEvery = 250 * time.Millisecond

// A Writer writes a WAV file whose header never promises more than the file holds, and which turns
// into RF64 at 4 GB. After a failure it leaves the file whole, and returns that error from then on.
type Writer struct {
	file     *os.File
	header   Header // DataBytes counts what is in the file
	seekable bool
	started  bool // the header is in the file
	pending  []byte
	opensGap bool // the next lost frame marks a disconnection
	err      error
}

// NewWriter returns a writer to an empty file, of Float32 with its gaps marked or else of Int16.
func NewWriter(f *os.File, format stream.Format, encoding Encoding) *Writer {
	return newWriter(f, Header{Format: format, Encoding: encoding, MarksGaps: encoding == Float32})
}

// NewClickTrackWriter is NewWriter for Int16 whose header says that it is a click track.
func NewClickTrackWriter(f *os.File, format stream.Format) *Writer {
	return newWriter(f, Header{Format: format, Encoding: Int16, ClickTrack: true})
}

func newWriter(f *os.File, header Header) *Writer {
	info, err := f.Stat()
	format := header.Format
	w := &Writer{file: f, header: header, seekable: err == nil && info.Mode().IsRegular()}
	w.header.DataOffset = int64(len(w.header.append(nil)))
	w.pending = make([]byte, 0, int(format.Frames(flushEvery))*w.header.frameBytes())
	return w
}

// Write adds a block. Its gap becomes silence.
func (w *Writer) Write(block stream.Block) error {
	w.opensGap = w.opensGap || block.Disconnected
	for lost := block.Lost; lost > 0 && w.err == nil; lost-- {
		w.addLostFrame()
		w.flushIfFull()
	}
	width := w.header.Encoding.Bytes()
	for samples := block.Samples; len(samples) > 0 && w.err == nil; {
		n := min(len(samples), (cap(w.pending)-len(w.pending))/width)
		w.addSamples(samples[:n])
		samples = samples[n:]
		w.flushIfFull()
	}
	return w.err
}

func (w *Writer) addLostFrame() {
	mark := uint32(lostBits)
	if w.opensGap {
		mark, w.opensGap = disconnectedBits, false
	}
	for range w.header.Format.Channels {
		if w.header.MarksGaps {
			w.pending = binary.LittleEndian.AppendUint32(w.pending, mark)
		} else {
			w.pending = append(w.pending, 0, 0)
		}
	}
}

func (w *Writer) addSamples(samples []float32) {
	for _, sample := range samples {
		switch {
		case !w.header.MarksGaps:
			w.pending = binary.LittleEndian.AppendUint16(w.pending, uint16(toInt16(sample)))
		case isMark(sample):
			w.pending = append(w.pending, 0, 0, 0, 0)
		default:
			w.pending = binary.LittleEndian.AppendUint32(w.pending, math.Float32bits(sample))
		}
	}
}

func toInt16(sample float32) int16 {
	scaled := math.RoundToEven(float64(sample) * (1 << 15))
	if math.IsNaN(scaled) {
		return 0
	}
	return int16(max(math.MinInt16, min(scaled, math.MaxInt16)))
}

func (w *Writer) flushIfFull() {
	if len(w.pending) == cap(w.pending) {
		w.flush()
	}
}

// flush writes the samples first and their count second, so that a crash between the two does no harm.
func (w *Writer) flush() {
	if !w.started {
		open := w.header
		open.DataBytes = UnknownLength
		if _, w.err = w.file.Write(open.append(nil)); w.err != nil {
			return
		}
		w.started = true
	}
	n, err := w.file.Write(w.pending)
	w.pending = w.pending[:0]
	w.header.DataBytes += int64(n - n%w.header.frameBytes())
	if w.err = err; !w.seekable {
		return
	}
	if err != nil {
		_ = w.file.Truncate(w.header.DataOffset + w.header.DataBytes) // half a frame is harmless if it stays
	}
	_, err = w.file.WriteAt(w.header.append(w.pending), 0)
	w.err = cmp.Or(w.err, err)
}

// Close writes what is left, and closes the file.
func (w *Writer) Close() error {
	if w.err == nil {
		w.flush()
	}
	return cmp.Or(w.err, w.file.Close())
}

// append lays the header out. Its length is the same whatever the length of the data, since the room
// for RF64's ds64 chunk is kept as a JUNK chunk until it is needed.
func (h Header) append(dst []byte) []byte {
	le := binary.LittleEndian
	chunk := func(id string, size uint32) { dst = le.AppendUint32(append(dst, id...), size) }

	riffBytes := h.DataOffset + h.DataBytes - 8
	riff, spare, riffSize, dataSize := "RIFF", "JUNK", uint32(riffBytes), uint32(h.DataBytes)
	var ds64 [ds64Bytes]byte
	if h.DataBytes == UnknownLength {
		riffSize = math.MaxUint32
	} else if riffBytes >= math.MaxUint32 {
		riff, spare, riffSize, dataSize = "RF64", "ds64", math.MaxUint32, math.MaxUint32
		le.PutUint64(ds64[0:], uint64(riffBytes))
		le.PutUint64(ds64[8:], uint64(h.DataBytes))
		le.PutUint64(ds64[16:], uint64(h.DataBytes/int64(h.frameBytes())))
	}
	chunk(riff, riffSize)
	dst = append(dst, "WAVE"...)
	chunk(spare, ds64Bytes)
	dst = append(dst, ds64[:]...)

	tag, extension := uint16(tagPCM), ""
	if h.Encoding == Float32 {
		tag, extension = tagFloat, "\x00\x00" // every format but PCM says how long its extension is
	}
	chunk("fmt ", uint32(basicFormatBytes+len(extension)))
	dst = le.AppendUint16(le.AppendUint16(dst, tag), uint16(h.Format.Channels))
	dst = le.AppendUint32(le.AppendUint32(dst, uint32(h.Format.Rate)), uint32(h.Format.Rate*h.frameBytes()))
	dst = le.AppendUint16(le.AppendUint16(dst, uint16(h.frameBytes())), uint16(8*h.Encoding.Bytes()))
	dst = append(dst, extension...)
	if h.MarksGaps {
		chunk(gapsChunk, 2)
		dst = le.AppendUint16(dst, gapsVersion)
	}
	if h.ClickTrack {
		chunk(clickChunk, 0)
	}
	chunk("data", dataSize)
	return dst
}
