package printer

import "golang.org/x/sys/windows"

var brokenPipeErrors = []error{
	windows.ERROR_NO_DATA, windows.ERROR_BROKEN_PIPE, windows.ERROR_PIPE_NOT_CONNECTED, windows.WSAECONNRESET,
}
