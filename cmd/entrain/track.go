package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/cmd/entrain/internal/run"
	"github.com/entrain/entrain/configs"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/pace"
	"github.com/entrain/entrain/stream/pipe"
)

type trackCommand struct {
	tracking
	realtime  bool
	live      bool
	raw       string
	rawFormat stream.Format
	file      file.Options
	plot      string
}

func newTrackCommand() *cobra.Command {
	var t trackCommand
	cmd := &cobra.Command{
		Use:   "track FILE",
		Short: "Track the beat of a file or a pipe",
		Long: `Track the beat of an audio file, as fast as it can be read or, with --realtime, at its own pace.
The FILE - is standard input, tracked as its bytes arrive: WAV, or raw samples with --raw.
With --live, the program that writes to the pipe sets the pace, as a player, parec or ssh does.
For a sound card, use 'entrain listen'.` + cli.PipeAdvice,
		Example: `  entrain track song.flac
  entrain track song.mp3 --format times --click check.wav
  ffmpeg -i video.mkv -f wav - | entrain track -
  entrain track /tmp/mpd.fifo --live --raw s16le --rate 44100 --raw-channels 2 --osc 9000
  sox song.flac -t raw -e signed -b 16 -r 44100 -c 2 - | entrain track - --raw s16le --rate 44100 --raw-channels 2`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("name one audio file, or - for standard input; got %d", len(args))
			}
			return cmp.Or(t.checkPace(args[0]), t.checkRaw())
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if !t.realtime && !t.live && (t.plot != "" || isRegularFile(args[0])) {
				cli.EndBySignal(cmd.Context()) // an analysis, whose result an interrupt leaves unfinished
			}
			if t.realtime || t.live || args[0] == "-" {
				cli.WarnOfShellPipes(cmd.Context(), args[0] == "-")
			}
			return t.runAndPlot(cmd, args[0], func(ctx context.Context, _ configs.Settings) (input, error) { return t.open(ctx, args[0]) })
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&t.realtime, "realtime", false, "read the input at its own pace, as if it were live")
	flags.BoolVar(&t.live, "live", false, "follow a pipe whose writer sets the pace; a named pipe is opened again when its writer closes it")
	flags.StringVar(&t.raw, "raw", "", "the input is raw samples, with no header, in this `encoding`: "+strings.Join(pipe.Encodings(), ", "))
	cli.RateVar(flags, &t.rawFormat.Rate, "the sample rate of --raw input, in `Hz`")
	cli.ChannelCountVar(flags, &t.rawFormat.Channels, "raw-channels", "the `number` of channels in --raw input")
	cli.ChannelsVar(flags, &t.channels, "the channels to hear, as a `list` such as 3,4 (default: all)")
	cli.AudioTrackVar(flags, &t.file.AudioTrack)
	flags.StringVar(&t.plot, "plot", "", "draw the novelty, beats, tempo and κ in a PNG or SVG `file`")
	completeWith(cmd, "raw", pipe.Encodings())
	t.addFlagsTo(cmd)
	return cmd
}

func (t *trackCommand) checkPace(path string) error {
	switch {
	case t.live && t.realtime:
		return errors.New("--live and --realtime each set the pace; use --live if the pipe's writer plays in real time, and otherwise --realtime")
	case t.live && !isNamedPipe(path) && isRegularFile(path):
		return errors.New("--live is for a pipe whose writer sets the pace; to play a file at its own pace, use --realtime")
	}
	return nil
}

func (t *trackCommand) checkRaw() error {
	switch {
	case t.raw == "" && t.rawFormat != stream.Format{}:
		return errors.New("--rate and --raw-channels describe --raw input; other input has its format in its header")
	case t.file.AudioTrack > 1 && (t.raw != "" || t.live):
		return errors.New("--audio-track chooses among a file's audio tracks; raw samples and pipes have only one")
	case t.raw == "":
		return nil
	case !slices.Contains(pipe.Encodings(), strings.ToLower(t.raw)):
		return fmt.Errorf("--raw %s is not one of %s", t.raw, strings.Join(pipe.Encodings(), ", "))
	case t.rawFormat.Rate == 0 || t.rawFormat.Channels == 0:
		return errors.New("--raw needs --rate and --raw-channels, since raw samples have no header to give them")
	}
	return nil
}

func (t *trackCommand) open(ctx context.Context, path string) (in input, err error) {
	if in = (input{name: path, live: t.realtime || t.live}); path == "-" {
		if in.name = "standard input"; cli.IsTerminal(os.Stdin) {
			return in, cli.Usagef("%s is a terminal; pipe audio in, or name a file", in.name)
		}
	}
	if !t.live {
		in.Source, err = t.openPaced(ctx, in.name, path)
		return in, err
	}
	in.connect = func() (stream.Source, error) { return t.openPaced(ctx, in.name, path) }
	return in, nil
}

func (t *trackCommand) openPaced(ctx context.Context, name, path string) (stream.Source, error) {
	src, err := t.openSource(ctx, name, path)
	switch {
	case errors.Is(err, pipe.ErrNotWAV):
		return nil, fmt.Errorf("%w; describe raw samples with --raw, or pass other formats through 'ffmpeg -i - -f wav -'", err)
	case t.live && errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w; start the player first, or make the pipe with mkfifo", err)
	case err != nil:
		return nil, err
	case t.live:
		return pace.Follow(ctx, run.Watch(src)), nil
	case t.realtime:
		return pace.New(ctx, run.Watch(src)), nil
	}
	return src, nil
}

func (t *trackCommand) openSource(ctx context.Context, name, path string) (stream.Source, error) {
	fromPipe := func(r io.ReadCloser) (stream.Source, error) {
		if t.raw != "" {
			return pipe.OpenRaw(ctx, name, r, t.raw, t.rawFormat)
		}
		return pipe.Open(ctx, name, r)
	}
	switch {
	case path == "-" && t.raw != "":
		return fromPipe(os.Stdin)
	case path == "-":
		return t.file.From(ctx, name, os.Stdin)
	case t.live && isNamedPipe(path):
		return pipe.OpenNamed(ctx, path, fromPipe)
	case t.raw != "":
		return t.openRawFile(ctx, path)
	}
	return t.file.Open(ctx, path)
}

func (t *trackCommand) openRawFile(ctx context.Context, path string) (stream.Source, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: is a folder; name a file in it", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return pipe.OpenRaw(ctx, path, f, t.raw, t.rawFormat)
}

// isNamedPipe passes over a pipe that the shell has made and no later writer can open, such as /dev/stdin or <(...).
func isNamedPipe(path string) bool {
	if strings.HasPrefix(path, `\\.\pipe\`) { // on Windows, Stat would use up the writer's connection
		return true
	}
	info, err := os.Stat(path)
	inherited := path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
	return err == nil && info.Mode()&fs.ModeNamedPipe != 0 && !inherited
}
