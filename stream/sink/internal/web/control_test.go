package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

// runCommands answers commands until the test ends, as a run in silence would.
func runCommands(t *testing.T, sinks *hub.Hub) {
	t.Helper()
	beats, err := tracker.New(16000, 1, tracker.DefaultConfig())
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		for t.Context().Err() == nil {
			sinks.Commands.Run(beats)
			time.Sleep(100 * time.Microsecond)
		}
	})
}

// withControls runs a test on synctest's clock, against the handler of a monitor that is on every interface.
func withControls(t *testing.T, test func(t *testing.T, post func(host, form string) int)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		s := &Server{config: output.Web{Address: "0.0.0.0:8080"}, key: "KEY", started: time.Now()}
		sinks := hub.New(zerolog.Nop())
		defer sinks.Close()
		runCommands(t, sinks)
		if err := sinks.Add("web control", 0, s.StartControl); err != nil {
			t.Fatal(err)
		}
		test(t, func(host, form string) int {
			request, response := httptest.NewRequest(http.MethodPost, "/control/hold?key=KEY", strings.NewReader(form)), httptest.NewRecorder()
			request.Host = host
			request.SetPathValue("name", "hold")
			if strings.Contains(form, "=") {
				request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			}
			s.serveControl(response, request)
			return response.Code
		})
	})
}

func TestACommandNeedsThisMachinesNameAndAShortForm(t *testing.T) {
	withControls(t, func(t *testing.T, post func(host, form string) int) {
		for _, c := range []struct {
			host, form string
			status     int
		}{
			{"192.0.2.1:8080", "value=1", 204},
			{"localhost:8080", "", 204},
			{"other.example:8080", "", 403},
			{"localhost:8080", "value=" + strings.Repeat("0", maxFormBytes), 400},
			{"localhost:8080", `{"value":0}`, 400},
		} {
			if status := post(c.host, c.form); status != c.status {
				t.Errorf("%.60v got %d", c, status)
			}
		}
	})
}

func TestACommandIsDroppedIfItsPressWasLongAgo(t *testing.T) {
	withControls(t, func(t *testing.T, post func(host, form string) int) {
		time.Sleep(10 * time.Second)
		for form, want := range map[string]int{"at=9.5": 204, "at=3": 409, "at=-1e300": 409, "at=1e300": 204, "at=NaN": 204} {
			if status := post("localhost", form); status != want {
				t.Errorf("%s got %d", form, status)
			}
		}
	})
}

func TestTheRateIsLimitedAndWrongKeysUseNoneOfIt(t *testing.T) {
	withControls(t, func(t *testing.T, post func(host, form string) int) {
		counts := map[int]int{}
		for range 100 {
			counts[post("localhost", "key=WRONG")]++
			counts[post("localhost", "")]++
		}
		time.Sleep(time.Second)
		if counts[403] != 100 || counts[204] != 2*commandsPerSecond || counts[429] != 100-counts[204] || post("localhost", "") != 204 {
			t.Errorf("got the statuses %v", counts)
		}
	})
}
