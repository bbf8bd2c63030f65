version: "2"

linters:
  enable:
    - bodyclose
    - containedctx
    - copyloopvar
    - depguard
    - errname
    - errorlint
    - exhaustive
    - forbidigo
    - funlen
    - gocognit
    - gocritic
    - gocyclo
    - intrange
    - lll
    - nakedret
    - nestif
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprintf # to standard error, where a failure has nowhere to go
    exhaustive:
      default-signifies-exhaustive: true
    funlen:
      lines: 60
      statements: 40
    gocognit:
      min-complexity: 20
    gocyclo:
      min-complexity: 20
    lll:
      line-length: 120
      tab-width: 4
    nakedret:
      max-func-lines: 0
    nolintlint:
      require-explanation: true
      require-specific: true
    forbidigo:
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$
          msg: time comes in as a slot number
    # Imports point up the table in docs/internals/architecture.md. Each rule lists all that
    # its packages may import; a name that ends in $ excludes the packages below it.
    depguard:
      rules:
        deterministic:
          files:
            - "**/internal/asn1/uper/*"
            - "**/internal/asn1/rrcfield/*"
            - "**/internal/timetable/*"
            - "**/rrc/**"
            - "**/geo/*"
            - "**/pws/**"
            - "**/mbsarea/*"
            - "**/sibbuilder/*"
            - "**/plugin/*"
            - "**/ue/*"
          deny:
            - {pkg: github.com/free5gc, desc: a host may use any NGAP library}
            - {pkg: github.com/nrcast/nrcast/adapters, desc: imports point up}
            - {pkg: github.com/sirupsen/logrus, desc: report through events}
            - {pkg: log, desc: report through events}
            - {pkg: net, desc: sockets belong to the adapters}
            - {pkg: os, desc: files belong to the host}
            - {pkg: sync, desc: there are no goroutines here}
        uper:
          files: ["**/internal/asn1/uper/*", "**/internal/asn1/rrcfield/*", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/nrcast/nrcast/internal/asn1/uper]
        aper:
          files: ["**/internal/asn1/aper/*", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/free5gc/ngap/aper]
        rrc:
          files: ["**/rrc/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/internal/asn1/uper
            - github.com/nrcast/nrcast/internal/asn1/rrcfield
            - github.com/nrcast/nrcast/rrc$
        geo:
          files: ["**/geo/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/golang/geo
            - github.com/nrcast/nrcast/internal/asn1/rrcfield
            - github.com/nrcast/nrcast/internal/asn1/uper
            - github.com/nrcast/nrcast/rrc$
        cbs:
          files: ["**/pws/cbs/*", "!$test"]
          list-mode: strict
          allow: [$gostd]
        pws:
          files: ["**/pws/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/internal/text/plural
            - github.com/nrcast/nrcast/rrc
            - github.com/nrcast/nrcast/geo
            - github.com/nrcast/nrcast/pws/cbs
        mbsarea:
          files: ["**/mbsarea/*", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/nrcast/nrcast/rrc$, github.com/nrcast/nrcast/geo]
        sibbuilder:
          files: ["**/sibbuilder/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/rrc
            - github.com/nrcast/nrcast/pws
            - github.com/nrcast/nrcast/mbsarea
        plugin:
          files: ["**/plugin/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/rrc
            - github.com/nrcast/nrcast/pws
            - github.com/nrcast/nrcast/geo
            - github.com/nrcast/nrcast/mbsarea
            - github.com/nrcast/nrcast/sibbuilder
        ue:
          files: ["**/ue/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/internal/timetable
            - github.com/nrcast/nrcast/rrc
            - github.com/nrcast/nrcast/geo
            - github.com/nrcast/nrcast/pws/cbs
        live:
          files: ["**/live/*", "!$test"]
          list-mode: strict
          allow: # no NGAP library, so that it builds in a host that has pinned its own
            - $gostd
            - github.com/nrcast/nrcast/rrc$
            - github.com/nrcast/nrcast/geo
            - github.com/nrcast/nrcast/plugin
            - github.com/nrcast/nrcast/ue
            - github.com/nrcast/nrcast/adapters/ueransim
        adapters:
          files: ["**/adapters/**", "!$test"]
          list-mode: lax
          allow: [github.com/nrcast/nrcast/internal/asn1/aper, github.com/nrcast/nrcast/internal/memnet]
          deny:
            - {pkg: github.com/nrcast/nrcast/internal, desc: imports point up}
            - {pkg: github.com/nrcast/nrcast/adapters, desc: an adapter serves one outside system}
        f1ap:
          files: ["**/adapters/f1ap/*", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/nrcast/nrcast/internal/asn1/aper
            - github.com/nrcast/nrcast/rrc$
            - github.com/nrcast/nrcast/pws/cbs
            - github.com/nrcast/nrcast/plugin
        testkit:
          files: ["!$test", "!**/internal/testkit/**"]
          deny:
            - {pkg: github.com/nrcast/nrcast/internal/testkit, desc: only tests use it}
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [staticcheck] # what is deprecated for users, our own simulator and servers still need
        text: '^SA1019: [(*]*github\.com/nrcast/nrcast/\S+ is deprecated'
      - linters: [funlen, gocognit] # a table of cases is long, and a scenario nests
        path: _test\.go$
      - linters: [forbidigo]
        path: (^(adapters|cmd|examples|integration|internal|live)/|_test\.go$)

formatters:
  enable: [gofmt, goimports]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
