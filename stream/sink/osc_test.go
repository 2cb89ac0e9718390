package sink_test

import (
	"fmt"
	"net"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream/sink"
)

// transcribeProgram runs a receiver until the test ends.
func transcribeProgram(t *testing.T, cmd *exec.Cmd) *transcript {
	t.Helper()
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	return transcribe(output)
}

func oscdump(t *testing.T, target string) *transcript {
	t.Helper()
	_, port, _ := net.SplitHostPort(target)
	return transcribeProgram(t, exec.CommandContext(t.Context(), "oscdump", "-L", port))
}

func TestOSCWithItsOwnAddressesPhaseAndResolume(t *testing.T) {
	t.Parallel()
	lamps, resolume := freeAddress(t, "udp"), freeAddress(t, "udp")
	toLamps, toResolume := oscdump(t, lamps), oscdump(t, resolume)
	startShow(t, sink.Config{OSC: []sink.OSC{{Target: lamps, Beat: "/hit", Phase: "/lfo/1", Bar: "/bar", Section: "/section", Levels: "/levels"}, {Target: resolume, Resolume: true, ResyncPhrases: 1}}})

	for _, line := range toLamps.await(t, 8, " /hit ") {
		var n int
		_, _ = fmt.Sscanf(line[strings.Index(line, "/"):], "/hit ifif %d", &n)
		if want := fmt.Sprintf("ifif %d 240.000000 %d 0.750000", n, (n-1)%4+1); !strings.HasSuffix(line, want) {
			t.Errorf("got %q, want %q", line, want)
		}
	}
	toLamps.await(t, 1, " /bar i 3")
	if bars, beats := len(toLamps.with(" /bar i ")), len(toLamps.with(" /hit ")); bars > beats/2 {
		t.Errorf("%d bars in %d beats", bars, beats)
	}
	toLamps.await(t, 1, ` /section s "drop"`)
	toLamps.await(t, 8, " /levels fff 1.000000 0.500000 0.250000")
	var phases []float64
	for _, line := range toLamps.await(t, 60, " /lfo/1 f ") {
		phase, err := strconv.ParseFloat(strings.Fields(line)[3], 64)
		must(t, err)
		phases = append(phases, phase)
	}
	if low, high := slices.Min(phases), slices.Max(phases); low < 0 || low > 0.25 || high < 0.75 || high > 1 {
		t.Errorf("the phase runs from %g to %g", low, high)
	}

	// These ten bars hold a lock, the start of a phrase and, if oscdump was slow to start, its return.
	tempi := toResolume.await(t, 40, " /composition/tempocontroller/tempo f 0.458333")
	if resyncs := toResolume.await(t, 1, " /composition/tempocontroller/resync i 1"); len(resyncs) > 2+len(tempi)/20 {
		t.Errorf("want a tempo a beat and a resync a phrase in %q", toResolume.with(""))
	}
	for i, line := range toResolume.await(t, 4, "/resync i ")[1:] {
		if before := toResolume.with("/resync i ")[i]; line[len(line)-1] == before[len(before)-1] {
			t.Errorf("%q follows %q, and each press should be released", line, before)
		}
	}
	if stray := append(toLamps.with("/composition"), toResolume.with("/hit")...); len(stray) > 0 {
		t.Errorf("these went to the wrong target: %q", stray)
	}
}

func TestAnOSCReceiverThatStartsLateIsBroughtUpToDate(t *testing.T) {
	t.Parallel()
	target := freeAddress(t, "udp")
	s := startShow(t, sink.Config{OSC: []sink.OSC{{Target: target, Beat: "/beat", Tempo: "/tempo", State: "/state"}}})
	s.log.await(t, 1, "connection refused")
	got := oscdump(t, target)
	got.await(t, 1, `/state s "locked"`)
	got.await(t, 1, "/tempo f 240.0")
	s.wantOutages(t, 1)
}

func TestAnOSCReceiversHealthIsCurrentInSilence(t *testing.T) {
	t.Parallel()
	target, log := freeAddress(t, "udp"), &transcript{}
	set, err := sink.Open(sink.Config{Live: true, Log: zerolog.New(log), OSC: []sink.OSC{{Target: target, Resolume: true}}})
	must(t, err)
	defer func() { _ = set.Close() }()
	log.await(t, 1, "resolume "+target+": receiver is down")

	_, port, _ := net.SplitHostPort(target)
	receiver, heard := exec.CommandContext(t.Context(), "oscdump", "-L", port), &transcript{}
	receiver.Stdout, receiver.Stderr = heard, heard
	must(t, receiver.Start())
	log.await(t, 1, "is back")
	must(t, receiver.Process.Kill())
	_ = receiver.Wait()
	log.await(t, 2, "is down")
	if lines := heard.with(""); len(lines) > 0 {
		t.Errorf("the probes should mean nothing to a receiver, which printed %q", lines)
	}
}
