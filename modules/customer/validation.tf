# local.problems stops the plan, through a precondition of the organization. local.warnings does not.

locals {
  # Every entry in the customer's data, with the words that point to it.
  parts = concat(
    [{ kind = "customer", place = "", settings = var.customer }],
    [for key, settings in local.given.sites : { kind = "sites", place = " of site \"${key}\"", settings = settings }],
    [for key, settings in local.given.departments : { kind = "departments", place = " of department \"${key}\"", settings = settings }],
    [for key, settings in local.given.machines : { kind = "machines", place = " of machine \"${key}\"", settings = settings }],
    [for person in local.people : { kind = "staff", place = " of staff member \"${person.key}\"", settings = local.given_staff[person.department][person.key] }],
  )
  collection_settings = { customer = ["sites", "departments", "machines", "technicians", "shared_scopes"], departments = ["staff"] }
  known_settings = { for kind, texts in local.text_settings : kind => concat(
    texts, lookup(local.collection_settings, kind, []), kind == "customer" ? ["custom_fields", "force_destroy"] : [],
  ) }

  # Every setting that is written, and those of them that hold a collection.
  written = flatten([for part in local.parts : [for setting in try(keys(part.settings), []) : {
    kind = part.kind, setting = setting, label = "\"${setting}\"${part.place}", value = part.settings[setting]
  }]])
  collections = [for each in local.written : each if each.value != null && contains(lookup(local.collection_settings, each.kind, []), each.setting)]
  lists       = [for each in local.collections : each if startswith(jsonencode(each.value), "[")]

  # Every value that has to be text.
  texts = concat(
    [for each in local.written : each if each.value != null && contains(local.text_settings[each.kind], each.setting)],
    try([for field in keys(var.customer.custom_fields) : { label = "The custom field \"${field}\"", value = var.customer.custom_fields[field] } if var.customer.custom_fields[field] != null], []),
    flatten([for each in local.lists : [for item in each.value : { label = "An item in ${each.label}", value = item }]]),
  )

  # The names that become one segment of a dotted name.
  segments = concat([local.ref], [for entry in concat(values(local.entries.sites), values(local.entries.departments)) : entry.name])

  # The keys of entries that may not share a name, by that name.
  keys_by_name = merge(
    { for kind, entries in local.entries : kind => { for key, entry in entries : lower(entry.name) => key... } },
    { for department in keys(local.given_staff) : "staff of department \"${department}\"" => {
      for person in local.people : lower(person.name) => person.key... if person.department == department
    } },
  )

  problems = flatten([
    [for part in local.parts : "The settings${part.place} must be a map, such as { name: Example }, but are ${jsonencode(part.settings)}."
    if part.settings != null && !can(keys(part.settings))],

    [for each in local.written : "${each.label} is not a setting. Choose from: ${join(", ", local.known_settings[each.kind])}."
    if !contains(local.known_settings[each.kind], each.setting)],

    [for each in local.collections : "${each.label} must be a list, such as [one, two], but is ${jsonencode(each.value)}."
    if !can(regex(contains(["technicians", "shared_scopes"], each.setting) ? "^\\[" : "^[\\[{]", jsonencode(each.value)))],

    [for each in local.texts : "${each.label} must be text, but was read as ${jsonencode(each.value)}. ${can(lower(each.value)) ? "Put it in quotes." : "Write one name or value there."}"
    if !startswith(jsonencode(each.value), "\"")],

    [for each in local.written : "${each.label} must be true or false, without quotes."
    if each.setting == "force_destroy" && !contains(["true", "false", "null"], jsonencode(each.value))],

    [for each in local.written : "${each.label} must be a map, such as { Service Tier: Gold }."
    if each.setting == "custom_fields" && each.value != null && !can(keys(each.value))],

    [for key, site in local.entries.sites : "\"package\" of site \"${key}\" can only be none. Leave it out to get a package." if coalesce(site.package, "none") != "none"],

    local.customer.parent != null && local.customer.parent_id != null ? ["\"parent\" and \"parent_id\" are both set. Keep one."] : [],

    local.customer.scope_id == "none" && length(local.references.technicians) > 0 ? ["Its technicians need a scope. Remove \"scope_id: none\", and it gets one."] : [],

    can(regex("\\S", local.customer.name)) ? [] : ["\"name\" is missing. Give the customer's display name."],

    [for name in local.segments : "\"${name}\" cannot be a ref, or the name of a site or a department. Write it with no dot, and no space at either end."
    if !can(regex("^[^.\\s]([^.]*[^.\\s])?$", name))],

    [for kind, names in local.keys_by_name : [for name, keys in names : "The ${kind} ${jsonencode(keys)} have the same name. Give each its own." if length(keys) > 1]],

    [for key, people in local.people_by_key : "The staff key \"${key}\" is in the departments ${jsonencode(people[*].department)}. Give each person a key of their own, with \"name: ${key}\"."
    if length(people) > 1],

    [for key, department in local.entries.departments : "The manager of department \"${key}\" is \"${department.manager}\", which is not the key of any of the customer's staff."
    if department.manager != null && !can(local.staff[department.manager])],

    [for name in module.parent.missing : "The parent \"${name}\" is not an organization in VSA. Write its full ref. If it is new or has a new ref, apply that change first."],
  ])

  lookups = { machine = module.machines, technician = module.technicians, "shared scope" = module.shared_scopes, parent = module.parent }

  # The name of a technician or a shared scope is also its member's key.
  moved_advice = { for noun, label in { technician = "technician", "shared scope" = "shared" } :
    noun => ", with a moved block from the old name to the new in vsa_scope_member.${label}"
  }

  # What this configuration makes is in no list that the plan has read.
  key_advice = { for noun, input in { technician = "user_ids_by_key", machine = "agent_ids_by_key" } :
    noun => " If this configuration makes it, give its ID in ${input}."
  }

  warnings = flatten([
    [for noun, found in local.lookups : [
      [for name in found.missing : "VSA has no ${noun} \"${name}\", so it is left out. Correct the name, or remove it if it is gone for good.${can(regex("\\p{Cf}", name)) ? " The name holds an invisible character, so type it again." : ""}${lookup(local.key_advice, noun, "")}" if noun != "parent"],
      [for old, new in found.renamed : "The ${noun} \"${old}\" is now called \"${new}\", and is still managed. Unless this plan renames it, write that name when you can${lookup(local.moved_advice, noun, "")}."],
      [for name in found.reused : "Another ${noun} is now called \"${name}\", and is left out. To use that one, first write the new name of the other, and apply."],
    ]],
    [for key, id in module.machines.known_by_name_alone :
    "The machine \"${key}\" got its agent after it was listed, so a rename would lose its values and schedules. To prevent that, give it the setting agent_id: \"${id}\".${replace(local.key_advice.machine, ".", " instead.")}"],
  ])
}

check "names_are_current" {
  assert {
    condition     = !var.show_warnings || length(local.warnings) == 0
    error_message = join("\n", [for warning in local.warnings : "Customer ${var.key}: ${warning}"])
  }
}
