//go:build unix

package main

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// A tmuxPane is a pseudo-terminal whose screen can be read.
type tmuxPane struct {
	t      *testing.T
	socket string
}

// startInTmux runs a shell command in which "$@" is entrain with args.
func startInTmux(t *testing.T, command string, args ...string) tmuxPane {
	t.Helper()
	dir, err := os.MkdirTemp("", "entrain") // t.TempDir can be too long for a socket
	if err != nil {
		t.Fatal(err)
	}
	p := tmuxPane{t, filepath.Join(dir, "tmux")}
	t.Cleanup(func() {
		p.tmux("kill-server")
		_ = os.RemoveAll(dir)
	})
	script := `unset NO_COLOR; modes=$(stty -g); ` + command +
		`; echo "status $?"; [ "$modes" = "$(stty -g)" ] && echo "modes kept"; read -r line`
	notingID := []string{"sh", "-c", `echo $$ >"$0"; exec "$@"`, p.socket + ".pid"}
	p.tmux(append(append([]string{"new-session", "-d", "-x", "160", "-y", "30", "sh", "-c", script, "sh"}, notingID...), entrain(t, args...).Args...)...)
	return p
}

func (p tmuxPane) tmux(args ...string) string {
	p.t.Helper()
	for i, arg := range args {
		if strings.HasSuffix(arg, ";") { // which would end tmux's command
			args[i] = arg[:len(arg)-1] + `\;`
		}
	}
	output, err := exec.Command("tmux", append([]string{"-u", "-f", os.DevNull, "-S", p.socket}, args...)...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("tmux %s: %v: %s", args[0], err, output)
	}
	return string(output)
}

func (p tmuxPane) screen() string   { return p.tmux("capture-pane", "-p", "-J") }
func (p tmuxPane) coloured() string { return p.tmux("capture-pane", "-p", "-e") }

func (p tmuxPane) signal(signal syscall.Signal) {
	p.t.Helper()
	text, _ := os.ReadFile(p.socket + ".pid")
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || syscall.Kill(pid, signal) != nil {
		p.t.Fatalf("cannot signal process %q", text)
	}
}

func (p tmuxPane) wantRestored(status int) {
	p.t.Helper()
	awaitMatch(p.t, p.screen, fmt.Sprintf(`status %d\s+modes kept`, status))
	if got := p.tmux("display-message", "-p", "alternate #{alternate_on} cursor #{cursor_flag}"); got != "alternate 0 cursor 1\n" {
		p.t.Errorf("the screen is left with %s", got)
	}
}

func TestTheMonitorsKeysReachEverySink(t *testing.T) {
	t.Parallel()
	port, osc := startOSCDump(t)
	pane := startInTmux(t, `"$@"`, "demo", "--duration", "2m", "--osc", port)
	awaitMatch(t, pane.screen, `(?s)entrain  demo.*██.*BPM.*state +locked.*confidence.*level.* dB.*osc 127\.0\.0\.1:`+port)
	awaitMatch(t, pane.coloured, `\x1b\[32m`)

	pane.tmux("send-keys", "-")
	awaitMatch(t, osc.String, `/entrain/beat ifif \d+ 6[12]\.`)
	pane.tmux("send-keys", "+", "h", "1")
	awaitMatch(t, osc.String, `ifif \d+ 6[12]\.(?s:.*)/entrain/beat ifif \d+ 12[345]\.\d+ [1-4] `)
	awaitMatch(t, pane.screen, `(?s)██████████████.*\n +1 +2 +3 +4 *\n.*TEMPO HELD`)

	pane.tmux("send-keys", "q")
	awaitMatch(t, pane.screen, "Press q again")
	pane.tmux("send-keys", "r", "q", "p")
	awaitMatch(t, pane.screen, `overrides +PHRASE MARKED *\n`)
	pane.tmux("send-keys", "q", "q")
	pane.wantRestored(0)
	awaitMatch(t, pane.screen, `\d+ beats, the last at 12`)
}

