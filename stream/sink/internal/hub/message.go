package hub

import (
	"time"

	"github.com/entrain/entrain/tracker"
)

// StaleAfter is how late a perishable message may be before it is dropped. A flash that comes later
// than this lands nearer to the next beat than to its own.
const StaleAfter = 250 * time.Millisecond

// BarsPerPhrase is the length of the phrase that the tracker counts.
const BarsPerPhrase = 8

// A Message is an event on its way out.
type Message struct {
	tracker.Event
	// Time is when the event sounds. It is zero when the input does not run at its own pace.
	Time time.Time
}

// Perishable reports whether the message marks a moment, and so is worthless when late. A tempo, a
// state or a section stays true until the next one, and so do levels of 0, which turn lamps off.
func (m Message) Perishable() bool {
	return m.Type == tracker.BeatEvent || m.Type == tracker.OnsetEvent || m.Type == tracker.LevelsEvent && m.Levels != (tracker.Levels{})
}

// AppendJSON appends a message as one JSON object, without allocating.
func AppendJSON(dst []byte, m Message) []byte {
	dst = m.AppendJSON(dst, true)
	if m.Time.IsZero() {
		return dst
	}
	dst = append(dst[:len(dst)-1], `,"time":"`...)
	return append(m.Time.UTC().AppendFormat(dst, "2006-01-02T15:04:05.000000Z07:00"), `"}`...)
}

// A Sink is one output. A Hub calls it from a single goroutine, and it tells its Link of trouble.
type Sink interface {
	// Wants reports whether it takes events of a type. It is the one method that any goroutine may call.
	Wants(tracker.EventType) bool
	// Send delivers a message now. If it blocks, only this sink's own messages wait.
	Send(Message)
	// Close follows the last Send.
	Close()
}
