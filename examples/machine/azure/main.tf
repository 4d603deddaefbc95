terraform {
  required_providers {
    azurerm = { source = "hashicorp/azurerm", version = "~> 4.0" }
    vsa     = { source = "terraform.local/community/vsa" }
  }
}

# It takes the subscription from ARM_SUBSCRIPTION_ID.
provider "azurerm" {
  features {}
}

variable "resource_group" {
  type = object({ name = string, location = string })
}

variable "network_interface_id" {
  description = "An interface that reaches the VSA server on port 443 and on its agent port."
  type        = string
}

variable "admin_password" {
  type      = string
  sensitive = true
}

data "vsa_machine_group" "cloud" {
  full_name = "acme.root"
}

resource "vsa_agent_package" "windows" {
  name             = "Acme Azure, Windows"
  machine_group_id = data.vsa_machine_group.cloud.id
  agent_type       = "windows"
}

data "vsa_agent_installer" "windows" {
  package_id       = vsa_agent_package.windows.id
  operating_system = "windows"
  revision         = 2
}

resource "azurerm_windows_virtual_machine" "app" {
  name                  = "app01"
  resource_group_name   = var.resource_group.name
  location              = var.resource_group.location
  size                  = "Standard_D2s_v5"
  admin_username        = "localadmin"
  admin_password        = var.admin_password
  network_interface_ids = [var.network_interface_id]

  os_disk {
    caching              = "ReadWrite"
    storage_account_type = "StandardSSD_LRS"
  }

  source_image_reference {
    publisher = "MicrosoftWindowsServer"
    offer     = "WindowsServer"
    sku       = "2022-datacenter-azure-edition"
    version   = "latest"
  }
}

resource "azurerm_virtual_machine_run_command" "agent" {
  name               = "vsa-agent"
  location           = var.resource_group.location
  virtual_machine_id = azurerm_windows_virtual_machine.app.id

  source {
    script = data.vsa_agent_installer.windows.script
  }

  lifecycle {
    # A new package or script is for new machines.
    ignore_changes = [source]
  }
}

resource "vsa_agent" "app" {
  computer_name    = azurerm_windows_virtual_machine.app.computer_name
  organization_id  = data.vsa_machine_group.cloud.organization_id
  match_ip_address = azurerm_windows_virtual_machine.app.private_ip_address
  on_destroy       = "uninstall"

  # A rebuilt machine keeps its id, but gets a new virtual_machine_id.
  triggers   = { machine = azurerm_windows_virtual_machine.app.virtual_machine_id }
  depends_on = [azurerm_virtual_machine_run_command.agent]
}
