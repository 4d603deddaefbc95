package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/config"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestHelpAndVersion(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.run("--version").exits(0).prints("terraform-provider-vsa version 1.2.3")
	help := m.run("--help").exits(0).prints("login", "status", "check")
	for _, s := range config.Settings {
		help.prints(s.Variable())
		authtest.Equal(t, "a flag for "+s.Name, strings.Contains(help.stdout, "--"+flagName(s)+" "), !s.Secret)
	}
	m.run("login", "--help").exits(0).prints("--no-browser", "--print", "--client-id")
}

func TestUsageErrorsRepeatNoSecret(t *testing.T) {
	m := newMachine(t, vsasim.Options{})
	m.run("logn").exits(exitUsage).says("Did you mean this? login")
	m.run("check", "--client-secret="+vsasim.ClientSecret).exits(exitUsage).says("has no flag", "Set VSA_CLIENT_SECRET")
	m.run("login", vsasim.ClientSecret).exits(exitUsage).says("takes flags only", "login --help")
}

func TestFlagsOutrankVariables(t *testing.T) {
	m := bootstrapped(t, vsasim.Switches{})
	file := filepath.Join(t.TempDir(), "ca.pem")
	authtest.Must(t, os.WriteFile(file, []byte(m.sim.CACertificate()), 0o600))
	m.env["VSA_URL"], m.env["VSA_CLIENT_ID"], m.env["VSA_CA_CERTIFICATE"] = "http://127.0.0.1", "1", "no certificate"

	m.run("check", "--url", m.sim.URL(), "--client_id", vsasim.ClientID, "--ca-certificate-file", file).exits(0)
	m.run("check", "--ca-certificate-file", file+".gone").exits(exitFailure).says("cannot read --ca-certificate-file")
	m.run("check").exits(exitFailure).says("TLS only", "flags and VSA_* variables")
}
