# Kept up to date by terraform-provider-vsa export, from https://127.0.0.1:39323

# VSA id: "68114283509618132541658201"
data "vsa_organization" "kserver" {
  full_ref = "Kserver"
}

# VSA id: "41100178561720928299399730"
data "vsa_organization" "myorg" {
  full_ref = "myOrg"
}

# VSA id: "62122964285112556251909416"
data "vsa_organization" "unnamed" {
  full_ref = "Unnamed"
}

# VSA id: "2"
data "vsa_role" "master" {
  name = "Master"
}

# VSA id: "3"
data "vsa_role" "system" {
  name = "System"
}

# VSA id: "6"
data "vsa_role_type" "end_user" {
  name = "End User"
}

# VSA id: "101"
data "vsa_role_type" "service_desk_technician" {
  name = "Service Desk Technician"
}

# VSA id: "4"
data "vsa_role_type" "vsa_admin" {
  name = "VSA Admin"
}

# VSA id: "67410134848750699652107177"
data "vsa_scope" "master" {
  name = "Master"
}

# VSA id: "41000001"
data "vsa_user" "terraform" {
  name = "terraform"
}

# VSA id: "194944781939357"
data "vsa_agent" "dc01__servers__root__harborlight" {
  name = "dc01.servers.root.harborlight"
}

# VSA id: "741622910532474"
data "vsa_agent" "dock01__warehouse__root__pinecrest" {
  name = "dock01.warehouse.root.pinecrest"
}

# VSA id: "946203588465773"
data "vsa_agent" "dock02__warehouse__root__pinecrest" {
  name = "dock02.warehouse.root.pinecrest"
}

# VSA id: "997183882914236"
data "vsa_agent" "east01__root__east__harborlight" {
  name = "east01.root.east.harborlight"
}

# VSA id: "388504513796798"
data "vsa_agent" "erp01__root__pinecrest" {
  name = "erp01.root.pinecrest"
}

# VSA id: "845315283757940"
data "vsa_agent" "files01__servers__root__harborlight" {
  name = "files01.servers.root.harborlight"
}

# VSA id: "588537652341362"
data "vsa_agent" "helpdesk01__root__myorg" {
  name = "helpdesk01.root.myOrg"
}

# VSA id: "931099382412127"
data "vsa_agent" "reception01__workstations__root__harborlight" {
  name = "reception01.workstations.root.harborlight"
}

# VSA id: "819848392770348"
data "vsa_agent" "reception02__workstations__root__harborlight" {
  name = "reception02.workstations.root.harborlight"
}

# VSA id: "882074432720597"
data "vsa_agent" "spare01__root__unnamed" {
  name = "spare01.root.Unnamed"
}

# VSA id: "737765516123945"
data "vsa_agent" "vsa01__root__kserver" {
  name = "vsa01.root.Kserver"
}

# VSA id: "737056465287805"
data "vsa_agent" "xray01__workstations__root__harborlight" {
  name = "xray01.workstations.root.harborlight"
}
