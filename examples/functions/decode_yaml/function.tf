# Gives { "007" = { name = "No", sites = ["010"] } }
output "customers" {
  value = provider::vsa::decode_yaml(<<-YAML
    007:
      name: No
      sites: [010]
  YAML
  )
}
