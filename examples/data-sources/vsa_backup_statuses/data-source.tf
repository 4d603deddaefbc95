data "vsa_backup_statuses" "all" {}

output "servers_without_a_good_backup" {
  value = [for b in data.vsa_backup_statuses.all.backup_statuses : b.agent_id if b.kind == "server" && b.status != "Ok"]
}
