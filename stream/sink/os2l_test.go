package sink_test

import (
	"encoding/json"
	"net"
	"testing"
	"time"

	"github.com/entrain/entrain/stream/sink"
)

type os2lBeat struct {
	Evt           string
	Change        bool
	Pos           int
	BPM, Strength float64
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
		beats.DisallowUnknownFields()
		for i := range 3 {
			var got os2lBeat
			must(t, beats.Decode(&got))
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
