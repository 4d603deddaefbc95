package cli

import (
	"bufio"
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestLoginSavesAChainThatWorks(t *testing.T) {
	for name, switches := range map[string]vsasim.Switches{"state echoed": {}, "state not echoed": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t, vsasim.Options{Switches: switches})
			got := m.consenting(func(landing string) string { return "\r\n \n \"" + landing + "\" \r\n" }).
				exits(0).prints("Signed in", m.store, "60 days").says("may fail to load")
			authtest.NoSecrets(t, got.stdout, m.sim.Secrets())

			m.sim.ExpireAccessTokens()
			m.run("check").exits(0).prints("generation 2")
		})
	}
}

func TestLoginIgnoresOtherWaysToSignIn(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.env["VSA_ACCESS_TOKEN"], m.env["VSA_PERSONAL_ACCESS_TOKEN"], m.env["VSA_USERNAME"] = "1", "2", "3"
	m.consenting(wholeAddress, "--username", "4").exits(0)
	m.run("status").exits(0)
}

func TestLoginFromAScript(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	stdin, keyboard := io.Pipe()
	screen, stderr := io.Pipe()
	defer func() { _ = stderr.Close() }()
	bareCode := func(landing string) string {
		parsed, _ := url.Parse(landing)
		return parsed.Query().Get("code")
	}
	go func() {
		for lines := bufio.NewScanner(screen); lines.Scan(); {
			if line := lines.Text(); strings.HasPrefix(line, "https://") {
				go func() { _ = m.user(keyboard, bareCode)(line) }()
			}
		}
	}()
	m.runWith(t.Context(), Options{Stdin: stdin, Stderr: stderr}, "login", "--no-browser").exits(0).prints("Signed in")
}

func TestLoginPrintKeepsNoCopy(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	got := m.consenting(wholeAddress, "--print").exits(0).says("VSA_REFRESH_TOKEN")
	token, oneLine := strings.CutSuffix(got.stdout, "\n")
	authtest.Equal(t, "standard output is a live token", oneLine && m.sim.IsLiveRefreshToken(token), true)
	_, err := os.Stat(m.store)
	authtest.Equal(t, "the store is untouched", errors.Is(err, os.ErrNotExist), true)

	m.onRunner()
	m.consenting(wholeAddress, "--print").exits(0)
	m.run("status").exits(exitFailure).prints("Status: none")
}

func TestLoginChecksBeforeTheBrowser(t *testing.T) {
	for phrase, arrange := range map[string]func(*machine){
		"Set VSA_CLIENT_ID, or pass --client-id": func(m *machine) { clear(m.env) },
		"Set VSA_CLIENT_SECRET.":                 func(m *machine) { m.env["VSA_CLIENT_SECRET"] = " " },
		"is not a whole URL":                     func(m *machine) { m.env["VSA_REDIRECT_URI"] = "localhost" },
		"unknown authority":                      func(m *machine) { m.env["VSA_CA_CERTIFICATE"] = "" },
		"this is a CI runner":                    (*machine).onRunner,
		"the token store cannot lock":            (*machine).breakStore,
	} {
		t.Run(phrase, func(t *testing.T) {
			m := newMachine(t, vsasim.Options{})
			arrange(m)
			got := m.run("login").exits(exitFailure).says(phrase)
			authtest.Equal(t, "the consent page is named", strings.Contains(got.stderr, "login.aspx"), false)
		})
	}
}

func TestLoginExplainsABadPaste(t *testing.T) {
	for phrase, paste := range map[string]func(string) string{
		"belongs to another login": func(landing string) string { return landing + "X" },
		"access was denied":        func(string) string { return vsasim.RedirectURI + "?error=access_denied" },
		"VSA rejected the code":    func(string) string { return "0123456789" },
		"ended before a code came": func(string) string { return "\n" },
	} {
		t.Run(phrase, func(t *testing.T) {
			m := newMachine(t, vsasim.Options{})
			m.consenting(paste).exits(exitFailure).says(phrase)
			m.run("status").exits(exitFailure).prints("Status: none")
		})
	}
}

func TestATerminalMayPasteAgain(t *testing.T) {
	oauth, err := authtest.OAuth("https://127.0.0.1", "", nil)
	authtest.Must(t, err)
	var screen strings.Builder
	p := &program{Options: Options{Stdin: strings.NewReader("not a code\n?code=old&state=X\nright\n")}, stderr: log.New(&screen, "", 0)}
	code, err := p.askConsent(t.Context(), oauth, false, true)
	authtest.Must(t, err)
	authtest.Equal(t, "code", code, "right")
	authtest.Equal(t, "warnings", strings.Count(screen.String(), "Warning:"), 2)
}

func TestLoginSaysWhatIsLeftToDo(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	m.consenting(wholeAddress).exits(0).says("VSA_REFRESH_TOKEN is set and outranks this login")

	m.env["VSA_REFRESH_TOKEN"], m.env["VSA_TOKEN_STORE"] = "", "state"
	m.consenting(wholeAddress).exits(0).says("use login --print").prints("terraform apply -target=vsa_credential.this")
	m.run("status").exits(0).prints("Terraform's state, with a journal").says("may hold a later generation")
}

// loopbackMachine registers a redirect URI on a port that the returned listener still holds.
func loopbackMachine(t *testing.T, host string) (*machine, net.Listener) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	authtest.Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return newMachine(t, vsasim.Options{RedirectURI: "http://" + host + ":" + port + "/back"}), listener
}

func TestLoginCatchesTheRedirect(t *testing.T) {
	for _, host := range []string{"localhost", "127.0.0.1"} {
		t.Run(host, func(t *testing.T) {
			m, holder := loopbackMachine(t, host)
			statuses := make(chan int, 3)
			visit := func(address string) {
				status := 0
				if response, err := http.Get(address); err == nil {
					status = response.StatusCode
					_ = response.Body.Close()
				}
				statuses <- status
			}
			browse := func(consentURL string) error {
				landing, err := m.sim.Consent(consentURL)
				visit(m.env["VSA_REDIRECT_URI"])
				visit(m.env["VSA_REDIRECT_URI"] + "?code=old&state=X")
				visit(landing)
				return err
			}
			authtest.Must(t, holder.Close())
			m.runWith(t.Context(), Options{Stdin: strings.NewReader(""), OpenBrowser: browse}, "login").
				exits(0).prints("Signed in").says("Waiting for the browser", "belongs to another login")
			authtest.Equal(t, "the pages", [3]int{<-statuses, <-statuses, <-statuses}, [3]int{404, 400, 200})
		})
	}
}

func TestLoginTakesAPasteOnALoopbackURI(t *testing.T) {
	m, holder := loopbackMachine(t, "127.0.0.1")
	m.consenting(wholeAddress).exits(0).says("may fail to load")
	authtest.Must(t, holder.Close())
	m.consenting(wholeAddress).exits(0).says("Waiting for the browser")
}

func TestLoginStopsOnCtrlC(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, keyboard := io.Pipe()
	defer func() { _ = keyboard.Close() }()
	m.runWith(ctx, Options{Stdin: stdin, OpenBrowser: func(string) error { interrupt(); return nil }}, "login").exits(exitInterrupted)
}
