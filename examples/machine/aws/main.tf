terraform {
  required_providers {
    aws = { source = "hashicorp/aws", version = ">= 5.0" }
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "ami" {
  description = "A Linux image with cloud-init, and with curl or GNU wget."
  type        = string
}

variable "subnet_id" {
  description = "A subnet that reaches the VSA server on port 443 and on its agent port."
  type        = string
}

locals {
  computer_name = "web01"
}

data "vsa_machine_group" "cloud" {
  full_name = "acme.root"
}

resource "vsa_agent_package" "linux" {
  name             = "Acme AWS, Linux"
  machine_group_id = data.vsa_machine_group.cloud.id
  agent_type       = "linux"
}

data "vsa_agent_installer" "linux" {
  package_id       = vsa_agent_package.linux.id
  operating_system = "linux"
  revision         = 2
}

resource "aws_instance" "web" {
  ami           = var.ami
  instance_type = "t3.small"
  subnet_id     = var.subnet_id
  tags          = { Name = local.computer_name }

  # The agent registers under the machine's name. Without the last three settings, some distributions keep EC2's.
  user_data = "#cloud-config\n${yamlencode({
    runcmd = [["/bin/sh", "-c", data.vsa_agent_installer.linux.script]]

    hostname                  = local.computer_name
    fqdn                      = local.computer_name
    prefer_fqdn_over_hostname = false
    preserve_hostname         = false
  })}"

  lifecycle {
    # A new package or script is for new machines, and must not restart this one.
    ignore_changes = [user_data]
  }
}

resource "vsa_agent" "web" {
  computer_name    = local.computer_name
  organization_id  = data.vsa_machine_group.cloud.organization_id
  match_ip_address = aws_instance.web.private_ip
  triggers         = { instance = aws_instance.web.id }
  on_destroy       = "uninstall"
}
