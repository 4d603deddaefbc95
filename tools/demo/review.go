package main

import (
	"context"
	"net/http"
	"strings"
)

// review shows what a pull request that offboards a customer would be told, while a machine is still at its site.
func (s *stage) review(ctx context.Context) error {
	office, _ := s.sim.MachineGroups.Named("globex.root.office")
	agent, _ := s.sim.Agents.Get(s.sim.AddAgents(office.ID, 1)[0])
	defer s.sim.Agents.Delete(agent.ID)
	customers, err := s.readCustomers()
	if err != nil {
		return err
	}
	withoutGlobex, _, _ := strings.Cut(customers, "\nglobex:")
	if err := s.workspace.Write("offboarding.yaml", withoutGlobex); err != nil {
		return err
	}
	s.quote("(A machine checks in at globex's office, and a copy of customers.yaml leaves globex out.)")
	if _, err := s.command(ctx, s.cli, "plan", "-out=plan", "-var", "customers_file=offboarding.yaml"); err != nil {
		return err
	}
	s.echo(s.cli, "show", "-json", "plan", ">", "plan.json")
	plan, err := s.workspace.Command(ctx, s.cli, "show", "-json", "plan").Output()
	if err == nil {
		err = s.workspace.Write("plan.json", string(plan))
	}
	if err != nil {
		return err
	}
	s.sim.ResetRequests()
	report, err := s.command(ctx, s.provider, "review", "plan.json")
	if err != nil {
		return err
	}
	s.quote(report)
	return s.confirm(strings.Contains(report, agent.Name) && s.sim.Count(http.MethodGet, "/") == len(s.sim.Requests()),
		"the review only read VSA, and found %s, which the plan does not hold", agent.Name)
}
