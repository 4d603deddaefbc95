# Finds IDs by name, without failing on a name that VSA lacks.
#
# A name stops matching both when its object is deleted and when it is renamed. Taking a rename for a deletion would wipe
# a live machine's values, or take a technician's access away. So the ID that a name first found is kept in state, and
# is used for as long as VSA has it.

variable "wanted" {
  description = "What to find, by a key that never changes. An id, if given, is used in place of the name."
  type        = map(object({ name = string, id = optional(string) }))
}

variable "ids" {
  description = "All that VSA has: IDs by name in lower case."
  type        = map(string)
}

resource "terraform_data" "first_id" {
  for_each = var.wanted

  input = try(var.ids[lower(each.value.name)], null)

  lifecycle {
    ignore_changes = [input]
  }
}

locals {
  # Only the names are compared, so that an ID may be unknown until the apply.
  names   = keys(var.ids)
  by_name = { for key, each in var.wanted : key => var.ids[lower(each.name)] if each.id == null && contains(local.names, lower(each.name)) }

  first_ids = { for key in keys(var.wanted) : key => try(terraform_data.first_id[key].input, null) }
  other_ids = { for key, each in var.wanted : key => each.id == null ? local.first_ids[key] : each.id if !contains(keys(local.by_name), key) }
  # An empty list means that VSA no longer has it.
  names_now = { for key, id in local.other_ids : key => id == null ? [] : [for name, other in var.ids : name if other == id] }
}

output "ids" {
  description = "The ID of each that was found, by key."
  value       = merge(local.by_name, { for key, id in local.other_ids : key => id if length(local.names_now[key]) > 0 })
}

output "missing" {
  description = "The names that were not found."
  value       = [for key, names in local.names_now : var.wanted[key].name if length(names) == 0]
}

output "renamed" {
  description = "The present name of each that was found by its first ID, by the name that was asked for."
  value       = merge([for key, names in local.names_now : { (var.wanted[key].name) = names[0] } if length(names) > 0 && var.wanted[key].id == null]...)
}

output "known_by_name_alone" {
  description = "The ID of each whose name did not find it at first, by key. A rename of these would pass for a deletion."
  value       = { for key, id in local.by_name : key => id if id != local.first_ids[key] }
}
