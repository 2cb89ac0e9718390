package cli

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// BytesIfNotUTF8 returns the bytes of a file's name if JSON cannot carry it as a string, and otherwise nil.
// In a string, every invalid byte becomes U+FFFD, so two names can become one. Bytes are written as base64.
func BytesIfNotUTF8(name string) []byte {
	if utf8.ValidString(name) {
		return nil
	}
	return []byte(name)
}

// Printable returns text as one line that a terminal shows and does not obey. Control codes,
// changes of writing direction and bytes that are not UTF-8 are spelt out, as in \x1b.
func Printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			out.WriteRune(r)
		}
		text = text[size:]
	}
	return out.String()
}
