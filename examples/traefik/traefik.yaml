# NOT RUN: no test starts Traefik. Go through the checklist in docs/protecting.md before using it.
#
# Static configuration for Traefik 3.7.12 or later. It listens on port 8000.
# Run it from this directory:  traefik --configFile=traefik.yaml
entryPoints:
  web:
    address: 127.0.0.1:8000
    http:
      # Forward auth replaces only the exact header names, and some backends read X_Keyward_Owner or
      # X.Keyward.Owner as X-Keyward-Owner.
      aliasHeadersStrategy: reject
      sanitizePath: true
      # Traefik would route /x/..%2Freports as a path below /x, which needs no scope, and a backend
      # may read it as /reports. The defaults differ between versions, so each is set.
      encodedCharacters:
        allowEncodedSlash: false
        allowEncodedBackSlash: false
        allowEncodedNullCharacter: false
        allowEncodedSemicolon: false
        allowEncodedPercent: false
        allowEncodedQuestionMark: false
        allowEncodedHash: false

providers:
  file:
    filename: dynamic.yaml
