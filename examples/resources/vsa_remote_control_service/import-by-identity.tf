import {
  to = vsa_remote_control_service.storage
  identity = {
    id = "3f2c9a1e-7b54-4c08-9d6e-2a8f5b1c7e90"
  }
}
