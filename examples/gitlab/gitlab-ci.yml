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

review:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - terraform plan -input=false -lock-timeout=30m -out=plan
    - vsa=$(echo .terraform/providers/*/*/vsa/*/*/terraform-provider-vsa*)
    - terraform show -json plan | "$vsa" review - --markdown --fail-on any-loss > review.md
  artifacts: { expose_as: VSA review, paths: [review.md], when: always }

apply:
  rules:
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  resource_group: vsa
  script:
    - terraform apply -input=false -lock-timeout=30m -auto-approve

drift:
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    - terraform plan -input=false -lock-timeout=30m -detailed-exitcode
