import {
  to = vsa_department_manager.fleet
  identity = {
    department_id = "52361412952525411214415725"
  }
}
