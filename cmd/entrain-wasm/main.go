//go:build wasip1

// Command entrain-wasm is the tracker as a WebAssembly module, for the package in bindings/js.
//
// An instance holds one tracker or one grid, so the host frees both at once. Samples go in through one buffer,
// and text goes in and out through another. To stay small it does not import configs: the host
// fills in every setting, starting from what ./settings prints.
package main

import (
	"errors"
	"reflect"
	"strconv"
	"strings"
	"unsafe"

	"github.com/entrain/entrain/tracker"
)

var (
	config  tracker.Config
	samples [1 << 14]float32
	text    []byte
)

func main() {}

//go:wasmexport samples
func samplesAddress() unsafe.Pointer { return unsafe.Pointer(&samples) }

//go:wasmexport samplesLength
func samplesLength() int32 { return int32(len(samples)) }

// textAddress holds until the next call that takes or gives text. One that gives text returns its length.
//
//go:wasmexport text
func textAddress() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(text)) }

//go:wasmexport resizeText
func resizeText(length int32) { text = make([]byte, length) }

// giveProblem leaves an error's text, or none.
func giveProblem(err error) int32 {
	if err == nil {
		return 0
	}
	text = []byte(err.Error())
	return int32(len(text))
}

// set takes "key=value" as text, with the key of a settings file, and gives what is wrong with it.
//
//go:wasmexport set
func set() int32 {
	key, value, _ := strings.Cut(string(text), "=")
	fields := reflect.ValueOf(&config).Elem()
	for i := range fields.NumField() {
		if fields.Type().Field(i).Tag.Get("toml") != key {
			continue
		}
		switch number, _ := strconv.ParseFloat(value, 64); fields.Field(i).Kind() { // the host has checked the type
		case reflect.Bool:
			fields.Field(i).SetBool(value == "true")
		case reflect.Float64:
			fields.Field(i).SetFloat(number)
		case reflect.Int:
			if float64(int(number)) != number {
				return giveProblem(errors.New(key + " must be a whole number, and is " + value))
			}
			fields.Field(i).SetInt(int64(number))
		default:
			fields.Field(i).SetString(value)
		}
	}
	return 0
}
