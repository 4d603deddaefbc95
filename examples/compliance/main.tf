# Each plan warns of a machine with no antivirus, an unexpected local administrator or a failed backup.
terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "customer" {
  description = "The ref of the organization to look at."
  type        = string
  default     = "harborlight"
}

variable "expected_administrators" {
  description = "In lower case, and with the domain where VSA shows one."
  type        = set(string)
  default     = ["administrator"]
}

data "vsa_organization" "customer" {
  full_ref = var.customer
}

data "vsa_agents" "customer" {
  organization_id = data.vsa_organization.customer.id
}

locals {
  # Names by id. A template account has no machine.
  machines = { for a in data.vsa_agents.customer.agents : a.id => a.name if a.status != "never_checked_in" }
}

data "vsa_agent_security_products" "on" {
  for_each = local.machines
  agent_id = each.key
}

data "vsa_agent_local_group_members" "on" {
  for_each = local.machines
  agent_id = each.key
}

# On a server without Cloud Backup, remove this, failed_backups and its check.
data "vsa_backup_statuses" "all" {}

locals {
  unprotected = [for id, name in local.machines : name if !anytrue([
    for p in data.vsa_agent_security_products.on[id].agent_security_products : p.active && can(regex("(?i)virus", p.type))
  ])]

  # Windows names the group in the machine's language.
  unexpected_administrators = flatten([for id, name in local.machines : [
    for m in data.vsa_agent_local_group_members.on[id].agent_local_group_members : "${m.member_name} on ${name}"
    if m.group_name == "Administrators" && !contains(var.expected_administrators, lower(m.member_name))
  ]])

  failed_backups = [
    for b in data.vsa_backup_statuses.all.backup_statuses : local.machines[b.agent_id]
    if can(local.machines[b.agent_id]) && !contains(["Ok", "NotScheduled"], b.status)
  ]
}

check "antivirus" {
  assert {
    condition     = length(local.unprotected) == 0
    error_message = "No active antivirus on: ${join(", ", local.unprotected)}."
  }
}

check "administrators" {
  assert {
    condition     = length(local.unexpected_administrators) == 0
    error_message = "Unexpected administrators: ${join(", ", local.unexpected_administrators)}."
  }
}

check "backups" {
  assert {
    condition     = length(local.failed_backups) == 0
    error_message = "Backups failed on: ${join(", ", local.failed_backups)}."
  }
}
