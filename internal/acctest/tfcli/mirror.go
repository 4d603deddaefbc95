package tfcli

import (
	"os"
	"path/filepath"
	"runtime"

	"github.com/natefinch/atomic"

	"terraform.local/community/terraform-provider-vsa/internal/provider"
)

// AddToMirror copies the provider into a filesystem mirror, in the unpacked layout, and returns the copy's path.
func AddToMirror(mirror, version, program string) (string, error) {
	copied := filepath.Join(mirror, provider.Address, version, runtime.GOOS+"_"+runtime.GOARCH, Executable(ProviderName+"_v"+version))
	return copied, CopyProgram(program, copied)
}

// CopyProgram replaces the destination in one step, since a program that is running cannot be written over.
func CopyProgram(from, to string) error {
	const mode = 0o755
	program, err := os.Open(from)
	if err != nil {
		return err
	}
	defer program.Close()
	if err := os.MkdirAll(filepath.Dir(to), mode); err != nil {
		return err
	}
	if err := atomic.WriteFile(to, program); err != nil {
		return err
	}
	return os.Chmod(to, mode)
}
