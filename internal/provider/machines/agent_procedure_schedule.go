package machines

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/review/consequence"
	"terraform.local/community/terraform-provider-vsa/internal/timetable"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type scheduleModel struct {
	engine.Base
	AgentID            types.String     `tfsdk:"agent_id"`
	ProcedureID        types.String     `tfsdk:"procedure_id"`
	Start              *startModel      `tfsdk:"start"`
	Recurrence         *recurrenceModel `tfsdk:"recurrence"`
	DistributionWindow types.String     `tfsdk:"distribution_window"`
	Exclusion          *exclusionModel  `tfsdk:"exclusion"`
	TimeZone           types.String     `tfsdk:"time_zone"`
	SkipIfOffline      types.Bool       `tfsdk:"skip_if_offline"`
	PowerUpIfOffline   types.Bool       `tfsdk:"power_up_if_offline"`
	Prompts            types.Map        `tfsdk:"prompts"`
}

type startModel struct {
	Date types.String `tfsdk:"date"`
	Time types.String `tfsdk:"time"`
}

type recurrenceModel struct {
	Unit       types.String `tfsdk:"unit"`
	Every      types.Int64  `tfsdk:"every"`
	DayOfWeek  types.String `tfsdk:"day_of_week"`
	DayOfMonth types.String `tfsdk:"day_of_month"`
	Month      types.String `tfsdk:"month"`
	EndDate    types.String `tfsdk:"end_date"`
	EndTime    types.String `tfsdk:"end_time"`
	EndAfter   types.Int64  `tfsdk:"end_after"`
}

type exclusionModel struct {
	From types.String `tfsdk:"from"`
	To   types.String `tfsdk:"to"`
}

type scheduleOp = vsa.Operation[scheduleModel]

const onAQuarterHour = " as `HH:MM`, on a quarter hour."

// private is this package's private state. Released states hold its keys.
type private struct {
	// ScheduledAt is when a schedule was last sent.
	ScheduledAt time.Time `json:"scheduled_at,omitzero"`
}

