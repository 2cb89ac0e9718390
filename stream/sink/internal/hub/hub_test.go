package hub

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

// A recorder notes what it is sent and when. It blocks while it has a gate that is not closed.
type recorder struct {
	link  *Link
	epoch time.Time
	gate  chan struct{}
	got   []Message
	at    []time.Duration
}

func (*recorder) Wants(tracker.EventType) bool { return true }
func (*recorder) Close()                       {}

func (r *recorder) Send(m Message) {
	if r.gate != nil {
		<-r.gate
	}
	r.got, r.at = append(r.got, m), append(r.at, time.Since(r.epoch))
}

// A rig is a hub on synctest's clock, with input that began when it was made.
type rig struct {
	*Hub
	t     *testing.T
	epoch time.Time
	log   bytes.Buffer
}

func withRig(t *testing.T, test func(*testing.T, *rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, epoch: time.Now()}
		r.Hub = New(zerolog.New(&r.log))
		test(t, r)
	})
}

func (r *rig) add(lead time.Duration, gate chan struct{}) *recorder {
	sink := &recorder{epoch: r.epoch, gate: gate}
	_ = r.Add("lamp", lead, func(link *Link) (Sink, error) { sink.link = link; return sink, nil })
	return sink
}

func (r *rig) publish(events ...tracker.Event) {
	now := stream.Snapshot{Timeline: tracker.Timeline{Now: time.Since(r.epoch).Seconds()}, Heard: time.Now()}
	if err := r.Publish(events, now); err != nil {
		r.t.Fatal(err)
	}
	synctest.Wait()
}

func beatAt(t float64) tracker.Event { return tracker.Event{Type: tracker.BeatEvent, T: t} }

func TestEachSinkGetsABeatItsOwnLeadBeforeItSounds(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		plain, early := r.add(0, nil), r.add(100*time.Millisecond, nil)
		r.publish(beatAt(0.125))
		_ = r.Close()
		if !slices.Equal(plain.at, []time.Duration{125 * time.Millisecond}) || !slices.Equal(early.at, []time.Duration{25 * time.Millisecond}) {
			t.Errorf("sent at %v and %v", plain.at, early.at)
		}
		if got := early.got[0].Time.Sub(r.epoch); got != 125*time.Millisecond || r.MaxLead() != 100*time.Millisecond {
			t.Errorf("the beat is dated %v, and the longest lead is %v", got, r.MaxLead())
		}
	})
}

func TestOnsetsPassABeatThatWaits(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		sink := r.add(0, nil)
		r.publish(beatAt(1), tracker.Event{Type: tracker.StateEvent, T: 1})
		time.Sleep(250 * time.Millisecond)
		r.publish(tracker.Event{Type: tracker.OnsetEvent, T: 0.25})
		time.Sleep(time.Second)
		_ = r.Close()
		if want := []time.Duration{250 * time.Millisecond, time.Second, time.Second}; !slices.Equal(sink.at, want) || sink.got[1].Type != tracker.BeatEvent {
			t.Errorf("sent %v at %v", sink.got, sink.at)
		}
	})
}

func TestAStalledSinkDelaysNobodyAndWakesToNoBurst(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		const beats = 2 * queueLength
		stalled, healthy := r.add(0, make(chan struct{})), r.add(0, nil)
		r.publish(tracker.Event{Type: tracker.StateEvent, State: tracker.Searching})
		r.publish(tracker.Event{Type: tracker.StateEvent, State: tracker.Locked}, tracker.Event{Type: tracker.TempoEvent, BPM: 120})
		for n := range beats {
			r.publish(beatAt(float64(n)*0.5 + 0.125))
			time.Sleep(500 * time.Millisecond)
		}
		close(stalled.gate)
		_ = r.Close()

		if len(healthy.got) != 3+beats {
			t.Fatalf("the healthy sink got %d events", len(healthy.got))
		}
		for n, at := range healthy.at[3:] {
			if want := time.Duration(n*500+125) * time.Millisecond; at != want {
				t.Fatalf("beat %d left at %v, want %v", n, at, want)
			}
		}
		if got := stalled.got; len(got) != 3 || got[1].State != tracker.Locked || got[2].BPM != 120 {
			t.Errorf("the stalled sink woke to %v; want the states and the tempo alone", got)
		}
		if dropped := healthy.link.Others()[0].Dropped; dropped != beats || !strings.Contains(r.log.String(), `"dropped":512`) {
			t.Errorf("counted %d drops, and logged %s", dropped, &r.log)
		}
	})
}

func TestABacklogsBeatsAreDroppedButASlowInputsAreNot(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		sink := r.add(0, nil)
		heardAgo := func(ago time.Duration) {
			_ = r.Publish([]tracker.Event{beatAt(0)}, stream.Snapshot{Heard: time.Now().Add(-ago)})
			synctest.Wait()
		}
		heardAgo(400 * time.Millisecond)
		time.Sleep(2 * time.Second)
		heardAgo(2 * time.Second)
		_ = r.Close()
		if !slices.Equal(sink.at, []time.Duration{0}) {
			t.Errorf("sent at %v", sink.at)
		}
	})
}

func TestCloseLeavesAStuckSinkBehind(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		stuck := r.add(0, make(chan struct{}))
		defer close(stuck.gate)
		r.publish(beatAt(0))
		if err := r.Close(); err != nil || time.Since(r.epoch) >= time.Second {
			t.Errorf("Close took %v: %v", time.Since(r.epoch), err)
		}
	})
}

func TestAnOutageIsLoggedOnceAndAgainWhenItEnds(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		link := r.add(0, nil).link
		link.Up()
		link.Down("refused")
		link.Down("unreachable")
		link.Up()
		link.Up()
		_ = r.Close()
		if lines := slices.Collect(strings.Lines(r.log.String())); len(lines) != 2 || !strings.Contains(lines[0], "refused") || !strings.Contains(lines[1], "is back") {
			t.Errorf("logged %q", lines)
		}
	})
}

func TestPublishAllocatesNothing(t *testing.T) {
	h := New(zerolog.Nop())
	stuck := &recorder{gate: make(chan struct{})}
	_ = h.Add("stuck", 0, func(*Link) (Sink, error) { return stuck, nil })
	events := []tracker.Event{{Type: tracker.StateEvent}, beatAt(0)}
	if allocs := testing.AllocsPerRun(2*queueLength, func() { _ = h.Publish(events, stream.Snapshot{Heard: time.Now()}) }); allocs != 0 {
		t.Errorf("%g allocations a block", allocs)
	}
	close(stuck.gate)
	_ = h.Close()
}

func TestTheLevelFallsAndTheClippingMarkStays(t *testing.T) {
	now := time.Now()
	clipped := View{}.next(stream.Snapshot{Peak: 1.5}, now)
	second := clipped.next(stream.Snapshot{}, now.Add(time.Second))
	later := second.next(stream.Snapshot{Peak: 0.5}, now.Add(3*time.Second))
	if clipped.Level != 1 || second.Level > 0.04 || !second.Clipping || later.Level != 0.5 || later.Clipping {
		t.Errorf("got %+v, %+v and %+v", clipped, second, later)
	}
}
