package grid

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	ticksPerBeat = 960
	noteTicks    = ticksPerBeat / 8
	drumsOn      = 0x99 // a note on General MIDI's percussion channel; with no velocity, its end
	// The high and the low wood block.
	barNote, beatNote = 76, 77

	// A gap of more than fillFrom periods is filled with silent beats. A shorter one before the first beat is too short for
	// a tempo of its own, which a DAW would refuse, if it is under leastLead periods.
	fillFrom, leastLead = 1.5, 0.25
)

// A quarter is a quarter note of the tempo map.
type quarter struct {
	micros    int64 // from the start of the recording
	startsBar bool
	note      byte // 0 if it only fills a gap
}

// writeMIDI writes a type 1 file: a tempo map whose quarter notes are the beats, and a track with a note on each.
func writeMIDI(recordings []Recording) []byte {
	quarters, lead := quartersOf(recordings[0].Grid.Beats)
	var tempi, notes midiTrack
	tempi.add(0, 0xFF, 0x03, 5, 'T', 'e', 'm', 'p', 'o')
	notes.add(0, 0xFF, 0x03, 5, 'B', 'e', 'a', 't', 's')
	var tempo int64
	var meter int
	for i, q := range quarters[:len(quarters)-1] {
		tick := i * ticksPerBeat
		if q.startsBar {
			if beats := 1 + slices.IndexFunc(quarters[i+1:], func(q quarter) bool { return q.startsBar }); beats != meter {
				meter = beats
				tempi.add(tick, 0xFF, 0x58, 4, byte(beats), 2, 24, 8)
			}
		}
		// Differences of rounded times, so that errors never add up.
		if micros := quarters[i+1].micros - q.micros; micros != tempo {
			tempo = micros
			tempi.add(tick, 0xFF, 0x51, 3, byte(micros>>16), byte(micros>>8), byte(micros))
		}
		if i == 0 {
			tick = int(math.Round(ticksPerBeat * lead))
		}
		if q.note != 0 {
			notes.add(tick, drumsOn, q.note, 100)
			notes.add(tick+noteTicks, drumsOn, q.note, 0)
		}
	}
	header := binary.BigEndian.AppendUint16([]byte("MThd\x00\x00\x00\x06\x00\x01\x00\x02"), ticksPerBeat)
	return slices.Concat(header, tempi.chunk(), notes.chunk())
}

// quartersOf returns whole bars from time 0, and then the start of the next. If the first beat comes very soon, the first
// quarter stands for it, and lead is the share of that quarter after which it sounds.
func quartersOf(beats []Beat) (quarters []quarter, lead float64) {
	add := func(t float64, startsBar bool, note byte) {
		quarters = append(quarters, quarter{int64(math.Round(t * 1e6)), startsBar || len(quarters) == 0, note})
	}
	// fill adds silent beats from one time until a beat, counted back from that beat's place.
	fill := func(from float64, until Beat, skip int) {
		count := max(int(math.Round((until.T-from)*until.BPM/60)), 1)
		for i := skip; i < count; i++ {
			add(from+(until.T-from)*float64(i)/float64(count), (count-i-until.BeatInBar+1)%until.BeatsPerBar == 0, 0)
		}
	}
	isSoon := beats[0].T*beats[0].BPM/60 < leastLead
	if !isSoon {
		fill(0, beats[0], 0)
	}
	for i, b := range beats {
		if i > 0 && (b.T-beats[i-1].T)*min(b.BPM, beats[i-1].BPM)/60 > fillFrom {
			fill(beats[i-1].T, b, 1)
		}
		note := byte(beatNote)
		if b.BeatInBar == 1 {
			note = barNote
		}
		// Where the count starts afresh in the middle of a bar, so does the map's, or its bars could grow without limit.
		recounted := i > 0 && b.BeatInBar != beats[i-1].BeatInBar+1 && quarters[len(quarters)-1].note != 0
		add(b.T, b.BeatInBar == 1 || recounted, note)
	}
	last := beats[len(beats)-1]
	for rest := 1; last.BeatInBar+rest <= last.BeatsPerBar+1; rest++ {
		add(last.T+float64(rest)*60/last.BPM, last.BeatInBar+rest > last.BeatsPerBar, 0)
	}
	if isSoon {
		lead, quarters[0].micros = float64(quarters[0].micros)/float64(quarters[1].micros), 0
	}
	return quarters, lead
}

type midiTrack struct {
	events []byte
	tick   int
}

func (t *midiTrack) add(tick int, event ...byte) {
	for delta, shift := tick-t.tick, 21; shift > 0; shift -= 7 {
		if delta>>shift > 0 {
			t.events = append(t.events, byte(delta>>shift)|0x80)
		}
	}
	t.events, t.tick = append(append(t.events, byte(tick-t.tick)&0x7F), event...), tick
}

func (t *midiTrack) chunk() []byte {
	t.add(t.tick, 0xFF, 0x2F, 0)
	return append(binary.BigEndian.AppendUint32([]byte("MTrk"), uint32(len(t.events))), t.events...)
}