var scheduleResource = vsa.Resource[scheduleModel, timetable.Timetable]{
	Name: "agent_procedure_schedule", Noun: "schedule",
	Description: "A procedure scheduled on an agent.\n\nVSA keeps one schedule for each pair. A change cancels the schedule and makes it again, " +
		"so one with no `start`, or a past one, may run at once.\n\n" +
		"A server may show only that a schedule exists; changes in the console then go unnoticed, and an import brings only the two IDs. " +
		"`start`, `end_date` and `end_time` are read only at import, since VSA may move them along. " +
		"A schedule that has had its last run leaves VSA's list but stays in state, so that it is not run again.",
	Attributes: engine.Attributes{
		"id":           engine.ComputedText("The agent's ID and the procedure's, joined by a slash."),
		"agent_id":     engine.RequiredText("ID of the agent.", engine.AnID),
		"procedure_id": engine.RequiredText(procedureIDDescription, engine.AnID),
		"start": engine.OptionalObject("The first run. Unset, VSA chooses, and may run it at once.", engine.Attributes{
			"date": engine.RequiredText("Day, as `YYYY-MM-DD`.", engine.Check(timetable.CheckDate)),
			"time": engine.RequiredText("Time of day,"+onAQuarterHour, engine.Check(timetable.CheckTime)),
		}),
		"recurrence": engine.OptionalObject("How it repeats. Unset, it runs once.", engine.Attributes{
			"unit":        engine.RequiredText("One of `minutes`, `hours`, `days`, `weeks`, `months` and `years`.", engine.Check(timetable.CheckUnit)),
			"every":       engine.OptionalCount(1, math.MaxInt32, "Units between two runs. Defaults to 1."),
			"day_of_week": engine.OptionalText("For `weeks`: one day, like `sunday`.", engine.Check(timetable.CheckDayOfWeek)),
			"day_of_month": engine.OptionalText("For `months` and `years`: a number from 1 to 31; or `first`, `second`, `third`, `fourth` or `last`, "+
				"then a day's name, `weekday`, `weekend day` or `day`, like `second tuesday`.", engine.Check(timetable.CheckDayOfMonth)),
			"month":     engine.OptionalText("For `years`: a month, like `january`.", engine.Check(timetable.CheckMonth)),
			"end_date":  engine.OptionalText("Last day, as `YYYY-MM-DD`. Unset, there is none; on a server that insists on one, it is the end of 2099.", engine.Check(timetable.CheckDate)),
			"end_time":  engine.OptionalText("Time on the last day,"+onAQuarterHour+" Defaults to `23:45`.", engine.Check(timetable.CheckTime)),
			"end_after": engine.OptionalCount(1, math.MaxInt32, "Stop after this many runs."),
		}, recurrenceRules{}),
		"distribution_window": engine.OptionalText("Spread the runs of many agents over this long, in whole minutes: `30m`, `2h`, `1d`. Keep it within the time between two runs.", engine.Check(timetable.CheckWindow)),
		"exclusion": engine.OptionalObject("A part of each day with no runs.", engine.Attributes{
			"from": engine.RequiredText("Its beginning,"+onAQuarterHour, engine.Check(timetable.CheckTime)),
			"to":   engine.RequiredText("Its end,"+onAQuarterHour, engine.Check(timetable.CheckTime)),
		}),
		"time_zone":           engine.OptionalText("Whose clock the times go by: `server` or `agent`. Unset, VSA chooses.", stringvalidator.OneOf(timetable.ServerTime, timetable.AgentTime)),
		"skip_if_offline":     schema.BoolAttribute{Optional: true, MarkdownDescription: "Skip a run while the machine is offline, rather than run it late."},
		"power_up_if_offline": schema.BoolAttribute{Optional: true, MarkdownDescription: "Try to wake the machine for a run."},
		"prompts":             engine.NamedValues(promptsDescription),
	},
	Bind: bindSchedule,
	PlanRules: vsa.PlanRules[scheduleModel]{
		RequiresReplace: []string{"agent_id", "procedure_id"}, Recreatable: true,
		UniqueBy: []string{"agent_id", "procedure_id"}, Uniqueness: engine.OverwritesEqual,
		Check: warnOfPastDates,
	},
	Create: func(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) (string, error) {
		schedule, err := newSchedule(ctx, op, change)
		if err == nil {
			err = op.API.CreateSchedule(ctx, engine.IDOf(op.Model.AgentID), schedule)
		}
		// It may be this very schedule under its old address, whose Delete comes later and then leaves it.
		if errors.Is(err, rest.ErrExists) && showsNoDifference(ctx, op) {
			op.Diags.AddWarning("VSA had the "+op.Subject()+" already", "It showed no difference, so it was cancelled and made again as the configuration has it.")
			if err = deleteSchedule(ctx, op); err == nil {
				err = op.API.CreateSchedule(ctx, engine.IDOf(op.Model.AgentID), schedule)
			}
		}
		return op.Model.AgentID.ValueString() + "/" + op.Model.ProcedureID.ValueString(), err
	},
	Update: func(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) error {
		before := timetableOf(*op.Prior)
		if before.Equal(timetableOf(op.Model)) {
			return nil
		}
		// What a second PUT does is not documented: it may add a second schedule.
		schedule, err := newSchedule(ctx, op, change)
		if err == nil {
			err = deleteSchedule(ctx, op)
		}
		if err != nil {
			return err
		}
		if err = op.API.CreateSchedule(ctx, engine.IDOf(op.Model.AgentID), schedule); rest.Refused(err) {
			return errors.Join(err, restoreSchedule(ctx, op))
		} else if err != nil {
			return advice.Also(err, "The earlier schedule is cancelled, so apply again.")
		}
		return nil
	},
	Read:   readSchedule,
	Delete: deleteSchedule,
	Import: func(ctx context.Context, op *scheduleOp, importID string) (string, error) {
		agent, procedure, err := engine.ResolveWithin(ctx, importID, "AGENT/PROCEDURE", op.API.Agents(), func(agent rest.ID, keyOrName string) (string, error) {
			return op.API.Schedules(agent).Resolve(ctx, keyOrName)
		})
		op.Model.AgentID, op.Model.ProcedureID = types.StringValue(agent), types.StringValue(procedure)
		return agent + "/" + procedure, err
	},
}