func TestTheMonitorGivesTheTerminalBackOnEveryExit(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(tmuxPane){
		"Ctrl-C":                 func(p tmuxPane) { p.tmux("send-keys", "C-c") },
		"one q, with no outputs": func(p tmuxPane) { p.tmux("send-keys", "q") },
		"SIGTERM":                func(p tmuxPane) { p.signal(syscall.SIGTERM) },
		"SIGHUP":                 func(p tmuxPane) { p.signal(syscall.SIGHUP) },
		"SIGQUIT":                func(p tmuxPane) { p.signal(syscall.SIGQUIT) },
	} {
		t.Run(name, func(t *testing.T) {
			pane := startInTmux(t, `NO_COLOR=yes "$@"`, trackTrickyName(t)...)
			awaitMatch(t, pane.screen, regexp.QuoteMeta(trickyNameShown)+`(?s:.*)state +no signal`)
			if screen := pane.coloured(); strings.Contains(screen, "\x1b") {
				t.Errorf("colour in spite of NO_COLOR: %q", screen)
			}
			end(pane)
			pane.wantRestored(0)
		})
	}
	t.Run("the input's end", func(t *testing.T) {
		startInTmux(t, `"$@"`, "demo", "--duration", "200ms").wantRestored(0)
	})
}

func TestTheMonitorWorksBetweenTwoPipes(t *testing.T) {
	t.Parallel()
	out := newPrintout(t)
	pane := startInTmux(t, fmt.Sprintf(`cat /dev/zero | "$@" | cat >%q`, out.Name()),
		"track", "-", "--realtime", "--raw", "s16le", "--rate", "8000", "--raw-channels", "1", "--monitor")
	awaitMatch(t, pane.screen, `(?s)standard input.*ok +stdout`)
	awaitMatch(t, out.String, `^\{"type":"state".*\}\n$`)
	pane.tmux("send-keys", "q", "q")
	pane.wantRestored(0)
}

func TestAFormatTakesTheMonitorsPlace(t *testing.T) {
	t.Parallel()
	pane := startInTmux(t, `"$@"`, append(trackTrickyName(t), "--format", "text")...)
	awaitMatch(t, pane.screen, `^ +0\.\d+ s  state silent\s*$`)
}

func TestTheRemotesKeyIsShownAsAQRCodeWithOrWithoutTheMonitor(t *testing.T) {
	t.Parallel()
	const urlAndCode = `(http://127\.0\.0\.1:\d+/\?key=\w+) *\n( *[█▀▄][█▀▄ ]{30,}\n){15}`
	args := append(trackTrickyName(t), "--web", "0", "--web-control", "--log-level", "error")
	awaitMatch(t, startInTmux(t, `"$@" --format none`, args...).screen, urlAndCode)

	pane := startInTmux(t, `"$@"`, args...)
	response, err := http.Get(awaitMatch(t, pane.screen, urlAndCode)[1])
	if err != nil {
		t.Fatal(err)
	}
	_ = response.Body.Close()
	awaitMatch(t, pane.screen, `ok +web control`)
	pane.tmux("send-keys", "k")
	awaitMatch(t, pane.screen, urlAndCode)
}

func TestTheMonitorTakesATypedTempoAndWalksASetList(t *testing.T) {
	t.Parallel()
	list := filepath.Join(t.TempDir(), "friday.csv")
	if err := os.WriteFile(list, []byte("Song;BPM\nHarbour;124\nRain;\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	port, osc := startOSCDump(t)
	pane := startInTmux(t, `"$@"`, "demo", "--duration", "2m", "--osc", port, "--set-list", list)
	awaitMatch(t, pane.screen, `(?s)state +locked.*song +1/2 Harbour \(124 BPM\).*n next song`)
	pane.tmux("send-keys", "b")
	awaitMatch(t, pane.screen, "previous song: this is the first song")
	pane.tmux("send-keys", "1", "0", "9", "BSpace", "1", "Enter")
	awaitMatch(t, osc.String, `/entrain/beat ifif \d+ 10[01]\.`)
	if screen := pane.screen(); strings.Contains(screen, "MARKED") {
		t.Errorf("typing a tempo marked beat one:\n%s", screen)
	}
	pane.tmux("send-keys", "1")
	awaitMatch(t, pane.screen, "BAR MARKED")
	pane.tmux("send-keys", "n")
	awaitMatch(t, pane.screen, `song +2/2 Rain *\n`)
}
