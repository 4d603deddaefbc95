list "vsa_agent" "found" {
  provider = vsa

  config {
    online = true
  }
}
