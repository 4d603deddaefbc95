# The organization, and its sites.

module "parent" {
  source = "./lookup"
  wanted = local.references.parent
  ids    = var.organization_ids
}

locals {
  organization_values = merge(
    try({ for field in keys(var.customer.custom_fields) : field => tostring(var.customer.custom_fields[field]) if var.customer.custom_fields[field] != null }, {}),
    { for setting, field in var.organization_fields : field => local.customer[setting] if local.customer[setting] != null },
  )
}

resource "vsa_organization" "this" {
  ref           = local.ref
  name          = local.customer.name
  type          = local.customer.type == "none" ? null : coalesce(local.customer.type, "Customer")
  parent_id     = local.customer.parent_id != null ? local.customer.parent_id : one(values(module.parent.ids))
  custom_fields = length(local.organization_values) == 0 ? null : local.organization_values
  force_destroy = local.force_destroy

  lifecycle {
    # The module has no settings for these, so an import must not clear them.
    ignore_changes = [website, employee_count, annual_revenue, contact, default_machine_group_name, default_department_name]

    precondition {
      condition     = length(local.problems) == 0
      error_message = join("\n", [for problem in local.problems : "Customer ${var.key}: ${problem}"])
    }
  }
}

resource "vsa_machine_group" "site" {
  for_each = local.entries.sites

  organization_id = vsa_organization.this.id
  parent_id       = vsa_organization.this.default_machine_group_id
  name            = each.value.name
  force_destroy   = local.force_destroy
}

resource "vsa_agent_package" "site" {
  for_each = { for key, site in local.entries.sites : key => site if site.package != "none" }

  name             = "${var.key} ${each.key}"
  description      = "${var.key} ${each.key}"
  machine_group_id = vsa_machine_group.site[each.key].id

  # VSA cannot change a package, and a new one would have another download link.
  lifecycle {
    ignore_changes = [name, description, agent_type, command_line_switches, copy_settings_from_agent_id]
  }
}

# The customer's people.

resource "vsa_department" "this" {
  for_each = local.entries.departments

  organization_id = vsa_organization.this.id
  name            = each.value.name

  lifecycle {
    ignore_changes = [parent_id]
  }
}

resource "vsa_staff" "this" {
  for_each = local.staff

  organization_id = vsa_organization.this.id
  department_id   = vsa_department.this[each.value.department].id
  name            = each.value.name
  title           = each.value.title
  contact         = each.value.email == null && each.value.phone == null ? null : { email = each.value.email, phone = each.value.phone }

  lifecycle {
    ignore_changes = [function, supervisor_id, user_id, view_all_tickets, approve_all_time_sheets]
  }
}

resource "vsa_department_manager" "this" {
  for_each = { for key, department in local.entries.departments : key => department.manager if can(local.staff[department.manager]) }

  department_id = vsa_department.this[each.key].id
  staff_id      = vsa_staff.this[each.value].id
}

# Who may see the customer.

resource "vsa_scope" "this" {
  name             = var.key
  organization_ids = [vsa_organization.this.id]
  user_ids         = var.exclusive_technicians ? values(module.technicians.ids) : null

  # VSA cannot rename a scope, and a new one would lack what was added to this one in the console.
  lifecycle {
    ignore_changes = [name]

    precondition {
      condition     = local.customer.scope_id == null
      error_message = "Customer ${var.key}: \"scope_id\" needs the scope to be optional. In this module's folder, copy scope_override.tf.example to scope_override.tf."
    }
  }
}

locals {
  # The splat serves with and without scope_override.tf.
  scope_id = local.customer.scope_id == null ? one(vsa_scope.this[*].id) : local.customer.scope_id == "none" ? null : local.customer.scope_id
}

module "technicians" {
  source     = "./lookup"
  wanted     = local.references.technicians
  ids        = var.user_ids
  ids_by_key = var.user_ids_by_key
}

resource "vsa_scope_member" "technician" {
  for_each = module.technicians.ids

  # Not local.scope_id: a plan does not show what a local refers to, and review could not name a new scope.
  scope_id = coalesce(local.customer.scope_id, one(vsa_scope.this[*].id))
  user_id  = each.value
}

module "shared_scopes" {
  source = "./lookup"
  wanted = local.references.shared_scopes
  ids    = var.scope_ids
}

resource "vsa_scope_member" "shared" {
  for_each = module.shared_scopes.ids

  scope_id        = each.value
  organization_id = vsa_organization.this.id

  # The shared scope may be another customer's own. What becomes of that must be planned first.
  depends_on = [vsa_scope.this]
}

# The customer's machines.

module "machines" {
  source     = "./lookup"
  wanted     = { for key, machine in local.entries.machines : key => { name = machine.name, id = machine.agent_id, short_name = split(".", machine.name)[0] } }
  ids        = var.agent_ids
  ids_by_key = var.agent_ids_by_key
}

resource "vsa_agent_custom_field" "this" {
  for_each = { for pair in setproduct(keys(module.machines.ids), keys(var.machine_fields)) :
    join("/", pair) => { machine = pair[0], setting = pair[1] } if local.entries.machines[pair[0]][pair[1]] != null
  }

  agent_id = module.machines.ids[each.value.machine]
  name     = var.machine_fields[each.value.setting]
  value    = local.entries.machines[each.value.machine][each.value.setting]
}

resource "vsa_agent_procedure_schedule" "this" {
  for_each = { for pair in setproduct(keys(module.machines.ids), keys(var.schedules)) :
    join("/", pair) => { machine = pair[0], schedule = var.schedules[pair[1]] }
  }

  agent_id            = module.machines.ids[each.value.machine]
  procedure_id        = each.value.schedule.procedure_id
  start               = each.value.schedule.start
  recurrence          = each.value.schedule.recurrence
  exclusion           = each.value.schedule.exclusion
  time_zone           = each.value.schedule.time_zone
  distribution_window = each.value.schedule.distribution_window
  skip_if_offline     = each.value.schedule.skip_if_offline
  power_up_if_offline = each.value.schedule.power_up_if_offline
  prompts             = each.value.schedule.prompts
}
