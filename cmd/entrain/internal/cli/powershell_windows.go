package cli

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// PipeAdvice ends the help of a command that is used in pipes.
const PipeAdvice = `
Windows PowerShell 5.1 holds back and damages what goes through a pipe: use cmd, or PowerShell 7.4 or later.`

// parentProgram returns the file name of the program that started this one, or "" if it is not known.
func parentProgram() string {
	processes, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPPROCESS, 0)
	if err != nil {
		return ""
	}
	defer func() { _ = windows.CloseHandle(processes) }()
	parent, entry := os.Getppid(), windows.ProcessEntry32{Size: uint32(unsafe.Sizeof(windows.ProcessEntry32{}))}
	for err := windows.Process32First(processes, &entry); err == nil; err = windows.Process32Next(processes, &entry) {
		if int(entry.ProcessID) == parent {
			return windows.UTF16ToString(entry.ExeFile[:])
		}
	}
	return ""
}
