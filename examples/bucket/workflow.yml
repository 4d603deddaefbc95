# .github/workflows/vsa.yml
name: VSA

on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: "17 4 * * 1" # Keeps an idle chain alive.

permissions:
  contents: read
  id-token: write

# A group holds one waiting run, and a newer run replaces it. The weekly job has a group of its own,
# so that it never replaces a waiting apply. The state's lock makes the two take turns.
concurrency:
  group: vsa-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: false

jobs:
  terraform:
    runs-on: ubuntu-latest
    env:
      VSA_URL: ${{ vars.VSA_URL }}
      VSA_CLIENT_ID: ${{ vars.VSA_CLIENT_ID }}
      VSA_REDIRECT_URI: ${{ vars.VSA_REDIRECT_URI }}
      VSA_CLIENT_SECRET: ${{ secrets.VSA_CLIENT_SECRET }}
      VSA_REFRESH_TOKEN: ${{ secrets.VSA_REFRESH_TOKEN }}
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
      - run: terraform init -input=false

      # With exec and no wrapper, Cancel reaches Terraform itself, which saves the token and the state before it stops.
      - if: github.event_name == 'pull_request'
        run: exec terraform plan -input=false -lock-timeout=30m
      - if: github.event_name == 'push'
        run: exec terraform apply -input=false -lock-timeout=30m -auto-approve
      - if: github.event_name == 'schedule'
        run: exec terraform apply -input=false -lock-timeout=30m -auto-approve -target=vsa_credential.this
