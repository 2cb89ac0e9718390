package osc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"
)

const (
	bundleHead   = "#bundle\x00"
	timeTagBytes = 8
)

var errCutShort = errors.New("the packet is cut short, or is not OSC")

// A message is an address with its first argument, if it has one.
type message struct {
	address string
	value   *float64
	problem error // why it cannot be a command
}

// parse appends the messages of an OSC 1.0 packet. One that cannot be read costs a bundle none of its
// others. A bundle's time tag is passed over, since a remote's clock is not ours.
func parse(dst []message, data []byte) []message {
	if !bytes.HasPrefix(data, []byte(bundleHead)) {
		return append(dst, parseMessage(data))
	}
	r := reader{rest: data}
	for r.take(len(bundleHead) + timeTagBytes); len(r.rest) > 0 && !r.failed; {
		if element := r.take(r.size()); !r.failed {
			dst = parse(dst, element)
		}
	}
	if r.failed {
		return append(dst, message{problem: errCutShort})
	}
	return dst
}

func parseMessage(data []byte) message {
	r := reader{rest: data}
	m, tags := message{address: r.string()}, ","
	if len(r.rest) > 0 { // old senders leave the tags out when there are no arguments
		tags = r.string()
	}
	if r.failed || !strings.HasPrefix(m.address, "/") || !strings.HasPrefix(tags, ",") {
		return message{problem: errCutShort}
	}
	for i, tag := range []byte(tags[1:]) {
		value, isNumber := r.number(tag)
		if !isNumber && (i == 0 || !r.skip(tag)) {
			return message{address: m.address, problem: fmt.Errorf("it has an argument of type %q, and a command's value is a number or a boolean", tag)}
		}
		if m.value == nil {
			m.value = value
		}
	}
	if r.failed || len(r.rest) > 0 {
		return message{address: m.address, problem: errCutShort}
	}
	return m
}

// A reader takes a packet apart. Once it has run out, it gives zero values.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) take(size int) (taken []byte) {
	if r.failed = r.failed || size < 0 || size > len(r.rest); !r.failed {
		taken, r.rest = r.rest[:size], r.rest[size:]
	}
	return taken
}

func (r *reader) string() string {
	text, _, _ := bytes.Cut(r.rest, []byte{0})
	r.take(len(text) + 4 - len(text)%4)
	return string(text)
}

func (r *reader) uint32() uint32 {
	if word := r.take(4); !r.failed {
		return binary.BigEndian.Uint32(word)
	}
	return 0
}

func (r *reader) size() int { return int(int32(r.uint32())) }

func (r *reader) uint64() uint64 { return uint64(r.uint32())<<32 | uint64(r.uint32()) }

// number reads an argument. Nil and an impulse have no value.
func (r *reader) number(tag byte) (value *float64, ok bool) {
	switch tag {
	case 'i':
		return new(float64(int32(r.uint32()))), true
	case 'h':
		return new(float64(int64(r.uint64()))), true
	case 'f':
		return new(float64(math.Float32frombits(r.uint32()))), true
	case 'd':
		return new(math.Float64frombits(r.uint64())), true
	case 'T':
		return new(1.0), true
	case 'F':
		return new(0.0), true
	}
	return nil, tag == 'N' || tag == 'I'
}

// skip passes over an argument that is no number, and reports whether OSC has its type.
func (r *reader) skip(tag byte) bool {
	switch tag {
	case 's', 'S':
		r.string()
	case 'b':
		r.take(-len(r.take(r.size())) & 3) // the blob, then its padding
	case 'c', 'r', 'm':
		r.take(4)
	case 't':
		r.take(timeTagBytes)
	default:
		return tag == '[' || tag == ']'
	}
	return true
}
