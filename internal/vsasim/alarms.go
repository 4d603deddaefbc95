package vsasim

import "strings"

var alarmColumns = columns[Alarm]{
	intIDField("AlarmId", func(a *Alarm) string { return a.ID }),
	attributes[Alarm](),
}

// listAlarms is a GET that changes state: with false it gives only the alarms that this session has not asked for.
func listAlarms(c *call) (reply, error) {
	all := strings.EqualFold(c.params[0], "true")
	alarms := keep(c.Alarms.rows, func(a *Alarm) bool { return all || !c.session.seenAlarms[a.ID] })
	for _, alarm := range alarms {
		c.session.seenAlarms[alarm.ID] = true
	}
	return listing(c, alarmColumns, alarms)
}

func closeAlarm(c *call, alarm *Alarm) (reply, error) {
	if alarm.Closed && c.switches.ClosingTwiceRefused {
		return reply{}, badRequest("The alarm is closed already.")
	}
	if c.request.Body != "" {
		body, err := decode[pairs](c)
		if err != nil {
			return reply{}, err
		}
		alarm.Notes, _ = body.get("notes")
	}
	alarm.Closed = true
	return c.done(), nil
}
