data "vsa_role_type" "technician" {
  name = "Service Desk Technician"
}

output "id" {
  value = data.vsa_role_type.technician.id
}
