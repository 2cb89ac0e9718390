package evaluation

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
)

// A wavHeader opens a 16-bit mono WAV file, the one format that every tracker reads.
type wavHeader struct {
	riff             [4]byte
	riffBytes        uint32
	waveFormat       [8]byte
	formatBytes      uint32
	coding, channels uint16
	rate, byteRate   uint32
	frameBytes, bits uint16
	data             [4]byte
	dataBytes        uint32
}

// saveScratch makes a WAV file in folder from all that fill writes, and returns its path.
func saveScratch(folder string, rate int, fill func(write func([]float32) error) error) (path string, err error) {
	f, err := os.CreateTemp(folder, "*.wav")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	header := wavHeader{
		riff: [4]byte([]byte("RIFF")), waveFormat: [8]byte([]byte("WAVEfmt ")), data: [4]byte([]byte("data")),
		formatBytes: 16, coding: 1, channels: 1, rate: uint32(rate), byteRate: 2 * uint32(rate), frameBytes: 2, bits: 16,
	}
	end := int64(binary.Size(header))
	err = fill(func(samples []float32) error {
		if end+2*int64(len(samples)) > math.MaxUint32 {
			return fmt.Errorf("the stream passes the limit of %d hours; name fewer folders", math.MaxUint32/2/3600/rate)
		}
		pcm := make([]byte, 0, 2*len(samples))
		for _, x := range samples {
			pcm = binary.LittleEndian.AppendUint16(pcm, uint16(int16(math.RoundToEven(float64(min(max(x, -1), 1))*math.MaxInt16))))
		}
		_, err := f.WriteAt(pcm, end)
		end += int64(len(pcm))
		return err
	})
	if err != nil {
		return "", err
	}
	header.riffBytes, header.dataBytes = uint32(end-8), uint32(end-int64(binary.Size(header)))
	return f.Name(), binary.Write(f, binary.LittleEndian, header)
}
