package wav

import (
	"encoding/binary"
	"math"
	"slices"
)

// An Encoding is the way one sample is stored.
type Encoding uint8

// The encodings. Int24In32 is 24 bits in four bytes.
const (
	Uint8 Encoding = iota + 1
	Int16
	Int24
	Int24In32
	Int32
	Float32
	Float64
	ALaw
	MuLaw
)

// Bytes returns the size of one sample.
func (e Encoding) Bytes() int {
	return [...]int{Uint8: 1, Int16: 2, Int24: 3, Int24In32: 4, Int32: 4, Float32: 4, Float64: 8, ALaw: 1, MuLaw: 1}[e]
}

func encodingOf(tag uint16, width, bits int) (Encoding, bool) {
	if tag == tagPCM && width == 4 && bits == 24 {
		return Int24In32, true
	}
	encodings := map[uint16][]Encoding{
		tagPCM:   {Uint8, Int16, Int24, Int32},
		tagFloat: {Float32, Float64},
		tagALaw:  {ALaw},
		tagMuLaw: {MuLaw},
	}
	for _, e := range encodings[tag] {
		if e.Bytes() == width {
			return e, true
		}
	}
	return 0, false
}

// A decoder turns bytes into samples, scaled as libsndfile scales them.
type decoder struct {
	encoding  Encoding
	bigEndian bool
	// Which ends of an Int24In32 sample have been seen to hold more than padding.
	lowByteUsed, highByteUsed bool
}

// decode fills dst from the start of src, which it may reorder.
func (d *decoder) decode(dst []float32, src []byte) {
	le := binary.LittleEndian
	if width := d.encoding.Bytes(); d.bigEndian {
		for sample := range slices.Chunk(src[:len(dst)*width], width) {
			slices.Reverse(sample)
		}
	}
	switch d.encoding {
	case Uint8:
		for i := range dst {
			dst[i] = float32(int(src[i])-128) / (1 << 7)
		}
	case Int16:
		for i := range dst {
			dst[i] = float32(int16(le.Uint16(src[2*i:2*i+2]))) / (1 << 15)
		}
	case Int24:
		for i := range dst {
			dst[i] = float32(int32(src[3*i])|int32(src[3*i+1])<<8|int32(int8(src[3*i+2]))<<16) / (1 << 23)
		}
	case Int24In32:
		for i := range dst {
			dst[i] = float32(d.alignHigh(le.Uint32(src[4*i:]))) / (1 << 31)
		}
	case Int32:
		for i := range dst {
			dst[i] = float32(int32(le.Uint32(src[4*i:4*i+4]))) / (1 << 31)
		}
	case Float32:
		for i := range dst {
			dst[i] = math.Float32frombits(le.Uint32(src[4*i : 4*i+4]))
		}
	case Float64:
		for i := range dst {
			dst[i] = float32(math.Float64frombits(le.Uint64(src[8*i:])))
		}
	case ALaw:
		for i := range dst {
			dst[i] = float32(expandALaw(src[i])) / (1 << 15)
		}
	case MuLaw:
		for i := range dst {
			dst[i] = float32(expandMuLaw(src[i])) / (1 << 15)
		}
	}
}

// alignHigh moves 24 bits to the top of their word. The standard has them there already, but
// arecord and others write them at the bottom under the same header. Only the padding tells.
func (d *decoder) alignHigh(word uint32) int32 {
	high := byte(word >> 24)
	d.lowByteUsed = d.lowByteUsed || byte(word) != 0
	d.highByteUsed = d.highByteUsed || high != 0x00 && high != 0xFF
	if d.lowByteUsed && !d.highByteUsed {
		word <<= 8
	}
	return int32(word)
}

// expandALaw follows ITU-T G.711: a sign, three bits of exponent and four of mantissa.
func expandALaw(code byte) int {
	code ^= 0x55
	value := int(code&0x0F)<<4 + 8
	if exponent := code >> 4 & 7; exponent > 0 {
		value = (value + 256) << (exponent - 1)
	}
	if code&0x80 == 0 {
		return -value
	}
	return value
}

func expandMuLaw(code byte) int {
	const bias = 132
	code = ^code
	value := (int(code&0x0F)<<3+bias)<<(code>>4&7) - bias
	if code&0x80 != 0 {
		return -value
	}
	return value
}
