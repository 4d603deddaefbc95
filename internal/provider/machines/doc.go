// Package machines declares agents, their packages, values, schedules and jobs.
package machines
