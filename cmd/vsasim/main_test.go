package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func environment(pairs ...string) func(string) string {
	return func(name string) string {
		for _, pair := range pairs {
			if value, found := strings.CutPrefix(pair, name+"="); found {
				return value
			}
		}
		return ""
	}
}

func execute(t *testing.T, env []string, args ...string) (string, error) {
	t.Helper()
	var stdout strings.Builder
	err := process{environment(env...), nil, &stdout, io.Discard}.run(t.Context(), args)
	return strings.TrimSpace(stdout.String()), err
}

func contains(t *testing.T, text string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(text, fragment) {
			t.Errorf("no %q in %q", fragment, text)
		}
	}
}

// cancelOnWrite stops the server when it announces that it listens.
type cancelOnWrite context.CancelFunc

func (cancel cancelOnWrite) Write(text []byte) (int, error) {
	cancel()
	return len(text), nil
}

func serveOnce(t *testing.T, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stdout strings.Builder
	p := process{environment(), nil, &stdout, cancelOnWrite(cancel)}
	if err := p.run(ctx, append([]string{"--addr", "127.0.0.1:0"}, args...)); err != nil {
		t.Fatal(err)
	}
	return stdout.String()
}

func TestServePrintsQuotedVariables(t *testing.T) {
	contains(t, serveOnce(t, "--redirect-uri", "https://localhost/it's"),
		"export VSA_URL='https://127.0.0.1:", `export VSA_REDIRECT_URI='https://localhost/it'\''s'`)
}

func TestServeWritesEnvFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "vsa.env")
	if printed := serveOnce(t, "--env-file", path, "--organizations", "2", "--agents", "2", "--switches", "all"); printed != "" {
		t.Errorf("printed %q as well", printed)
	}
	variables, err := os.ReadFile(path)
	authority, caErr := os.ReadFile(path + ".ca.pem")
	if err := errors.Join(err, caErr); err != nil {
		t.Fatal(err)
	}
	contains(t, string(variables), "BEGIN CERTIFICATE", "export VSA_CA_CERTIFICATE='"+string(authority)+"'\n")
}

func TestCommands(t *testing.T) {
	sim, err := vsasim.Start(vsasim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer sim.Close()
	run := func(args ...string) string {
		t.Helper()
		output, err := execute(t, sim.Env(), args...)
		if err != nil {
			t.Fatal(err)
		}
		return output
	}

	query := url.Values{"response_type": {"code"}, "client_id": {vsasim.ClientID}, "redirect_uri": {vsasim.RedirectURI}}
	consentURL := sim.URL() + "/vsapres/web20/core/login.aspx?" + query.Encode()
	run("fault", "--method", "POST", "--after", "--status", "503", "--retry-after", "1")
	if _, err := execute(t, sim.Env(), "consent", consentURL); err == nil || !strings.Contains(err.Error(), "503") {
		t.Errorf("consent under a fault: %v", err)
	}
	run("fault", "clear")
	contains(t, run("consent", consentURL), vsasim.RedirectURI+"?code=")

	token := run("token")
	run("advance", "2d")
	run("advance", "31m")
	run("expire")
	if !sim.IsLiveRefreshToken(token) {
		t.Error("the bootstrap token is not live")
	}
	run("revoke")
	if sim.IsLiveRefreshToken(token) {
		t.Error("the bootstrap token outlived revoke")
	}

	contains(t, run("stats"), `"requests": 4`, `"POST": 2`, `"clock_offset": "48h31m0s"`)
	run("stats", "reset")
	contains(t, run("stats"), `"requests": 0`)
	run("switches", "hardened,put-replaces")
	contains(t, run("switches"), "on  hardened", "on  put-replaces", "off filter-ignored                all  Lists ignore $filter\n")

	for want, args := range map[string][]string{
		"only moves forward": {"advance", "-1h"},
		"needs a status":     {"fault"},
		"200 to 599":         {"fault", "--status", "7"},
		"must be https":      {"consent", strings.Replace(consentURL, "https:", "http:", 1)},
	} {
		if _, err := execute(t, sim.Env(), args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestMistakesNameTheirCause(t *testing.T) {
	for want, args := range map[string][]string{
		"loopback":            {"--addr", ":0"},
		"negative":            {"--addr", "127.0.0.1:0", "--agents", "-1"},
		"no switch is named":  {"--switches", "fast"},
		"unexpected argument": {"--addr", "127.0.0.1:0", "token"},
		"writing":             {"--addr", "127.0.0.1:0", "--env-file", filepath.Join(t.TempDir(), "missing", "vsa.env")},
		"unknown command":     {"rotate"},
		"not a duration":      {"advance", "soon"},
		"VSA_URL":             {"token"},
	} {
		if _, err := execute(t, nil, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestHelp(t *testing.T) {
	help, err := execute(t, nil, "help")
	if !errors.Is(err, flag.ErrHelp) {
		t.Errorf("got %v", err)
	}
	contains(t, help, "vsasim consent URL", "-env-file")
}
