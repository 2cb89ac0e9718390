package device

import (
	"slices"
	"time"
	"unsafe"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/timing"
)

// A worker is given a request as its argument. It answers with a greeting, as one line of JSON, and
// then with packets, on a pipe of their own, since libraries print to standard output. It stops when
// its standard input closes. Both ends are the same build on the same machine, so the layout can
// change freely.

// workerName, as the name that the program is run by, makes it a worker.
const workerName = "entrain-capture"

type request struct {
	Options
	List   bool
	Again  *Info         // the device that was lost
	Format stream.Format // what was captured from it
	Others []Info        // the inputs that were there beside it
	// OnlyBetter says that Again is still there, and is to be left only for a truer default.
	OnlyBetter bool
	// Source names the sound server's source to open, if it is settled. No other will do.
	Source string
}

type greeting struct {
	Problem string
	Warning string
	Inputs  []Info
	Chosen  Info
	Heard   Info   // Chosen, but for Source
	Source  string // the name of the sound server's source, if the input is behind one
	Format  stream.Format
}

// A packet is the audio of one callback.
type packet struct {
	timing.Packet
	reopen string // if set, this is the last packet, and has no audio: a worker for the source of this name is to take over
}

// A packetHeader is sent as it lies in memory, and the samples and the name to reopen follow it.
type packetHeader struct {
	sounded, arrived time.Duration
	lost             int64
	samples, name    int // lengths
	overflow         bool
}

func (p packet) append(dst []byte) []byte {
	header := [...]packetHeader{{p.Sounded, p.Arrived, p.Lost, len(p.Samples), len(p.reopen), p.Overflow}}
	dst = append(dst, bytesOf(header[:])...)
	return append(append(dst, bytesOf(p.Samples)...), p.reopen...)
}

// parse takes the packet at the start of src, and returns its length, or 0 if it is not all there.
func (p *packet) parse(src []byte) int {
	var header [1]packetHeader
	start, h := copy(bytesOf(header[:]), src), &header[0]
	samplesEnd := start + 4*h.samples
	if start < int(unsafe.Sizeof(*h)) || len(src) < samplesEnd+h.name {
		return 0
	}
	p.Sounded, p.Arrived, p.Lost, p.Overflow = h.sounded, h.arrived, h.lost, h.overflow
	p.Samples, p.reopen = slices.Grow(p.Samples[:0], h.samples)[:h.samples], string(src[samplesEnd:][:h.name])
	copy(bytesOf(p.Samples), src[start:])
	return samplesEnd + h.name
}

func bytesOf[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}

// bothClocks reads Go's clock and the shared one at the same moment.
func bothClocks() (time.Time, time.Duration) {
	const sameMoment = 200 * time.Microsecond
	for tries := 3; ; tries-- {
		now, shared := time.Now(), monotonic()
		if time.Since(now) < sameMoment || tries == 0 {
			return now, shared
		}
	}
}
