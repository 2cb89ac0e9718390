package child

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/rs/zerolog"
)

const (
	echoName = "entrain-echo"
	patience = time.Minute
)

// The worker greets with its request and echoes each line, but for two that make it fail.
func TestMain(m *testing.M) {
	request, answers := AsWorker(echoName)
	if answers == nil {
		os.Exit(m.Run())
	}
	fmt.Println("a library's noise")
	_, _ = fmt.Fprintln(answers, request)
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		switch lines.Text() {
		case "crash":
			os.Exit(1)
		case "hang":
			time.Sleep(time.Hour)
		}
		_, _ = fmt.Fprintln(answers, lines.Text())
	}
}

func startEcho(t *testing.T) *Process {
	t.Helper()
	p, err := StartWorker(echoName, `a "quoted" é`, new(zerolog.Nop()))
	if err != nil {
		t.Fatal(err)
	}
	if line, err := p.Line(t.Context(), patience); string(line) != `"a \"quoted\" é"` || err != nil {
		t.Fatalf("greeted with %q, %v", line, err)
	}
	return p
}

func TestAWorkerAnswersAfterATimeoutAndEndsWithItsInput(t *testing.T) {
	p := startEcho(t)
	if _, err := p.Line(t.Context(), time.Millisecond); !errors.Is(err, ErrStuck) {
		t.Errorf("silence gave %v", err)
	}
	_ = p.Send([]byte("ping"))
	if line := <-p.Lines(t.Context()); string(line) != "ping" {
		t.Errorf("got %q", line)
	}
	began := time.Now()
	if p.Stop(patience); time.Since(began) >= patience {
		t.Error("it had to be killed")
	}
}

func TestAHungWorkerIsFoundOutAndKilled(t *testing.T) {
	p := startEcho(t)
	err := p.Send([]byte("hang"))
	for range 10 * linesWaiting {
		err = errors.Join(err, p.Send(make([]byte, pipeBytes)))
	}
	if !errors.Is(err, ErrStuck) {
		t.Errorf("a full pipe gave %v", err)
	}
	p.Stop(0)
	<-p.ended
}

func TestAWorkerThatCrashesIsReplaced(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	uses := 0
	Supervise(ctx, startEcho(t), func(context.Context) (*Process, error) { return startEcho(t), nil }, func(ctx context.Context, p *Process) {
		_ = p.Send([]byte("crash"))
		if _, err := p.Line(ctx, patience); !errors.Is(err, ErrEnded) {
			t.Errorf("a crash gave %v", err)
		}
		if uses++; uses == 2 {
			cancel()
		}
	})
	if uses != 2 {
		t.Errorf("%d workers were used", uses)
	}
}
