package device

import (
	"encoding/binary"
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

const packetHeaderBytes = 36

func (p packet) append(dst []byte) []byte {
	var overflow uint32
	if p.Overflow {
		overflow = 1
	}
	order := binary.NativeEndian
	dst = order.AppendUint64(order.AppendUint64(dst, uint64(p.Sounded)), uint64(p.Arrived))
	dst = order.AppendUint64(dst, uint64(p.Lost))
	dst = order.AppendUint32(order.AppendUint32(dst, overflow), uint32(len(p.Samples)))
	dst = order.AppendUint32(dst, uint32(len(p.reopen)))
	return append(append(dst, bytesOf(p.Samples)...), p.reopen...)
}

// parse takes the packet at the start of src, and returns its length, or 0 if it is not all there.
func (p *packet) parse(src []byte) int {
	if len(src) < packetHeaderBytes {
		return 0
	}
	order := binary.NativeEndian
	count := int(order.Uint32(src[28:]))
	samplesEnd := packetHeaderBytes + 4*count
	end := samplesEnd + int(order.Uint32(src[32:]))
	if len(src) < end {
		return 0
	}
	p.Sounded, p.Arrived, p.Lost = time.Duration(order.Uint64(src)), time.Duration(order.Uint64(src[8:])), int64(order.Uint64(src[16:]))
	p.Overflow = order.Uint32(src[24:]) != 0
	if cap(p.Samples) < count {
		p.Samples = make([]float32, count)
	}
	p.Samples, p.reopen = p.Samples[:count], string(src[samplesEnd:end])
	copy(bytesOf(p.Samples), src[packetHeaderBytes:])
	return end
}

func bytesOf(samples []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), 4*len(samples))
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
