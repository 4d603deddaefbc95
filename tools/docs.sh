#!/usr/bin/env bash
# Renders the manual with tfplugindocs, for `make docs` (write) and `make docs-check` (check).
set -euo pipefail
usage='usage: tools/docs.sh write|check'
mode=${1:?$usage}
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Left to itself, tfplugindocs asks a CLI for the schema, and an older one shows no identities, lists or actions.
go run ./tools/schema >"$work/schema.json"

# plugindocs COMMAND DIR prints its many lines of progress only if it fails.
plugindocs() {
  "$root/bin/tfplugindocs" "$1" --provider-dir "$2" --provider-name vsa --providers-schema "$work/schema.json" >"$work/log" 2>&1 ||
    { cat "$work/log" >&2 && return 1; }
}

# Rendering into an empty folder leaves no page behind whose source is gone.
cp -R templates examples "$work"
plugindocs generate "$work"

# One table groups the pages of every kind, where tfplugindocs would want a template for each page.
for page in "$work"/docs/*/*.md; do
  grep -q '^subcategory: ""$' "$page" || continue
  name=$(basename "$page" .md)
  group=$(awk -v name="$name" '!/^#/ && name ~ $1 { sub(/^[^ ]+ +/, ""); print; exit }' tools/subcategories.txt)
  [ -n "$group" ] || { echo "No line of tools/subcategories.txt matches $name. Add one." >&2 && exit 1; }
  sed -i.orig "s/^subcategory: \"\"$/subcategory: \"$group\"/" "$page" && rm "$page.orig"
done

# The registry serves the index one level above where the repository keeps it, so no relative link works in both.
if grep -noE '\]\([^)#][^):]*\)' "$work/docs/index.md" >&2; then
  echo 'docs/index.md has these relative links, which break on the registry. Name the page in words instead.' >&2
  exit 1
fi

if [ "$mode" = write ]; then
  rm -rf docs
  mv "$work/docs" docs
  echo 'Wrote docs/.'
elif diff -ru docs "$work/docs"; then
  plugindocs validate "$root"
  echo 'docs/ is up to date and valid.'
else
  echo 'docs/ differs from what templates/, examples/ and the schema give. Make changes there, run "make docs", and commit the result.' >&2
  exit 1
fi
