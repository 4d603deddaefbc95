data "vsa_agent_packages" "all" {}

data "vsa_agent_installer" "desks" {
  package_id       = one([for p in data.vsa_agent_packages.all.agent_packages : p.id if p.name == "Harborlight workstations"])
  operating_system = "windows"
  revision         = 2
}

# On the machine that takes this, set ignore_changes = [user_data], or a new script may restart it.
output "ec2_user_data" {
  value     = "<powershell>\n${data.vsa_agent_installer.desks.script}</powershell>"
  sensitive = true
}
