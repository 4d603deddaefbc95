package vsasim

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"
)

// backupStatuses answers as Cloud Backup does: a flat map from agent id to status, with no envelope.
func backupStatuses(kind, usual string) handler {
	return func(c *call) (answer reply, err error) {
		statuses := map[string]string{}
		for _, agent := range c.Agents.rows {
			if agent.backupKind() == kind {
				statuses[agent.ID] = "KCB_BackupStatus_" + cmp.Or(agent.BackupStatus, usual)
			}
		}
		c.out, err = json.Marshal(statuses)
		return c.written(http.StatusOK), err
	}
}

func (a *Agent) backupKind() string {
	switch {
	case strings.HasPrefix(a.Manufacturer, "VMware"):
		return "virtual machine"
	case strings.Contains(a.OperatingSystem, "Server"):
		return "server"
	}
	return "workstation"
}
