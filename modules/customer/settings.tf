# Reads var.customer into a regular shape. Nothing here fails on bad data, so that validation.tf can say what is wrong with it.

locals {
  # A collection is a map from keys to settings, or just a list of keys.
  given = { for kind in ["sites", "departments", "machines"] : kind => try(
    { for key in keys(var.customer[kind]) : key => var.customer[kind][key] },
    { for key in distinct(var.customer[kind]) : key => null },
    {},
  ) }
  given_staff = { for department, settings in local.given.departments : department => try(
    { for key in keys(settings.staff) : key => settings.staff[key] },
    { for key in distinct(settings.staff) : key => null },
    {},
  ) }

  # The settings that hold text, for each kind of entry.
  text_settings = {
    customer    = concat(["name", "ref", "type", "parent", "parent_id", "scope_id"], keys(var.organization_fields))
    sites       = ["name", "package"]
    departments = ["name", "manager"]
    machines    = concat(["name", "agent_id"], keys(var.machine_fields))
    staff       = ["name", "title", "email", "phone"]
  }

  # From here on, every text setting is present, and null if it was left out.
  customer = { for setting in local.text_settings.customer : setting => try(tostring(var.customer[setting]), null) }
  entries = { for kind, entries in local.given : kind => { for key, settings in entries : key => merge(
    { for setting in local.text_settings[kind] : setting => try(tostring(settings[setting]), null) },
    { name = try(coalesce(tostring(settings.name)), key) },
  ) } }
  people = flatten([for department, staff in local.given_staff : [for key, settings in staff : merge(
    { for setting in local.text_settings.staff : setting => try(tostring(settings[setting]), null) },
    { name = try(coalesce(tostring(settings.name)), key), key = key, department = department },
  )]])

  # A person's key leaves the department out, so that a move to another one is an update.
  people_by_key = { for person in local.people : person.key => person... }
  staff         = { for key, people in local.people_by_key : key => people[0] }

  ref           = local.customer.ref == null ? var.key : local.customer.ref
  force_destroy = try(var.customer.force_destroy == true, false)

  # The names of things that others manage. VSA ignores their case.
  references = { for setting, names in {
    technicians   = try(tolist(var.customer.technicians), [])
    shared_scopes = try(tolist(var.customer.shared_scopes), [])
    parent        = compact([local.customer.parent])
  } : setting => try({ for name in distinct([for name in names : lower(name)]) : name => { name = name } }, {}) }
}
