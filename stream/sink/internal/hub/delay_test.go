package hub

import (
	"slices"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/tracker"
)

func TestADelayMovesEventsAndTheViewAlikeAndKeepsT(t *testing.T) {
	const ms = time.Millisecond
	withRig(t, func(t *testing.T, r *rig) {
		r.Delay(2500 * ms)
		lamp := r.add(100*ms, nil)
		time.Sleep(time.Second)
		r.publish(tracker.Event{Type: tracker.StateEvent, T: 1}, beatAt(1.125))
		if now := lamp.link.View().Timeline.Now; now != 0 {
			t.Errorf("the view is at %g s, ahead of the speakers", now)
		}
		r.Drain(t.Context())
		if heard := lamp.link.View().InputTime(r.epoch.Add(3500 * ms)); heard != 1 {
			t.Errorf("a tap at 3.5 s would be at %g s of input", heard)
		}
		_ = r.Close()
		if !slices.Equal(lamp.at, []time.Duration{3500 * ms, 3525 * ms}) || lamp.got[1].T != 1.125 || lamp.got[1].Time.Sub(r.epoch) != 3625*ms {
			t.Errorf("sent %+v at %v", lamp.got, lamp.at)
		}
	})
}

func TestADelayedRunThatIsCutShortEndsAtOnceWithNoLookOn(t *testing.T) {
	withRig(t, func(t *testing.T, r *rig) {
		r.Delay(10 * time.Second)
		lamp := r.add(0, nil)
		_ = r.Publish(nil, stream.Snapshot{Timeline: tracker.Timeline{Section: tracker.Break, Levels: tracker.Levels{Mid: 1}}, Heard: time.Now()})
		time.Sleep(11 * time.Second)
		r.publish(beatAt(11))
		_ = r.Close()
		if len(lamp.got) != 2 || lamp.got[0].Section != tracker.Resume || lamp.got[1].Type != tracker.LevelsEvent || time.Since(r.epoch) != 11*time.Second {
			t.Errorf("sent %+v by %v", lamp.got, time.Since(r.epoch))
		}
	})
}
