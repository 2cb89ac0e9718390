version: "2"

run:
  tests: true
  build-tags: [soak]
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      rules:
        pure:
          files: ["**/dsp/**", "**/tracker/**", "!$test"]
          deny:
            - { pkg: os, desc: dsp and tracker do no I/O }
            - { pkg: net, desc: dsp and tracker do no I/O }
            - { pkg: log, desc: dsp and tracker do not log }
            - { pkg: github.com/rs/zerolog, desc: dsp and tracker do not log }
            - { pkg: github.com/entrain/entrain/stream, desc: "stream depends on tracker, not the reverse" }
            - { pkg: github.com/entrain/entrain/configs, desc: "configs depends on tracker, not the reverse" }
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB" }]
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
        - name: var-naming
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
