// Libentrain is the tracker as a C library, which scripts/build-library builds and
// bindings/c/entrain.h documents. A call goes from entrain.c to an exported function here.
package main

// #cgo CPPFLAGS: -I${SRCDIR}/../../bindings/c
// #include "entrain.h"
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"unsafe"

	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream/control"
)

func main() {}

var errArgument = errors.New("an argument is NULL or out of range")

// A handle is a tracker or an analyzer of the host's.
type handle struct {
	mutex sync.Mutex
	value any
}

// handles numbers them, since C may hold no Go pointer. Unlike with cgo.Handle, a number that is not
// in use can be looked up without a panic.
var handles = struct {
	mutex sync.RWMutex
	byID  map[C.uintptr_t]*handle
	last  C.uintptr_t
}{byID: map[C.uintptr_t]*handle{}}

// A message is the host's buffer for the reason of a failure. The zero value takes nothing.
type message struct {
	text *C.char
	size C.size_t
}

// write leaves a C string, cut between characters if it does not fit.
func (m message) write(text string) {
	if m.text == nil || m.size == 0 {
		return
	}
	text = strings.ToValidUTF8(text[:min(C.size_t(len(text)), m.size-1)], "") + "\x00"
	copy(unsafe.Slice((*byte)(unsafe.Pointer(m.text)), len(text)), text)
}

// report runs an action, and returns its result for C. A panic must not reach the host, which it would end.
func (m message) report(action func() error) (result C.int) {
	defer func() {
		if fault := recover(); fault != nil {
			m.write(fmt.Sprint("a fault in Entrain: ", fault))
			result = C.ENTRAIN_ERROR_INTERNAL
		}
	}()
	err := action()
	if err == nil {
		m.write("")
		return C.ENTRAIN_OK
	}
	m.write(err.Error())
	if errors.Is(err, control.ErrNoEffect) {
		return C.ENTRAIN_ERROR_NO_EFFECT
	}
	return C.ENTRAIN_ERROR_ARGUMENT
}

// create makes a handle from the text of a settings file, and returns its number, or 0.
func create[T any](settingsText *C.char, why message, build func(configs.Settings) (T, error)) (id C.uintptr_t) {
	why.report(func() error {
		settings, err := configs.Parse(C.GoString(settingsText))
		if err != nil {
			return err
		}
		if err := settings.Validate(); err != nil {
			return err
		}
		value, err := build(settings)
		if err != nil {
			return err
		}
		handles.mutex.Lock()
		defer handles.mutex.Unlock()
		handles.last++
		id, handles.byID[handles.last] = handles.last, &handle{value: value}
		return nil
	})
	return id
}

// with locks a handle of some type for an action.
func with[T any](id C.uintptr_t, why message, action func(T) error) C.int {
	handles.mutex.RLock()
	h := handles.byID[id]
	handles.mutex.RUnlock()
	if h != nil {
		if value, ok := h.value.(T); ok {
			h.mutex.Lock()
			defer h.mutex.Unlock()
			return why.report(func() error { return action(value) })
		}
	}
	why.write(C.GoString(C.entrain_strerror(C.ENTRAIN_ERROR_TRACKER)))
	return C.ENTRAIN_ERROR_TRACKER
}

//export goFree
func goFree(id C.uintptr_t) {
	handles.mutex.Lock()
	defer handles.mutex.Unlock()
	delete(handles.byID, id)
}
