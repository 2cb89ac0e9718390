package main

// #cgo CPPFLAGS: -I${SRCDIR}/../../bindings/c
// #include "entrain.h"
import "C"

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unsafe"

	"github.com/entrain/entrain/tracker"
)

const (
	maxSkipSeconds = 366 * 24 * 60 * 60
	// maxMarkSeconds is how far from now the tracker heeds a tap or a mark. A time beyond it is
	// probably on another clock, which the host should be told.
	maxMarkSeconds = 8
)

// with locks an instance for an action, which reports whether its arguments were valid.
// A panic must not reach the host, which it would end.
func with(id C.uintptr_t, action func(*instance) bool) (result C.int) {
	in := instances.find(uintptr(id))
	if in == nil {
		return C.ENTRAIN_ERROR_TRACKER
	}
	in.mutex.Lock()
	defer func() {
		in.mutex.Unlock()
		if recover() != nil {
			result = C.ENTRAIN_ERROR_INTERNAL
		}
	}()
	if !action(in) {
		return C.ENTRAIN_ERROR_ARGUMENT
	}
	return C.ENTRAIN_OK
}

func override(id C.uintptr_t, method func(*tracker.Tracker)) C.int {
	return with(id, func(in *instance) bool {
		method(in.tracker)
		return true
	})
}

func overrideAt(id C.uintptr_t, t C.double, method func(*tracker.Tracker, float64)) C.int {
	return with(id, func(in *instance) bool {
		recent := math.Abs(float64(t)-in.tracker.Timeline().Now) < maxMarkSeconds
		if recent {
			method(in.tracker, float64(t))
		}
		return recent
	})
}

// writeMessage writes a C string, cut between characters if it does not fit.
func writeMessage(dst *C.char, size C.size_t, message string) {
	if size == 0 {
		return
	}
	message = strings.ToValidUTF8(message[:min(uint64(len(message)), uint64(size)-1)], "") + "\x00"
	copy(unsafe.Slice((*byte)(unsafe.Pointer(dst)), len(message)), message)
}

//export goNew
func goNew(rate, channels C.int, settings, message *C.char, messageSize C.size_t) C.uintptr_t {
	defer func() {
		if fault := recover(); fault != nil {
			writeMessage(message, messageSize, fmt.Sprint("a fault in Entrain: ", fault))
		}
	}()
	in, err := newInstance(int(rate), int(channels), C.GoString(settings))
	if err != nil {
		writeMessage(message, messageSize, err.Error())
		return 0
	}
	writeMessage(message, messageSize, "")
	return C.uintptr_t(instances.add(in))
}

//export goFree
func goFree(id C.uintptr_t) { instances.remove(uintptr(id)) }

//export goFeed
func goFeed(id C.uintptr_t, interleaved unsafe.Pointer, frames C.size_t, format C.entrain_format) C.int {
	queued := 0
	result := with(id, func(in *instance) bool {
		// A negative count arrives as one too large for any memory.
		if interleaved == nil && frames > 0 || uint64(frames) > uint64(math.MaxInt/8/in.channels) {
			return false
		}
		switch n := int(frames) * in.channels; format {
		case C.ENTRAIN_FLOAT32:
			in.process(unsafe.Slice((*float32)(interleaved), n))
		case C.ENTRAIN_FLOAT64:
			processScaled(in, unsafe.Slice((*float64)(interleaved), n), 1)
		case C.ENTRAIN_INT16:
			processScaled(in, unsafe.Slice((*int16)(interleaved), n), 0x1p-15)
		case C.ENTRAIN_INT32:
			processScaled(in, unsafe.Slice((*int32)(interleaved), n), 0x1p-31)
		default:
			return false
		}
		queued = len(in.events) - in.read
		return true
	})
	return cmp.Or(result, C.int(queued))
}

//export goSkip
func goSkip(id C.uintptr_t, frames C.int64_t) C.int {
	return with(id, func(in *instance) bool {
		if frames < 0 || int64(frames) > maxSkipSeconds*int64(in.rate) {
			return false
		}
		in.enqueue(func(dst []tracker.Event) []tracker.Event { return in.tracker.Skip(dst, int64(frames)) })
		return true
	})
}

//export goDisconnect
func goDisconnect(id C.uintptr_t) C.int {
	return with(id, func(in *instance) bool {
		in.enqueue(in.tracker.Disconnect)
		return true
	})
}

//export goNext
func goNext(id C.uintptr_t, dst *C.entrain_event, size C.size_t) C.bool {
	found := false
	with(id, func(in *instance) bool {
		if dst == nil || size < leastStructSize {
			return false
		}
		var event tracker.Event
		if event, found = in.dequeue(); found {
			writeStruct(dst, size, eventForC(event))
		}
		return true
	})
	return C.bool(found)
}

//export goTimeline
func goTimeline(id C.uintptr_t, dst *C.entrain_timeline, size C.size_t) C.int {
	return with(id, func(in *instance) bool {
		if dst == nil || size < leastStructSize {
			return false
		}
		writeStruct(dst, size, timelineForC(in.tracker.Timeline()))
		return true
	})
}

//export goTap
func goTap(id C.uintptr_t, t C.double) C.int {
	return overrideAt(id, t, func(tr *tracker.Tracker, at float64) { tr.Tap(at) })
}

//export goMarkBarStart
func goMarkBarStart(id C.uintptr_t, t C.double) C.int {
	return overrideAt(id, t, func(tr *tracker.Tracker, at float64) { tr.MarkBarStart(at) })
}

//export goMarkPhraseStart
func goMarkPhraseStart(id C.uintptr_t, t C.double) C.int {
	return overrideAt(id, t, func(tr *tracker.Tracker, at float64) { tr.MarkPhraseStart(at) })
}

//export goHalve
func goHalve(id C.uintptr_t) C.int { return override(id, func(t *tracker.Tracker) { t.Halve() }) }

//export goDouble
func goDouble(id C.uintptr_t) C.int { return override(id, func(t *tracker.Tracker) { t.Double() }) }

//export goResetOverrides
func goResetOverrides(id C.uintptr_t) C.int { return override(id, (*tracker.Tracker).ResetOverrides) }

//export goHold
func goHold(id C.uintptr_t, on C.bool) C.int {
	return override(id, func(t *tracker.Tracker) { t.Hold(bool(on)) })
}

//export goNudge
func goNudge(id C.uintptr_t, seconds C.double) C.int {
	return with(id, func(in *instance) bool {
		possible := math.Abs(float64(seconds)) <= tracker.MaxLead.Seconds()
		if possible {
			in.tracker.Nudge(float64(seconds))
		}
		return possible
	})
}
