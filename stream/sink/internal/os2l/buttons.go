package os2l

import (
	"context"
	"math"
	"time"

	"github.com/entrain/entrain/tracker"
)

// spacing keeps a button apart from other messages. QLC+ before 4.14 loses two that arrive together.
const spacing = 30 * time.Millisecond

// workButtons holds the section's button down on every desk, and leaves none down at the end.
func (c *client) workButtons(ctx context.Context) {
	defer c.holdButton(tracker.NoSection)
	for {
		cue := c.cues.Cue()
		held := cue.Held(time.Now())
		if held == tracker.Resume { // which only ends a break
			held = tracker.NoSection
		}
		c.holdButton(held)
		var over <-chan time.Time
		if held == tracker.Drop {
			over = time.After(time.Until(cue.Until))
		}
		select {
		case <-ctx.Done():
			return
		case <-c.cues.Changed():
		case <-over:
		}
	}
}

func (c *client) holdButton(section tracker.Section) {
	for changed := true; changed; {
		time.Sleep(c.untilClearOfBeats())
		if changed = c.toAll(func(desk *connection) bool { return desk.stepTowards(section) }); changed {
			time.Sleep(spacing)
		}
	}
}

// untilClearOfBeats returns how long a button must wait. Beats do not wait for buttons.
func (c *client) untilClearOfBeats() time.Duration {
	now := time.Now()
	if view := c.link.View(); view.Beating() {
		// A beat that was due a moment ago may not have left yet.
		lead := c.link.Lead()
		nearest := view.WallTime(view.Timeline.TimeOf(math.Round(view.BeatAt(now.Add(lead)))))
		if until := nearest.Sub(now) - lead; until.Abs() < spacing {
			return until + spacing
		}
	}
	return spacing - now.Sub(*c.beatAt.Load())
}
