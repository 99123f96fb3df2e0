"""Verifies a token with PyJWT against the issuer's JWKS, and prints its claims."""

import json
import os

import jwt

issuer, token = os.environ["ISSUER"], os.environ["TOKEN"]
key = jwt.PyJWKClient(issuer + "/.well-known/jwks.json").get_signing_key_from_jwt(token)
claims = jwt.decode(
    token, key.key, algorithms=["ES256", "RS256"], issuer=issuer, audience=os.environ["AUDIENCE"]
)
print(json.dumps(claims))
