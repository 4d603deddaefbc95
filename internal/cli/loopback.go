package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// redirect is what the browser brought back from the consent page.
type redirect struct {
	code string
	// address is as much of it as the user pasted.
	address string
	err     error
}

// catchRedirect serves a loopback redirect URI until stop. The channel is nil where it cannot.
func catchRedirect(ctx context.Context, redirectURI, state string) (_ <-chan redirect, stop func()) {
	target, err := url.Parse(redirectURI)
	if err != nil {
		return nil, func() {}
	}
	var caught chan redirect
	server := &http.Server{ReadHeaderTimeout: 10 * time.Second}
	server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		code, err := codeInQuery(r.URL.Query(), state)
		if r.URL.Path != cmp.Or(target.Path, "/") || errors.Is(err, errNoCode) {
			http.NotFound(w, r)
			return
		}
		// Any other outcome ends the login and this server, so the page has to go first.
		if errors.Is(err, errOtherLogin) {
			defer answerBrowser(w, err)
		} else {
			answerBrowser(w, err)
		}
		select {
		case caught <- redirect{code, r.URL.String(), err}:
		case <-ctx.Done():
		}
	})
	listeners := listenOn(ctx, target)
	if len(listeners) > 0 {
		caught = make(chan redirect)
	}
	for _, listener := range listeners {
		go func() { _ = server.Serve(listener) }() // If it fails, pasting still works.
	}
	return caught, func() {
		_ = server.Close()
		for _, listener := range listeners {
			_ = listener.Close() // Serve may not have begun.
		}
	}
}

// listenOn binds an http loopback address. For https it would take a made-up
// certificate, and pasting is better than learning to click through the browser's warning.
func listenOn(ctx context.Context, target *url.URL) (listeners []net.Listener) {
	var hosts []string
	switch host := target.Hostname(); {
	case target.Scheme != "http":
	case strings.EqualFold(host, "localhost"):
		hosts = []string{"127.0.0.1", "::1"} // Browsers differ on which it means.
	case net.ParseIP(host).IsLoopback():
		hosts = []string{host}
	}
	for _, host := range hosts {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, cmp.Or(target.Port(), "80")))
		if err != nil {
			break
		}
		listeners = append(listeners, listener)
	}
	return listeners
}

// answerBrowser sends its page whole, since the server may close straight after.
func answerBrowser(w http.ResponseWriter, err error) {
	status, page := http.StatusOK, "terraform-provider-vsa has the code. Close this tab, and see the terminal for the result.\n"
	if err != nil {
		status, page = http.StatusBadRequest, "Not signed in: "+err.Error()+"\n"
	}
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Length", strconv.Itoa(len(page)))
	w.WriteHeader(status)
	_, _ = io.WriteString(w, page) //nolint:gosec // It is plain text, and a browser that has left changes nothing.
	_ = http.NewResponseController(w).Flush()
}
