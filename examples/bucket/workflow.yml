# .github/workflows/vsa.yml
name: VSA

on:
  pull_request:
  push:
    branches: [main]
  workflow_dispatch: # Start it by hand to apply a merge whose losses you accept.
  schedule:
    - cron: "17 4 * * *" # Looks for console changes, and keeps an idle chain alive.

permissions:
  contents: read
  id-token: write
  pull-requests: write

# A group holds one waiting run, and a newer run replaces it. The nightly job has a group of its own,
# so that it never replaces a waiting apply.
concurrency:
  group: vsa-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: false

jobs:
  terraform:
    if: github.event_name == 'pull_request' || github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    env:
      VSA_URL: ${{ vars.VSA_URL }}
      VSA_CLIENT_ID: ${{ vars.VSA_CLIENT_ID }}
      VSA_REDIRECT_URI: ${{ vars.VSA_REDIRECT_URI }}
      VSA_CLIENT_SECRET: ${{ secrets.VSA_CLIENT_SECRET }}
      VSA_REFRESH_TOKEN: ${{ secrets.VSA_REFRESH_TOKEN }}
      # A folder in the bucket that holds the state.
      VSA_TOKEN_STORE: s3://example-terraform/vsa-tokens?region=eu-west-1
    steps:
      # The checkout holds the provider, in terraform.d, and the lock file.
      - uses: actions/checkout@v7
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_wrapper: false
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.AWS_ROLE_ARN }}
          aws-region: eu-west-1
      - run: |
          terraform init -input=false
          ln -s .terraform/providers/*/*/vsa/*/*/terraform-provider-vsa* terraform-provider-vsa

      # With exec and no wrapper, Cancel reaches the program itself, which saves the token and the state before it stops.
      - run: exec terraform plan -input=false -lock-timeout=30m -out=plan
      - run: terraform show -json plan > plan.json # Both files hold secrets. Never upload them.

      - if: github.event_name == 'pull_request'
        run: exec ./terraform-provider-vsa review plan.json --markdown > review.md
      - if: github.event_name == 'pull_request'
        run: gh pr comment "$NUMBER" --body-file review.md --edit-last --create-if-none
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.number }}
      - if: github.event_name == 'schedule'
        run: exec ./terraform-provider-vsa review plan.json --fail-on drift
      - if: github.event_name == 'push'
        run: exec ./terraform-provider-vsa review plan.json --fail-on will-fail,any-loss
      - if: github.event_name == 'workflow_dispatch'
        run: exec ./terraform-provider-vsa review plan.json --fail-on will-fail
      - if: github.event_name == 'push' || github.event_name == 'workflow_dispatch'
        run: exec terraform apply -input=false -lock-timeout=30m plan
