# NOT RUN: no test starts Traefik. Go through the checklist in docs/protecting.md before using it.
#
# Dynamic configuration for Traefik's file provider: protects a backend on port 9000 with a token
# service on port 8080. Set keyward.trusted-proxies on the token service to Traefik's address.
# It is safe only with the entry point settings in traefik.yaml.
http:
  routers:
    api:
      rule: PathPrefix(`/`)
      middlewares: [require-no-scope, keyward, drop-credentials]
      service: backend
    reports:
      rule: PathPrefix(`/reports`)
      middlewares: [require-reports-read, keyward, drop-credentials]
      service: backend

  middlewares:
    # An empty value removes the header.
    require-no-scope:
      headers:
        customRequestHeaders:
          X-Keyward-Require-Scope: ""
    require-reports-read:
      headers:
        customRequestHeaders:
          X-Keyward-Require-Scope: reports:read
    keyward:
      forwardAuth:
        address: http://127.0.0.1:8080/check
        trustForwardHeader: false
        authRequestHeaders: [Authorization, X-API-Key, X-Auth, X-Keyward-Require-Scope]
        authResponseHeaders: [X-Keyward-Key-Id, X-Keyward-Name, X-Keyward-Owner, X-Keyward-Scope]
    drop-credentials:
      headers:
        customRequestHeaders:
          Authorization: ""
          X-API-Key: ""
          X-Auth: ""
          X-Keyward-Require-Scope: ""

  services:
    backend:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:9000
