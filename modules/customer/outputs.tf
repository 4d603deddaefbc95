output "organization_id" {
  description = "ID of the customer's organization."
  value       = vsa_organization.this.id
}

output "scope_id" {
  description = "ID of the scope that shows this customer."
  value       = local.scope_id
}

output "machine_groups" {
  description = "Dotted name of each site's machine group, by the site's key."
  value       = { for key, group in vsa_machine_group.site : key => group.full_name }
}

output "machine_group_ids" {
  description = "ID of each site's machine group, by the site's key."
  value       = { for key, group in vsa_machine_group.site : key => group.id }
}

output "package_ids" {
  description = "ID of each site's agent package, by the site's key."
  value       = { for key, package in vsa_agent_package.site : key => package.id }
}

output "agent_ids" {
  description = "ID of each listed machine that VSA has, by the machine's key."
  value       = module.machines.ids
}

output "warnings" {
  description = "The plan's warnings about this customer's names, for a pipeline to report."
  value       = local.warnings
}
