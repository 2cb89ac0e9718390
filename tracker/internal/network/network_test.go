package network

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/entrain/entrain/tracker/internal/vec"
)

type shape struct{ inputs, outputs, taps, dilation int }

var shapes = []shape{{152, 128, 1, 0}, {64, 64, 3, 1}, {48, 48, 3, 16}, {101, 16, 2, 3}, {5, 80, 5, 2}}

// randomLayer returns a layer, and its biases and weights before rounding.
func randomLayer(rng *rand.Rand, s shape) (stage *Stage, biases, weights []float32) {
	var file []byte
	for _, number := range []int{s.inputs, s.outputs, s.taps, s.dilation} {
		file = binary.LittleEndian.AppendUint16(file, uint16(number))
	}
	for range s.outputs * (1 + s.taps*s.inputs) {
		const sign, sixteenth, one = 0x8000, 0x2c00, 0x3c00 // as float16
		file = binary.LittleEndian.AppendUint16(file, uint16(sign*rng.IntN(2)+sixteenth+rng.IntN(one-sixteenth)))
	}
	values := vec.Widen(string(file[8:]))
	return &NewStages(Read(string(file)))[0], values[:s.outputs], values[s.outputs:]
}

func randomSteps(rng *rand.Rand, inputs int) [][]float32 {
	steps := make([][]float32, 70)
	for t := range steps {
		for range inputs {
			steps[t] = append(steps[t], float32(rng.NormFloat64()))
		}
	}
	return steps
}

func TestStageIsACausalConvolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range shapes {
		for _, rectified := range []bool{false, true} {
			stage, biases, weights := randomLayer(rng, s)
			add, floor := stage.Add, math.Inf(-1)
			if rectified {
				add, floor = stage.AddRectified, 0
			}
			var errorSquared, sizeSquared float64
			steps := randomSteps(rng, s.inputs)
			for now, x := range steps {
				got := slices.Repeat([]float32{7}, s.outputs)
				add(got, x)
				for c := range got {
					want := float64(biases[c])
					for tap := range s.taps {
						if then := now - (s.taps-1-tap)*s.dilation; then >= 0 {
							for i, value := range steps[then] {
								want += max(float64(value), floor) * float64(weights[(tap*s.inputs+i)*s.outputs+c])
							}
						}
					}
					errorSquared, sizeSquared = errorSquared+math.Pow(float64(got[c]-7)-want, 2), sizeSquared+want*want
				}
			}
			if off := math.Sqrt(errorSquared / sizeSquared); !(off < 0.007) {
				t.Errorf("%+v, rectified %t: the error is %.4f of the output", s, rectified, off)
			}
		}
	}
}

func TestResetForgetsEverything(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range shapes {
		stage, _, _ := randomLayer(rng, s)
		steps := randomSteps(rng, s.inputs)
		run := func() []float32 {
			outputs := make([]float32, len(steps)*s.outputs)
			for now, x := range steps {
				stage.Add(outputs[now*s.outputs:], x)
			}
			return outputs
		}
		fresh := run()
		if stage.Reset(); !slices.Equal(run(), fresh) {
			t.Errorf("%+v remembers", s)
		}
	}
}
