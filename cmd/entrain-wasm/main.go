//go:build wasip1

// Command entrain-wasm is the tracker as a WebAssembly module, for the package in bindings/js.
//
// An instance holds one tracker, so the host frees both at once. Samples go in through one buffer,
// and text goes in and out through another. To stay small it does not import configs: the host
// fills in every setting, starting from what ./settings prints.
package main

import (
	"time"
	"unsafe"

	"github.com/entrain/entrain/tracker"
)

var (
	current *tracker.Tracker
	events  []tracker.Event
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

// start takes the novelty's name as text, and gives what is wrong with the settings, if anything is.
//
//go:wasmexport start
func start(rate, channels, minBPM, maxBPM, startBPM, agility, sensitivity, beatsPerBar, leadSeconds float64,
	classic, sections, levels bool,
) int32 {
	var err error
	current, err = tracker.New(int(rate), int(channels), tracker.Config{
		MinBPM: minBPM, MaxBPM: maxBPM, StartBPM: startBPM, Novelty: string(text), Agility: agility, Sensitivity: sensitivity,
		BeatsPerBar: int(beatsPerBar), Classic: classic, Sections: sections, Levels: levels,
		Lead: time.Duration(leadSeconds * float64(time.Second)),
	})
	if err != nil {
		text = []byte(err.Error())
		return int32(len(text))
	}
	return 0
}

// give leaves events as a JSON array, or no text if there are none.
func give(found []tracker.Event) int32 {
	events, text = found, appendEvents(text[:0], found)
	return int32(len(text))
}

//go:wasmexport process
func process(length int32) int32 { return give(current.Process(events[:0], samples[:length])) }

//go:wasmexport skip
func skip(frames float64) int32 { return give(current.Skip(events[:0], int64(frames))) }

//go:wasmexport disconnect
func disconnect() int32 { return give(current.Disconnect(events[:0])) }

//go:wasmexport timeline
func timeline() int32 {
	text = appendTimeline(text[:0], current.Timeline())
	return int32(len(text))
}

//go:wasmexport tap
func tap(at float64) { current.Tap(at) }

//go:wasmexport halve
func halve() { current.Halve() }

//go:wasmexport double
func double() { current.Double() }

//go:wasmexport hold
func hold(on bool) { current.Hold(on) }

//go:wasmexport nudge
func nudge(seconds float64) { current.Nudge(seconds) }

//go:wasmexport markBarStart
func markBarStart(at float64) { current.MarkBarStart(at) }

//go:wasmexport markPhraseStart
func markPhraseStart(at float64) { current.MarkPhraseStart(at) }

//go:wasmexport resetOverrides
func resetOverrides() { current.ResetOverrides() }
