//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// The name of an input that a screen might obey, and how it must be shown.
const (
	trickyName      = "<img src=x onerror=alert(1)>\x1b[2J&amp;"
	trickyNameShown = `<img src=x onerror=alert(1)>\x1b[2J&amp;`
)

// trackTrickyName returns the arguments that track endless silence under that name.
func trackTrickyName(t *testing.T) []string {
	t.Helper()
	path := filepath.Join(t.TempDir(), trickyName)
	if err := os.Symlink("/dev/zero", path); err != nil {
		t.Fatal(err)
	}
	return []string{"track", path, "--realtime", "--raw", "s16le", "--rate", "8000", "--raw-channels", "1"}
}

// A browserTab can reach loopback, also by any name under .test, and nothing else.
type browserTab struct {
	t   *testing.T
	ctx context.Context
}

func startChromium(t *testing.T, more ...chromedp.ExecAllocatorOption) browserTab {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	browser, closeBrowser := chromedp.NewExecAllocator(context.Background(), append(options, more...)...)
	t.Cleanup(closeBrowser)
	tab, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	if err := chromedp.Do(tab); errors.Is(err, exec.ErrNotFound) && runtime.GOOS != "linux" {
		t.Skip("needs Chromium")
	} else if err != nil {
		t.Fatal(err)
	}
	return browserTab{t, tab}
}

func (b browserTab) open(url string) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, chromedp.Navigate(url)); err != nil {
		b.t.Fatal(err)
	}
}

// look returns a function that evaluates a script, for awaitMatch.
func (b browserTab) look(script string) func() string {
	return func() string {
		text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
		if err != nil {
			b.t.Fatal(err)
		}
		return text
	}
}

// press clicks the button with a label, by the mouse.
func (b browserTab) press(label string) {
	b.t.Helper()
	var x, y float64
	box := b.look(fmt.Sprintf(`[...document.querySelectorAll("button")].filter((b) => b.innerText.startsWith(%q))
		.map((b) => b.getBoundingClientRect()).map((r) => (r.x + r.width / 2) + " " + (r.y + r.height / 2))`, label))()
	if _, err := fmt.Sscan(box, &x, &y); err != nil {
		b.t.Fatalf("no button %s: %v", label, err)
	}
	if err := chromedp.Do(b.ctx, chromedp.MouseClickXY(x, y)); err != nil {
		b.t.Fatal(err)
	}
}

func TestChromiumFollowsTheDemo(t *testing.T) {
	t.Parallel()
	tab := startChromium(t)
	open, look := tab.open, tab.look
	page, lastBeat := look("document.body.innerText"), look("document.querySelector('#bar').dataset.n")

	demo := entrain(t, "demo", "--duration", "2m", "--web", "0")
	printed := background(t, demo)
	served := awaitMatch(t, printed.String, `http://(127\.0\.0\.1:\d+)/`)
	open(served[0] + "?overlay")
	awaitMatch(t, page, `^12[345]\.\d\s+BPM[\s\d]*$`)
	awaitMatch(t, look("[document.documentElement, document.body].map((e) => getComputedStyle(e).backgroundColor)"), `^(rgba\(0, 0, 0, 0\),?){2}$`)

	open(served[0])
	awaitMatch(t, page, `(?s)LOCKED\s+(DROP\s+|BREAK\s+)?demo\s+12[345]\.\d\s+BPM.*confidence\s+[01]\.\d\d\s+level\s+-\d+ dB\s+stdout`)
	awaitMatch(t, look("document.querySelector('#controls').hidden"), "true")
	first := awaitMatch(t, lastBeat, `^\d+$`)[0]
	awaitMatch(t, printed.String, `"n":`+first+",")
	awaitMatch(t, func() string { return fmt.Sprint(lastBeat() != first) }, "true")
	awaitMatch(t, look("performance.getEntriesByType('resource').filter((r) => !r.name.includes('/events')).length"), "^0$")

	if err := demo.Process.Signal(syscall.SIGTERM); err != nil || demo.Wait() != nil {
		t.Fatalf("the demo did not end well: %v\n%s", err, printed)
	}
	awaitMatch(t, page, "OFFLINE")

	background(t, entrain(t, append(trackTrickyName(t), "--web", served[1])...))
	awaitMatch(t, page, `(?s)NO SIGNAL\s.*`+regexp.QuoteMeta(trickyNameShown))
	awaitMatch(t, look("document.images.length"), "^0$")
}
