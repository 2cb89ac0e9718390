// Package regime maps the ratios at which the oscillator locks to a pulse train: its Arnold tongues.
package regime

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"

	"github.com/entrain/entrain/tracker/oscillator"
)

// The diagram's extent: the pulse train's period over the oscillator's own, and the coupling η_φ.
const (
	MinRatio    = 0.2
	MaxRatio    = 2.2
	MaxCoupling = 2.0 // the stable limit
)

const (
	// MostPulses is the longest pattern that counts as a lock.
	MostPulses = 5
	// A pattern has settled when it has slipped by less than lockSlip cycles in each of settledFor
	// rounds. One round could be the turning point of a slow swing.
	lockSlip   = 5e-4
	settledFor = 3 * MostPulses
	patience   = 400 // pulses
)

// A Lock is a pattern in which the oscillator makes Cycles whole cycles for every Pulses pulses. The
// zero value is no lock.
type Lock struct{ Cycles, Pulses int }

func (l Lock) String() string { return fmt.Sprintf("%d:%d", l.Cycles, l.Pulses) }

// Drive starts an oscillator of period 1 on the first of a train of pulses ratio apart, and returns
// the lock that it settles into.
func Drive(ratio float64, rates oscillator.Rates) Lock {
	osc := oscillator.New(1, rates)
	var positions [patience]float64
	var steady [MostPulses + 1]int // for each length of pattern, the pulses in a row that have repeated it
	for n := range positions {
		osc.Advance(ratio)
		osc.Entrain(osc.Phase(), 1)
		positions[n] = osc.Position()
		for pulses := 1; pulses <= min(MostPulses, n); pulses++ {
			cycles := positions[n] - positions[n-pulses]
			if steady[pulses]++; math.Abs(oscillator.Wrap(cycles)) > lockSlip {
				steady[pulses] = 0
			}
			if steady[pulses] == settledFor {
				return reduced(int(math.Round(cycles)), pulses)
			}
		}
	}
	return Lock{}
}

// reduced cancels common factors: under strong coupling 1:1 may take two pulses to repeat exactly.
func reduced(cycles, pulses int) Lock {
	divisor := pulses
	for rest := cycles; rest > 0; {
		divisor, rest = rest, divisor%rest
	}
	return Lock{cycles / divisor, pulses / divisor}
}

// A Diagram holds the lock at the centre of each cell of an even grid.
type Diagram struct {
	Rates oscillator.Rates // but for Phase, which is the coupling
	Locks [][]Lock         // by rising coupling, then by rising ratio
}

// Ratio returns the period ratio of a column.
func (d Diagram) Ratio(column int) float64 {
	return MinRatio + (MaxRatio-MinRatio)*(float64(column)+0.5)/float64(len(d.Locks[0]))
}

// Coupling returns the η_φ of a row.
func (d Diagram) Coupling(row int) float64 {
	return MaxCoupling * (float64(row) + 0.5) / float64(len(d.Locks))
}

// Survey drives the oscillator at every point of a grid, on all cores.
func Survey(ctx context.Context, rates oscillator.Rates, columns, rows int) (Diagram, error) {
	d := Diagram{Rates: rates, Locks: make([][]Lock, rows)}
	for row := range d.Locks {
		d.Locks[row] = make([]Lock, columns)
	}
	var workers sync.WaitGroup
	cores := runtime.GOMAXPROCS(0)
	for first := range cores {
		workers.Go(func() {
			coupled := rates
			for row := first; row < rows && ctx.Err() == nil; row += cores {
				coupled.Phase = d.Coupling(row)
				for column := range columns {
					d.Locks[row][column] = Drive(d.Ratio(column), coupled)
				}
			}
		})
	}
	workers.Wait()
	return d, ctx.Err()
}
