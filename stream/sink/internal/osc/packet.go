package osc

import (
	"encoding/binary"
	"math"
)

// A packet is one OSC 1.0 message. Its arguments are added in the order of its type tags.
type packet []byte

func newPacket(address, tags string) packet {
	return packet(nil).string(address).string("," + tags)
}

// string ends s with one to four zero bytes, up to a multiple of four.
func (p packet) string(s string) packet {
	return append(append(p, s...), make([]byte, 4-len(s)%4)...)
}

func (p packet) int(i int64) packet {
	return binary.BigEndian.AppendUint32(p, uint32(i))
}

func (p packet) float(x float64) packet {
	return binary.BigEndian.AppendUint32(p, math.Float32bits(float32(x)))
}

// emptyBundle holds no message, so a receiver does nothing with it. Its time tag means "now".
var emptyBundle = packet("#bundle\x00\x00\x00\x00\x00\x00\x00\x00\x01")
