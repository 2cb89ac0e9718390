package file

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// containers are the formats that ffmpeg may read. Playlists are not among them, since they lead
// to other files and hosts.
const containers = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,rm,tak,tta,w64,wav,wv"

type ffmpeg struct {
	*wav.Reader
	ctx        context.Context
	kill       context.CancelFunc
	wait       func() error
	complaints firstLine
	frames     int64
}

func openFFmpeg(ctx context.Context, f *os.File, refusal error) (decoder, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, fmt.Errorf("is not audio that libsndfile reads (%w); if it is M4A or the like, install ffmpeg", refusal)
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	url, inherited, err := ffmpegInput(f)
	if err != nil {
		return nil, err
	}
	d := &ffmpeg{}
	d.ctx, d.kill = context.WithCancel(ctx)
	args := []string{"-nostdin", "-loglevel", "error", "-protocol_whitelist", "file", "-format_whitelist", containers}
	if string(peek(f, 0, 4)) == "OggS" {
		args = append(args, "-seekable", "0") // it would look for the length at the end of a chain, and complain
	}
	args = append(args, "-i", url, "-map", "0:a:0", "-map_metadata", "-1", "-codec:a", "pcm_f32le", "-f", "wav", "pipe:1")
	cmd := exec.CommandContext(d.ctx, program, args...)
	cmd.ExtraFiles = inherited
	cmd.Stderr = &d.complaints
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		d.kill()
		return nil, fmt.Errorf("starting ffmpeg: %w", err)
	}
	d.wait = sync.OnceValue(cmd.Wait)

	header, err := wav.ReadHeader(out)
	if err != nil {
		_ = d.Close() // never fails
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if errors.As(err, new(*wav.LimitError)) {
			return nil, err
		}
		return nil, fmt.Errorf("is not audio, or is damaged (libsndfile: %w; ffmpeg: %s)", refusal, &d.complaints)
	}
	d.Reader = wav.NewReader(out, header)
	return d, nil
}

func (d *ffmpeg) Read() (stream.Block, error) {
	block, err := d.Reader.Read()
	if err == nil {
		d.frames += int64(len(block.Samples) / d.Format().Channels)
		return block, nil
	}
	if d.wait() == nil && len(d.complaints) == 0 {
		return block, err
	}
	switch {
	case d.ctx.Err() != nil:
		return block, d.ctx.Err()
	case d.frames == 0:
		return block, fmt.Errorf("cannot be decoded (ffmpeg: %s)", &d.complaints)
	}
	return block, fmt.Errorf("%w, or damaged (ffmpeg: %s)", wav.CutOff(d.Format(), d.frames, 0), &d.complaints)
}

func (d *ffmpeg) Close() error {
	d.kill()
	_ = d.wait() // it was killed, or Read has said how it ended
	return nil
}

// firstLine keeps the start of what ffmpeg prints, which names the cause.
type firstLine []byte

func (l *firstLine) Write(text []byte) (int, error) {
	const most = 300
	*l = append(*l, text[:min(len(text), most-len(*l))]...)
	return len(text), nil
}

func (l *firstLine) String() string {
	line, _, _ := strings.Cut(string(*l), "\n")
	if line == "" {
		return "no reason given"
	}
	// A line starts with its speaker, as in "[aac @ 0x55d0c8] Input buffer exhausted".
	speaker := regexp.MustCompile(`^(\[[^\]]*\] |file:.*?: )+`)
	return strings.TrimRight(speaker.ReplaceAllString(line, ""), ". ")
}
