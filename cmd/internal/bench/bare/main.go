// Command bare runs the tracker, with everything on, over 44.1 kHz stereo float32 from standard input, and
// does nothing else. It is what bench counts the instructions of.
package main

import (
	"io"
	"log"
	"os"
	"runtime"
	"unsafe"

	"github.com/entrain/entrain/tracker"
)

// Only the first thread is counted, since the work of the runtime's others varies.
func init() { runtime.LockOSThread() }

func main() {
	cfg := tracker.DefaultConfig()
	cfg.Sections, cfg.Levels = true, true
	listener, err := tracker.New(44100, 2, cfg)
	if err != nil {
		log.Fatal(err)
	}
	samples, events := make([]float32, 8820), make([]tracker.Event, 0, 64)
	raw := unsafe.Slice((*byte)(unsafe.Pointer(&samples[0])), 4*len(samples)) // decoding would be counted too
	for {
		if _, err := io.ReadFull(os.Stdin, raw); err != nil {
			return
		}
		listener.Process(events, samples)
	}
}
