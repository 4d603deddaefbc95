//go:build unix

package torture

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"testing"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/storetest"
	"terraform.local/community/terraform-provider-vsa/internal/acctest/teststores"
	"terraform.local/community/terraform-provider-vsa/internal/tokenstore"
	_ "terraform.local/community/terraform-provider-vsa/internal/tokenstore/clouds"
	"terraform.local/community/terraform-provider-vsa/internal/vsaauth"
)

// jobVariable holds a job as JSON, and makes the test binary a worker.
const jobVariable = "VSA_TORTURE_JOB"

// Exit codes of a worker.
const (
	exitDone = iota
	exitFailed
	_ // A panic.
	exitReplyLost
	exitInterrupted
)

// job is one process's work: to get an access token, as a provider does.
type job struct {
	Server, CACertificate string
	ClockOffset           time.Duration
	Store, RescueFolder   string
	Bootstrap             string
	// Rotate spends a token whatever the age of the last.
	Rotate bool
	Lease  time.Duration
	Winner time.Duration
	Fault  stepFault
}

type moment string

const (
	before moment = "before"
	during moment = "during"
	after  moment = "after"
)

// stepFault strikes at a call to the store. The zero value never does.
type stepFault struct {
	Step storetest.Step
	// Skip lets that many calls pass first.
	Skip int
	When moment
	// Signal is sent to the process. Without one the step fails instead, Times times.
	Signal syscall.Signal
	Times  int
	// Delay is how far into the step a signal comes.
	Delay time.Duration
	// KillAtRetry kills the process when it comes back to a step that failed.
	KillAtRetry bool
}

func TestMain(m *testing.M) {
	if encoded := os.Getenv(jobVariable); encoded != "" {
		os.Exit(work(encoded))
	}
	os.Exit(teststores.Run(m))
}

// work ends on an interrupt as the provider does: it leaves the renewal running, settles and exits.
func work(encoded string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	var j job
	if err := json.Unmarshal([]byte(encoded), &j); err != nil {
		panic(err)
	}
	// Racers start together, when the test closes their input.
	fmt.Println("ready")
	_, _ = io.Copy(io.Discard, os.Stdin)

	done := make(chan error, 1)
	go func() { done <- j.run(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		fmt.Println("interrupted")
	}
	vsaauth.Settle()
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return exitDone
	}
	fmt.Fprintln(os.Stderr, "error:", err)
	if errors.Is(err, vsaauth.ErrReplyLost) {
		return exitReplyLost
	}
	return exitFailed
}

func (j job) run(ctx context.Context) error {
	oauth, err := authtest.OAuth(j.Server, j.CACertificate, func() time.Time { return time.Now().Add(j.ClockOffset) })
	if err != nil {
		return err
	}
	store, err := tokenstore.OpenWith(j.Store, tokenstore.Timing{Lease: j.Lease})
	if err != nil {
		return err
	}
	chain := vsaauth.NewChain(vsaauth.ChainOptions{
		OAuth:     oauth,
		Bootstrap: j.Bootstrap,
		Store:     storetest.Intercept(store, j.Fault.interceptor(ctx)),
		Rescue:    []vsaauth.Store{tokenstore.Folder(j.RescueFolder)},
		Warn:      func(err error) { fmt.Fprintln(os.Stderr, "warning:", err) },
		Patience:  vsaauth.Patience{Retry: 2 * time.Millisecond, Winner: j.Winner, Save: 100 * time.Millisecond},
	})
	if j.Rotate {
		_, err = chain.Rotate(ctx, nil)
	} else {
		_, err = chain.Token(ctx)
	}
	return err
}

func (f stepFault) interceptor(process context.Context) storetest.Interceptor {
	calls := -f.Skip
	return func(_ context.Context, step storetest.Step, perform func() error) error {
		if step != f.Step {
			return perform()
		}
		calls++
		switch {
		case f.Signal != 0 && calls == 1:
			return f.signalAround(process, perform)
		case f.KillAtRetry && calls == 2:
			raise(process, syscall.SIGKILL)
		case calls < 1 || calls > f.Times:
			return perform()
		case f.When == after:
			_ = perform()
		}
		return storetest.ErrInjected
	}
}

func (f stepFault) signalAround(process context.Context, perform func() error) error {
	switch f.When {
	case before:
		raise(process, f.Signal)
	case during:
		time.AfterFunc(f.Delay, func() { raise(process, f.Signal) })
		// A step that beats the timer waits for it, so that the signal never falls in the next one.
		defer func() { <-process.Done() }()
	case after:
		defer raise(process, f.Signal)
	}
	return perform()
}

// raise returns once the signal has arrived, which for a kill is never.
func raise(process context.Context, sig syscall.Signal) {
	if err := syscall.Kill(os.Getpid(), sig); err != nil {
		panic(err)
	}
	<-process.Done()
}
