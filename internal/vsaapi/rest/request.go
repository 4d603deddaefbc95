package rest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsahttp"
)

const (
	maxTries        = 4
	maxTokenChanges = 3
)

// resend says when a request may be sent again.
type resend int

const (
	// The zero value suits reads, and writes that do the same however often they arrive.
	_ resend = iota
	// IfThrottled suits creates and actions, which must never run twice: only after a 429, or when it never left.
	IfThrottled
	// AfterReading suits a body that was built on a read. Reattempt makes both again.
	AfterReading
)

type Request struct {
	Method string
	// Route is escaped, and may end in a query.
	Route  string
	Body   any
	Resend resend
	// Blockable marks a write that hardened servers refuse by resetting the connection.
	Blockable bool
	// Secret is a value in the body that no error may repeat.
	Secret string
}

func (r Request) String() string {
	path, _, _ := strings.Cut(r.Route, "?")
	return r.Method + " " + vsahttp.APIPrefix + path
}

// Route fills each {} in pattern with one value, escaped so that it stays one segment.
func Route[T ~string](pattern string, values ...T) string {
	for _, value := range values {
		escaped := escape(string(value))
		if strings.Trim(escaped, ".") == "" {
			escaped = strings.ReplaceAll(escaped, ".", "%2E")
		}
		pattern = strings.Replace(pattern, "{}", escaped, 1)
	}
	return pattern
}

// escape encodes every reserved character, and a space as %20, for a path or a query.
func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func (c *Client) get(ctx context.Context, route string) (Result, error) {
	return shared(ctx, c, route, func() (Result, error) { return c.call(ctx, Request{Method: http.MethodGet, Route: route}) })
}

func (c *Client) Write(ctx context.Context, r Request) (Result, error) {
	c.noteWrite(r)
	defer c.noteWrite(r)
	return c.call(ctx, r)
}

func (c *Client) Put(ctx context.Context, route string, body any) error {
	_, err := c.Write(ctx, Request{Method: http.MethodPut, Route: route, Body: body})
	return err
}

func (c *Client) call(ctx context.Context, r Request) (Result, error) {
	// A server skips an empty segment, and so would act on another route.
	if path, _, _ := strings.Cut(r.Route, "?"); path == "" || strings.Contains(path+"/", "//") {
		return Result{}, advice.Errorf("%s was not sent: an id or a name in it is empty", r).Next("Check the arguments that refer to other objects.")
	}
	return c.retry(ctx, r, func() answer { return c.sendAuthorized(ctx, r) })
}

type answer struct {
	// reply has no status when none came, and VSA's own where that came inside HTTP 200.
	reply  vsahttp.Reply
	result Result
	err    error
	// noToken: err is about signing in, and the request itself was not carried out.
	noToken bool
	// tokenChanged: err is a 401, and there is another token to try.
	tokenChanged bool
}

// sendAuthorized renews the token once after a 401. After a further 401 it only
// takes a token that another process has fetched meanwhile.
func (c *Client) sendAuthorized(ctx context.Context, r Request) answer {
	token, err := c.options.Tokens.Token(ctx)
	for changes := 0; err == nil; changes++ {
		sent := token.Value
		got := c.send(ctx, r, "Bearer "+sent, sent)
		if got.reply.Status != http.StatusUnauthorized || changes == maxTokenChanges {
			if got.err == nil {
				c.refusedToken.CompareAndSwap(sent, "")
			}
			return got
		}
		if changes > 0 {
			c.refusedToken.Store(sent)
		}
		token, err = c.options.Tokens.Replace(ctx, sent, c.refusedToken.Load() != sent)
		if err == nil && token.Value == sent && (changes > 0 || c.refusedToken.Load() == sent) {
			return got
		}
		if err == nil && r.Resend == AfterReading {
			got.tokenChanged = true
			return got
		}
	}
	return answer{err: err, noToken: true}
}

func (c *Client) send(ctx context.Context, r Request, authorization string, secrets ...string) answer {
	var body []byte
	if r.Body != nil {
		var err error
		if body, err = json.Marshal(r.Body); err != nil {
			return answer{err: err}
		}
	}
	outgoing, err := http.NewRequestWithContext(ctx, r.Method, c.options.Server.API(r.Route), bytes.NewReader(body))
	if err != nil {
		return answer{err: err}
	}
	outgoing.Header.Set("Authorization", authorization)
	if body != nil {
		outgoing.Header.Set("Content-Type", "application/json")
	}

	if err := c.limiter.acquire(ctx); err != nil {
		return answer{err: err}
	}
	began := time.Now()
	var got answer
	if got.reply, got.err = c.options.Transport.Send(outgoing); got.err == nil {
		got.result, got.err = openEnvelope(got.reply, append(secrets, r.Secret)...)
	}
	tellObserver(ctx, Exchange{Method: r.Method, Route: r.Route, Reply: got.reply, Data: got.result.data, Err: got.err})
	if refusal, ok := errors.AsType[*Error](got.err); ok {
		got.reply.Status = refusal.Status
		got.err = &Error{Status: refusal.Status, Text: refusal.Text, toWrite: r.Method != http.MethodGet}
	}
	c.limiter.release(got.reply.Status == http.StatusTooManyRequests)
	c.options.Log(ctx, fmt.Sprintf("%s: status %d after %s", r, got.reply.Status, time.Since(began).Round(time.Millisecond)))
	return got
}