func newSchedule(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) (vsaapi.Schedule, error) {
	schedule := engine.NewObject(change).Schedule()
	prompts, err := op.API.AnswerPrompts(ctx, engine.IDOf(op.Model.ProcedureID), engine.TextsOf(op.Model.Prompts))
	if schedule.ProcedureID = engine.IDOf(op.Model.ProcedureID); len(prompts) > 0 {
		schedule.Prompts = rest.Set(prompts)
	}
	engine.PrivateAs[private](op.Private).ScheduledAt = op.Now
	return schedule, err
}

// restoreSchedule puts back what an update cancelled, after VSA refused its successor.
func restoreSchedule(ctx context.Context, op *scheduleOp) error {
	prior := *op
	prior.Model = *op.Prior
	// One that has had its last run must not run again, and one that was imported bare is not known.
	if timetableOf(prior.Model).MayHaveEnded(op.Now, op.Now) {
		return errors.New("the earlier schedule is cancelled")
	}
	schedule, err := newSchedule(ctx, &prior, func(t *timetable.Timetable) { *t = timetableOf(prior.Model) })
	if err == nil {
		err = op.API.CreateSchedule(ctx, engine.IDOf(op.Model.AgentID), schedule)
	}
	if err != nil {
		return fmt.Errorf("the earlier schedule is cancelled, and could not be put back: %w", err)
	}
	return nil
}

// showsNoDifference reports whether all that VSA shows of a schedule is as in the one to be created.
func showsNoDifference(ctx context.Context, op *scheduleOp) bool {
	schedule, err := op.API.Schedules(engine.IDOf(op.Model.AgentID)).Get(ctx, op.Model.ProcedureID.ValueString())
	b := engine.NewWriting()
	bindSchedule(b, &op.Model, new(timetable.Of(schedule).WithoutDates()))
	return err == nil && !b.Differs()
}

// warnOfPastDates speaks only when the schedule is about to be sent: a start is in the past for most of a schedule's life.
func warnOfPastDates(_ context.Context, c *vsa.Change) {
	sent := false
	for name := range c.Planned {
		sent = sent || name != "timeouts" && c.Alters(name) && (c.Prior == nil || c.Planned[name].IsFullyKnown())
	}
	if !sent || c.Run.Applying() {
		return
	}
	start, recurrence := c.Planned.Object("start"), c.Planned.Object("recurrence")
	if date := recurrence.Text("end_date"); timetable.IsPast(date, recurrence.Text("end_time"), c.Now) {
		c.Diags.AddAttributeWarning(path.Root("recurrence").AtName("end_date"), "The schedule ends in the past: "+c.Subject(),
			"It ended on "+date+", so VSA may run it once, at once, or never. Set a later end_date, or remove the schedule.")
	} else if date := start.Text("date"); timetable.IsPast(date, start.Text("time"), c.Now) {
		c.Diags.AddAttributeWarning(path.Root("start"), "The schedule starts in the past: "+c.Subject(),
			"It starts on "+date+" at "+start.Text("time")+" (taken here as UTC), so VSA may run the procedure as soon as this plan is applied. To avoid that, set a later start.")
	}
}

