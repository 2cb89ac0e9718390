package device

import (
	"bufio"
	"fmt"
	"os"
	"strings"
	"syscall"
)

// unmapStartupPages takes code and constants out of the worker's resident set. Starting Go's packages
// and trying every device has touched most of them, and capture needs few. Those are mapped again
// from the page cache on their next use.
func unmapStartupPages() {
	program, _ := os.Readlink("/proc/self/exe")
	mappings, err := os.Open("/proc/self/smaps")
	if err != nil {
		return
	}
	defer func() { _ = mappings.Close() }()
	var start, end uintptr
	for lines := bufio.NewScanner(mappings); lines.Scan(); {
		line := lines.Text()
		// A library's constants are left alone: one that is being loaded is at first mapped as constants throughout.
		if strings.Contains(line, " r-xp ") && strings.Contains(line, " /") || strings.Contains(line, " r--p ") && strings.HasSuffix(line, " "+program) {
			_, _ = fmt.Sscanf(line, "%x-%x", &start, &end) // on failure, end stays 0
		} else if changed, ok := strings.CutPrefix(line, "Anonymous:"); ok {
			// A page that the loader has changed could not be read back.
			if end != 0 && strings.TrimSpace(changed) == "0 kB" {
				_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, end-start, syscall.MADV_DONTNEED) // failing costs only memory
			}
			end = 0
		}
	}
}
