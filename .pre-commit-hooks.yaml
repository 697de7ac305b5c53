- id: spellchan
  name: spellchan
  description: Find misspelled words, and wrong words, in documents.
  # A commit has only some of the files, and the project's terms are learned from all.
  entry: spellchan check --learn-from .
  language: python
  require_serial: true
  files: '(?i)\.(md|markdown|mdx|rmd|qmd|rst|rest|tex|ltx|html?|xhtml|srt|vtt|ass|ssa|txt)$'
  exclude: '(^|/)([\w-]*(requirements|constraints)[\w.-]*|requirements/[^/]*|CMakeLists|CMakeCache|robots)\.txt$'
  types: [text]
