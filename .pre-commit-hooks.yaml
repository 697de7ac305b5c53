- id: spellchan
  name: spellchan
  description: Find misspelled words, and wrong words, in documents.
  # A commit has only some of the files, and the project's terms are learned from all.
  entry: spellchan check --learn-from .
  language: python
  require_serial: true
  files: '(?i)\.(md|markdown|mdx|rmd|qmd|rst|rest|tex|ltx|html?|xhtml|srt|vtt|ass|ssa|txt|adoc|asciidoc|typ|ipynb|docx|odt|epub)$|(^|/)(readme|contributing|hacking|faq)$'
  exclude: '(^|/)([\w-]*(requirements|constraints)[\w.-]*|requirements/[^/]*|CMakeLists|CMakeCache|robots)\.txt$'
  types: [file]
- id: spellchan-code
  name: spellchan (comments)
  description: Find misspelled words, and wrong words, in the comments and docstrings of source files.
  entry: spellchan check --code --learn-from .
  language: python
  require_serial: true
  files: '(?i)\.(py[iwx]?|px[di]|[mc]?[jt]s|[jt]sx|[ch]|cc|hh|[chi]pp|[ch]xx|cuh?|rs|go|java|kts?|cs|rb|rake|gemspec|php|(ba|z|k)?sh|ya?ml|toml|r|sql|ipynb)$'
  exclude: '(^|/)(_?vendor(ed)?|third[-_]?party|3rdparty|extern(al)?|bower_components|Pods|_*generated_*|node_modules)/|([.-]min\.js|\.bundle\.js|_pb2(_grpc)?\.pyi?|\.pb\.\w+|\.(g|generated|[Dd]esigner)\.\w+|[.-]lock\.ya?ml)$'
  types: [text]
- id: spellchan-commit-msg
  name: spellchan (commit message)
  description: Find misspelled words, and wrong words, in the commit message.
  entry: spellchan check --syntax commit --learn-from .
  language: python
  stages: [commit-msg]
