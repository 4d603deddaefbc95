package config

import (
	"strings"

	"terraform.local/community/terraform-provider-vsa/internal/advice"
	"terraform.local/community/terraform-provider-vsa/internal/lenient"
)

// RunnerVariables mark a CI runner, whose disk is thrown away after the job.
// TF_IN_AUTOMATION is not one: people set it on laptops to quieten the output.
var RunnerVariables = []string{
	"CI", "TF_BUILD", "TFC_RUN_ID", "ATLAS_RUN_ID", "GITHUB_ACTIONS", "GITLAB_CI", "JENKINS_URL", "BUILDKITE", "CIRCLECI",
	"TEAMCITY_VERSION", "CODEBUILD_BUILD_ID", "BITBUCKET_BUILD_NUMBER", "bamboo_buildKey", "BUILDER_OUTPUT",
	"ATLANTIS_TERRAFORM_VERSION", "TF_VAR_spacelift_run_id", "ENV0_ENVIRONMENT_ID", "SCALR_RUN_ID",
}

// runnerGuard returns the reason not to spend a token into the default store, or nil.
func (in Input) runnerGuard() error {
	for _, variable := range RunnerVariables {
		switch strings.ToLower(lenient.Trim(in.Getenv(variable))) {
		case "", "false", "0", "no", "off":
			continue
		}
		return advice.Errorf("no token was spent: this is a CI runner (%s is set) and token_store is not, "+
			"so the next refresh token would be thrown away with the runner's disk", variable).
			Next(`If another workspace keeps the token, set no store: use its access token (VSA_ACCESS_TOKEN), as with-token.sh does. ` +
				"A new store needs a new refresh_token, from `terraform-provider-vsa login --print`, if this one was ever used: sending it again can end its chain. " +
				`For a store, set token_store (VSA_TOKEN_STORE) to a place that every run shares: a bucket (s3://…, azblob://… or gs://…); postgres://…; vault://…; ` +
				`the https:// address of a state of its own in GitLab or Gitea; or file:///folder, if this runner keeps its disk. ` +
				`With none of those, use "state" in a workspace that holds only vsa_credential, as the guide "State alone" shows.`)
	}
	return nil
}
