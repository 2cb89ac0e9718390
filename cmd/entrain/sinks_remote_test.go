//go:build unix

package main

import (
	"bufio"
	"net"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
)

// A controlStep is one use of a remote, with what the monitors must then list as overrides.
type controlStep struct {
	osc       string
	overrides string
}

var controlSteps = []controlStep{
	{"/entrain/halve", "halved"},
	{"/entrain/double f 1", ""},
	{"/entrain/hold i 1", "tempo held"},
	{"/entrain/nudge f 0.01", `nudged \+10 ms,tempo held`},
	{"/entrain/hold i 0", `nudged \+10 ms`},
	{"/nudge d -0.01", ""},
	{"/entrain/earlier", `nudged -10 ms`},
	{"/entrain/offset f 0", ""},
	{"/entrain/one", "bar marked"},
	{"/entrain/phrase T", "phrase marked"},
	{"/entrain/reset", ""},
}

// startRemoteDemo returns a demo's output once it has settled on the beat.
func startRemoteDemo(t *testing.T, flags ...string) printout {
	t.Helper()
	out := background(t, entrain(t, append([]string{"demo", "--duration", "2m", "--web", "0"}, flags...)...))
	awaitMatch(t, out.String, `"n":12,`)
	return out
}

// workControls takes each step, and then taps until the taps have set the tempo.
func workControls(t *testing.T, out printout, overrides func() string, use func(controlStep)) {
	t.Helper()
	for _, step := range controlSteps {
		printedBefore := len(out.String())
		since := func() string { return out.String()[printedBefore:] }
		use(step)
		awaitMatch(t, overrides, "^"+step.overrides+"$")
		switch step.overrides {
		case "halved":
			awaitMatch(t, since, `"type":"beat".*"bpm":6[12]\.`)
		case "phrase marked":
			awaitMatch(t, since, `"bar_in_phrase":2`)
		}
	}
	awaitMatch(t, func() string {
		time.Sleep(300 * time.Millisecond)
		use(controlStep{osc: "/entrain/tap"})
		return overrides()
	}, "tapped")
}

// readStatus returns one of the status events that the page is sent.
func readStatus(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url + "events?status")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		if strings.Contains(lines.Text(), `"overrides"`) {
			return lines.Text()
		}
	}
	t.Fatal("no status came")
	return ""
}

func TestOSCSendWorksEachControl(t *testing.T) {
	t.Parallel()
	out := startRemoteDemo(t, "--osc-control", "0")
	url := awaitMatch(t, out.String, `http://127\.0\.0\.1:\d+/`)[0]
	port := awaitMatch(t, out.String, `osc control 127\.0\.0\.1:(\d+)`)[1]
	status := func() string { return readStatus(t, url) }
	send := func(step controlStep) {
		if output, err := exec.Command("oscsend", append([]string{"127.0.0.1", port}, strings.Fields(step.osc)...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}

	conn, err := net.Dial("udp", "127.0.0.1:"+port)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	for _, packet := range []string{"/entrain/halve", "/entrain/halve" + strings.Repeat("\x00", 8002)} {
		if _, err := conn.Write([]byte(packet)); err != nil {
			t.Fatal(err)
		}
	}
	for _, ignored := range []string{"/entrain/halve f 0", "/entrain/jump", "/entrain/nudge", "/entrain/hold s on", "/entrain/link"} {
		send(controlStep{osc: ignored})
	}
	// The first of those is a button's release, which is no fault.
	awaitMatch(t, status, `"offset":0,"link":null,"overrides":null.*"name":"osc control [^"]*","detail":"0 obeyed, but not link: there is no Link session[^"]*","problem":"","dropped":6`)

	listed := regexp.MustCompile(`"overrides":(?:null|\[(.*?)\])`)
	workControls(t, out, func() string { return strings.ReplaceAll(listed.FindStringSubmatch(status())[1], `"`, "") }, send)
}
