package tracker

import (
	"math"
	"time"

	"github.com/entrain/entrain/dsp"
)

// Notice is how long before its time, at the least, a beat is announced, on top of Config.Lead; at
// the most it is a frame more. It covers the two blocks of up to 24 ms for which a sound card and a sound
// server can hold the input, so that a live beat can leave on time. Only a beat that the tracker has
// just jumped to may come with less.
const Notice = 55 * time.Millisecond

const (
	lateButUseful = 0.04 // seconds: a beat that has slipped this far into the past is still sent, as now
	closestBeats  = 0.45 // periods: nearer than this to the last, a beat would be a stutter

	tempoSmoothing = 0.25  // share by which the tempo that is compared moves with each beat
	leastTempoMove = 0.002 // as a share of the tempo
	wobbleMargin   = 3     // a move must be this many times the usual wobble
	newTempo       = 0.03  // a jump this large is told at once
)

// An announcer turns verdicts and the beat grid into events.
type announcer struct {
	lead              float64 // seconds
	shortest, longest float64 // periods, in seconds
	stride            float64

	state    State
	spoken   bool    // some state has been announced
	lastT    float64 // of any event but an onset
	lastBeat float64 // seconds
	n        int64
	changed  bool // since the last beat
	timeline Timeline

	toldBPM, smoothBPM, wobble float64
}

func newAnnouncer(cfg Config) announcer {
	return announcer{
		lead: cfg.Lead.Seconds(), shortest: 60 / cfg.MaxBPM, longest: 60 / cfg.MinBPM, stride: 1,
		lastBeat: math.Inf(-1), timeline: Timeline{NextN: 1},
	}
}

func (a *announcer) enter(dst []Event, state State, now float64) []Event {
	if a.spoken && state == a.state {
		return dst
	}
	a.state, a.spoken, a.lastT = state, true, max(a.lastT, now)
	return append(dst, Event{Type: StateEvent, T: a.lastT, State: state})
}

func (a *announcer) announce(dst []Event, v verdict, g grid) []Event {
	starting := !a.state.Beating()
	dst = a.enter(dst, v.state, g.now)
	if !v.state.Beating() {
		a.timeline = Timeline{NextN: a.n + 1}
		return dst
	}
	bpm := 60 / g.period
	a.changed = a.changed || starting || v.reseated
	if starting || math.Abs(bpm/a.toldBPM-1) > newTempo && a.changed {
		a.smoothBPM, a.wobble = bpm, 0
		dst = a.tellTempo(dst, bpm, v, g.now)
	}

	due := g.now + a.lead
	earliest := due - lateButUseful
	if starting {
		earliest = due
	}
	beat, at := g.firstFrom(max(earliest, a.lastBeat+closestBeats*g.period))
	if at < due+Notice.Seconds()+1.0/dsp.FrameRate {
		if a.tempoMoved(bpm) {
			dst = a.tellTempo(dst, bpm, v, g.now)
		}
		a.n++
		a.lastBeat = max(at, due)
		a.lastT = a.lastBeat
		dst = append(dst, Event{
			Type: BeatEvent, T: a.lastBeat, N: a.n, BPM: bpm, Confidence: v.confidence, Kappa: g.kappa,
			BeatInBar: placeInBar(beat, v.meter), BeatsPerBar: v.meter, BarInPhrase: placeInPhrase(beat, v), Changed: a.changed,
		})
		a.changed = false
		beat, at = beat+1, at+g.period
	}
	a.timeline = Timeline{
		NextN: a.n + 1, NextT: at, Period: g.period, BeatInBar: placeInBar(beat, v.meter), BeatsPerBar: v.meter,
		BarInPhrase: placeInPhrase(beat, v), Confidence: v.confidence, Kappa: g.kappa,
	}
	return dst
}

// tempoMoved takes a beat's tempo, and tells a drift from the wobble of a human player.
func (a *announcer) tempoMoved(bpm float64) bool {
	step := tempoSmoothing * (bpm - a.smoothBPM)
	a.smoothBPM += step
	a.wobble += tempoSmoothing / 4 * (math.Abs(step) - a.wobble)
	least := min(leastTempoMove*bpm+wobbleMargin*a.wobble, newTempo*bpm)
	return math.Abs(a.smoothBPM-a.toldBPM) > least && math.Abs(bpm-a.toldBPM) > least
}

func (a *announcer) tellTempo(dst []Event, bpm float64, v verdict, now float64) []Event {
	a.toldBPM, a.lastT = bpm, max(a.lastT, now)
	return append(dst, Event{Type: TempoEvent, T: a.lastT, BPM: bpm, Confidence: v.confidence})
}
