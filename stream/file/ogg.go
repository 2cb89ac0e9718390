package file

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/bits"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// An oggPage is as in RFC 3533, section 6.
type oggPage struct {
	length           int64 // 0 if there is no intact page
	first            bool  // of its stream
	granule          int64 // the position after its last whole packet: 0 in headers, -1 if none ends in it
	serial, sequence uint32
}

// An oggLink is one stream of a chain. A saved radio stream has one for each song.
type oggLink struct {
	serial               uint32
	from, headersEnd, to int64
	runs                 []oggRun
}

// An oggRun is intact pages of audio in sequence.
type oggRun struct {
	from, to    int64
	granule     int64
	afterDamage bool
}

func oggPageAt(in *input, at int64, scratch *[]byte) oggPage {
	const headerBytes, crcAt, firstPage = 27, 22, 2
	if !in.holds(at, "OggS\x00") {
		return oggPage{}
	}
	head := peek(in, at, headerBytes)
	length := headerBytes + int(head[26])
	for _, segment := range in.view(at+headerBytes, int(head[26])) {
		length += int(segment)
	}
	// Ogg's CRC is the usual one with its bits in the other order.
	mirrored := append((*scratch)[:0], in.view(at, length)...)
	if *scratch = mirrored; len(mirrored) < length {
		return oggPage{}
	}
	clear(mirrored[crcAt : crcAt+4])
	for i, b := range mirrored {
		mirrored[i] = bits.Reverse8(b)
	}
	if bits.Reverse32(^crc32.Update(^uint32(0), crc32.IEEETable, mirrored)) != binary.LittleEndian.Uint32(head[crcAt:]) {
		return oggPage{}
	}
	return oggPage{
		length: int64(length), first: head[5]&firstPage != 0, granule: int64(binary.LittleEndian.Uint64(head[6:])),
		serial: binary.LittleEndian.Uint32(head[14:]), sequence: binary.LittleEndian.Uint32(head[18:]),
	}
}

// scanOgg returns a file's chain, or nil if it has streams side by side, as a video does, or pages
// whose stream has no header.
func scanOgg(in *input) (links []oggLink) {
	var page, last oggPage
	var scratch []byte
	isPage := func(at int64) bool { page = oggPageAt(in, at, &scratch); return page.length > 0 }
	for end := int64(0); ; last = page {
		at := in.find(end, in.size, "OggS", isPage)
		if at < 0 || page.first && at > end && end > 0 { // another file may lie between
			return links
		}
		if page.first {
			links = append(links, oggLink{serial: page.serial, from: at})
		}
		if len(links) == 0 || page.serial != links[len(links)-1].serial {
			return nil
		}
		link, skipped := &links[len(links)-1], at > end
		end, link.to = at+page.length, at+page.length
		switch {
		case page.first || len(link.runs) == 0 && page.granule == 0:
			link.headersEnd = end
		case len(link.runs) == 0 && page.granule < 0: // a long header, or a long first packet
		case len(link.runs) == 0:
			link.runs = []oggRun{{from: link.headersEnd, to: end, granule: page.granule, afterDamage: skipped}}
		case skipped || page.sequence != last.sequence+1:
			link.runs = append(link.runs, oggRun{from: at, to: end, granule: page.granule, afterDamage: true})
		default:
			run := &link.runs[len(link.runs)-1]
			run.to, run.granule = end, max(run.granule, page.granule)
		}
	}
}

func openOgg(in *input) (member, error) {
	links := scanOgg(in)
	if len(links) == 0 {
		return member{}, &refusedError{"it holds several Ogg streams at once, or has lost a header"}
	}
	last := links[len(links)-1]
	in = in.section(0, last.to)
	if runs := last.runs; len(links) == 1 && (len(runs) == 0 || len(runs) == 1 && !runs[0].afterDamage) {
		m, err := openPlain(in)
		m.end = in.endsAt(in.size)
		return m, err
	}
	var parts []part
	var end float64
	seconds := map[stream.Format]float64{}
	for _, link := range links {
		more, linkEnd, err := link.parts(in, end, seconds)
		if err != nil {
			return member{}, err
		}
		parts, end = append(parts, more...), linkEnd
	}
	if len(parts) == 0 {
		return member{}, wav.ErrEmpty
	}
	return member{decoder: &joined{format: commonFormat(seconds), next: inOrder(parts)}, end: in.endsAt(in.size)}, nil
}

// parts places the link's runs from start on, and adds up how long each format lasts.
func (l oggLink) parts(in *input, start float64, seconds map[stream.Format]float64) (parts []part, end float64, err error) {
	const longestHeaders, opusHeadAt, opusGranuleRate = 64 << 20, 28, 48000
	if l.headersEnd-l.from > longestHeaders {
		return nil, 0, errors.New("has Ogg headers that are longer than the limit of 64 MB")
	}
	origin, end := start, start // origin is the time of granule 0
	for i, run := range l.runs {
		open := func() (*sndfile, error) {
			return openSndfile(in.section(run.from, run.to).after(peek(in, l.from, int(l.headersEnd-l.from))))
		}
		d, err := open()
		if err != nil && i == 0 {
			return nil, 0, err
		} else if err != nil {
			continue // it becomes part of the hole
		}
		_ = d.Close() // it was only read
		length, runEnd := float64(d.promised)/float64(d.format.Rate), float64(run.granule)/float64(d.format.Rate)
		if head := peek(in, l.from+opusHeadAt, 12); string(head[:8]) == "OpusHead" {
			preSkip := int64(binary.LittleEndian.Uint16(head[10:]))
			if run.afterDamage { // in mid-stream, libsndfile takes the pre-skip off the end
				preSkip *= 2
			}
			runEnd = float64(run.granule-preSkip) / opusGranuleRate
		}
		if i == 0 && !run.afterDamage { // a saved stream begins at any granule
			origin = start + length - runEnd
		}
		runStart := max(end, origin+runEnd-length)
		parts = append(parts, part{start: runStart, afterDamage: run.afterDamage, open: func() (decoder, error) { return open() }})
		end = runStart + length
		seconds[d.format] += length
	}
	return parts, end, nil
}
