package sink_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink"
	"github.com/entrain/entrain/tracker"
)

// ask makes a request whose answer stays open until the test ends. Headers come as name, value.
func ask(t *testing.T, method, url string, headers ...string) (int, http.Header, *transcript) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	must(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Timeout: patience}).Do(request)
	must(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	return response.StatusCode, response.Header, transcribe(response.Body)
}

func startWeb(t *testing.T, origins ...string) (url string) {
	t.Helper()
	s := startShow(t, sink.Config{Web: &sink.Web{Address: "0", Origins: origins}})
	_, url, _ = strings.Cut(s.log.with("serving")[0], `"web `)
	url, _, _ = strings.Cut(url, `"`)
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		t.Fatalf("a bare port is served at %s", url)
	}
	return url
}

func TestALateWebClientGetsTheStateAndTempoThenTheBeats(t *testing.T) {
	t.Parallel()
	url := startWeb(t)
	for range 2 {
		_, header, got := ask(t, http.MethodGet, url+"events")
		lines := got.await(t, 4, "data: ")
		for i, want := range []string{"state", "tempo", "beat", "beat"} {
			if !strings.HasPrefix(lines[i], `data: {"type":"`+want+`","t":`) || header.Get("Content-Type") != "text/event-stream" {
				t.Fatalf("got %v and %q", header, lines)
			}
		}
	}
}

func TestTheWebMonitorIsReadOnlyAndKeepsOtherSitesOut(t *testing.T) {
	t.Parallel()
	url := startWeb(t, "http://Localhost:3000/")
	for _, c := range []struct {
		method, path string
		headers      []string
		status       int
		allowed      string
	}{
		{"GET", "?overlay", nil, 200, ""},
		{"HEAD", "events", nil, 200, ""},
		{"GET", "", []string{"Host", "localhost:1"}, 200, ""},
		{"GET", "", []string{"Host", "[::1]:1"}, 200, ""},
		{"GET", "events", []string{"Origin", strings.TrimSuffix(url, "/")}, 200, ""},
		{"GET", "events", []string{"Origin", "http://localhost:3000"}, 200, "http://localhost:3000"},
		{"GET", "events", []string{"Origin", "http://localhost:3001"}, 403, ""},
		{"GET", "events", []string{"Origin", "null"}, 403, ""},
		{"GET", "events", []string{"Sec-Fetch-Mode", "no-cors", "Sec-Fetch-Site", "cross-site"}, 403, ""},
		{"GET", "events", []string{"Host", "other.example"}, 403, ""},
		{"GET", "", []string{"Host", "127.0.0.1.other.example"}, 403, ""},
		{"POST", "", nil, 405, ""},
		{"POST", "control/tap?key=", nil, 403, ""},
		{"PUT", "events", nil, 405, ""},
		{"GET", "monitor.html", nil, 404, ""},
	} {
		if status, header, _ := ask(t, c.method, url+c.path, c.headers...); status != c.status || header.Get("Access-Control-Allow-Origin") != c.allowed {
			t.Errorf("%+v got %d with %v", c, status, header)
		}
	}
}

func TestWebClientsAreCappedAndTheirPlacesFreed(t *testing.T) {
	t.Parallel()
	url := startWeb(t)
	t.Run("full", func(t *testing.T) {
		for i := range 33 {
			if status, _, _ := ask(t, http.MethodGet, url+"events"); (status == http.StatusServiceUnavailable) != (i == 32) {
				t.Fatalf("client %d got %d", i+1, status)
			}
		}
	})
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if status, _, _ := ask(t, http.MethodGet, url+"events"); status == http.StatusOK {
			return
		}
	}
	t.Error("no room after all the clients left")
}

// startControls serves the controls of a tracker that hears nothing.
func startControls(t *testing.T) (url, key string, log *transcript) {
	t.Helper()
	log, screen := &transcript{}, &transcript{}
	web := &sink.Web{Address: "0", Origins: []string{"*"}, Control: true, KeyScreen: screen}
	set, err := sink.Open(sink.Config{Web: web, Live: true, Log: zerolog.New(log)})
	must(t, err)
	beats, err := tracker.New(16000, 1, tracker.DefaultConfig())
	must(t, err)
	var running sync.WaitGroup
	running.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(10 * time.Millisecond) {
			set.Control(beats)
		}
		_ = set.Close()
	})
	t.Cleanup(running.Wait)
	match := regexp.MustCompile(`(http://127\.0\.0\.1:\d+/)\?key=(\w{26,})`).FindStringSubmatch(screen.await(t, 1, "key=")[0])
	return match[1], match[2], log
}

func TestTheWebControlsNeedTheKeyAndTheirOwnPage(t *testing.T) {
	t.Parallel()
	url, key, log := startControls(t)
	_, otherRunsKey, _ := startControls(t)
	refused := 0
	for _, c := range []struct {
		path    string
		headers []string
		status  int
	}{
		{"halve?key=" + key, nil, 409},
		{"stop?key=" + key, nil, 409},
		{"tap?key=" + key, nil, 204},
		{"hold?value=0", []string{"Authorization", "Bearer " + key}, 204},
		{"nudge?value=-0.01&key=" + key, []string{"Origin", strings.TrimSuffix(url, "/")}, 204},
		{"tap", nil, 403},
		{"tap?key=" + key[1:], nil, 403},
		{"tap?key=" + otherRunsKey, nil, 403},
		{"tap?key=" + key, []string{"Origin", "http://localhost:3000"}, 403},
		{"rewind?key=" + key, nil, 404},
		{"nudge?key=" + key, nil, 400},
		{"nudge?value=10ms&key=" + key, nil, 400},
		{"nudge?value=NaN&key=" + key, nil, 400},
		{"nudge?value=10&key=" + key, nil, 400},
	} {
		if status, _, _ := ask(t, http.MethodPost, url+"control/"+c.path, c.headers...); status != c.status {
			t.Errorf("%+v got %d", c, status)
		}
		if c.status >= 400 && c.status != http.StatusConflict {
			refused++
		}
	}
	_, _, events := ask(t, http.MethodGet, url+"events?status")
	events.await(t, 1, fmt.Sprintf(`{"name":"web control","detail":"3 obeyed, last: nudge","problem":"","dropped":%d`, refused))
	_, _, page := ask(t, http.MethodGet, url)
	if page.await(t, 1, "</html>"); len(page.with(key))+len(events.with(key))+len(log.with(key)) > 0 {
		t.Error("the key is shown to those who only watch, or logged")
	}
	if status, _, _ := ask(t, http.MethodGet, url+"control/tap?key="+key); status != http.StatusMethodNotAllowed {
		t.Errorf("GET got %d", status)
	}
}
