package provider

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform.local/community/terraform-provider-vsa/internal/timetable"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

type scheduleModel struct {
	common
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

type scheduleOp = operation[scheduleModel]

const onAQuarterHour = " as `HH:MM`, on a quarter hour."

var scheduleResource = managed[scheduleModel, timetable.Timetable]{
	name: "agent_procedure_schedule", noun: "schedule",
	description: "A procedure scheduled on an agent. VSA keeps one schedule for each pair. A change cancels the schedule and makes it again, " +
		"so one with no `start`, or a past one, may run at once.\n\n" +
		"A server may show only that a schedule exists; changes in the console then go unnoticed, and an import brings only the two IDs. " +
		"`start`, `end_date` and `end_time` are read only at import, since VSA may move them along. " +
		"A schedule that has had its last run leaves VSA's list but stays in state, so that it is not run again.",
	attributes: attributes{
		"id":           computedText("The agent's ID and the procedure's, joined by a slash."),
		"agent_id":     requiredText("ID of the agent.", anID),
		"procedure_id": requiredText(procedureIDDescription, anID),
		"start": optionalObject("The first run. Unset, VSA chooses, and may run it at once.", attributes{
			"date": requiredText("Day, as `YYYY-MM-DD`.", check(timetable.CheckDate)),
			"time": requiredText("Time of day,"+onAQuarterHour, check(timetable.CheckTime)),
		}),
		"recurrence": optionalObject("How it repeats. Unset, it runs once.", attributes{
			"unit":        requiredText("One of `minutes`, `hours`, `days`, `weeks`, `months` and `years`.", check(timetable.CheckUnit)),
			"every":       optionalCount(1, math.MaxInt32, "Units between two runs. Defaults to 1."),
			"day_of_week": optionalText("For `weeks`: one day, like `sunday`.", check(timetable.CheckDayOfWeek)),
			"day_of_month": optionalText("For `months` and `years`: a number from 1 to 31; or `first`, `second`, `third`, `fourth` or `last`, "+
				"then a day's name, `weekday`, `weekend day` or `day`, like `second tuesday`.", check(timetable.CheckDayOfMonth)),
			"month":     optionalText("For `years`: a month, like `january`.", check(timetable.CheckMonth)),
			"end_date":  optionalText("Last day, as `YYYY-MM-DD`. VSA wants one, so unset it is the end of 2099.", check(timetable.CheckDate)),
			"end_time":  optionalText("Time on the last day,"+onAQuarterHour+" Defaults to `23:45`.", check(timetable.CheckTime)),
			"end_after": optionalCount(1, math.MaxInt32, "Stop after this many runs."),
		}, recurrenceRules{}),
		"distribution_window": optionalText("Spread the runs of many agents over this long, in whole minutes: `30m`, `2h`, `1d`.", check(timetable.CheckWindow)),
		"exclusion": optionalObject("A part of each day with no runs.", attributes{
			"from": requiredText("Its beginning,"+onAQuarterHour, check(timetable.CheckTime)),
			"to":   requiredText("Its end,"+onAQuarterHour, check(timetable.CheckTime)),
		}),
		"time_zone":           optionalText("Whose clock the times go by: `server` or `agent`. Unset, VSA chooses.", stringvalidator.OneOf(timetable.ServerTime, timetable.AgentTime)),
		"skip_if_offline":     schema.BoolAttribute{Optional: true, MarkdownDescription: "Skip a run while the machine is offline, rather than run it late."},
		"power_up_if_offline": schema.BoolAttribute{Optional: true, MarkdownDescription: "Try to wake the machine for a run."},
		"prompts":             namedValues(promptsDescription),
	},
	bind:      bindSchedule,
	planRules: planRules[scheduleModel]{replaceOn: []string{"agent_id", "procedure_id"}},
	create: func(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) (string, error) {
		schedule, err := newSchedule(ctx, op, change)
		if err == nil {
			err = op.api.CreateSchedule(ctx, idOf(op.model.AgentID), schedule)
		}
		return op.model.AgentID.ValueString() + "/" + op.model.ProcedureID.ValueString(), err
	},
	update: func(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) error {
		before := timetableOf(*op.prior)
		if before.Equal(timetableOf(op.model)) {
			return nil
		}
		// What a second PUT does is not documented: it may add a second schedule.
		schedule, err := newSchedule(ctx, op, change)
		if err == nil {
			err = deleteSchedule(ctx, op)
		}
		if err == nil {
			err = op.api.CreateSchedule(ctx, idOf(op.model.AgentID), schedule)
		}
		return err
	},
	read:   readSchedule,
	delete: deleteSchedule,
	resolve: func(ctx context.Context, op *scheduleOp, importID string) (string, error) {
		agent, procedure, err := resolveWithin(ctx, importID, "AGENT/PROCEDURE", op.api.Agents(), func(agent rest.ID, keyOrName string) (string, error) {
			return op.api.Schedules(agent).Resolve(ctx, keyOrName)
		})
		op.model.AgentID, op.model.ProcedureID = types.StringValue(agent), types.StringValue(procedure)
		return agent + "/" + procedure, err
	},
}

func newSchedule(ctx context.Context, op *scheduleOp, change rest.Change[timetable.Timetable]) (vsaapi.Schedule, error) {
	schedule := fresh(change).Schedule()
	prompts, err := op.api.AnswerPrompts(ctx, idOf(op.model.ProcedureID), textsOf(op.model.Prompts))
	if schedule.ProcedureID = idOf(op.model.ProcedureID); len(prompts) > 0 {
		schedule.Prompts = rest.Set(prompts)
	}
	op.memo.ScheduledAt = op.now
	return schedule, err
}

func readSchedule(ctx context.Context, op *scheduleOp) (timetable.Timetable, error) {
	schedule, err := op.api.Schedules(idOf(op.model.AgentID)).Recall(ctx, op.model.ProcedureID.ValueString(), nil)
	switch {
	case err == nil && op.pass == importing:
		return timetable.Of(schedule), nil
	case err == nil:
		return timetable.Of(schedule).WithoutDates(), nil
	case errors.Is(err, rest.ErrNotFound) && op.pass != importing && timetableOf(op.model).MayHaveEnded(op.memo.ScheduledAt, op.now):
		_, err = op.api.Agents().Get(ctx, op.model.AgentID.ValueString())
	case errors.Is(err, rest.ErrNotFound) && op.pass == completing:
		err = fmt.Errorf("it is not among the agent's scheduled procedures: %w", err)
	}
	return timetable.Timetable{}, err
}

func deleteSchedule(ctx context.Context, op *scheduleOp) error {
	return op.api.DeleteSchedule(ctx, idOf(op.model.AgentID), idOf(op.model.ProcedureID))
}
