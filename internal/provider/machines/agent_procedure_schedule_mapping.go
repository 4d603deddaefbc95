package machines

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/provider/engine"
	"terraform.local/community/terraform-provider-vsa/internal/provider/vsa"
	"terraform.local/community/terraform-provider-vsa/internal/timetable"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

// asPhrase takes any spelling of a part of a timetable that VSA would be sent alike.
var asPhrase = engine.Codec[types.String, rest.Text]{Encode: engine.AsText.Encode, Decode: engine.AsText.Decode, Alike: func(a, b types.String) bool {
	return timetable.Alike(a.ValueString(), b.ValueString())
}}

// asEvery takes 1 as unset.
var asEvery = engine.Codec[types.Int64, rest.Int]{Encode: engine.AsInt.Encode, Decode: func(every rest.Int) types.Int64 { return engine.AsInt.Decode(max(1, every)) }}

func bindSchedule(b *engine.Binding, m *scheduleModel, t *timetable.Timetable) {
	engine.Nested(b, "start", &m.Start, &t.Start, func(b *engine.Binding, m *startModel, s *timetable.Start) {
		engine.IfSet(b, "date", asPhrase, &m.Date, &s.Date)
		engine.IfSet(b, "time", asPhrase, &m.Time, &s.Time)
	})
	// A schedule is made whole, so one that starts to repeat in the console has drifted.
	if b.Pass == engine.Reading && m.Recurrence == nil && t.Recurrence.Value.Unit.Value != "" {
		m.Recurrence = &recurrenceModel{Unit: engine.TextValue(t.Recurrence.Value.Unit.Value)}
	}
	engine.Nested(b, "recurrence", &m.Recurrence, &t.Recurrence, bindRecurrence)
	engine.IfSet(b, "distribution_window", asPhrase, &m.DistributionWindow, &t.Window)
	engine.Nested(b, "exclusion", &m.Exclusion, &t.Exclusion, func(b *engine.Binding, m *exclusionModel, e *timetable.Exclusion) {
		engine.IfSet(b, "from", asPhrase, &m.From, &e.From)
		engine.IfSet(b, "to", asPhrase, &m.To, &e.To)
	})
	engine.IfSet(b, "time_zone", engine.AsText, &m.TimeZone, &t.TimeZone)
	engine.IfSet(b, "skip_if_offline", engine.AsBool, &m.SkipIfOffline, &t.SkipIfOffline)
	engine.IfSet(b, "power_up_if_offline", engine.AsBool, &m.PowerUpIfOffline, &t.PowerUpIfOffline)
	vsa.BindNamedValues(b, "prompts", &m.Prompts, &t.Prompts)
}

func bindRecurrence(b *engine.Binding, m *recurrenceModel, r *timetable.Recurrence) {
	engine.IfSet(b, "unit", asPhrase, &m.Unit, &r.Unit)
	// Any value but the default is drift, even while the argument is unset.
	engine.BindValue(b, "every", asEvery, &m.Every, &r.Every, r.Every.Value > 1)
	engine.IfSet(b, "day_of_week", asPhrase, &m.DayOfWeek, &r.DayOfWeek)
	engine.IfSet(b, "day_of_month", asPhrase, &m.DayOfMonth, &r.DayOfMonth)
	engine.IfSet(b, "month", asPhrase, &m.Month, &r.Month)
	engine.IfSet(b, "end_date", asPhrase, &m.EndDate, &r.EndDate)
	engine.IfSet(b, "end_time", asPhrase, &m.EndTime, &r.EndTime)
	engine.IfSet(b, "end_after", engine.AsInt, &m.EndAfter, &r.EndAfter)
}

func timetableOf(m scheduleModel) (t timetable.Timetable) {
	bindSchedule(engine.NewWriting(), &m, &t)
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
	bindRecurrence(engine.NewWriting(), &m, &recurrence)
	var start types.String
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, req.Path.ParentPath().AtName("start").AtName("date"), &start)...)
	if err := recurrence.Check(start.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid recurrence", advice.Sentence(err))
	}
	var window types.String
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, req.Path.ParentPath().AtName("distribution_window"), &window)...)
	for _, doubt := range recurrence.Doubts(window.ValueString()) {
		resp.Diagnostics.AddAttributeWarning(req.Path, "VSA may not take this recurrence as it is meant", advice.Sentence(doubt))
	}
}
