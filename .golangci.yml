version: "2"

run:
  build-tags: [disable_grpc_modules, servers, scripts]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - gocheckcompilerdirectives
    - gocritic
    - gosec
    - misspell # With no locale, it takes both UK and US spelling.
    - nilnesserr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - wastedassign

  settings:
    depguard:
      rules:
        no-terraform:
          files:
            - "**/internal/advice/**"
            - "**/internal/config/**"
            - "**/internal/lenient/**"
            - "**/internal/review/*/**"
            - "**/internal/timetable/**"
            - "**/internal/tokenstore/**"
            - "**/internal/vsaapi/**"
            - "**/internal/vsaauth/**"
            - "**/internal/vsahttp/**"
          deny:
            - pkg: github.com/hashicorp/terraform
              desc: Terraform's types stay in internal/provider and the packages above it
            - pkg: terraform.local/community/terraform-provider-vsa/internal/provider
              desc: the provider imports this package, never the reverse
        no-vsa-type-in-machinery:
          files:
            - "**/internal/provider/engine/**"
            - "**/internal/review/effect/**"
            - "**/internal/vsaapi/rest/**"
          deny:
            - pkg: terraform.local/community/terraform-provider-vsa/internal/vsaapi$
              desc: &generic the engine and the REST machinery know no VSA type
            - pkg: terraform.local/community/terraform-provider-vsa/internal/provider$
              desc: *generic
            - pkg: terraform.local/community/terraform-provider-vsa/internal/provider/vsa
              desc: *generic
            - pkg: terraform.local/community/terraform-provider-vsa/internal/config
              desc: *generic
            - pkg: terraform.local/community/terraform-provider-vsa/internal/timetable
              desc: *generic
        packages-of-types-stand-alone:
          files:
            - "**/internal/provider/*/**"
          allow:
            - terraform.local/community/terraform-provider-vsa/internal/provider/engine
            - terraform.local/community/terraform-provider-vsa/internal/provider/rehearsal
            - terraform.local/community/terraform-provider-vsa/internal/provider/vsa
          list-mode: lax
          deny:
            - pkg: terraform.local/community/terraform-provider-vsa/internal/provider
              desc: &downwards the catalogue imports the packages of types, and they import neither it nor each other
            - pkg: terraform.local/community/terraform-provider-vsa/internal/plugin
              desc: *downwards
        independent-simulator:
          files:
            - "**/internal/vsasim/**"
            - "**/cmd/vsasim/**"
          allow:
            - terraform.local/community/terraform-provider-vsa/internal/vsasim
          list-mode: lax
          deny:
            - pkg: terraform.local/community/terraform-provider-vsa
              desc: a simulator that shares the client's code shares its mistakes
        no-http-in-provider:
          files:
            - "**/internal/provider/**"
            - "!$test"
          deny:
            - pkg: net/http
              desc: requests belong in internal/vsaapi
        no-test-code-in-binary:
          files:
            - $all
            - "!$test"
            - "!**/cmd/vsasim/**"
            - "!**/tools/**"
            - "!**/internal/acctest/**"
          deny:
            - pkg: terraform.local/community/terraform-provider-vsa/internal/acctest
              desc: &test-code the provider binary holds no test code
            - pkg: terraform.local/community/terraform-provider-vsa/internal/vsasim
              desc: *test-code
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^(time\.(After|AfterFunc|NewTicker|NewTimer|Since|Sleep|Tick|Until)|context\.With(Timeout|Deadline).*)$
          msg: no result may depend on how long a call waits; waiting on VSA belongs in internal/vsaapi
        - pattern: ^(os\.(DirFS|Open.*|ReadDir|ReadFile|Stat|Lstat)|filepath\.(Glob|Walk.*)|hclparse\..*)$
          msg: no result may depend on the configuration's files
    gocritic:
      disabled-checks:
        - ifElseChain # A matter of taste.
        - mapKey # Tests pad their input on purpose.
        - singleCaseSwitch # A matter of taste.
    misspell:
      ignore-rules: [packageid] # A parameter of VSA's download route.
    nolintlint:
      require-explanation: true
      require-specific: true

  exclusions:
    presets:
      - comments # A comment is written where it has something to say.
      - common-false-positives
      - std-error-handling
    rules:
      - path-except: internal/provider/(engine|vsa|access|customers|machines|inventory|functions)/
        linters: [forbidigo] # The credential alone may look for itself in the files.
      - path: _test\.go
        linters: [forbidigo]
      - path: _test\.go
        linters: [gosec] # Tests hold made-up secrets and seeded random numbers, and run programs.

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