func readSchedule(ctx context.Context, op *scheduleOp) (timetable.Timetable, error) {
	schedule, err := op.API.Schedules(engine.IDOf(op.Model.AgentID)).GetCached(ctx, op.Model.ProcedureID.ValueString(), nil)
	switch {
	case err == nil && op.Pass == engine.Importing:
		return timetable.Of(schedule), nil
	case err == nil:
		return timetable.Of(schedule).WithoutDates(), nil
	case errors.Is(err, rest.ErrNotFound) && op.Pass != engine.Importing && timetableOf(op.Model).MayHaveEnded(engine.PrivateAs[private](op.Private).ScheduledAt, op.Now):
		_, err = op.API.Agents().Get(ctx, op.Model.AgentID.ValueString())
	case errors.Is(err, rest.ErrNotFound) && op.Pass == engine.Completing:
		err = fmt.Errorf("it is not among the agent's scheduled procedures: %w", err)
	}
	return timetable.Timetable{}, err
}

func deleteSchedule(ctx context.Context, op *scheduleOp) error {
	return op.API.DeleteSchedule(ctx, engine.IDOf(op.Model.AgentID), engine.IDOf(op.Model.ProcedureID))
}

var Schedule = vsa.Type{
	Resource: &scheduleResource,
	Identity: engine.Identity{Attributes: []string{"agent_id", "procedure_id"}},
	Listing: vsa.Rows[vsaapi.Schedule]{
		Of: &vsa.DataSource[vsaapi.Schedule]{
			Objects: engine.Under("agent_id", (*vsaapi.Client).Schedules), IgnoresOData: true,
			Scope: engine.RequiredID[vsaapi.Schedule]("agent_id", vsa.AgentIDDescription),
		},
		Describe: func(q engine.Values, _ vsaapi.Schedule, found *engine.Found) { onAgent(q, "procedure_id", found) },
	},
	References: vsa.References{"agent_id": "agent", "procedure_id": "agent_procedure"},
	Export: engine.Export{
		BelongsTo: "agent", Label: engine.UnderOwner, OnRequest: true,
		Note: "VSA may not show all of a schedule. Compare it with the console before changing it.",
	},
	Reads:  vsa.Reads{engine.ReadUnder("procedure schedule", "agent", (*vsaapi.Client).Schedules)},
	Review: consequence.Schedule,
	Rehearsal: vsa.Rehearsal{
		Summary: "its schedules, by one that would first run on " + rehearsal.ScheduleDate,
		Objects: []rehearsal.Object{{
			Label: "schedule", Create: rehearsal.Set(func(in *rehearsal.Inputs, m *scheduleModel) {
				in.Need(in.Procedure != "", "a procedure that is not scheduled on the agent; name one with --procedure")
				m.AgentID, m.ProcedureID, m.SkipIfOffline = in.AgentID(), types.StringValue(string(in.Procedure)), types.BoolValue(true)
				m.Start = &startModel{Date: types.StringValue(rehearsal.ScheduleDate), Time: types.StringValue("12:00")}
				m.Recurrence, m.DistributionWindow = &recurrenceModel{Unit: types.StringValue("days")}, types.StringValue("1h")
			}),
			Update: rehearsal.Set(func(_ *rehearsal.Inputs, m *scheduleModel) { m.Recurrence.Every = types.Int64Value(2) }),
			Clear:  rehearsal.Set(func(_ *rehearsal.Inputs, m *scheduleModel) { m.DistributionWindow = types.StringNull() }),
		}},
		OnAgent:   true,
		Leftovers: rehearsal.OnAgents(rehearsedSchedule),
	},
}

func rehearsedSchedule(ctx context.Context, api *vsaapi.Client, marker rehearsal.Marker) (none rehearsal.Leftover, err error) {
	if marker.Procedure == "" {
		return none, nil
	}
	schedule, err := api.Schedules(marker.Agent).Get(ctx, string(marker.Procedure))
	// One that is due in another year is someone's own, made since.
	if next, shown := rest.ParseTime(schedule.NextRun); shown && next.Format("2006") != rehearsal.ScheduleDate[:4] {
		return none, err
	}
	return rehearsal.Leftover{
		Name:   "the schedule of procedure " + string(marker.Procedure),
		Remove: func(ctx context.Context) error { return api.DeleteSchedule(ctx, marker.Agent, marker.Procedure) },
	}, err
}
