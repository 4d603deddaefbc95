package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/authtest"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func planFile(t *testing.T, providerArguments string) string {
	file := filepath.Join(t.TempDir(), "plan.json")
	authtest.Must(t, os.WriteFile(file, []byte(`{"format_version":"1.2","planned_values":{},
		"configuration":{"provider_config":{"vsa":{"name":"vsa","expressions":{`+providerArguments+`}}}}}`), 0o600))
	return file
}

func TestReviewRefusesAGateThatWouldCheckNothing(t *testing.T) {
	m, plan := newMachine(t, vsasim.Options{}), planFile(t, "")
	m.run("review", plan, "--fail-on", "").exits(exitUsage).says("--fail-on is empty")
	m.run("review", plan, "--fail-on", "jobs,any-los").exits(exitUsage).says(`no gate "any-los"`, "any-loss")
	m.run("review", plan, "--json", "--markdown").exits(exitUsage)
	m.run("review").exits(exitUsage).says("- for standard input")
	m.run("review", plan+".gone").exits(exitFailure).says("terraform show -json")
	m.run("review", plan, "--offline", "--json", "--fail-on", "jobs, any-loss").exits(0).prints(`"format_version": "1.0"`, `"effects": []`)
}

func TestReviewSpendsNoTokenOutsideThePlansStore(t *testing.T) {
	m, plan := bootstrapped(t, vsasim.Switches{}), planFile(t, `"token_store":{"references":["local.store"]}`)
	delete(m.env, "VSA_TOKEN_STORE")
	m.run("review", plan).exits(exitFailure).says("Set VSA_TOKEN_STORE", "--offline")
	m.run("review", plan, "--token-store", "file:///"+strings.TrimPrefix(filepath.ToSlash(t.TempDir()), "/")).exits(0).prints("changes nothing")
}
