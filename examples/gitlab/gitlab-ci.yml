# .gitlab-ci.yml
variables:
  STATES: $CI_API_V4_URL/projects/$CI_PROJECT_ID/terraform/state
  TF_HTTP_ADDRESS: $STATES/vsa
  TF_HTTP_LOCK_ADDRESS: $STATES/vsa/lock
  TF_HTTP_UNLOCK_ADDRESS: $STATES/vsa/lock
  TF_HTTP_USERNAME: gitlab-ci-token
  TF_HTTP_PASSWORD: $CI_JOB_TOKEN
  VSA_TOKEN_STORE: $STATES/vsa-token

default:
  image: { name: "hashicorp/terraform:1.11", entrypoint: [""] }
  before_script:
    - terraform init -input=false
    - vsa=$(echo .terraform/providers/*/*/vsa/*/*/terraform-provider-vsa*)

review:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - terraform plan -input=false -lock-timeout=30m -out=plan
    - terraform show -json plan | "$vsa" review - --markdown --fail-on any-loss > review.md
  artifacts: { expose_as: VSA review, paths: [review.md], when: always }

apply:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
    - if: $CI_PIPELINE_SOURCE == "web" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  resource_group: vsa
  script:
    - gates=will-fail,missing-moved,any-loss
    # To accept a merge's losses, start a pipeline by hand with the variable ACCEPT_LOSSES set to yes.
    - if [ "$CI_PIPELINE_SOURCE" = web ] && [ "${ACCEPT_LOSSES:-}" = yes ]; then gates=will-fail; fi
    - terraform plan -input=false -lock-timeout=30m -out=plan
    - terraform show -json plan | "$vsa" review - --fail-on "$gates"
    - terraform apply -input=false -lock-timeout=30m plan

drift:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    - terraform plan -input=false -lock-timeout=30m -detailed-exitcode
