package main

import (
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// Start-up, and the first seconds, cancel in the difference between a shorter and a longer run.
const shorterSeconds, longerSeconds = 4, 14

//go:embed qemu/count.c
var pluginSource string

// compareInstructions counts instructions, since an emulator's times say nothing about a real board.
func compareInstructions(scratch string) error {
	program := filepath.Join(scratch, "bare")
	build := exec.Command("go", "build", "-o", program, "github.com/entrain/entrain/cmd/internal/bench/bare")
	build.Env, build.Stderr = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return fmt.Errorf("building for arm64: %w", err)
	}
	plugin := filepath.Join(scratch, "count.so")
	compile := exec.Command("cc", "-O2", "-shared", "-fPIC", "-o", plugin, "-x", "c", "-")
	compile.Stdin, compile.Stderr = strings.NewReader(pluginSource), os.Stderr
	if err := compile.Run(); err != nil {
		return fmt.Errorf("building the QEMU plugin: %w", err)
	}
	samples := music(1, longerSeconds)
	var perSecond [2]float64
	for i, env := range []string{"GODEBUG=", withoutVectors["arm64"]} {
		shorter, err := countInstructions(plugin, program, env, samples[:shorterSeconds*rate*channels])
		if err != nil {
			return err
		}
		longer, err := countInstructions(plugin, program, env, samples)
		if err != nil {
			return err
		}
		perSecond[i] = float64(longer-shorter) / (longerSeconds - shorterSeconds) / 1e6
	}
	fmt.Printf("million arm64 instructions for a second of sound: NEON %.2f, portable %.2f, ratio %.2f\n",
		perSecond[0], perSecond[1], perSecond[0]/perSecond[1])
	return nil
}

func countInstructions(plugin, program, env string, samples []float32) (int, error) {
	input, err := binary.Append(nil, binary.NativeEndian, samples)
	if err != nil {
		return 0, err
	}
	var complaints strings.Builder
	qemu := exec.Command("qemu-aarch64", "-E", env, "-E", "GOGC=off", "-plugin", plugin, program)
	qemu.Stdin, qemu.Stderr = bytes.NewReader(input), &complaints
	count, err := qemu.Output()
	if err != nil {
		return 0, fmt.Errorf("qemu-aarch64, of the package qemu-user: %w: %s", err, &complaints)
	}
	return strconv.Atoi(strings.TrimSpace(string(count)))
}
