package tracker

import (
	"math"
	"time"

	"github.com/entrain/entrain/dsp"
	"github.com/entrain/entrain/tracker/internal/estimator"
)

// Notice is how long before its time, at the least, a beat is announced, on top of Config.Lead; at
// the most it is a frame more. It covers the time for which a sound card and a sound server hold a block
// of input, so that a live beat can leave on time. Only a beat that the tracker has just jumped to may
// come with less.
const Notice = 55 * time.Millisecond

const (
	lateButUseful = 0.04 // seconds: a beat that has slipped this far into the past is still sent, as now
	closestBeats  = 0.45 // periods: nearer than this to the last, a beat would be a stutter

	tempoSmoothing = 0.25  // share by which the tempo that is compared moves with each beat
	leastTempoMove = 0.002 // as a share of the tempo
	wobbleMargin   = 3     // a move must be this many times the usual wobble
	newTempo       = 0.03  // a jump this large is sent at once
)

// A scheduler turns estimates and the beat grid into events.
type scheduler struct {
	lead float64 // seconds

	state     State
	started   bool    // some state has been announced
	lastT     float64 // of any event but an onset
	lastBeat  float64 // seconds
	notBefore float64 // seconds: no beat is sent for an earlier time
	n         int64
	countIn   int64 // the n of the first beat after the latest count-in
	changed   bool  // since the last beat
	timeline  Timeline

	sentBPM, smoothBPM, lastStep, wobble float64
}

func newScheduler(cfg Config) scheduler {
	return scheduler{lead: cfg.Lead.Seconds(), lastBeat: math.Inf(-1), timeline: Timeline{NextN: 1}}
}

func (s *scheduler) enter(dst []Event, state State, now float64) []Event {
	if s.started && state == s.state {
		return dst
	}
	s.state, s.started, s.lastT = state, true, max(s.lastT, now)
	return append(dst, Event{Type: StateEvent, T: s.lastT, State: state})
}

func (s *scheduler) schedule(dst []Event, e estimator.Estimate, g grid) []Event {
	starting := !s.state.Beating()
	dst = s.enter(dst, stateOf(e.Status), g.now)
	if !e.Beating {
		s.timeline = Timeline{NextN: s.n + 1}
		return dst
	}
	bpm := 60 / g.period
	s.changed = s.changed || starting || e.Jumped
	if starting || math.Abs(bpm/s.sentBPM-1) > newTempo && s.changed {
		s.smoothBPM, s.wobble = bpm, 0
		dst = s.sendTempo(dst, bpm, e, g.now)
	}

	due := g.now + s.lead
	earliest := due - lateButUseful
	if starting {
		earliest = due
	}
	if e.FirstNote > 0 { // the clicks are no beats, and a first note that was heard before it was foreseen is
		s.countIn, s.notBefore, earliest = s.n+1, e.FirstNote-g.period/2, due-lateButUseful
	}
	beat, at := g.firstFrom(max(earliest, s.notBefore, s.lastBeat+closestBeats*g.period))
	if at < due+Notice.Seconds()+1.0/dsp.FrameRate {
		if s.tempoMoved(bpm) {
			dst = s.sendTempo(dst, bpm, e, g.now)
		}
		s.n++
		s.lastBeat = max(at, due)
		s.lastT = s.lastBeat
		dst = append(dst, Event{
			Type: BeatEvent, T: s.lastBeat, N: s.n, BPM: bpm, Confidence: e.Confidence, Kappa: g.kappa,
			BeatInBar: g.beatInBar(beat), BeatsPerBar: e.BeatsPerBar, BarInPhrase: g.barInPhrase(beat), Changed: s.changed,
		})
		s.changed = false
		beat, at = beat+1, at+g.period
	}
	s.timeline = Timeline{
		NextN: s.n + 1, NextT: at, Period: g.period, BeatInBar: g.beatInBar(beat), BeatsPerBar: e.BeatsPerBar,
		BarInPhrase: g.barInPhrase(beat), Confidence: e.Confidence, Kappa: g.kappa,
	}
	return dst
}

// tempoMoved takes a beat's tempo, and tells a drift from the wobble of a human player.
func (s *scheduler) tempoMoved(bpm float64) bool {
	step := tempoSmoothing * (bpm - s.smoothBPM)
	s.smoothBPM += step
	// Like steps in a row are a move, and no wobble.
	s.wobble += tempoSmoothing / 4 * (min(math.Abs(step), math.Abs(step-s.lastStep)) - s.wobble)
	s.lastStep = step
	least := min(leastTempoMove*bpm+wobbleMargin*s.wobble, newTempo*bpm)
	return math.Abs(s.smoothBPM-s.sentBPM) > least && math.Abs(bpm-s.sentBPM) > least
}

func (s *scheduler) sendTempo(dst []Event, bpm float64, e estimator.Estimate, now float64) []Event {
	s.sentBPM, s.lastT = bpm, max(s.lastT, now)
	return append(dst, Event{Type: TempoEvent, T: s.lastT, BPM: bpm, Confidence: e.Confidence})
}
