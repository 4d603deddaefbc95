package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

// TestMain keeps the default store and the rescue folder out of the real home folder.
func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "vsa-cli-home")
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		if err == nil {
			err = os.Setenv(variable, home)
		}
	}
	if err != nil {
		panic(err)
	}
	code := m.Run()
	_ = os.RemoveAll(home)
	os.Exit(code)
}

// machine is a user's shell, with a simulator and a token store of its own.
type machine struct {
	t     *testing.T
	sim   *vsasim.Server
	env   map[string]string
	store string
}

func newMachine(t *testing.T, options vsasim.Options) *machine {
	t.Helper()
	t.Parallel()
	sim, err := vsasim.Start(options)
	authtest.Must(t, err)
	t.Cleanup(sim.Close)
	m := &machine{t: t, sim: sim, store: filepath.Join(t.TempDir(), "tokens")}
	m.env = map[string]string{"VSA_TOKEN_STORE": "file:///" + strings.TrimPrefix(filepath.ToSlash(m.store), "/")}
	for _, entry := range sim.Env() {
		name, value, _ := strings.Cut(entry, "=")
		m.env[name] = value
	}
	return m
}

// bootstrapped is a machine with an unspent token in VSA_REFRESH_TOKEN.
func bootstrapped(t *testing.T, switches vsasim.Switches) *machine {
	t.Helper()
	m := newMachine(t, vsasim.Options{Switches: switches})
	m.env["VSA_REFRESH_TOKEN"] = m.sim.IssueRefreshToken()
	return m
}

// onRunner makes the machine a CI runner with no token_store.
func (m *machine) onRunner() { m.env["CI"], m.env["VSA_TOKEN_STORE"] = "true", "" }

// breakStore puts a file where the store's folder should be.
func (m *machine) breakStore() { authtest.Must(m.t, os.WriteFile(m.store, nil, 0o600)) }

type outcome struct {
	t              *testing.T
	code           int
	stdout, stderr string
}

func (m *machine) runWith(ctx context.Context, options Options, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	options.Version, options.Now, options.Stdout = "1.2.3", m.sim.Now, &stdout
	options.Getenv = func(name string) string { return m.env[name] }
	if options.Stderr == nil {
		options.Stderr = io.Discard
	}
	options.Stderr = io.MultiWriter(&stderr, options.Stderr)
	if options.OpenBrowser == nil {
		options.OpenBrowser = func(string) error {
			m.t.Error("a browser was opened")
			return nil
		}
	}
	code := Run(ctx, args, options)
	authtest.NoSecrets(m.t, stderr.String(), m.sim.Secrets())
	return outcome{m.t, code, stdout.String(), stderr.String()}
}

// run is for a command that needs no input and may show no secret.
func (m *machine) run(args ...string) outcome {
	m.t.Helper()
	got := m.runWith(m.t.Context(), Options{}, args...)
	authtest.NoSecrets(m.t, got.stdout, m.sim.Secrets())
	return got
}

// consenting runs login as a user who allows the client, and pastes what paste makes of the address that follows.
func (m *machine) consenting(paste func(landing string) string, args ...string) outcome {
	stdin, keyboard := io.Pipe()
	defer func() { _ = stdin.Close() }()
	return m.runWith(m.t.Context(), Options{Stdin: stdin, OpenBrowser: m.user(keyboard, paste)}, append([]string{"login"}, args...)...)
}

func (m *machine) user(keyboard io.WriteCloser, paste func(landing string) string) func(string) error {
	return func(consentURL string) error {
		defer func() { _ = keyboard.Close() }()
		landing, err := m.sim.Consent(consentURL)
		if err == nil {
			_, err = fmt.Fprint(keyboard, paste(landing))
		}
		return err
	}
}

func wholeAddress(landing string) string { return landing + "\n" }

func (m *machine) login() {
	m.t.Helper()
	m.consenting(wholeAddress).exits(0)
}

func (o outcome) exits(code int) outcome {
	o.t.Helper()
	if o.code != code {
		o.t.Fatalf("exit code %d, want %d\nstdout:\n%s\nstderr:\n%s", o.code, code, o.stdout, o.stderr)
	}
	return o
}

// prints and says look in standard output and standard error. Any run of spaces matches one.
func (o outcome) prints(phrases ...string) outcome {
	o.t.Helper()
	return o.holds(o.stdout, phrases)
}

func (o outcome) says(phrases ...string) outcome {
	o.t.Helper()
	return o.holds(o.stderr, phrases)
}

func (o outcome) holds(text string, phrases []string) outcome {
	o.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			o.t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
	return o
}
