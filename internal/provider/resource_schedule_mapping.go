package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform.local/community/terraform-provider-vsa/internal/timetable"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// asPhrase takes any spelling of a part of a timetable that VSA would be sent alike.
var asPhrase = codec[types.String, rest.Text]{encode: asText.encode, decode: asText.decode, alike: func(a, b types.String) bool {
	return timetable.Alike(a.ValueString(), b.ValueString())
}}

// asEvery takes 1 as unset.
var asEvery = codec[types.Int64, rest.Int]{encode: asInt.encode, decode: func(every rest.Int) types.Int64 { return asInt.decode(max(1, every)) }}

func bindSchedule(b *binding, m *scheduleModel, t *timetable.Timetable) {
	nested(b, "start", &m.Start, &t.Start, func(b *binding, m *startModel, s *timetable.Start) {
		ifSet(b, "date", asPhrase, &m.Date, &s.Date)
		ifSet(b, "time", asPhrase, &m.Time, &s.Time)
	})
	// A schedule is made whole, so one that starts to repeat in the console has drifted.
	if b.pass == reading && m.Recurrence == nil && t.Recurrence.Value.Unit.Value != "" {
		m.Recurrence = &recurrenceModel{Unit: textValue(t.Recurrence.Value.Unit.Value)}
	}
	nested(b, "recurrence", &m.Recurrence, &t.Recurrence, bindRecurrence)
	ifSet(b, "distribution_window", asPhrase, &m.DistributionWindow, &t.Window)
	nested(b, "exclusion", &m.Exclusion, &t.Exclusion, func(b *binding, m *exclusionModel, e *timetable.Exclusion) {
		ifSet(b, "from", asPhrase, &m.From, &e.From)
		ifSet(b, "to", asPhrase, &m.To, &e.To)
	})
	ifSet(b, "time_zone", asText, &m.TimeZone, &t.TimeZone)
	ifSet(b, "skip_if_offline", asBool, &m.SkipIfOffline, &t.SkipIfOffline)
	ifSet(b, "power_up_if_offline", asBool, &m.PowerUpIfOffline, &t.PowerUpIfOffline)
	byName(b, "prompts", &m.Prompts, &t.Prompts)
}

func bindRecurrence(b *binding, m *recurrenceModel, r *timetable.Recurrence) {
	ifSet(b, "unit", asPhrase, &m.Unit, &r.Unit)
	// Any value but the default is drift, even while the argument is unset.
	bindValue(b, "every", asEvery, &m.Every, &r.Every, r.Every.Value > 1)
	ifSet(b, "day_of_week", asPhrase, &m.DayOfWeek, &r.DayOfWeek)
	ifSet(b, "day_of_month", asPhrase, &m.DayOfMonth, &r.DayOfMonth)
	ifSet(b, "month", asPhrase, &m.Month, &r.Month)
	ifSet(b, "end_date", asPhrase, &m.EndDate, &r.EndDate)
	ifSet(b, "end_time", asPhrase, &m.EndTime, &r.EndTime)
	ifSet(b, "end_after", asInt, &m.EndAfter, &r.EndAfter)
}

func timetableOf(m scheduleModel) (t timetable.Timetable) {
	bindSchedule(newWriting(), &m, &t)
	return t
}

// recurrenceRules checks that the parts of a recurrence fit together, once all are known.
type recurrenceRules struct{}

func (recurrenceRules) Description(context.Context) string { return "its parts must suit its unit" }

func (r recurrenceRules) MarkdownDescription(ctx context.Context) string { return r.Description(ctx) }

func (recurrenceRules) ValidateObject(ctx context.Context, req validator.ObjectRequest, resp *validator.ObjectResponse) {
	if whole, err := req.ConfigValue.ToTerraformValue(ctx); err != nil || whole.IsNull() || !whole.IsFullyKnown() {
		return
	}
	var m recurrenceModel
	var recurrence timetable.Recurrence
	resp.Diagnostics = req.ConfigValue.As(ctx, &m, basetypes.ObjectAsOptions{})
	bindRecurrence(newWriting(), &m, &recurrence)
	var start types.String
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, req.Path.ParentPath().AtName("start").AtName("date"), &start)...)
	if err := recurrence.Check(start.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid recurrence", sentence(err))
	}
}
