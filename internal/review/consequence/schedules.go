package consequence

import (
	"fmt"
	"time"

	"terraform.local/community/terraform-provider-vsa/internal/review/effect"
	"terraform.local/community/terraform-provider-vsa/internal/timetable"
)

// auditName names a kind of audit.
func auditName(kind effect.Value) string {
	if kind.Text() == "" {
		return "audit"
	}
	return fmt.Sprintf("%q audit", kind.Text())
}

// describeStart speaks of a schedule that is sent with no start still to come. What VSA then does is not documented.
func describeStart(p *effect.Plan, c *effect.Change) {
	const furthestZoneAhead = 14 * time.Hour
	if !c.Creates && (!c.Updates || altersNothing(c)) {
		return
	}
	var why string
	start := c.After.Get("start")
	switch {
	case start.Null():
		why = "it has no start"
	case !start.Known():
		why = "only the apply will know its start"
	case timetable.IsPast(start.Get("date").Text(), start.Get("time").Text(), p.Now.Add(furthestZoneAhead)):
		why = fmt.Sprintf("its start, on %q, has come", start.Get("date").Text())
	default:
		return
	}
	line := p.Say(c, effect.Jobs, "%s may start at once, since %s.", c.After.Label(), why)
	line.Possible, line.Objects = true, append(line.Objects, c.After.Ref("agent_id"))
}
