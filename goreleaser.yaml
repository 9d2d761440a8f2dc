# Static binaries, archives and Debian packages; see docs/install.md.
version: 2
project_name: amt

env: [CGO_ENABLED=0]

before:
  hooks:
    - sh -c 'rm -rf .release && mkdir -p .release/completions && cp -R man .release/man && gzip -9n .release/man/*'
    - sh -c 'go run ./internal/notices > .release/THIRD-PARTY-LICENSES.txt'
    - go build -trimpath -o .release/amt ./cmd/amt
    - sh -c '.release/amt completion bash > .release/completions/amt.bash'
    - sh -c '.release/amt completion zsh > .release/completions/_amt'
    - sh -c '.release/amt completion fish > .release/completions/amt.fish'
    - sh -c '.release/amt completion powershell > .release/completions/amt.ps1'

builds:
  - main: ./cmd/amt
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: ["-s -w -X amt/tools.release={{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files:
      - README.md
      - src: .release/THIRD-PARTY-LICENSES.txt
        strip_parent: true
      - docs/*.md
      - docs/*.png
      - examples
      - man
      - src: .release/completions/*
        dst: completions

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    section: utils
    priority: optional
    maintainer: '{{ envOrDefault "MAINTAINER" "unknown" }}'
    description: |-
      tools for mainframe record files, XML and LION reports
      Inspects, reconciles, sorts, searches and patches fixed-width record files
      (text, EBCDIC, packed decimals) and XML, and runs LION programs.
    contents:
      - { src: .release/man/*.1.gz, dst: /usr/share/man/man1/ }
      - { src: .release/man/*.7.gz, dst: /usr/share/man/man7/ }
      - { src: .release/completions/amt.bash, dst: /usr/share/bash-completion/completions/amt }
      - { src: .release/completions/_amt, dst: /usr/share/zsh/vendor-completions/_amt }
      - { src: .release/completions/amt.fish, dst: /usr/share/fish/vendor_completions.d/amt.fish }
      - { src: README.md, dst: /usr/share/doc/amt/README.md }
      - { src: .release/THIRD-PARTY-LICENSES.txt, dst: /usr/share/doc/amt/copyright }
      - { src: docs/*.md, dst: /usr/share/doc/amt/docs/ }
      - { src: docs/*.png, dst: /usr/share/doc/amt/docs/ }
      - { src: examples, dst: /usr/share/doc/amt/examples, type: tree }

checksum:
  name_template: checksums.txt

# The files stay in dist/, to be published wherever the project is hosted.
changelog:
  disable: true
release:
  disable: true
