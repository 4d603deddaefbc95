package check

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

// lastFailure finds the request that made a step fail. The plugin protocol gives only the error's text.
type lastFailure struct {
	mu       sync.Mutex
	exchange rest.Exchange
	// failedReads may have been overtaken by reads that were sent with them.
	failedReads []rest.Exchange
}

func (l *lastFailure) watch(ctx context.Context) context.Context {
	return rest.Observe(ctx, func(exchange rest.Exchange) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if exchange.Err != nil && exchange.Method == http.MethodGet {
			l.failedReads = append(l.failedReads, exchange)
		}
		// After a write fails, the client reads to learn what came of it.
		failedWrite := l.exchange.Err != nil && l.exchange.Method != http.MethodGet
		if !failedWrite || exchange.Method != http.MethodGet || exchange.Reply.Status == 0 {
			l.exchange = exchange
		}
	})
}

// judge says what a step's failure means for the type.
func (l *lastFailure) judge(name, step string, err error) Finding {
	for _, read := range l.failedReads {
		if strings.Contains(err.Error(), fmt.Sprint(rest.Request{Method: read.Method, Route: read.Route}, ": ", read.Err)) {
			l.exchange = read
		}
	}
	cause := l.exchange.Err
	broken, noReply := errors.AsType[*vsahttp.ConnectionError](cause)
	finding := Finding{Name: name, Outcome: Failed, Step: step, Detail: step + ": " + err.Error(), Cause: "not_as_written",
		Next: "Run the check again. If it fails alike, attach the report of `check --writes --json` to a bug report."}
	if cause != nil {
		finding.Cause = causeOf(cause)
	}
	if answer, ok := errors.AsType[*rest.Error](cause); ok {
		finding.Status = answer.Status
	}
	switch {
	case errors.Is(cause, rest.ErrForbidden):
		finding.Outcome, finding.Next = Blocked, "Give the VSA user the right that the detail names. A type that you do not use can stay as it is."
	case noReply && l.exchange.Method != http.MethodGet && broken.Sent && !broken.Timeout && !broken.Lasting:
		finding.Outcome, finding.Cause = Blocked, "connection_reset"
		finding.Next = "A hardened server refuses changes this way. Make them in the console, or ask Kaseya to allow the route."
	case step != stepCreate && (cause == nil || rest.Refused(cause) || errors.Is(cause, rest.ErrNotFound)):
		finding.Outcome, finding.Next = Differs, "Read what differs before you rely on the type, and attach the report of `check --writes --json` to a bug report."
	}
	return finding
}

// mayHaveCreated reports whether a failed step may have made an object that VSA does not show yet.
func (f Finding) mayHaveCreated() bool {
	return f.Step == stepCreate || f.Step == stepRead || f.Outcome == Failed
}

// contact notices that VSA has stopped answering, after which each further step would only wait out its retries.
type contact struct {
	mu      sync.Mutex
	silence int
	// lost is the failure with which it gave up.
	lost error
}

func (c *contact) hear(exchange rest.Exchange) {
	const mostSilence = 12 // The tries of three requests.
	c.mu.Lock()
	defer c.mu.Unlock()
	_, byVSA := errors.AsType[*rest.Error](exchange.Err)
	if c.silence++; exchange.Err == nil || byVSA || exchange.Reply.Status == http.StatusTooManyRequests {
		c.silence = 0
	}
	if c.silence >= mostSilence && c.lost == nil {
		c.lost = fmt.Errorf("VSA stopped answering, so the rest was not tried: %w", exchange.Err)
	}
}

func (c *contact) failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.lost
}
