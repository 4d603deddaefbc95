package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// leastRoleType prefers the role type with the fewest rights. It is zero if none can be read.
func leastRoleType(ctx context.Context, api *vsaapi.Client) (least vsaapi.RoleType) {
	all, _ := api.RoleTypes().List(ctx) // The check of reads reports a failure.
	for i, roleType := range all {
		if i == 0 || rest.SameName(roleType.Name, "End User") {
			least = roleType
		}
	}
	return least
}

// findAgent takes an id, an agent's whole name, or a computer's name that only one agent has.
func findAgent(ctx context.Context, api *vsaapi.Client, name string) (vsaapi.Agent, error) {
	id, err := api.Agents().Resolve(ctx, name)
	if err == nil {
		return api.Agents().Get(ctx, id)
	}
	return api.Agents().One(ctx, fmt.Sprintf("with the id, name or computer name %q", name), vsaapi.AgentsOnComputer(name))
}

var soundsDrastic = regexp.MustCompile(`(?i)boot|restart|shut|delet|remov|wipe|erase|format|install|lock|disabl|reset|kill|crypt`)

// findProcedure returns the named procedure, or else one that is not scheduled on the agent, if there is any.
func findProcedure(ctx context.Context, api *vsaapi.Client, agent rest.ID, name string) (none vsaapi.Procedure, err error) {
	if name != "" {
		id, err := api.Procedures().Resolve(ctx, name)
		if err != nil {
			return none, err
		}
		return api.Procedures().Get(ctx, id)
	}
	all, allErr := api.Procedures().List(ctx)
	scheduled, err := api.Schedules(agent).List(ctx)
	if cmp.Or(allErr, err) != nil {
		return none, nil //nolint:nilerr // The schedule is skipped, and the check of reads says why.
	}
	for _, procedure := range all {
		taken := slices.ContainsFunc(scheduled, func(s vsaapi.Schedule) bool { return s.ProcedureID == procedure.ID })
		if !taken && !soundsDrastic.MatchString(string(procedure.Name)) {
			return procedure, nil
		}
	}
	return none, nil
}

// borrowAgent notes what the agent has now, and puts up the marker that leads a later run to it. Without one the agent is left alone.
func (r *Rehearsal) borrowAgent(ctx context.Context, borrowed *rehearsal.Borrowed) error {
	settings, err := r.Client.AgentSettings(ctx, string(r.agent.ID))
	if err != nil {
		return err
	}
	if folder := string(settings.TempDirectory.Value); rehearsal.PlainFolder(folder) != folder {
		return advice.Errorf("the agent's temp folder ends in a dot, as it does during a rehearsal").Next("Remove the dot in the console, or name another agent.")
	}
	marker := rehearsal.Marker{Run: r.run, Agent: r.agent.ID}
	if r.procedure.ID != "" {
		// A schedule that is there already is the user's, and a marker would have it cancelled.
		if _, err := r.Client.Schedules(r.agent.ID).Get(ctx, string(r.procedure.ID)); errors.Is(err, rest.ErrNotFound) {
			marker.Procedure = r.procedure.ID
		}
	}
	r.sweeper.own = append(r.sweeper.own, marker)
	field := vsaapi.CustomField{Name: rest.Set(rest.Text(marker.String())), Type: rest.Set[rest.Text]("string")}
	if _, err := r.Client.CreateCustomField(ctx, field); err != nil {
		return fmt.Errorf("the agent was left alone, since the custom field that marks it could not be created: %w", err)
	}
	borrowed.Agent, borrowed.Procedure = marker.Agent, marker.Procedure
	borrowed.Notes, borrowed.TempFolder = settings.Profile.Notes, settings.TempDirectory
	return nil
}
