// Command features turns sound into the model's input for the trainer, so that the model is trained
// on exactly what it will hear.
//
// Each request on standard input is a sample rate and a count, as little-endian uint32, and that many
// mono float32 samples. Each reply is a count of steps and of the values in a step, and those
// values as float32: the features, then the bass and the treble chroma.
package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker"
)

const (
	longestClip = 1 << 27 // samples
	stepValues  = dsp.FeatureCount + 2*12
)

func main() {
	in := bufio.NewReader(os.Stdin)
	for {
		err := answer(os.Stdout, in)
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, "features:", err)
			os.Exit(1)
		}
	}
}

func answer(out io.Writer, in io.Reader) error {
	var request struct{ Rate, Count uint32 }
	if err := binary.Read(in, binary.LittleEndian, &request); err != nil {
		return err
	}
	if request.Rate < tracker.MinRate || request.Rate > tracker.MaxRate || request.Count > longestClip {
		return fmt.Errorf("%d samples at %d Hz are past the limits", request.Count, request.Rate)
	}
	raw := make([]byte, 4*request.Count)
	if _, err := io.ReadFull(in, raw); err != nil {
		return err
	}
	samples := make([]float32, request.Count)
	for i := range samples {
		samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
	}
	values := describe(samples, int(request.Rate))
	reply := make([]byte, 0, 8+4*len(values))
	reply = binary.LittleEndian.AppendUint32(reply, uint32(len(values)/stepValues))
	reply = binary.LittleEndian.AppendUint32(reply, uint32(stepValues))
	for _, value := range values {
		reply = binary.LittleEndian.AppendUint32(reply, math.Float32bits(value))
	}
	_, err := out.Write(reply)
	return err
}

func describe(samples []float32, rate int) []float32 {
	flux := dsp.NewFlux(rate)
	features := dsp.NewFeatures(flux)
	values := make([]float32, 0, (len(samples)/rate+1)*dsp.StepRate*stepValues)
	for frame := int64(0); dsp.HopEnd(rate, frame) <= int64(len(samples)); frame++ {
		flux.Next(samples[dsp.HopEnd(rate, frame-1):dsp.HopEnd(rate, frame)])
		if vector := features.Next(); vector != nil {
			bass, treble := features.Chroma()
			values = append(append(append(values, vector...), bass...), treble...)
		}
	}
	return values
}
