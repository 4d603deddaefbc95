package provider_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/plugin"
	"terraform.local/community/terraform-provider-vsa/internal/provider"
	"terraform.local/community/terraform-provider-vsa/internal/vsasim"
)

func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "vsa-provider-test")
	if err != nil {
		log.Fatal(err)
	}
	cli, err := tfcli.FindCLI(context.Background(), tfcli.Release(), home)
	if err != nil {
		log.Fatal(err)
	}
	variables := tfcli.HomeVariables(home)
	variables[tfcli.CLIVariable], variables["CHECKPOINT_DISABLE"], variables["TF_CLI_CONFIG_FILE"] = cli, "1", ""
	// OpenTofu has no default registry entry for a provider that is attached in process.
	if strings.Contains(cli, "tofu") {
		variables["TF_ACC_PROVIDER_HOST"], variables["TF_ACC_PROVIDER_NAMESPACE"] = "registry.opentofu.org", "hashicorp"
	}
	for name, value := range variables {
		_ = os.Setenv(name, value)
	}
	code := m.Run()
	_ = os.RemoveAll(home)
	os.Exit(code)
}

// server is a simulator, with a provider in this process that signs in to it over OAuth.
type server struct {
	*vsasim.Server
	t   *testing.T
	env map[string]string
}

// start makes the test parallel.
func start(t *testing.T, switches vsasim.Switches) *server {
	t.Helper()
	t.Parallel()
	sim, err := vsasim.Start(vsasim.Options{Switches: switches})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sim.Close)
	s := &server{Server: sim, t: t, env: map[string]string{"VSA_REFRESH_TOKEN": sim.IssueRefreshToken(), "VSA_TOKEN_STORE": tfcli.FileURL(t.TempDir())}}
	for _, variable := range sim.Env() {
		name, value, _ := strings.Cut(variable, "=")
		s.env[name] = value
	}
	return s
}

// bothWays runs a test with every switch off, and with every switch on.
func bothWays(t *testing.T, test func(*testing.T, *server)) {
	t.Helper()
	t.Parallel()
	for name, switches := range map[string]vsasim.Switches{"plain": {}, "switched": vsasim.AllSwitches()} {
		t.Run(name, func(t *testing.T) { test(t, start(t, switches)) })
	}
}

func (s *server) testCase(steps ...resource.TestStep) resource.TestCase {
	options := provider.Options{Version: "test", Now: s.Now, Getenv: func(name string) string { return s.env[name] }}
	return resource.TestCase{
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){"vsa": func() (tfprotov6.ProviderServer, error) { return plugin.NewServer(options), nil }},
		Steps:                    steps,
	}
}

func (s *server) run(steps ...resource.TestStep) {
	s.t.Helper()
	resource.UnitTest(s.t, s.testCase(steps...))
}

// named returns a seeded object, or one that the test has made.
func named[T any](s *server, table *vsasim.Table[T], name string) T {
	s.t.Helper()
	row, found := table.Named(name)
	if !found {
		s.t.Fatalf("the simulator has no %T named %q", row, name)
	}
	return row
}

const domainController = "dc01.servers.root.harborlight"

// holds checks the simulator after a step.
func holds[T comparable](got func() T, want T) resource.TestCheckFunc {
	return func(*terraform.State) error {
		if value := got(); value != want {
			return fmt.Errorf("the simulator has\n  %v\nand should have\n  %v", value, want)
		}
		return nil
	}
}

// summary joins values for comparison.
func summary(values ...any) string {
	parts := make([]string, len(values))
	for i, value := range values {
		parts[i] = fmt.Sprint(value)
	}
	return strings.Join(parts, "|")
}
