# yamldecode keeps only the last of two equal keys, and reads 007 as 7 and No as false, all in silence. What it returns
# shows none of that, so this module compares it with the text.

terraform {
  required_version = ">= 1.11"
}

variable "yaml" {
  description = "The text of the customers' file: a map from each customer's key to its settings."
  type        = string
  nullable    = false
}

locals {
  text = replace(trimprefix(var.yaml, "\uFEFF"), "/\r\n?/", "\n")
  # yamldecode's own error gives the line of a syntax error, but is obscure for a file with nothing in it.
  decoded = yamldecode(can(regex("(?m)^\\s*[^\\s#]", local.text)) ? local.text : "null")

  json_string = "\"(?:[^\"\\\\]|\\\\(?s:.))*\""
  # A comment, an anchor or a tag, which are skipped; or a quoted or a plain word, and the colon that makes it a key.
  yaml_token = join("", [
    "#.*|[&*!][^\\s,\\[\\]{}]*|",
    "(?P<word>${local.json_string}|'(?:[^']|'')*'|",
    "-?[^\\s\\-?:,\\[\\]{}#&*!|>'\"](?:[ \\t]*[^\\s#:,\\[\\]{}]|#|:[^\\s,\\[\\]{}])*)",
    "(?P<colon>[ \\t]*:)?",
  ])

  # Each customer's part of the file starts at the left margin.
  parts = [for text in split("\u0000", replace(local.text, "/(?m)^([^\\s#}\\]])/", "\u0000$1")) : {
    text = text
    words = [for token in regexall(local.yaml_token, text) : {
      written = token.word
      read    = try(tostring(yamldecode(token.word)), null)
      is_key  = token.colon != null
    } if token.word != null]
  }]
  entries = [for part in local.parts : merge(part, {
    customer = try(part.words[0].is_key && startswith(part.text, part.words[0].written), false) ? part.words[0] : null
  }) if length(part.words) > 0]

  findings = [for entry in local.entries : {
    prefix = entry.customer == null ? "" : "Customer ${entry.customer.written}: "

    misread = [for i, word in entry.words : word if(
      word.read != null && word.read != word.written && !can(regex("^[\"']", word.written)) &&
      try(entry.words[i - 1].written, "") != "force_destroy"
    )]

    keys_written = { for word in entry.words : word.read => word... if word.is_key && word.read != null }
    # A part that uses another's anchor cannot be decoded alone.
    keys_read = { for token in regexall("(${local.json_string})(:)?", jsonencode(try(yamldecode(entry.text), { (entry.customer.read) = local.decoded[entry.customer.read] }, local.decoded))) :
      jsondecode(token[0]) => token... if token[1] != null
    }
  }]

  customer_keys = { for entry in local.entries : entry.customer.read => entry... if try(entry.customer.read, null) != null }

  problems = distinct(flatten([
    can(keys(local.decoded)) ? [] : ["The file must be a map from each customer's key to its settings. If you mean to have no customers, write {}."],

    [for key, entries in local.customer_keys : "Customer ${key} is in the file ${length(entries)} times. Keep one entry, or give each its own key." if length(entries) > 1],

    [for found in local.findings : [
      [for word in found.misread : "${found.prefix}YAML reads ${word.written} as ${word.read}. Put it in quotes: \"${word.written}\"."],
      [for key, words in found.keys_written : "${found.prefix}The key \"${key}\" is written twice in one place, and only the last would count. Keep one."
      if length(words) > max(1, length(try(found.keys_read[key], words)))],
    ]],
  ]))

  # A number that passed the checks reads just as it was written, so it can stand for that text.
  json_tokens = regexall("(-?[0-9][0-9.]*)|(${local.json_string}|[^\"0-9-]+)", jsonencode(local.decoded))
  customers   = jsondecode(join("", [for token in local.json_tokens : token[0] == null ? token[1] : "\"${token[0]}\""]))
}

output "customers" {
  description = "Each customer's settings, by its key, with numbers as text."
  value       = local.customers

  precondition {
    condition     = length(local.problems) == 0
    error_message = join("\n", local.problems)
  }
}
