terraform {
  required_providers {
    aws = { source = "hashicorp/aws", version = ">= 5.0" }
    vsa = { source = "terraform.local/community/vsa" }
  }
}

variable "ami" {
  description = "A Linux image with cloud-init."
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
}

resource "aws_instance" "web" {
  ami           = var.ami
  instance_type = "t3.small"
  subnet_id     = var.subnet_id
  tags          = { Name = local.computer_name }

  # The machine takes its name first, because the agent registers under it.
  user_data = "#cloud-config\n${yamlencode({
    hostname = local.computer_name
    runcmd   = [["/bin/sh", "-c", data.vsa_agent_installer.linux.script]]
  })}"

  lifecycle {
    # A new package or script is for new machines, and must not restart this one.
    ignore_changes = [user_data]
  }
}

resource "vsa_agent" "web" {
  computer_name   = local.computer_name
  organization_id = data.vsa_machine_group.cloud.organization_id
  triggers        = { instance = aws_instance.web.id }
  on_destroy      = "uninstall"
}
