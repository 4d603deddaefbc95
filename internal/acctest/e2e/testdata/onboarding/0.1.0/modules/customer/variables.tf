variable "ref" {
  description = "The customer's short name, with no dot."
  type        = string
}

variable "name" {
  description = "The customer's display name."
  type        = string
}

variable "tier" {
  description = "Value of the organization custom field Service Tier."
  type        = string
  default     = null
}

variable "sites" {
  description = "Each site gets a machine group and an agent package."
  type        = set(string)
  default     = []
}

variable "departments" {
  description = "Departments by name, with their staff by full name. The manager is one of the staff."
  type = map(object({
    manager = optional(string)
    staff = optional(map(object({
      title = optional(string)
      email = optional(string)
    })), {})
  }))
  default = {}
}

variable "force_destroy" {
  description = "Delete the customer's agents with it, or with a site. Apply this before the removal."
  type        = bool
  default     = false
}

variable "technicians" {
  description = "IDs of the users who get the customer's scope, by name."
  type        = map(string)
  default     = {}

  validation {
    condition     = alltrue([for id in var.technicians : id != null])
    error_message = "Customer ${var.ref} has technicians who are not VSA users: ${join(", ", [for name, id in var.technicians : name if id == null])}. Check the spelling."
  }
}

variable "machines" {
  description = "Machines whose agents exist, with their custom field values."
  type = map(object({
    agent_id      = string
    custom_fields = optional(map(string), {})
  }))
  default = {}

  validation {
    condition     = alltrue([for machine in var.machines : machine.agent_id != null])
    error_message = "Customer ${var.ref} has machines with no agent: ${join(", ", [for name, machine in var.machines : name if machine.agent_id == null])}. Write each like pc1.root.acme."
  }
}

variable "weekly_procedure_id" {
  description = "The procedure that each machine runs on Sunday nights."
  type        = string
}
