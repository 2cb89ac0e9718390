//go:build !unix

package outputs

import "os"

func inBackground(*os.File) bool { return false }
