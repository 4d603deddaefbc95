data "vsa_agent_packages" "all" {}

data "vsa_agent_installer" "desks" {
  package_id       = one([for p in data.vsa_agent_packages.all.agent_packages : p.id if p.name == "Harborlight workstations"])
  operating_system = "windows"
}

output "ec2_user_data" {
  value     = "<powershell>\n${data.vsa_agent_installer.desks.script}</powershell>"
  sensitive = true
}
