package file

// #include <stdint.h>
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

// These are libsndfile's virtual I/O. Through it libsndfile needs neither a file's name nor a descriptor,
// both of which differ on Windows, and can be given a part of a file.

func inputOf(handle C.uintptr_t) *input { return cgo.Handle(handle).Value().(*input) }

//export entrainInputLength
func entrainInputLength(handle C.uintptr_t) C.int64_t { return C.int64_t(inputOf(handle).size) }

//export entrainInputSeek
func entrainInputSeek(handle C.uintptr_t, offset C.int64_t, whence C.int) C.int64_t {
	return C.int64_t(inputOf(handle).seek(int64(offset), int(whence)))
}

//export entrainInputRead
func entrainInputRead(handle C.uintptr_t, dst unsafe.Pointer, count C.int64_t) C.int64_t {
	return C.int64_t(inputOf(handle).read(unsafe.Slice((*byte)(dst), max(count, 0))))
}
