terraform {
  backend "s3" {
    bucket       = "example-terraform"
    key          = "vsa/terraform.tfstate"
    region       = "eu-west-1"
    use_lockfile = true # so that two runs never write the state at once
  }
}
