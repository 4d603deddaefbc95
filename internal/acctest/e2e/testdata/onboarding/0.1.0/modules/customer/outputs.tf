output "organization_id" {
  description = "ID of the customer's organization."
  value       = vsa_organization.this.id
}

output "machine_groups" {
  description = "Dotted name of each site's machine group."
  value       = { for site, group in vsa_machine_group.site : site => group.full_name }
}
