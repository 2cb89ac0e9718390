package sink_test

import (
	"bytes"
	"encoding/json"
	"net"
	"testing"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

type os2lBeat struct {
	Evt           string
	Change        bool
	Pos           int
	BPM, Strength float64
}

// nextBeat skips buttons.
func nextBeat(t *testing.T, messages *json.Decoder) (got os2lBeat) {
	t.Helper()
	for {
		var message json.RawMessage
		if must(t, messages.Decode(&message)); !bytes.HasPrefix(message, []byte(`{"evt":"btn"`)) {
			strict := json.NewDecoder(bytes.NewReader(message))
			strict.DisallowUnknownFields()
			must(t, strict.Decode(&got))
			return got
		}
	}
}

// openSinks returns sinks that hear no beat, and a way to tell them of a section.
func openSinks(t *testing.T, config sink.Config) (set *sink.Set, begin func(tracker.Section)) {
	t.Helper()
	config.Live = true
	set, err := sink.Open(config)
	must(t, err)
	t.Cleanup(func() { _ = set.Close() })
	return set, func(section tracker.Section) {
		must(t, set.Publish([]tracker.Event{{Type: tracker.SectionEvent, Section: section}}, stream.Snapshot{Heard: time.Now()}))
	}
}

func TestOS2LLeavesNoButtonDown(t *testing.T) {
	t.Parallel()
	desk, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = desk.Close() }()
	set, begin := openSinks(t, sink.Config{OS2L: []sink.OS2L{{Target: desk.Addr().String()}}})
	var conn net.Conn
	var messages *json.Decoder
	accept := func() {
		conn, err = desk.Accept()
		must(t, err)
		must(t, conn.SetDeadline(time.Now().Add(patience)))
		messages = json.NewDecoder(conn)
	}
	want := func(name, state string) {
		t.Helper()
		var got json.RawMessage
		if must(t, messages.Decode(&got)); string(got) != `{"evt":"btn","name":"`+name+`","state":"`+state+`"}` {
			t.Fatalf("got %s, want %s %s", got, name, state)
		}
	}
	accept()
	begin(tracker.Break)
	want("break", "on")
	begin(tracker.Drop)
	want("break", "off")
	want("drop", "on")
	want("drop", "off")

	begin(tracker.Break)
	want("break", "on")
	must(t, conn.Close())
	accept()
	want("break", "on") // for a desk that has started afresh
	begin(tracker.Resume)
	want("break", "off")

	begin(tracker.Break)
	want("break", "on")
	must(t, set.Close())
	want("break", "off")
	must(t, conn.Close())
}

func TestOS2LFindsADeskThatStartsLateAndRestarts(t *testing.T) {
	t.Parallel()
	target := freeAddress(t, "tcp")
	s := startShow(t, sink.Config{OS2L: []sink.OS2L{{Target: target}}})
	lastPos := -1
	for outage := 1; outage <= 2; outage++ {
		s.log.await(t, outage, "is down")
		desk, err := net.Listen("tcp", target)
		must(t, err)
		must(t, desk.(*net.TCPListener).SetDeadline(time.Now().Add(patience)))
		conn, err := desk.Accept()
		must(t, err)
		must(t, conn.SetDeadline(time.Now().Add(patience)))

		beats := json.NewDecoder(conn)
		for i := range 3 {
			got := nextBeat(t, beats)
			if want := (os2lBeat{"beat", i == 0, max(got.Pos, lastPos+1), 240, 0.75}); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
			lastPos = got.Pos
		}
		s.wantOutages(t, outage)
		must(t, desk.Close())
		must(t, conn.Close())
	}
}
