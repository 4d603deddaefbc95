run "reads_what_is_written" {
  command = plan
  variables {
    yaml = <<-EOF
      ---
      # A comment with 007, No and "an open quote.
      007: &template
        name: O'Brien & Sons # No
        tier: 'It''s "No"'
        force_destroy: yes
        sites: [a#1, 010, 12]
        machines:
          pc1: { cost_centre: 4100, link: "https://example.com/a:b" }
          pc2: { cost_centre: -1.5 }
      copy:
        <<: *template
        name: Copy of 007
    EOF
  }
  assert {
    condition = output.customers["007"] == {
      name          = "O'Brien & Sons"
      tier          = "It's \"No\""
      force_destroy = true
      sites         = ["a#1", "010", "12"]
      machines      = { pc1 = { cost_centre = "4100", link = "https://example.com/a:b" }, pc2 = { cost_centre = "-1.5" } }
    }
    error_message = "Read ${jsonencode(output.customers["007"])}."
  }
  assert {
    condition     = output.customers.copy.name == "Copy of 007" && output.customers.copy.sites[2] == "12"
    error_message = "Read ${jsonencode(output.customers.copy)}."
  }
}

run "reads_a_file_saved_on_windows" {
  command = plan
  variables {
    yaml = "\uFEFFacme:\r\n  name: Acme\r\n"
  }
  assert {
    condition     = output.customers == { acme = { name = "Acme" } }
    error_message = "Read ${jsonencode(output.customers)}."
  }
}

run "reads_json" {
  command = plan
  variables {
    yaml = "{\n  \"acme\":{\"name\":\"Acme\"},\n  \"globex\": {\"name\": \"Globex\"}\n}\n"
  }
  assert {
    condition     = output.customers == { acme = { name = "Acme" }, globex = { name = "Globex" } }
    error_message = "Read ${jsonencode(output.customers)}."
  }
}

run "refuses_an_empty_file_which_would_offboard_everyone" {
  command = plan
  variables {
    yaml = "# Nothing here.\n"
  }
  expect_failures = [output.customers]
}
