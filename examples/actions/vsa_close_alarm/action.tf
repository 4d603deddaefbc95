# terraform apply -invoke=action.vsa_close_alarm.disk
action "vsa_close_alarm" "disk" {
  config {
    alarm_id = "7001"
    notes    = "The disk was enlarged."
  }
}
