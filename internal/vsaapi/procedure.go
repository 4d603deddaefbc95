package vsaapi

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Procedure is a script that agents can run. VSA cannot change one through the API.
type Procedure struct {
	ID          rest.ID   `json:"AgentProcedureId"`
	Name        rest.Text `json:"AgentProcedureName"`
	Path        rest.Text `json:"Path"`
	Description rest.Text `json:"Description"`
}

// Procedures is every agent procedure.
func (c *Client) Procedures() rest.Collection[Procedure] {
	return rest.NewCollection(rest.Routes[Procedure]{
		Client: c.Client, Noun: "agent procedure", ListRoute: "/automation/agentprocs", NameField: "AgentProcedureName",
		KeyOf:  func(p Procedure) string { return string(p.ID) },
		NameOf: func(p Procedure) rest.Text { return p.Name },
	})
}

// Prompt is a value that a procedure asks for.
type Prompt struct {
	Caption rest.Text `json:"Caption"`
	Name    rest.Text `json:"Name"`
	Value   rest.Text `json:"Value"`
}

func (c *Client) prompts(procedure rest.ID) rest.Collection[Prompt] {
	return rest.NewCollection(rest.Routes[Prompt]{Client: c.Client, ListRoute: rest.Route("/automation/agentprocs/{}/prompts", procedure)})
}

// AnswerPrompts pairs answers, by prompt name, with the procedure's captions:
// which of the two VSA goes by is not documented. Nor is the shape of its list
// of prompts, so where that cannot be read the name stands in for the caption.
func (c *Client) AnswerPrompts(ctx context.Context, procedure rest.ID, answers map[string]string) ([]Prompt, error) {
	if len(answers) == 0 {
		return nil, nil
	}
	asked, _ := c.prompts(procedure).List(ctx, rest.Matching(func(p Prompt) bool { return p.Name != "" }))
	var prompts []Prompt
	for _, name := range slices.Sorted(maps.Keys(answers)) {
		prompt := Prompt{Caption: rest.Text(name), Name: rest.Text(name)}
		if i := slices.IndexFunc(asked, func(p Prompt) bool { return rest.SameName(p.Name, name) }); i >= 0 {
			prompt = asked[i]
		} else if len(asked) > 0 {
			return nil, advice.Errorf("procedure %s has no prompt named %q", procedure, name).
				Next("Use one of its own: %s.", rest.SomeOf(asked, func(p Prompt) string { return string(p.Name) }))
		}
		prompt.Value = rest.Text(answers[name])
		prompts = append(prompts, prompt)
	}
	return prompts, nil
}

func mayLackExecuteRight(err error) error {
	if rest.HasStatus(err, http.StatusNotFound) {
		return rest.WithNextStep(err, "Check that the agent and the procedure exist, and that the VSA user has the execute right on the procedure's folder.")
	}
	return err
}
