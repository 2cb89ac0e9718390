package midi

import (
	"cmp"
	"math"
	"sync"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// barPatience is how many beats Start waits for the bar to be found, before it goes without.
	barPatience = 8
	// shortStopBars is the longest time without a beat inside one song: a stop of four bars, and two to lock again.
	shortStopBars = 6
	// sameTempo is the share by which a song's tempo may differ after a stop.
	sameTempo = 0.06
	// pointerBeats is how far Song Position Pointer reaches, with its 14 bits of sixteenths.
	pointerBeats = 1 << 14 / 4
)

// commands numbers the user's commands in order, and holds the number of the newest of each kind. As a
// state, it loses nothing when a worker is replaced.
type commands struct{ Start, Stop, NewSong int }

// A Transport takes the user's commands for every MIDI output. Any goroutine may use it.
type Transport struct {
	mu    sync.Mutex
	count int
	given commands
}

// Start plays from the top on the next bar.
func (t *Transport) Start() { t.give(&t.given.Start) }

// Stop lasts until Start, or until a song that was chosen after it begins.
func (t *Transport) Stop() { t.give(&t.given.Stop) }

// NewSong says that the music after the next stop is another song, however short that stop is.
func (t *Transport) NewSong() { t.give(&t.given.NewSong) }

func (t *Transport) give(kind *int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.count++
	*kind = t.count
}

func (t *Transport) commands() commands {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.given
}

// A transport keeps a sequencer's place in its song. Start rewinds, so it is only for a new song. After
// a recount or a short stop, the sequencer is pointed to the nearest bar, and told to continue.
type transport struct {
	given, obeyed commands
	countedIn     bool // and the band's first note is still to come

	playing bool
	waited  int // beats of clock since the beat was found

	// The last beat that the sequencer played. Its period is 0 if the next is that of a new song.
	position int // in beats from the song's start
	playedAt time.Time
	period   float64
}

func (t *transport) stoppedByHand() bool { return t.given.Stop > max(t.given.Start, t.obeyed.NewSong) }

func (t *transport) stop(dst []byte) []byte {
	t.playing = false
	return append(dst, stop)
}

// beatFound tells a new song from the end of a short stop.
func (t *transport) beatFound(at time.Time, view hub.View) {
	shortStop := shortStopBars * float64(cmp.Or(view.Timeline.BeatsPerBar, 4)) * t.period
	if t.countedIn || t.given.NewSong != t.obeyed.NewSong || at.Sub(t.playedAt).Seconds() > shortStop {
		t.period = 0
	}
	t.obeyed.NewSong, t.waited = t.given.NewSong, 0
}

// beforeBeat appends what must reach the sequencer before the first tick of the beat that is due at a time.
func (t *transport) beforeBeat(dst []byte, at time.Time, view hub.View) []byte {
	line, place := view.Timeline, view.BeatInBar(math.Round(view.BeatAt(at)))
	meter, byHand := max(1, line.BeatsPerBar), t.given.Start != t.obeyed.Start
	if t.playing {
		t.position, t.playedAt, t.period = t.position+1, at, line.Period
	}
	// The first beat's clock gives the sequencer the tempo, but a band does not wait for that.
	barStarts := place == 1 && (t.waited > 0 || t.countedIn) || place == 0 && (t.waited >= barPatience || t.countedIn || byHand)
	t.waited++
	t.countedIn = t.countedIn && !barStarts
	if !barStarts || t.stoppedByHand() || t.playing && !byHand && (place == 0 || t.position%meter == 0) {
		return dst
	}
	if t.playing {
		dst = t.stop(dst) // many sequencers ignore Start and the pointer while they play
	}
	if byHand || math.Abs(t.period/line.Period-1) > sameTempo {
		t.position, dst = 0, append(dst, start)
	} else {
		beats := float64(t.position) + at.Sub(t.playedAt).Seconds()/t.period
		t.position = meter * int(math.Round(beats/float64(meter)))
		dst = append(appendPointer(dst, t.position, meter), carryOn)
	}
	t.playing, t.playedAt, t.period, t.obeyed.Start = true, at, line.Period, t.given.Start
	return dst
}

// appendPointer wraps a position that is out of reach by whole phrases, so that a looped pattern keeps its place.
func appendPointer(dst []byte, position, meter int) []byte {
	phrase := hub.BarsPerPhrase * meter
	sixteenths := position % (pointerBeats / phrase * phrase) * 4
	return append(dst, songPosition, byte(sixteenths&0x7F), byte(sixteenths>>7))
}
