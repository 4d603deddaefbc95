package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/acctest/tfcli"
	"terraform.local/community/terraform-provider-vsa/internal/release"
)

var steps = []struct {
	title string
	run   func(*stage, context.Context) error
}{
	{"Sign in with OAuth", (*stage).signIn},
	{"Install the provider from a filesystem mirror", (*stage).install},
	{"Onboard the customers in customers.yaml", (*stage).onboard},
	{"Rename a customer and one of its sites", (*stage).rename},
	{"Review a plan that offboards a customer", (*stage).review},
	{"Expire the access token, then plan", (*stage).planAfterExpiry},
	{"Rotate the refresh token on demand", (*stage).rotate},
	{"Show the chain of tokens", (*stage).status},
	{"Destroy", (*stage).destroy},
	{"Install an agent on a new machine, work on it, and retire it", (*stage).machine},
}

func (s *stage) install(ctx context.Context) error {
	const mirror = "../mirror"
	if _, err := tfcli.AddToMirror(filepath.Join(s.workspace.Dir, mirror), release.Version, s.provider); err != nil {
		return err
	}
	return s.terraform(ctx, "init", "-plugin-dir="+mirror)
}

func (s *stage) onboard(ctx context.Context) error {
	if err := s.terraform(ctx, "apply", "-auto-approve"); err != nil {
		return err
	}
	_, acme := s.sim.MachineGroups.Named("acme.root.plant")
	_, globex := s.sim.MachineGroups.Named("globex.root.office")
	return s.confirm(acme && globex, "VSA has both customers, with the machine groups acme.root.plant and globex.root.office")
}

func (s *stage) planAfterExpiry(ctx context.Context) error {
	s.sim.ExpireAccessTokens()
	before := s.sim.Rotations()
	// With this flag, a plan that has changes fails.
	if err := s.terraform(ctx, "plan", "-detailed-exitcode"); err != nil {
		return err
	}
	token, err := s.tokenInState()
	if err != nil {
		return err
	}
	return s.confirm(s.sim.Rotations() == before+1 && !s.sim.IsLiveRefreshToken(token),
		"the plan spent one refresh token, the one in the state. A plan saves no state, so only the token store has its successor")
}

func (s *stage) rotate(ctx context.Context) error {
	before := s.sim.Rotations()
	if err := s.terraform(ctx, "apply", "-auto-approve", "-var", "rotation=2"); err != nil {
		return err
	}
	token, err := s.tokenInState()
	if err != nil {
		return err
	}
	return s.confirm(s.sim.Rotations() == before+1 && s.sim.IsLiveRefreshToken(token), "VSA rotated once more, and the state holds the live refresh token")
}

var generationLine = regexp.MustCompile(`Generation: +(\d+)`)

func (s *stage) status(ctx context.Context) error {
	s.sim.ResetRequests()
	output, err := s.command(ctx, s.provider, "status")
	if err != nil {
		return err
	}
	s.quote(output)
	rotations := s.sim.Rotations()
	showsSecret := slices.ContainsFunc(s.sim.Secrets(), func(secret string) bool { return strings.Contains(output, secret) })
	return cmp.Or(
		s.confirm(slices.Contains(generationLine.FindStringSubmatch(output), fmt.Sprint(1+rotations)), "that generation is one login and %d rotations", rotations),
		s.confirm(!showsSecret && len(s.sim.Requests()) == 0, "status showed no secret and sent nothing to VSA"),
	)
}

func (s *stage) destroy(ctx context.Context) error {
	if err := s.terraform(ctx, "destroy", "-auto-approve"); err != nil {
		return err
	}
	return s.confirm(s.objects() == s.seeded, "VSA is back to the %d organizations, groups and other objects that it started with", s.seeded)
}

// objects counts the kinds that the example creates.
func (s *stage) objects() int {
	sim := s.sim
	return sim.Organizations.Len() + sim.MachineGroups.Len() + sim.Departments.Len() + sim.Staff.Len() +
		sim.Scopes.Len() + sim.Packages.Len() + sim.CustomFields.Len() + sim.Schedules.Len()
}

func (s *stage) tokenInState() (string, error) {
	content, err := os.ReadFile(filepath.Join(s.workspace.Dir, stateFile))
	if err != nil {
		return "", err
	}
	var state struct {
		Resources []struct {
			Instances []struct {
				Attributes struct {
					RefreshToken string `json:"refresh_token"`
				}
			}
		}
	}
	if err := json.Unmarshal(content, &state); err != nil {
		return "", err
	}
	for _, resource := range state.Resources {
		for _, instance := range resource.Instances {
			if token := instance.Attributes.RefreshToken; token != "" {
				return token, nil
			}
		}
	}
	return "", errors.New("the state holds no refresh token")
}
