name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.cli }} ${{ matrix.version }} on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          # The checks other than tests run once, on the oldest Terraform that the provider supports.
          - { system: ubuntu, cli: terraform, version: 1.11.4, command: bash .ci/run }
          - { system: ubuntu, cli: terraform, version: latest, command: make test-race cross }
          - { system: ubuntu, cli: tofu, version: latest, command: make test }
          # Files, locks and the commands are what differs between systems.
          - { system: macos, cli: terraform, version: latest }
          - { system: windows, cli: terraform, version: latest }
    env:
      TF_ACC_TERRAFORM_PATH: ${{ matrix.cli }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-go@v7
        with:
          go-version: 1.26.x
          cache-dependency-path: "**/go.sum"
      - if: contains(matrix.command, '.ci/run')
        uses: actions/setup-node@v6
        with:
          node-version: 22
      # A wrapper would come between the tests and the CLI's signals, input and exit codes.
      - if: matrix.cli == 'terraform'
        uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: ${{ matrix.version }}
          terraform_wrapper: false
      - if: matrix.cli == 'tofu'
        uses: opentofu/setup-opentofu@v2
        with:
          tofu_version: ${{ matrix.version }}
          tofu_wrapper: false
      - if: matrix.system == 'ubuntu'
        run: ${{ matrix.command }}
      - if: matrix.system != 'ubuntu'
        shell: bash
        env:
          CHECKPOINT_DISABLE: "1"
        run: go test -tags=disable_grpc_modules -timeout 30m ./internal/tokenstore/... ./internal/vsaauth ./internal/config ./internal/cli ./tools/install ./tools/mirror
