package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// withoutVectors makes golang.org/x/sys/cpu deny the vector instructions of a processor.
var withoutVectors = map[string]string{"amd64": "GODEBUG=cpu.avx2=off", "arm64": "GODEBUG=cpu.asimd=off"}

// A contender is a command to be timed.
type contender struct {
	name      string
	command   []string
	env       string           // one more variable, if any
	stdin     func() io.Reader // or nil
	reference bool             // the others' times are divided by its own

	seconds   []float64 // of CPU, in each run
	megabytes float64   // the peak of all runs
}

func contenders(entrain, baseline, path string) []contender {
	list := []contender{
		{name: "entrain track", command: []string{entrain, "track", path}, reference: true},
		{name: "  with sections and levels", command: []string{entrain, "track", "--events", "beat,tempo,state,section,levels", path}},
		{name: "  portable code", command: []string{entrain, "track", path}, env: withoutVectors[runtime.GOARCH]},
		{name: "entrain grid", command: []string{entrain, "grid", path}},
		{name: "aubiotrack", command: []string{"aubiotrack", path}, reference: true},
	}
	if baseline != "" {
		list = append(list, contender{name: "baseline", command: []string{baseline, "track", path}, reference: true})
	}
	return list
}

// compare runs the contenders by turns, so that a busy spell weighs on all alike.
func compare(list []contender, soundSeconds, rounds int) error {
	for range rounds {
		for i := range list {
			c := &list[i]
			cpu, peak, err := c.cost()
			if err != nil {
				return err
			}
			c.seconds, c.megabytes = append(c.seconds, cpu.Seconds()), max(c.megabytes, peak)
		}
	}
	references := slices.DeleteFunc(slices.Clone(list), func(c contender) bool { return !c.reference })
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\n%d s of sound\tCPU s\ttimes real time\tMB", soundSeconds)
	for _, reference := range references {
		fmt.Fprintf(table, "\tratio to %s", reference.name)
	}
	for _, c := range list {
		fmt.Fprintf(table, "\n%s\t%.3f\t%.0f\t%.0f", c.name, c.median(), float64(soundSeconds)/c.median(), c.megabytes)
		for _, reference := range references {
			fmt.Fprintf(table, "\t%.2f", c.median()/reference.median())
		}
	}
	fmt.Fprintln(table)
	return table.Flush()
}

func (c contender) median() float64 { return slices.Sorted(slices.Values(c.seconds))[len(c.seconds)/2] }

// cost asks GNU time for the memory, since a child of this process would inherit its far higher peak.
func (c contender) cost() (cpu time.Duration, megabytes float64, err error) {
	var report strings.Builder
	cmd := exec.Command("time", append([]string{"-f", "%M"}, c.command...)...)
	if cmd.Stderr = &report; c.env != "" {
		cmd.Env = append(os.Environ(), c.env)
	}
	if c.stdin != nil {
		cmd.Stdin = c.stdin()
	}
	if err := cmd.Run(); err != nil {
		return 0, 0, fmt.Errorf("%s: %w: %s", c.command[0], err, &report)
	}
	text := strings.TrimSpace(report.String())
	kibibytes, err := strconv.ParseFloat(text[strings.LastIndexByte(text, '\n')+1:], 64)
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), kibibytes * 1024 / 1e6, err
}

// processor names the processor as well as the system allows.
func processor() string {
	name := runtime.GOOS + "/" + runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	first, _, _ := strings.Cut(string(info), "\n\n")
	for line := range strings.Lines(first) {
		key, value, _ := strings.Cut(line, ":")
		if key = strings.TrimSpace(key); slices.Contains([]string{"cpu family", "model name", "cache size", "CPU part"}, key) {
			name += ", " + key + " " + strings.TrimSpace(value)
		}
	}
	return name
}
