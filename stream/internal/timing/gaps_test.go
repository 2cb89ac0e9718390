package timing

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
)

const (
	cardRate   = 48000
	cardPeriod = 960 // frames: 20 ms
)

// A card stands for faults that no sound server can be made to have on time: drift, jitter, stalls
// and losses. Each of its samples holds the number of its period, to show where the GapDetector puts it.
type card struct {
	t       *testing.T
	gaps    *GapDetector
	random  *rand.Rand
	speed   float64 // of its crystal
	jitter  float64 // the mean delay of a callback, in seconds
	claimed float64 // the latency that its driver claims, in seconds
	burst   int     // periods that arrive together

	periods      int
	busyUntil    float64
	flag         bool
	frames, lost int64   // that came out
	misplaced    float64 // seconds, at worst
	mistimed     float64 // seconds, at worst
}

func newCard(t *testing.T) *card {
	return &card{t: t, gaps: NewGapDetector(stream.Format{Rate: cardRate, Channels: 1}, 50*time.Millisecond), random: rand.New(rand.NewPCG(1, 2)), speed: 1, jitter: 0.0005, burst: 1}
}

func (c *card) endOf(period int) float64 { return 1000 + float64(period)*cardPeriod/cardRate/c.speed }

func (c *card) run(seconds float64) {
	samples := make([]float32, cardPeriod)
	for range int(seconds * cardRate / cardPeriod) {
		c.periods++
		samples[cardPeriod-1] = float32(c.periods)
		ready := c.endOf((c.periods + c.burst - 1) / c.burst * c.burst)
		c.busyUntil = max(c.busyUntil+20e-6, ready+c.jitter*c.random.ExpFloat64())
		e, ok := c.gaps.Add(Packet{Sounded: time.Duration((c.busyUntil - c.claimed) * 1e9), Arrived: time.Duration(c.busyUntil * 1e9), Overflow: c.flag, Samples: samples})
		if c.flag = false; !ok {
			continue
		}
		c.frames, c.lost = c.frames+e.Lost, c.lost+e.Lost
		c.misplaced = max(c.misplaced, math.Abs(float64(c.frames+cardPeriod)-cardPeriod*float64(e.Samples[cardPeriod-1]))/cardRate)
		c.frames += int64(len(e.Samples))
		c.mistimed = max(c.mistimed, math.Abs(e.At.Seconds()-c.endOf(c.periods)))
	}
}

func (c *card) stall(seconds float64) { c.busyUntil = max(c.busyUntil, c.endOf(c.periods)) + seconds }
func (c *card) drop(seconds float64)  { c.periods += int(seconds * cardRate / cardPeriod) }

// want checks the seconds lost, and that every sample had its place and time.
func (c *card) want(lost, within float64) {
	c.t.Helper()
	if got := float64(c.lost) / cardRate; math.Abs(got-lost) > within || lost == 0 && got > 0 || c.misplaced > within || c.mistimed > within {
		c.t.Errorf("lost %.4f s, want %v; samples were up to %.4f s out of place and %.4f s out of time", got, lost, c.misplaced, c.mistimed)
	}
}

func (c *card) settle() *card {
	c.run(30)
	c.mistimed = 0
	return c
}

func TestDriftDoesNotAddUp(t *testing.T) {
	for _, speed := range []float64{1, 1 + 100e-6, 1 - 500e-6} {
		c := newCard(t)
		c.speed, c.jitter = speed, 0.002
		c.settle().run(1800)
		c.want(0, 0.001)
	}
}

func TestABacklogIsNoLoss(t *testing.T) {
	c := newCard(t).settle()
	c.stall(2)
	c.run(1)
	c.stall(0.3) // again, before it has caught up
	c.run(0.2)
	c.stall(0.3)
	c.run(5)
	c.want(0, 0.001)
}

func TestAFallInTheClaimedLatencyIsNoLoss(t *testing.T) {
	for _, step := range []float64{0.02, 0.5} { // gradual, and at once
		c := newCard(t)
		c.claimed = 0.49
		for c.run(0.8); c.claimed > 0; c.run(0.02) {
			c.claimed = max(0, c.claimed-step)
		}
		c.settle().run(5)
		c.want(0, 0.001)
		c.drop(0.2) // a true loss is still seen
		c.run(5)
		c.want(0.2, 0.003)
	}
}

func TestBurstsAreNoLoss(t *testing.T) {
	c := newCard(t)
	c.burst = 6
	c.settle().run(30)
	if c.lost != 0 || c.frames != 60*cardRate {
		t.Errorf("lost %d frames of %d", c.lost, c.frames)
	}
}

func TestALossIsMeasuredAndPutWhereItWas(t *testing.T) {
	for _, loss := range []struct {
		seconds, backlog float64
		flagged          bool
	}{{2, 0, false}, {0.06, 0, false}, {2, 0.16, true}, {0.02, 0, true}, {3600, 0, false}} {
		c := newCard(t).settle()
		c.drop(loss.seconds)
		c.stall(loss.backlog)
		c.flag = loss.flagged
		c.run(5)
		c.want(loss.seconds, 0.002+loss.seconds*2e-6)
	}
}

func TestTheClockFollowsAChangeOfLatency(t *testing.T) {
	var c clock
	c.anchor(0, 100)
	for step, audio := 0, 0.0; audio < 60; step++ {
		audio = float64(step) / 100
		latency := 0.03 * float64(step/2000%2)
		c.observe(audio, 100+audio+latency)
		if off := c.timeOf(audio) - 100 - audio - latency; step%2000 > 250 && math.Abs(off) > 0.0005 {
			t.Fatalf("%.4f s off at %.2f s", off, audio)
		}
	}
}

func TestTimeGoesOnWhileTheCardIsAway(t *testing.T) {
	c := newCard(t).settle()
	c.stall(0.2)
	c.run(0.02) // still held when the card goes
	for tick := range 20 {
		c.drop(0.1)
		e := c.gaps.Away(time.Duration(c.endOf(c.periods) * 1e9))
		if e.Disconnected != (tick == 0) || len(e.Samples) > 0 {
			t.Fatalf("tick %d gave %+v", tick, e)
		}
		c.frames, c.lost = c.frames+e.Lost, c.lost+e.Lost
	}
	c.drop(0.06)
	c.run(5)
	c.want(2.08, 0.003)
}

func TestAWorkerThatTakesOverRepeatsNoAudio(t *testing.T) {
	c := newCard(t).settle()
	c.gaps.Swap()
	c.busyUntil = 0
	c.periods -= 4 // it began while the old one still ran
	c.run(5)
	c.want(0, 0.002)
}
