package main

import (
	"cmp"
	"context"
	"path/filepath"
	"runtime"
	"strings"
)

// machine plays examples/machine, in a folder beside the first example's.
func (s *stage) machine(ctx context.Context) error {
	if runtime.GOOS == "windows" {
		s.quote("Left out: it runs a shell script.")
		return nil
	}
	s.workspace.Dir = filepath.Join(filepath.Dir(s.workspace.Dir), "machine")
	if err := copyExample(filepath.Join(s.examples, "machine"), s.workspace.Dir); err != nil {
		return err
	}
	s.quote("(The configuration is now a copy of examples/machine. A folder stands in for the machine.)")
	before := s.sim.Agents.Len()
	if err := s.terraform(ctx, "init", "-plugin-dir=../mirror"); err != nil {
		return err
	}
	if err := s.terraform(ctx, "apply", "-auto-approve"); err != nil {
		return err
	}
	installed, _ := filepath.Glob(filepath.Join(s.workspace.Dir, "machines", "*", "etc", "init.d", "kagent*"))
	agent, checkedIn := s.sim.Agents.Named("web01.cloud.initech")
	run, _ := s.sim.ProcedureRuns.Named("Install Software")
	outcome, err := s.command(ctx, s.cli, "output", "-raw", "backup_client")
	if err != nil {
		return err
	}
	s.quote(outcome)
	if err := cmp.Or(
		s.confirm(len(installed) == 1, "the Linux script downloaded the package and ran its installer, inside that folder"),
		s.confirm(checkedIn && agent.CustomFields["Asset Tag"] == "IN-0001", "web01 checked in, and has its asset tag"),
		s.confirm(run.AgentID == agent.ID && strings.HasPrefix(run.Status, "Success") && outcome == run.Status, "the procedure ran on it, and Terraform recorded how it ended"),
	); err != nil {
		return err
	}
	if err := s.terraform(ctx, "destroy", "-auto-approve"); err != nil {
		return err
	}
	return s.confirm(s.sim.Agents.Len() == before && s.sim.Machines.Len() == 0, "the agent is uninstalled and its account is gone, so its licence is free")
}
