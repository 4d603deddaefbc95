//go:build servers

package teststores

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"syscall"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/testbuckets"
)

// The real servers.
var (
	Postgres  = Kind{"postgres", Shared(func() (*testbuckets.Server, error) { return startPostgres(false) }), false}
	PgBouncer = Kind{"pgbouncer", Shared(func() (*testbuckets.Server, error) { return startPostgres(true) }), false}
	Vault     = Kind{"vault", Shared(StartVault), true}
)

var realServers = []Kind{Postgres, PgBouncer, Vault}

const (
	startLimit = 3 * time.Minute
	nobody     = 65534
)

// freeAddress returns a loopback port that was free a moment ago.
func freeAddress() (*net.TCPAddr, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	return listener.Addr().(*net.TCPAddr), listener.Close()
}

// serverFolder returns a new folder for a command of unprivileged.
func serverFolder() (string, error) {
	dir, err := os.MkdirTemp("", "vsa-server")
	if err == nil && os.Geteuid() == 0 {
		err = os.Chown(dir, nobody, nobody)
	}
	return dir, err
}

// unprivileged gives up root, as which PostgreSQL and PgBouncer refuse to run.
func unprivileged(command *exec.Cmd) *exec.Cmd {
	if os.Geteuid() == 0 {
		command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return command
}

// daemon prepares a server that ends when its standard input closes, so that a test that is killed leaves nothing running.
func daemon(dir, program string, args ...string) *exec.Cmd {
	const script = `exec 3<&0; "$@" & server=$!; { read -r _ <&3; kill -TERM $server; } >/dev/null 2>&1 & wait $server`
	command := exec.Command("sh", append([]string{"-c", script, "sh", program}, args...)...) //nolint:gosec // The tests name the program.
	command.Dir, command.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir}
	return command
}

// launch starts a daemon and waits until it is ready.
func launch(command *exec.Cmd, ready func() error) (stop func(), err error) {
	var said bytes.Buffer
	command.Stdout, command.Stderr = &said, &said
	input, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		_ = command.Wait()
	}()
	stop = func() {
		_ = input.Close()
		<-exited
	}
	defer time.AfterFunc(startLimit, stop).Stop()
	for err = ready(); err != nil; err = ready() {
		select {
		case <-exited:
			return nil, fmt.Errorf("%s did not start: %w\n%s", command.Args[4], err, &said)
		case <-time.After(100 * time.Millisecond):
		}
	}
	return stop, nil
}
