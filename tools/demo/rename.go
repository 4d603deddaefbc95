package main

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"strings"
)

const customersFile = "customers.yaml"

func (s *stage) readCustomers() (string, error) {
	customers, err := os.ReadFile(filepath.Join(s.workspace.Dir, customersFile))
	return string(customers), err
}

// rename changes the two names that every agent's name is made of, on a customer that has been in use for a while.
func (s *stage) rename(ctx context.Context) error {
	plant, _ := s.sim.MachineGroups.Named("acme.root.plant")
	installer, _ := s.sim.Packages.Named("acme plant")
	agentID := s.sim.AddAgents(plant.ID, 1)[0]
	// An agent would hold back the destroy at the end.
	defer s.sim.Agents.Delete(agentID)
	if _, err := s.sim.API(http.MethodPost, "/system/orgs/@acme/departments", `{"DepartmentName": "Finance"}`); err != nil {
		return err
	}
	s.quote("(A machine checks in at acme's plant, and someone adds a Finance department in the console.)")
	objects := s.objects()

	customers, err := s.readCustomers()
	if err != nil {
		return err
	}
	edit := strings.NewReplacer("\nacme:\n", "\nacme:\n  ref: apex\n", "{ name: plant }", "{ name: factory }")
	if err := s.workspace.Write(customersFile, edit.Replace(customers)); err != nil {
		return err
	}
	s.quote(`(In customers.yaml, acme gets "ref: apex", and its plant gets "name: factory".)`)
	s.sim.ResetRequests()
	if err := s.terraform(ctx, "apply", "-auto-approve"); err != nil {
		return err
	}

	agent, _ := s.sim.Agents.Named("pc000001.factory.root.apex")
	_, hasDepartment := s.sim.Departments.Named("apex.Finance")
	_, hasInstaller := s.sim.Packages.Get(installer.ID)
	return s.confirm(agent.ID == agentID && agent.MachineGroupID == plant.ID && hasDepartment && hasInstaller && s.objects() == objects && s.sim.Count(http.MethodDelete, "/") == 0,
		"nothing was deleted. The machine is now pc000001.factory.root.apex, and the Finance department and the plant's installer are still there")
}
