package printer

import (
	"io"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// A reader is what the kernel can tell of the far end of a pipe or a socket. The zero value, for
// any other writer, is never behind and never gone.
type reader struct {
	conn        syscall.RawConn
	unreadQuery uint // the ioctl that counts what has been written but not read
}

func readerOf(w io.Writer) reader {
	file, ok := w.(*os.File)
	if !ok {
		return reader{}
	}
	info, err := file.Stat()
	if err != nil {
		return reader{}
	}
	conn, err := file.SyscallConn()
	if err != nil {
		return reader{}
	}
	switch info.Mode().Type() {
	case fs.ModeNamedPipe:
		return reader{conn, unix.TIOCINQ}
	case fs.ModeSocket:
		return reader{conn, unix.SIOCOUTQ}
	}
	return reader{}
}

func (r reader) behind() bool {
	return r.ask(func(fd int) bool {
		unread, err := unix.IoctlGetUint32(fd, r.unreadQuery)
		return err == nil && unread > 0
	})
}

func (r reader) gone() bool {
	return r.ask(func(fd int) bool {
		polled := []unix.PollFd{{Fd: int32(fd)}}
		_, err := unix.Poll(polled, 0)
		return err == nil && polled[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0
	})
}

func (r reader) ask(question func(fd int) bool) (yes bool) {
	if r.conn == nil {
		return false
	}
	err := r.conn.Control(func(fd uintptr) { yes = question(int(fd)) })
	return err == nil && yes
}
