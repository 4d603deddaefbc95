package vsaapi

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// Schedule is a procedure that is scheduled on an agent; the pair is its
// identity. A live row may hold no more than the procedure's id.
type Schedule struct {
	ProcedureID      rest.ID                  `json:"AgentProcedureId,omitzero"`
	ProcedureName    rest.Text                `json:"AgentProcedureName,omitzero"`
	NextRun          rest.Text                `json:"NextExecTime,omitzero"`
	ServerTimeZone   rest.Field[rest.Bool]    `json:"ServerTimeZone,omitzero"`
	InAgentTime      rest.Field[rest.Bool]    `json:"SchedInAgentTime,omitzero"`
	SkipIfOffline    rest.Field[rest.Bool]    `json:"SkipIfOffline,omitzero"`
	PowerUpIfOffline rest.Field[rest.Bool]    `json:"PowerUpIfOffLine,omitzero"`
	Recurrence       Recurrence               `json:"Recurrence,omitzero"`
	Distribution     rest.Field[Distribution] `json:"Distribution,omitzero"`
	Start            rest.Field[Start]        `json:"Start,omitzero"`
	Exclusion        rest.Field[Exclusion]    `json:"Exclusion,omitzero"`
	Prompts          rest.Field[[]Prompt]     `json:"ScriptPrompts,omitzero"`
}

// Recurrence says how a schedule repeats. Repeat is "" when a reply does not say.
type Recurrence struct {
	Repeat     rest.Text `json:"Repeat"`
	Times      rest.Int  `json:"Times,omitzero"`
	DaysOfWeek rest.Text `json:"DaysOfWeek,omitzero"`
	// VSA refuses DayOfMonth beside SpecificDayOfMonth, even a zero one.
	DayOfMonth         rest.Text `json:"DayOfMonth,omitzero"`
	SpecificDayOfMonth rest.Int  `json:"SpecificDayOfMonth,omitzero"`
	MonthOfYear        rest.Text `json:"MonthOfYear,omitzero"`
	// EndAt is HHMM. It and EndOn are empty for a schedule with no last day.
	EndAt    rest.Text `json:"EndAt,omitzero"`
	EndOn    rest.Text `json:"EndOn,omitzero"`
	EndAfter rest.Int  `json:"EndAfterIntervalTimes"`
}

// Repeats reports whether it is known to run more than once.
func (r Recurrence) Repeats() bool { return r.Repeat != "" && !rest.SameName(r.Repeat, "Never") }

// UnmarshalJSON takes anything but the documented object as "not said": the live type is not known.
func (r *Recurrence) UnmarshalJSON(data []byte) error {
	type documented Recurrence
	if json.Unmarshal(data, (*documented)(r)) != nil {
		*r = Recurrence{}
	}
	return nil
}

// Distribution spreads the runs of many agents over a window.
type Distribution struct {
	Interval  rest.Text `json:"Interval"`
	Magnitude rest.Int  `json:"Magnitude"`
}

// Start is the first run: a timestamp, and a time of day as THHMM.
type Start struct {
	On rest.Text `json:"StartOn"`
	At rest.Text `json:"StartAt"`
}

// Exclusion is the part of each day with no runs, from and to as THHMM.
type Exclusion struct {
	From rest.Text `json:"From"`
	To   rest.Text `json:"To"`
}

// Schedules is the procedures that are scheduled on an agent.
func (c *Client) Schedules(agent rest.ID) rest.Collection[Schedule] {
	return rest.NewCollection(rest.Routes[Schedule]{
		Client: c.Client, Noun: "schedule", ListRoute: rest.Route("/automation/agentprocs/{}/scheduledprocs", agent),
		KeyOf:  func(s Schedule) string { return string(s.ProcedureID) },
		NameOf: func(s Schedule) rest.Text { return s.ProcedureName },
	}).OwnedBy(c.Agents().Reader(string(agent)))
}

// CreateSchedule schedules a procedure that is not yet scheduled on the agent.
// A schedule that runs at once may never be listed, so success is VSA's word,
// and a lost reply is never answered by sending it again.
func (c *Client) CreateSchedule(ctx context.Context, agent rest.ID, s Schedule) error {
	all, procedure := c.Schedules(agent), s.ProcedureID
	defer all.Lock(string(agent + "/" + procedure))()
	if _, err := all.Get(ctx, string(procedure)); err == nil {
		return advice.Errorf("a schedule of procedure %s %w on agent %s", procedure, rest.ErrExists, agent).
			Next("VSA keeps one for each pair. Bring it under Terraform with an import block and the id %s/%s.", agent, procedure)
	} else if rest.IgnoreNotFound(err) != nil {
		return err
	}
	s.ProcedureID = ""
	err := c.putSchedule(ctx, rest.Route("/automation/agentprocs/{}/{}/schedule", agent, procedure), s)
	if errors.Is(err, rest.ErrOutcomeUnknown) {
		if key, _ := all.AwaitNewcomer(ctx, rest.Creation[Schedule]{Like: []rest.Where[Schedule]{rest.Matching(func(row Schedule) bool { return row.ProcedureID == procedure })}}, nil, rest.CreateLag); key != "" {
			return nil
		}
	}
	return mayLackExecuteRight(err)
}

// The end that stands for none, on a server that insists on one.
const (
	NoEndDate rest.Text = "2099-12-31"
	EndOfDay  rest.Text = "23:45"
)

// putSchedule tries each form of a schedule's end that a source shows, for as long as VSA refuses the request:
// no EndAt, then both fields as Kaseya's own client sends them, then EndAt with the T of Kaseya's help. A real end
// tries EndAt first, because EndOn alone may be read back in another zone.
func (c *Client) putSchedule(ctx context.Context, route string, s Schedule) error {
	endOn := cmp.Or(s.Recurrence.EndOn, NoEndDate+"T"+EndOfDay+":00.000Z")
	endAt := cmp.Or(s.Recurrence.EndAt, EndOfDay[:2]+EndOfDay[3:])
	var refusals []error
	forms := [][2]rest.Text{{s.Recurrence.EndOn, ""}, {endOn, endAt}, {endOn, "T" + endAt}}
	if s.Recurrence.EndOn != "" {
		forms = append(forms[1:], forms[0])
	}
	for _, end := range forms {
		s.Recurrence.EndOn, s.Recurrence.EndAt = end[0], end[1]
		_, err := c.Write(ctx, rest.Request{Method: http.MethodPut, Route: route, Body: s, Resend: rest.IfThrottled})
		if refusal, ok := errors.AsType[*rest.Error](err); !ok || refusal.Status != http.StatusBadRequest {
			return err
		}
		refusals = append(refusals, err)
	}
	// Any one of them may be about the form, and another about the real fault.
	return errors.Join(slices.CompactFunc(refusals, func(a, b error) bool { return a.Error() == b.Error() })...)
}

// DeleteSchedule cancels a schedule.
func (c *Client) DeleteSchedule(ctx context.Context, agent, procedure rest.ID) error {
	return c.Schedules(agent).DeleteWith(ctx, string(procedure), rest.Delete(rest.Route("/automation/agentprocs/{}/{}", agent, procedure)))
}
