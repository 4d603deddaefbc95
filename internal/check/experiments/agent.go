package experiments

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi"
	"terraform.local/community/terraform-provider-vsa/internal/vsaapi/rest"
)

const errNoAgent = unanswerable("it needs --agent")

func (l *Lab) noHardwareIDs(ctx context.Context) (bool, error) {
	rows, err := l.rows(ctx, l.Client.Agents().ListRoute()+"?$top=10")
	if err == nil && len(rows) == 0 {
		err = unanswerable("there is no agent")
	}
	return !slices.ContainsFunc(rows, func(r row) bool { return r.raw("MacAddr") != "" && r.raw("SystemSerialNumber") != "" }), err
}

func (l *Lab) tempDirKeyNamed(ctx context.Context) (bool, error) {
	if l.Agent == "" {
		return false, errNoAgent
	}
	original := string(l.TempFolder.Value)
	shown := func() (string, error) {
		settings, err := l.row(ctx, rest.Route("/assetmgmt/agent/{}/settings", l.Agent))
		return string(settings.text("TempDirectory")), err
	}
	if now, err := shown(); err != nil || now == "" || now != original {
		return false, cmp.Or(err, error(unanswerable("the agent's temp folder is hidden, or is not as it was")))
	}
	type pair struct {
		Key   string `json:"key"`
		Value string `json:"value"`
	}
	respelled := rehearsal.SameFolder(original)
	for _, named := range []bool{false, true} {
		put := func(folder string) error {
			key := folder
			if named {
				key = "TempDirectory"
			}
			return l.Client.Put(ctx, rest.Route("/assetmgmt/agents/{}/settings/tempdir", l.Agent), []pair{{key, folder}})
		}
		if refuses, err := refused(func() error { return put(respelled) }); refuses {
			continue
		} else if err != nil {
			return false, err
		}
		// It is put back even if no change shows, which may come only with the agent's next check-in.
		now, err := shown()
		if err = cmp.Or(err, put(original)); err != nil || now == respelled {
			return named, err
		}
	}
	return false, unanswerable("neither key changed the folder that VSA shows")
}

// scheduleEnd is one way to say when a schedule ends.
type scheduleEnd struct{ on, at rest.Text }

const lastDay = "2098-12-31T23:45:00.000Z"

var (
	noEnd    = scheduleEnd{}
	plainEnd = scheduleEnd{lastDay, "2345"}
	endWithT = scheduleEnd{lastDay, "T2345"}
)

func (l *Lab) putSchedule(ctx context.Context, end scheduleEnd) error {
	_, err := l.Client.Write(ctx, rest.Request{
		Method: http.MethodPut, Route: rest.Route("/automation/agentprocs/{}/{}/schedule", l.Agent, l.Procedure), Resend: rest.IfThrottled,
		Body: vsaapi.Schedule{
			ServerTimeZone: rest.Set[rest.Bool](true), SkipIfOffline: rest.Set[rest.Bool](true), PowerUpIfOffline: rest.Set[rest.Bool](false),
			Start:        rest.Set(vsaapi.Start{On: rehearsal.ScheduleDate + "T12:00:00.000Z", At: "T1200"}),
			Recurrence:   vsaapi.Recurrence{Repeat: "Days", Times: 1, EndOn: end.on, EndAt: end.at},
			Distribution: rest.Set(vsaapi.Distribution{Interval: "Minutes"}),
		},
	})
	return err
}

func (l *Lab) countSchedules(ctx context.Context) (count int, err error) {
	// With no key, the client keeps rows that are alike.
	all := l.Client.Schedules(l.Agent)
	all = all.Unkeyed()
	rows, err := all.List(ctx, rest.Matching(func(s vsaapi.Schedule) bool { return s.ProcedureID == l.Procedure }))
	return len(rows), err
}

// whileScheduling runs work, which may schedule the borrowed procedure, and cancels whatever it scheduled.
func (l *Lab) whileScheduling(ctx context.Context, work func() error) error {
	switch {
	case l.Agent == "":
		return errNoAgent
	case l.Procedure == "":
		return unanswerable("it needs a procedure that is not scheduled on the agent")
	}
	if count, err := l.countSchedules(ctx); err != nil || count > 0 {
		return cmp.Or(err, errors.New("the procedure is scheduled on the agent already"))
	}
	return cmp.Or(work(), l.Client.DeleteSchedule(ctx, l.Agent, l.Procedure))
}

// firstEndTaken returns the first of the forms with which VSA accepts a schedule.
func (l *Lab) firstEndTaken(ctx context.Context, forms ...scheduleEnd) (scheduleEnd, error) {
	for _, end := range forms {
		if refuses, err := refused(func() error { return l.putSchedule(ctx, end) }); !refuses {
			return end, err
		}
	}
	return noEnd, unanswerable("VSA refuses the schedule in every form")
}

func (l *Lab) scheduleNeedsEnd(ctx context.Context) (needs bool, err error) {
	err = l.whileScheduling(ctx, func() error {
		taken, err := l.firstEndTaken(ctx, noEnd, plainEnd, endWithT)
		needs = taken != noEnd
		return err
	})
	return needs, err
}

func (l *Lab) endAtWantsT(ctx context.Context) (wants bool, err error) {
	err = l.whileScheduling(ctx, func() error {
		taken, err := l.firstEndTaken(ctx, plainEnd, endWithT)
		wants = taken == endWithT
		return err
	})
	return wants, err
}

func (l *Lab) schedulePutAddsRow(ctx context.Context) (adds bool, err error) {
	err = l.whileScheduling(ctx, func() error {
		taken, err := l.firstEndTaken(ctx, noEnd, plainEnd, endWithT)
		if err == nil {
			err = l.putSchedule(ctx, taken)
		}
		if err != nil {
			return err
		}
		count, err := l.countSchedules(ctx)
		adds = count > 1
		return err
	})
	return adds, err
}
