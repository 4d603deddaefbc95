//go:build unix

package torture

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
)

// exitKilled is what os.ProcessState gives for a process that a signal ended.
const exitKilled = -1

// hangLimit turns a worker that hangs into a failure with a name.
const hangLimit = 3 * time.Minute

// worker is a process that has started and waits for its turn.
type worker struct {
	trial  *trial
	cmd    *exec.Cmd
	ctx    context.Context
	cancel context.CancelFunc
	gate   io.Closer
	output *bufio.Reader
	said   strings.Builder
	// exited is closed once the process is gone.
	exited chan struct{}
}

func (r *trial) start(j job) *worker {
	r.t.Helper()
	program, err := os.Executable()
	authtest.Must(r.t, err)
	encoded, err := json.Marshal(j)
	authtest.Must(r.t, err)
	w := &worker{trial: r, exited: make(chan struct{})}
	w.ctx, w.cancel = context.WithTimeout(r.t.Context(), hangLimit)
	w.cmd = exec.CommandContext(w.ctx, program)
	w.cmd.Env = slices.Concat(r.env, authtest.NoSystemRoots, []string{
		jobVariable + "=" + string(encoded), "HOME=" + r.home,
		"GORACE=atexit_sleep_ms=0 halt_on_error=1", // The race detector would otherwise sleep for a second at each exit.
	})
	w.cmd.Stderr = &w.said
	w.gate, err = w.cmd.StdinPipe()
	authtest.Must(r.t, err)
	output, err := w.cmd.StdoutPipe()
	authtest.Must(r.t, err)
	authtest.Must(r.t, w.cmd.Start())
	w.output = bufio.NewReader(output)
	_, err = w.output.ReadString('\n')
	authtest.Must(r.t, err)
	go func() {
		defer close(w.exited)
		_ = w.cmd.Wait()
	}()
	r.tally.processes++
	return w
}

func (w *worker) release() { _ = w.gate.Close() }

// signal returns once the worker has noticed, and has had time to exit if it would.
func (w *worker) signal(sig os.Signal) {
	_ = w.cmd.Process.Signal(sig)
	_, _ = w.output.ReadString('\n')
	select {
	case <-w.exited:
	case <-time.After(50 * time.Millisecond):
	}
}

// finish lets the worker run to its end, which must be one of want, and returns what it said.
func (w *worker) finish(want ...int) string {
	r := w.trial
	r.t.Helper()
	defer w.cancel()
	w.release()
	<-w.exited
	said := w.said.String()
	if said != "" {
		authtest.NoSecrets(r.t, said, r.sim.Secrets())
	}
	if w.ctx.Err() != nil || !slices.Contains(want, w.cmd.ProcessState.ExitCode()) {
		r.fail("a worker ended with %v (context: %v), want an exit code in %v:\n%s", w.cmd.ProcessState, w.ctx.Err(), want, said)
	}
	return said
}
