# This file keeps to GNU make 3.81, which macOS ships.

# Terraform would otherwise ask HashiCorp for its latest version on every run.
export CHECKPOINT_DISABLE := 1

# Every go command below, and every one that a test or a tool starts, takes the same flags and so shares the build cache.
# The tag leaves out some 150 packages that serve only Google Cloud Storage's gRPC transport, which the token store refuses.
export GOFLAGS := $(filter-out -tags=disable_grpc_modules,$(shell go env GOFLAGS)) -tags=disable_grpc_modules

# Where `make programs` puts what the system has no package for.
export PATH := $(PATH):$(CURDIR)/bin/programs/bin:$(CURDIR)/bin/cloud-init

# Unoptimized code compiles faster, which suits programs that run for a moment or not at all.
QUICK := -gcflags='all=-N -l -dwarf=false'

VERSION  := $(shell sed -n 's/^const Version = "\(.*\)".*/\1/p' internal/release/version.go)
FUZZTIME ?= 30s
CROSS    ?= . ./cmd/vsasim
CLI      := $(or $(TF_ACC_TERRAFORM_PATH),$(shell command -v terraform || command -v tofu))
TOOLS    := bin/actionlint bin/golangci-lint bin/goreleaser bin/tfplugindocs
RELEASE  := bin/goreleaser release --clean $(if $(GPG_FINGERPRINT),,--skip=sign)
AZURITE  := tools/azurite/node_modules/.package-lock.json

.PHONY: help build install mirror demo azurite programs test test-servers test-scripts test-plain test-raced test-race test-switches torture bench fuzz lint lint-workflows vet cross docs docs-check dist release need-cli

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' GNUmakefile

build: ## Build bin/terraform-provider-vsa and bin/vsasim
	go build -ldflags '-s -w' -o bin/ . ./cmd/vsasim

install: build ## Put the provider where terraform init finds it, and both commands where go install would
	@go run ./tools/install bin

mirror: ## Put the provider and a lock file in the folder CONFIG, for PLATFORMS; compiled, or from the folder ZIPS
	@go run ./tools/mirror -config '$(CONFIG)' -platforms '$(PLATFORMS)' -zips '$(ZIPS)'

demo: ## Sign in, apply, rename, review, renew, rotate and destroy against the simulator
	@echo 'Compiling. The first time, this takes a few minutes.'
	@go run ./tools/demo examples/onboarding

azurite: $(AZURITE)

$(AZURITE): tools/azurite/package-lock.json
	@command -v npm >/dev/null || { echo 'The Azure store is tested on Azurite, and npm is not on PATH to install it. Install Node.js 20 or later, with npm.' >&2; exit 1; }
	cd tools/azurite && npm ci

# The token chain and the client are where goroutines meet. Compiling the cloud SDKs and the plugin
# framework again for the race detector would add a third to the run, so test-race has the rest.
RACED := ./internal/vsaauth ./internal/vsahttp ./internal/vsaapi/... ./internal/vsasim ./internal/tokenstore ./internal/config

test: ## Run all tests, those of the token chain and the client with the race detector
	@$(MAKE) --no-print-directory -k -j2 test-plain test-raced

test-plain:
	@go test -timeout 30m $(filter-out $(shell go list $(RACED)),$(shell go list ./...))

test-raced:
	go test -race -timeout 30m $(RACED)

# The tag adds the real servers to the stores that these tests go through. They start on loopback.
WITH_SERVERS := go test -tags=disable_grpc_modules,servers

programs: azurite ## Install the servers and shells that test-servers and test-scripts lack, with npm, apt-get and micromamba
	@tools/install-programs.sh
	@tools/unpack-cloud-init.sh

test-servers: azurite ## Run the token stores' tests on a real PostgreSQL, PgBouncer and Vault, and on Azurite
	$(WITH_SERVERS) -timeout 30m ./internal/tokenstore/clouds ./internal/tokenstore/services
	$(WITH_SERVERS) -timeout 30m ./internal/acctest/e2e -run 'EveryStore|PgBackend|DurablePlace/(postgres|vault)'

test-scripts: ## Run the install scripts and the examples' user data under dash, bash, BusyBox, pwsh, shellcheck and cloud-init
	go test -tags=disable_grpc_modules,scripts ./internal/installscript
	go test -tags=disable_grpc_modules,scripts ./internal/acctest/e2e -run UserData

test-race: ## Run all tests with the race detector
	go test -race -timeout 2h ./...

test-switches: ## Run the life cycles with each of the simulator's switches alone
	go test ./internal/provider -timeout 2h -run LifeCycle -each-switch

torture: ## Run the long tests: faults of the token chain, 30 seeds of each edit in any order, and a provider's years
	$(WITH_SERVERS) ./internal/acctest/torture -timeout 4h -renewals=2000 -v
	$(WITH_SERVERS) ./internal/acctest/e2e -timeout 2h -run DurablePlace -rapid.seed=0 -rapid.checks=30
	go test ./internal/check -timeout 2h -run AFaultAtAnyRequest -every-fault
	go test ./internal/acctest/e2e -timeout 4h -run AnyOrder -order-seeds=30
	go test ./internal/acctest/e2e -timeout 2h -run NoAccountIsDeleted -rapid.seed=0 -rapid.checks=30
	go test ./internal/acctest/e2e -timeout 4h -run ProvidersYear -rapid.seed=0 -rapid.checks=10 -year-steps=50

bench: ## Run each benchmark once
	go test ./internal/acctest/e2e ./internal/vsaapi -timeout 2h -run '^$$' -bench . -benchtime 1x -p 1

fuzz: ## Run each fuzz test for FUZZTIME (30s)
	@tools/fuzz.sh '$(FUZZTIME)'

lint: need-cli bin/golangci-lint ## Run golangci-lint, and check the formatting of the examples and modules
	bin/golangci-lint run ./...
	'$(CLI)' fmt -check -diff -recursive examples modules

lint-workflows: bin/actionlint ## Check the GitHub workflows, the examples' too
	bin/actionlint .github/workflows/*.yml examples/*/workflow.yml

vet: ## Run go vet
	go vet ./...

cross: ## Check that both programs compile for Windows and macOS
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 go build $(QUICK) $(CROSS)
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 go build $(QUICK) $(CROSS)

docs: bin/tfplugindocs ## Generate docs/ from templates/, examples/ and the schema
	@tools/docs.sh write

docs-check: bin/tfplugindocs ## Fail if docs/ is stale or breaks the registry's rules
	@tools/docs.sh check

dist: bin/goreleaser ## Build the release's zips in dist/, signed if GPG_FINGERPRINT names a key
	VERSION=$(VERSION) $(RELEASE) --snapshot

release: bin/goreleaser ## Build the zips of the current tag and publish them on GitHub
	@test "$$(git describe --tags --exact-match)" = 'v$(VERSION)' || { echo 'The source is version $(VERSION), so the tag must be v$(VERSION). See internal/release/version.go.' >&2; exit 1; }
	$(RELEASE)

need-cli:
	@test -n '$(CLI)' || { echo 'Neither terraform nor tofu is on PATH. Install one of them, 1.11 or later, or name it in TF_ACC_TERRAFORM_PATH.' >&2; exit 1; }

$(TOOLS): bin/%: tools/%/go.mod tools/%/go.sum
	go -C tools/$* build $(TOOLFLAGS) -ldflags '-s -w' -o ../../bin/ tool

# It is large and does little itself. The standard library keeps its usual flags, so it is already in the cache.
bin/goreleaser: TOOLFLAGS = $(QUICK) -gcflags=std=
