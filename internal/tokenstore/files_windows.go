package tokenstore

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// createPrivately runs create with an access list for this user, the system and
// the administrators alone. Windows ignores file modes, and a folder such as
// C:\vsa-tokens would otherwise inherit the right of every user to read it.
func createPrivately(path, inheritance string, create func(*uint16, *windows.SecurityAttributes) error) error {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return fmt.Errorf("cannot tell which user this is: %w", err)
	}
	// P shuts out the parent's entries, and FA is full access.
	descriptor, err := windows.SecurityDescriptorFromString(
		fmt.Sprintf("D:P(A;%[1]s;FA;;;%[2]s)(A;%[1]s;FA;;;SY)(A;%[1]s;FA;;;BA)", inheritance, user.User.Sid))
	if err != nil {
		return fmt.Errorf("cannot make an access list: %w", err)
	}
	name, err := windows.UTF16PtrFromString(path)
	if err == nil {
		err = create(name, &windows.SecurityAttributes{Length: uint32(unsafe.Sizeof(windows.SecurityAttributes{})), SecurityDescriptor: descriptor})
	}
	if err != nil {
		return &fs.PathError{Op: "create", Path: path, Err: err}
	}
	return nil
}

func createPrivateFile(file string) (*os.File, error) {
	var handle windows.Handle
	err := createPrivately(file, "", func(name *uint16, security *windows.SecurityAttributes) (err error) {
		handle, err = windows.CreateFile(name, windows.GENERIC_WRITE, windows.FILE_SHARE_READ, security, windows.CREATE_NEW, windows.FILE_ATTRIBUTE_NORMAL, 0)
		return err
	})
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), file), nil
}

func makePrivateDir(dir string) error {
	const toFilesAndFolders = "OICI"
	return createPrivately(dir, toFilesAndFolders, windows.CreateDirectory)
}

// isInUse reports whether another program may have the file open. A rename onto an open file is answered with "access is denied".
func isInUse(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
}

// syncDir has nothing to do: Windows cannot sync a folder, and the rename itself writes through.
func syncDir(string) error { return nil }
