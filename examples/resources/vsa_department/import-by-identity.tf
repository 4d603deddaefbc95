import {
  to = vsa_department.finance
  identity = {
    organization_id = "52361412952525411214415725"
    id              = "81726354453627181920212223"
  }
}
