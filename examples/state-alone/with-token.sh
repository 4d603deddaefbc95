#!/bin/sh
set -eu
cli=$(command -v terraform || command -v tofu)
VSA_ACCESS_TOKEN=$(
  # These belong to the real workspace.
  unset TF_WORKSPACE TF_DATA_DIR TF_CLI_ARGS_init TF_CLI_ARGS_apply
  cd "$(dirname "$0")/token" &&
    "$cli" init -input=false >&2 &&
    "$cli" apply -input=false -auto-approve -lock-timeout=10m -target=vsa_credential.this >&2 &&
    "$cli" output -raw access_token
)
export VSA_ACCESS_TOKEN
unset VSA_CLIENT_ID VSA_CLIENT_SECRET VSA_REFRESH_TOKEN
exec "$@"
