- id: beryl-check
  name: beryl-check
  description: Report problems in Beryl programs, and run their tests.
  entry: beryl-transpile --check
  language: python
  files: \.beryl$
- id: beryl-format
  name: beryl-format
  description: Rewrite Beryl programs in the standard layout.
  entry: beryl-transpile --format
  language: python
  files: \.beryl$
