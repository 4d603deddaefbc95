name: Report from a VSA server
description: Tell us how your server behaves, whether or not something failed.
title: "Server report: "
body:
  - type: markdown
    attributes:
      value: |
        The provider is written from public sources, so a report from a real server is the most useful thing you can send.
        The report holds answers, field names and JSON types. It holds no values, ids, names, addresses or secrets.
  - type: textarea
    id: report
    attributes:
      label: Report
      description: |
        Run `terraform-provider-vsa check --writes --json > report.json`, and drag the file here. The command says what it will create, and asks first.
        If you may not write to your server, leave out `--writes`.
    validations:
      required: true
  - type: input
    id: vsa
    attributes:
      label: VSA version
      description: The `version` row of plain `check` shows it. Say also whether Kaseya hosts the server.
      placeholder: 9.5.24, on premises
    validations:
      required: true
  - type: textarea
    id: problem
    attributes:
      label: What went wrong, if anything
      description: |
        Say what you did, what you expected and what happened, and give your Terraform or OpenTofu version.
        Error messages and configuration can hold your customers' names, so read them before you paste them. Never paste a token, a secret or a state file.
