# A machine's whole life against the simulator. A folder stands in for the machine.
terraform {
  required_providers {
    vsa = { source = "terraform.local/community/vsa" }
  }
}

provider "vsa" {}

locals {
  computer_name = "web01"
  ip_address    = "192.0.2.10"
}

resource "vsa_organization" "initech" {
  ref  = "initech"
  name = "Initech"
}

resource "vsa_machine_group" "cloud" {
  organization_id = vsa_organization.initech.id
  name            = "cloud"
}

resource "vsa_agent_package" "linux" {
  name             = "Initech cloud, Linux"
  machine_group_id = vsa_machine_group.cloud.id
  agent_type       = "linux"
}

data "vsa_agent_installer" "linux" {
  package_id       = vsa_agent_package.linux.id
  operating_system = "linux"
  revision         = 2
}

# A real machine runs the script as its user data. Here it runs in a folder.
resource "terraform_data" "machine" {
  provisioner "local-exec" {
    # Terraform prints a command that fails, so the script, which holds the link, is kept out of it.
    command = "printf %s \"$SCRIPT\" | sh"
    environment = {
      SCRIPT               = data.vsa_agent_installer.linux.script
      VSA_INSTALL_ROOT     = abspath("machines/${self.id}")
      VSASIM_COMPUTER_NAME = local.computer_name
      VSASIM_IP_ADDRESS    = local.ip_address
    }
  }

  lifecycle {
    precondition {
      condition     = can(regex("^https://(127\\.0\\.0\\.1|localhost):", vsa_agent_package.linux.download_url))
      error_message = "This example is for the simulator. A real installer would put an agent on this computer."
    }
  }
}

resource "vsa_agent" "web" {
  computer_name    = local.computer_name
  organization_id  = vsa_organization.initech.id
  match_ip_address = local.ip_address
  triggers         = { machine = terraform_data.machine.id }
  on_destroy       = "uninstall"
}

resource "vsa_agent_custom_field" "asset_tag" {
  agent_id = vsa_agent.web.id
  name     = "Asset Tag"
  value    = "IN-0001"
}

data "vsa_agent_procedure" "install" {
  name = "Install Software"
}

resource "vsa_agent_procedure_run" "backup_client" {
  agent_id            = vsa_agent.web.id
  procedure_id        = data.vsa_agent_procedure.install.id
  prompts             = { package = "backup-client" }
  wait_for_completion = true
}

output "agent" {
  value = vsa_agent.web.name
}

output "backup_client" {
  value = vsa_agent_procedure_run.backup_client.status
}
