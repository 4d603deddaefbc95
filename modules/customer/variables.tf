variable "key" {
  description = "The name by which your configuration knows this customer, and which never changes. It is also the default for the customer's ref."
  type        = string
  nullable    = false
}

variable "customer" {
  description = "The customer's settings, which the README lists. They must be known at plan time."
  # With an object type, Terraform would drop a misspelt setting and turn false into "false", both in silence.
  type = any
}

variable "agent_ids" {
  description = "IDs of the agents that `machines` may name, by full name in lower case."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "user_ids" {
  description = "IDs of the users that `technicians` may name, by name in lower case."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "user_ids_by_key" {
  description = "IDs of users, by a key of your choice that `technicians` lists in place of a name. They may be unknown until the apply."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "agent_ids_by_key" {
  description = "IDs of agents, by a key of your choice that `machines` lists in place of a name. They may be unknown until the apply."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "scope_ids" {
  description = "IDs of the scopes that `shared_scopes` may name, by name in lower case."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "organization_ids" {
  description = "IDs of the organizations that `parent` may name, by full ref in lower case."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "exclusive_technicians" {
  description = "Give the customer's scope to the listed technicians and nobody else. Taking it from a user then makes the scope anew, which works even where VSA blocks changes to users."
  type        = bool
  default     = false
  nullable    = false
}

variable "show_warnings" {
  description = "Warn in the plan, once for this customer. Turn it off to report the output `warnings` yourself."
  type        = bool
  default     = true
  nullable    = false
}

variable "organization_fields" {
  description = "Extra settings that a customer may have, each with the organization custom field that it fills."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "machine_fields" {
  description = "Extra settings that a machine may have, each with the agent custom field that it fills."
  type        = map(string)
  default     = {}
  nullable    = false
}

variable "schedules" {
  description = "The schedules that every listed machine gets, by a key of your choice. Each has the arguments of vsa_agent_procedure_schedule."
  type = map(object({
    procedure_id = string
    start        = optional(object({ date = string, time = string }))
    recurrence = optional(object({
      unit         = string
      every        = optional(number)
      day_of_week  = optional(string)
      day_of_month = optional(string)
      month        = optional(string)
      end_after    = optional(number)
      end_date     = optional(string)
      end_time     = optional(string)
    }))
    exclusion           = optional(object({ from = string, to = string }))
    time_zone           = optional(string)
    distribution_window = optional(string)
    skip_if_offline     = optional(bool)
    power_up_if_offline = optional(bool)
    prompts             = optional(map(string))
  }))
  default  = {}
  nullable = false
}
