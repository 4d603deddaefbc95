import {
  to = vsa_machine_group.depot
  identity = {
    id = "52361412952525411214415725"
  }
}
