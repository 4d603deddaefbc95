# Finds IDs by name, without failing on a name that VSA lacks.
#
# A name stops matching both when its object is deleted and when it is renamed, and may then pass to another object.
# Following the name would wipe a live machine's values, or give a technician's access to someone else. So the ID that
# a name first found is kept in state, and is used for as long as VSA has it and the name is not edited.

variable "wanted" {
  description = "What to find, by a key that never changes. An id, if given, is used in place of the name. A short_name is the part of the name that a move leaves alone."
  type        = map(object({ name = string, id = optional(string), short_name = optional(string) }))
}

variable "ids" {
  description = "All that VSA has: IDs by name in lower case."
  type        = map(string)
}

variable "ids_by_key" {
  description = "IDs that the caller answers for. A name that is one of these keys is neither looked up nor remembered."
  type        = map(string)
  default     = {}
}

locals {
  # These IDs may be unknown until the apply, so nothing is compared with them.
  given_ids = { for key, id in var.ids_by_key : lower(key) => id }
  given     = { for key, each in var.wanted : key => local.given_ids[lower(each.name)] if contains(keys(local.given_ids), lower(each.name)) }
  sought    = { for key, each in var.wanted : key => each if !contains(keys(local.given), key) }
}

resource "terraform_data" "first_id" {
  for_each = local.sought

  input            = { id = try(var.ids[lower(each.value.name)], null), written_at = plantimestamp() }
  triggers_replace = lower(each.value.name)

  lifecycle {
    ignore_changes = [input]
  }
}

# A machine's new name finds nothing in the plan that also renames its site. This ID outlasts such an edit.
resource "terraform_data" "first_id_of_short_name" {
  for_each = { for key, each in local.sought : key => each if each.short_name != null }

  input            = try(var.ids[lower(each.value.name)], null)
  triggers_replace = lower(each.value.short_name)

  lifecycle {
    ignore_changes = [input]
  }
}

locals {
  # Release 0.2 kept the ID alone.
  first_ids = { for key in keys(local.sought) : key => try(terraform_data.first_id[key].input.id, terraform_data.first_id[key].input, null) }
  # The plan that brings a new name may be the one that makes it true. The next plan can tell.
  just_written = [for key in keys(local.sought) : key
  if try(terraform_data.first_id[key].input.id == null && terraform_data.first_id[key].input.written_at == plantimestamp(), false)]
  remembered_ids = { for key, id in local.first_ids :
    key => id != null ? id : try(terraform_data.first_id_of_short_name[key].input, null)
  }

  # Only the names decide which keys are found, so that an ID may be unknown until the apply.
  names   = keys(var.ids)
  by_name = { for key, each in local.sought : key => var.ids[lower(each.name)] if each.id == null && contains(local.names, lower(each.name)) }
  # Where the name has passed to another object, this holds the present name of the first.
  displaced = { for key, id in local.by_name : key => flatten([
    for first in compact([local.first_ids[key]]) : [for name, other in var.ids : name if other == first] if first != id
  ]) }

  other_ids = { for key, each in local.sought : key => each.id == null ? local.remembered_ids[key] : each.id if !contains(keys(local.by_name), key) }
  # An empty list means that VSA no longer has it.
  names_now = { for key, id in local.other_ids : key => id == null ? [] : [for name, other in var.ids : name if other == id] }
}

output "ids" {
  description = "The ID of each that was found, by key."
  value = merge(
    local.given,
    { for key, id in local.by_name : key => length(local.displaced[key]) > 0 ? local.first_ids[key] : id },
    { for key, id in local.other_ids : key => id if length(local.names_now[key]) > 0 },
  )
}

output "missing" {
  description = "The names that were not found."
  value       = [for key, names in local.names_now : var.wanted[key].name if length(names) == 0]
}

output "renamed" {
  description = "The present name of each that was found by its first ID, by the name that was asked for."
  value = merge([for key, names in merge(local.names_now, local.displaced) : { (var.wanted[key].name) = names[0] }
  if length(names) > 0 && var.wanted[key].id == null && !contains(local.just_written, key)]...)
}

output "reused" {
  description = "The names that have passed from the object that they first found to another."
  value       = [for key, names in local.displaced : var.wanted[key].name if length(names) > 0]
}

output "known_by_name_alone" {
  description = "The ID of each whose name did not find it at first, by key. A rename of these would pass for a deletion."
  value       = { for key, id in local.by_name : key => id if id != local.remembered_ids[key] && length(local.displaced[key]) == 0 }
}
