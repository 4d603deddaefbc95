terraform {
  required_providers {
    aws = { source = "hashicorp/aws", version = ">= 5.0" }
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "ami" {
  description = "A Windows Server image with EC2Launch, and with no agent on it."
  type        = string
}

variable "subnet_id" {
  description = "A subnet that reaches the VSA server on port 443 and on its agent port."
  type        = string
}

locals {
  computer_name = "app01" # at most 15 characters
}

data "vsa_machine_group" "cloud" {
  full_name = "acme.root"
}

resource "vsa_agent_package" "windows" {
  name             = "Acme AWS, Windows"
  machine_group_id = data.vsa_machine_group.cloud.id
  agent_type       = "windows"
}

data "vsa_agent_installer" "windows" {
  package_id       = vsa_agent_package.windows.id
  operating_system = "windows"
  revision         = 2
}

resource "aws_instance" "app" {
  ami           = var.ami
  instance_type = "t3.medium"
  subnet_id     = var.subnet_id
  tags          = { Name = local.computer_name }

  # The agent registers under the machine's name, and a new name takes a restart. persist has
  # EC2 run this at each start, so the second one installs, and later ones find the agent there.
  user_data = <<-END
    <powershell>
    $hasAgent = Get-Service -DisplayName '*Kaseya Agent*' -ErrorAction SilentlyContinue
    if (-not $hasAgent -and $env:COMPUTERNAME -ne '${local.computer_name}') {
      Rename-Computer -NewName '${local.computer_name}' -Force -Restart
      exit
    }
    ${data.vsa_agent_installer.windows.script}
    </powershell>
    <persist>true</persist>
  END

  lifecycle {
    # A new package or script is for new machines, and must not restart this one.
    ignore_changes = [user_data]
  }
}

resource "vsa_agent" "app" {
  computer_name    = local.computer_name
  organization_id  = data.vsa_machine_group.cloud.organization_id
  match_ip_address = aws_instance.app.private_ip
  triggers         = { instance = aws_instance.app.id }
  timeouts         = { create = "30m" }
  on_destroy       = "uninstall"
}
